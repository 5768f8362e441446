"""Keeping a window and a plan out of each other's way."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QPoint, QRect
from qgis.PyQt.QtWidgets import QWidget

_MARGIN = 1.08  # around the plan
_LEAST_PIXELS = 200  # of the map's width, in which a plan can still be made out
_MOST_PIXELS_HIGH = 700  # to which the window grows, beside a map that is as high


def put_beside_map(window: QWidget, iface: Any, layer: QgsVectorLayer) -> None:
    """Move the window to a side of QGIS, and fit the layer to what it leaves of the map.

    It goes to the right, sparing the legend, if the map is then still as wide as it is high.
    """
    canvas = iface.mapCanvas()
    window.resize(window.width(), max(window.height(), min(canvas.height(), _MOST_PIXELS_HIGH)))
    frame = window.frameGeometry()
    view = QRect(canvas.mapToGlobal(QPoint(0, 0)), canvas.size())
    room = iface.mainWindow().geometry().intersected(canvas.screen().availableGeometry())
    frame.moveBottomRight(room.bottomRight())
    free = QRect(view.topLeft(), QPoint(min(frame.left(), view.right()), view.bottom()))
    if free.width() < free.height():
        frame.moveLeft(room.left())
        free = QRect(QPoint(max(frame.right(), view.left()), view.top()), view.bottomRight())
    window.move(frame.x(), max(min(view.top(), frame.y()), room.top()))
    _fit(
        canvas, layer, (free if free.width() >= _LEAST_PIXELS else view).translated(-view.topLeft())
    )


def _fit(canvas: Any, layer: QgsVectorLayer, part: QRect) -> None:
    extent = canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
    pixel = _MARGIN * max(extent.width() / part.width(), extent.height() / part.height())
    left = extent.center().x() - pixel * part.center().x()
    top = extent.center().y() + pixel * part.center().y()
    right, bottom = left + pixel * canvas.width(), top - pixel * canvas.height()
    canvas.setExtent(QgsRectangle(left, bottom, right, top))
    canvas.refresh()
