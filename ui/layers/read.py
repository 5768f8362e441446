"""A QGIS layer as plain data for the engine."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QUrl

from ...core.common.sources import Source
from .compat import is_null

# Settings of 'Add delimited text layer' by which the user has said how to read the file.
_OWN_LAYOUT = re.compile(r"skipLines=[1-9]|useHeader=No|type=regexp|decimalPoint=", re.IGNORECASE)


@dataclass
class Snapshot:
    """A layer as it was when the run began. Outputs copy from here, so it may change or go."""

    name: str
    fields: QgsFields
    crs: QgsCoordinateReferenceSystem
    wkb_type: Any
    features: list[QgsFeature]
    notes: list[str] = field(default_factory=list)  # on what was assumed of its file
    warnings: list[str] = field(default_factory=list)
    origin: str = ""  # its file and layer, in words

    @property
    def is_spatial(self) -> bool:
        """Whether it is a layer of the map, and not a table."""
        return bool(self.wkb_type != QgsWkbTypes.Type.NoGeometry)

    @classmethod
    def of(cls, source: Any) -> Snapshot:
        """Read every feature of a layer or a feature source, in this thread."""
        if isinstance(source, cls):
            return source
        if isinstance(source, QgsProcessingFeatureSource):
            # The engine repairs invalid polygons; Processing would stop at them or drop them.
            unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
            features = source.getFeatures(QgsFeatureRequest(), unchecked)
        else:
            features = source.getFeatures()
        return cls(
            source.sourceName(),
            source.fields(),
            source.sourceCrs(),
            source.wkbType(),
            list(features),
        )


def detached(layer: QgsVectorLayer, *, selected_only: bool = False) -> Callable[[], Snapshot]:
    """A function that reads the layer as it is now, in any thread, even after its removal.

    Processing's own source would call the layer itself.
    """
    facts = layer.name(), layer.fields(), layer.crs(), layer.wkbType()
    source, request = QgsVectorLayerFeatureSource(layer), QgsFeatureRequest()
    if selected_only:
        request.setFilterFids(layer.selectedFeatureIds())
    return lambda: Snapshot(*facts, list(source.getFeatures(request)))


def has_added_fields(layer: QgsVectorLayer) -> bool:
    """Whether a layer has fields that are virtual, joined or not yet saved."""
    fields = layer.fields()
    return any(
        fields.fieldOrigin(k) != QgsFields.FieldOrigin.OriginProvider for k in range(len(fields))
    )


def table_file(layer: QgsVectorLayer) -> Source | None:
    """The CSV file or sheet behind a layer, unless the layer differs from its file.

    GDAL makes shapes of a column called WKT by itself, but they have no CRS.
    """
    is_placed = layer.isSpatial() and layer.crs().isValid()
    if is_placed or layer.subsetString() or layer.isModified() or has_added_fields(layer):
        return None
    if layer.providerType() == "ogr":
        source = Source.parse(layer.source())
    elif layer.providerType() == "delimitedtext" and not _OWN_LAYOUT.search(layer.source()):
        source = Source(Path(QUrl.fromEncoded(layer.source().encode()).toLocalFile()))
    else:
        return None
    return source if source.is_table and source.path.is_file() else None


def layer_to_json(layer: Snapshot, field_names: Iterable[str]) -> dict[str, Any]:
    """A layer as the engine takes it: those named fields that exist, the geometry and the CRS."""
    positions = {name: layer.fields.lookupField(name) for name in field_names}
    wkt = QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED
    return {
        "name": layer.name,
        "origin": layer.origin,
        "fields": layer.fields.names(),
        "notes": layer.notes,
        "warnings": layer.warnings,
        "ids": [feature.id() for feature in layer.features],
        "columns": {
            name: [_plain(feature.attribute(position)) for feature in layer.features]
            for name, position in positions.items()
            if position >= 0
        },
        "shapes": [_wkb(feature.geometry()) for feature in layer.features]
        if layer.is_spatial
        else None,
        # Another tool's layer may have only its code left: see `compat.anchor_crs`.
        "crs": (layer.crs.toWkt(wkt) or layer.crs.authid()) if layer.crs.isValid() else None,
    }


def _plain(value: Any) -> Any:
    if isinstance(value, (bool, int, float, str)):
        return value
    if is_null(value):
        return None
    if isinstance(value, (QDate, QDateTime, QTime)):
        return value.toString(Qt.DateFormat.ISODate) or None
    return str(value)


def _wkb(geometry: QgsGeometry) -> str | None:
    """A geometry as hexadecimal WKB, with straight lines and in two dimensions."""
    if geometry.isNull():
        return None
    kind = geometry.wkbType()
    if QgsWkbTypes.isCurvedType(kind) or QgsWkbTypes.hasZ(kind) or QgsWkbTypes.hasM(kind):
        flat = geometry.constGet().segmentize()
        flat.dropZValue()
        flat.dropMValue()
        geometry = QgsGeometry(flat)
    return bytes(geometry.asWkb()).hex()
