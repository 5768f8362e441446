"""What differs between QGIS 3.22, later QGIS 3, and QGIS 4."""

from __future__ import annotations

import threading
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Any

from qgis.core import (
    NULL,
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsField,
    QgsFields,
    QgsMapLayerProxyModel,
    QgsMemoryProviderUtils,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

from ...core.common.about import OWN_STYLE
from ...core.interface.results import ColumnKind

# For each kind of column: its type before QGIS 3.38, and from then on.
_TYPES = {
    "int": ("Int", "Int"),
    "float": ("Double", "Double"),
    "text": ("String", "QString"),
    "bool": ("Bool", "Bool"),
}
_ANCHORED: set[str] = set()


def new_field(name: str, kind: ColumnKind) -> QgsField:
    """A field for a kind of `Column`."""
    old, new = _TYPES[kind]
    if Qgis.QGIS_VERSION_INT >= 33800:
        return QgsField(name, getattr(QMetaType.Type, new))
    return QgsField(name, getattr(QVariant, old))


def layer_filters(names: Iterable[str]) -> Any:
    """The flags with which a list of layers offers those of some kinds, such as "PointLayer"."""
    if Qgis.QGIS_VERSION_INT >= 33400:
        return Qgis.LayerFilters(reduce(or_, (getattr(Qgis.LayerFilter, name) for name in names)))
    return reduce(or_, (getattr(QgsMapLayerProxyModel.Filter, name) for name in names))


def has_polygons(layer: Any) -> bool:
    """Whether it is a layer of polygons."""
    polygon = QgsWkbTypes.GeometryType.PolygonGeometry
    return isinstance(layer, QgsVectorLayer) and layer.geometryType() == polygon


def save_style_in_database(layer: QgsVectorLayer, name: str, *, is_default: bool) -> None:
    """Store a layer's current style in its database, marked as one that a run may replace."""
    save = getattr(layer, "saveStyleToDatabaseV2", None) or layer.saveStyleToDatabase  # from 3.44
    save(name, OWN_STYLE, is_default, "")


def is_null(value: Any) -> bool:
    """Whether a cell is empty, which is a QVariant under Qt 5 and None under Qt 6."""
    return value is None or (isinstance(value, QVariant) and value == NULL)


def anchor_crs(crs: QgsCoordinateReferenceSystem) -> None:
    """Have the main thread make the CRS that temporary layers like this one will share.

    QGIS caches a CRS by its code. In 3.22, one that a task's thread made first loses its definition
    when that thread ends, half a minute later, and every layer that has it is left with none.
    """
    QgsMemoryProviderUtils.createMemoryLayer("", QgsFields(), QgsWkbTypes.Type.Point, crs)


def lasting_crs(definition: str) -> QgsCoordinateReferenceSystem:
    """A CRS by its code or WKT, for a task that has no layer to take it from.

    A task cannot wait for the main thread, which may be waiting for it. So a thread that never
    ends makes the CRS first: see `anchor_crs`.
    """
    if definition not in _ANCHORED:
        made = threading.Event()

        def keep() -> None:
            try:
                anchor_crs(QgsCoordinateReferenceSystem(definition))
            finally:
                made.set()
            threading.Event().wait()

        threading.Thread(target=keep, daemon=True).start()
        made.wait()
        _ANCHORED.add(definition)
    return QgsCoordinateReferenceSystem(definition)
