"""Hatching that marks some features of a layer, over their colour."""

from __future__ import annotations

from qgis.core import QgsExpression, QgsProperty, QgsSimpleFillSymbolLayer, QgsSymbolLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor


def hatching(field: str) -> QgsSymbolLayer:
    """A layer for a fill symbol that draws only where the field is 1, and so not in a legend."""
    lines = QgsSimpleFillSymbolLayer(QColor("#000000"), Qt.BrushStyle.NoBrush)
    lines.setStrokeStyle(Qt.PenStyle.NoPen)
    pattern = f"if({QgsExpression.quotedColumnRef(field)} = 1, 'b_diagonal', 'no')"
    lines.setDataDefinedProperty(
        QgsSymbolLayer.Property.PropertyFillStyle, QgsProperty.fromExpression(pattern)
    )
    return lines
