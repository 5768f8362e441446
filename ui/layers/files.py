"""What has to be assumed of a map file: which layer is meant, and how its text is encoded."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from qgis.core import QgsProviderRegistry, QgsVectorLayer, QgsWkbTypes

from ...core.common.i18n import tr
from ...core.common.names import STYLES_TABLE
from ...core.common.sources import LayerChoice, Source, choose_layer
from .read import Snapshot

_KINDS = {
    QgsWkbTypes.GeometryType.PointGeometry: "point",
    QgsWkbTypes.GeometryType.LineGeometry: "line",
    QgsWkbTypes.GeometryType.PolygonGeometry: "polygon",
    QgsWkbTypes.GeometryType.NullGeometry: "table",
}
_WESTERN = "windows-1252"


class Part(NamedTuple):
    """A layer of a file. Its `kind` of geometry is None where the file does not say."""

    source: str
    kind: str | None


def parts_of(path: str) -> dict[str, Part]:
    """The layers of a file, by name."""
    return {
        part.name(): Part(part.uri(), _KINDS.get(QgsWkbTypes.geometryType(part.wkbType())))
        for part in QgsProviderRegistry.instance().querySublayers(path)
        if part.providerKey() == "ogr" and part.name() != STYLES_TABLE
    }


def layer_in_file(
    file: Source, geometry: tuple[str, ...]
) -> tuple[QgsVectorLayer, LayerChoice] | None:
    """The first layer that fits, with notes and warnings on that choice.

    None for a table, and for a file that Processing opens well: one with one layer, and no zip.
    """
    if file.is_table:
        return None
    parts = parts_of(str(file.path))
    if len(parts) < (1 if file.path.suffix.lower() == ".zip" else 2):
        return None
    choice = choose_layer(file.path.name, {n: part.kind for n, part in parts.items()}, geometry)
    return QgsVectorLayer(parts[choice.name].source, choice.name, "ogr"), choice


def assumed_encoding(layer: QgsVectorLayer, path: Path) -> str | None:
    """The encoding in which QGIS reads a shapefile that names none. None for other layers."""
    if layer.storageType() != "ESRI Shapefile" or Source(path).names_its_encoding:
        return None
    return layer.dataProvider().encoding()


def settle_encoding(layer: Snapshot, path: Path, assumed: str) -> None:
    """Restore the accents that are lost if `assumed` is wrong, and note how the text was read."""
    cells = (cell for feature in layer.features for cell in feature.attributes())
    if any(isinstance(cell, str) and not cell.isascii() for cell in cells):
        layer.notes.append(
            tr(
                "{layer} has no .cpg file, so its text was read as {encoding}. If names look "
                "wrong, choose the true encoding in the layer's properties, under Source.",
                layer=layer.name,
                encoding="cp1252" if _restore_accents(layer, path) else assumed,
            )
        )


def _restore_accents(layer: Snapshot, path: Path) -> bool:
    """Read again, as Western text, the cells of a shapefile that QGIS wrongly took for UTF-8."""
    lost = [
        (feature, position)
        for feature in layer.features
        for position, cell in enumerate(feature.attributes())
        if isinstance(cell, str) and "\N{REPLACEMENT CHARACTER}" in cell
    ]
    if not lost:
        return False
    western = QgsVectorLayer(str(path), "", "ogr")
    western.setProviderEncoding(_WESTERN)
    restored = False
    for feature, position in lost:
        saved = western.getFeature(feature.id()).attributes()
        text = saved[position] if position < len(saved) else None
        # A cell that was edited or joined differs in more than its accents.
        if isinstance(text, str) and _ascii(text) == _ascii(feature[position]):
            restored |= text != feature[position]
            feature.setAttribute(position, text)
    return restored


def _ascii(text: str) -> bytes:
    return text.encode("ascii", "ignore")
