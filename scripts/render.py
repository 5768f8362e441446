"""Draw layers, in the styles stored with them, to a PNG: render.py MAP.png TOP.gpkg BELOW.gpkg …

Needs QGIS's Python.
"""

import sys

from qgis.core import QgsApplication, QgsMapRendererSequentialJob, QgsMapSettings, QgsVectorLayer
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor

LONGER_SIDE = 1100


def render(picture: str, sources: list[str]) -> None:
    layers = [QgsVectorLayer(source) for source in sources]
    for source, layer in zip(sources, layers, strict=True):
        if not layer.isValid():
            raise SystemExit(f"{source} cannot be opened.")
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(layers[0].crs())
    settings.setBackgroundColor(QColor("white"))
    extent = settings.fullExtent()
    extent.scale(1.05)
    scale = LONGER_SIDE / max(extent.width(), extent.height())
    settings.setOutputSize(QSize(round(extent.width() * scale), round(extent.height() * scale)))
    settings.setOutputDpi(110)
    settings.setExtent(extent)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    if not job.renderedImage().save(picture):
        raise SystemExit(f"{picture} cannot be written.")
    print(f"The map is in {picture}")


if __name__ == "__main__":
    application = QgsApplication([], True)
    application.initQgis()
    render(sys.argv[1], sys.argv[2:])
    application.exitQgis()
