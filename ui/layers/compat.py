"""What differs between QGIS 3.22, later QGIS 3, and QGIS 4."""

from __future__ import annotations

from typing import Any

from qgis.core import NULL, Qgis, QgsField
from qgis.PyQt.QtCore import QMetaType, QVariant

# For each kind of column: its type before QGIS 3.38, and from then on.
_TYPES = {
    "int": ("Int", "Int"),
    "float": ("Double", "Double"),
    "text": ("String", "QString"),
    "bool": ("Bool", "Bool"),
}


def new_field(name: str, kind: str) -> QgsField:
    old, new = _TYPES[kind]
    if Qgis.QGIS_VERSION_INT >= 33800:
        return QgsField(name, getattr(QMetaType.Type, new))
    return QgsField(name, getattr(QVariant, old))


def is_null(value: Any) -> bool:
    return value is None or (isinstance(value, QVariant) and value == NULL)
