"""Pointing at units on the map: a click takes one, and a drag draws a lasso."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCsException,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsRectangle,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.gui import QgsMapCanvas, QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import QEvent, QObject, QPoint, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor

_DRAG_PIXELS = 6  # before a press becomes a lasso
_LOOK_MS = 30  # between two looks at what is under the moving pointer


class Marks(QgsRubberBand):
    """Some units, drawn over the map."""

    def __init__(self, canvas: QgsMapCanvas, fill: QColor, line: QColor, width: int) -> None:
        super().__init__(canvas, QgsWkbTypes.GeometryType.PolygonGeometry)
        self._canvas = canvas
        self.setFillColor(fill)
        self.setStrokeColor(line)
        self.setWidth(width)

    def show_units(self, layer: QgsVectorLayer | None, ids: list[int]) -> None:
        """Mark these features, and no others."""
        self.reset(QgsWkbTypes.GeometryType.PolygonGeometry)
        if layer is not None and ids:
            request = QgsFeatureRequest().setFilterFids(ids).setNoAttributes()
            shapes = [feature.geometry() for feature in layer.getFeatures(request)]
            self.setToGeometry(QgsGeometry.collectGeometry(shapes), layer)

    def remove(self) -> None:
        """Take the marks off the canvas for good."""
        self._canvas.scene().removeItem(self)


class UnitTool(QgsMapTool):
    """The map tool that points at units and chooses them.

    Each signal carries feature ids. A lasso holds the units whose middle is inside it.
    """

    pointed = pyqtSignal(list)
    chosen = pyqtSignal(list)
    sampled = pyqtSignal(list)  # by the right button

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.layer: QgsVectorLayer | None = None
        self._at = QPoint()
        self._pressed: QPoint | None = None
        self._path: list[QgsPointXY] = []
        self._pointed: list[int] = []
        self.lasso = Marks(canvas, QColor(0, 114, 178, 40), QColor(0, 114, 178), 1)
        self._looking = QTimer(self, singleShot=True, interval=_LOOK_MS)
        self._looking.timeout.connect(lambda: self._point(self._ids_at_pointer()))

    def activate(self) -> None:
        super().activate()
        self.canvas().viewport().installEventFilter(self)

    def deactivate(self) -> None:
        self.canvas().viewport().removeEventFilter(self)
        self._drop()
        super().deactivate()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave and self._pressed is None:
            self._drop()
        return False

    def canvasPressEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = event.pixelPoint()

    def canvasMoveEvent(self, event: Any) -> None:
        self._at, start = event.pixelPoint(), self._pressed
        if start is not None and (
            self._path or (self._at - start).manhattanLength() > _DRAG_PIXELS
        ):
            self._path = [*(self._path or [self.toMapCoordinates(start)]), event.mapPoint()]
            self.lasso.setToGeometry(QgsGeometry.fromPolygonXY([self._path]), None)
        if not self._looking.isActive():
            self._looking.start()

    def canvasReleaseEvent(self, event: Any) -> None:
        self._at = event.pixelPoint()
        pressed, ids = self._pressed, self._ids_at_pointer()
        self._drop()
        if ids and event.button() == Qt.MouseButton.LeftButton and pressed is not None:
            self.chosen.emit(ids)
        elif ids and event.button() == Qt.MouseButton.RightButton and pressed is None:
            self.sampled.emit(ids)

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._drop()

    def _drop(self) -> None:
        self._looking.stop()
        self._pressed, self._path = None, []
        self.lasso.show_units(None, [])
        self._point([])

    def _point(self, ids: list[int]) -> None:
        if ids != self._pointed:
            self._pointed = ids
            self.pointed.emit(ids)

    def _ids_at_pointer(self) -> list[int]:
        if self.layer is None:
            return []
        try:
            if len(self._path) > 2 and (ids := self._in_lasso(self.layer)):
                return ids
            # A click that slipped is still a click; a long stroke around nothing is not.
            if self._pressed and (self._at - self._pressed).manhattanLength() > 3 * _DRAG_PIXELS:
                return []
            point = self.toLayerCoordinates(self.layer, self.toMapCoordinates(self._at))
        except QgsCsException:
            return []
        request = QgsFeatureRequest(QgsRectangle(point, point).buffered(1e-9)).setNoAttributes()
        here = QgsGeometry.fromPointXY(point)
        under = [
            (feature.geometry().area(), feature.id())
            for feature in self.layer.getFeatures(request)
            if feature.geometry().intersects(here)
        ]
        return [min(under)[1]] if under else []

    def _in_lasso(self, layer: QgsVectorLayer) -> list[int]:
        ring = [self.toLayerCoordinates(layer, point) for point in self._path]
        lasso = QgsGeometry.fromPolygonXY([ring]).makeValid()
        if lasso.isEmpty():
            return []
        inside = QgsGeometry.createGeometryEngine(lasso.constGet())
        inside.prepareGeometry()
        request = QgsFeatureRequest(lasso.boundingBox()).setNoAttributes()
        middles = ((f.id(), f.geometry().pointOnSurface()) for f in layer.getFeatures(request))
        return sorted(
            key
            for key, middle in middles
            if not middle.isNull() and inside.intersects(middle.constGet())
        )
