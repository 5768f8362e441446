"""Small layers for the tests in QGIS, and short ways to run an algorithm on them."""

import json
import subprocess

from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsProcessingFeedback,
    QgsRectangle,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from support import ROOT

_TYPES = {int: "integer", float: "double", str: "string"}


def grid(width, height=1, **columns):
    """Squares of 1 km, named u0, u1, … with a load of 1, unless the columns say otherwise."""
    count = width * height
    columns = {"name": [f"u{k}" for k in range(count)], "load": [1.0] * count, **columns}
    fields = "".join(f"&field={name}:{_TYPES[type(cells[0])]}" for name, cells in columns.items())
    layer = QgsVectorLayer(f"Polygon?crs=EPSG:3812{fields}", "grid", "memory")
    for k, attributes in enumerate(zip(*columns.values(), strict=True)):
        x, y = 700_000 + 1000 * (k % width), 650_000 + 1000 * (k // width)
        feature = QgsFeature(layer.fields())
        feature.setAttributes(list(attributes))
        feature.setGeometry(QgsGeometry.fromRect(QgsRectangle(x, y, x + 1000, y + 1000)))
        layer.dataProvider().addFeature(feature)
    layer.updateExtents()
    return layer


def saved(layer, path):
    """Write a layer in the format of the path's suffix, and give the path as text."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(path.suffix)
    options.fileEncoding = "UTF-8"
    outcome = QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, str(path), layer.transformContext(), options
    )
    assert outcome[0] == 0, outcome
    return str(path)


def column(layer, name):
    """The cells of a field, from a layer or from its source."""
    layer = layer if isinstance(layer, QgsVectorLayer) else QgsVectorLayer(str(layer))
    return [feature[name] for feature in layer.getFeatures()]


def run(algorithm, feedback=None, **values):
    """Run an algorithm through Processing, by default into a temporary layer."""
    import processing

    values = {"OUTPUT": "TEMPORARY_OUTPUT", **values}
    feedback = feedback or QgsProcessingFeedback()
    return processing.run(f"caredistricts:{algorithm}", values, feedback=feedback)


def qgis_process(algorithm, **values):
    """Run an algorithm in `qgis_process`. After a success, `results` hold the returned values."""
    words = [f"{name}={value}" for name, value in values.items()]
    command = [ROOT / "scripts" / "qgis_process", "--json", "run", f"caredistricts:{algorithm}"]
    done = subprocess.run([*command, "--", *words], capture_output=True, text=True, check=False)
    done.results = json.loads(done.stdout)["results"] if done.returncode == 0 else None
    return done
