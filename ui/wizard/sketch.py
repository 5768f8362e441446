"""The best plan so far, as a picture that lies on the map while a design runs.

It is no layer, so it is never saved with the project, and no layer's style is touched. It is
opaque, as the labels and borders of an earlier plan would pass for its own.
"""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsMapSettings,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QObject, QPointF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QPixmap, QTransform
from qgis.PyQt.QtWidgets import QGraphicsPixmapItem

from ..layers.read import Snapshot

_HUE_STEP = 0.381966  # of the circle: the golden angle, which keeps any number of hues apart
_POINT_PIXELS = 9
_BORDER = QColor(40, 40, 40)  # it lies on the districts' colours, whatever the theme


class _Order(NamedTuple):
    """A plan to be drawn as the map now stands."""

    units: Snapshot
    plan: list[int]
    view: QgsMapSettings


class Sketch(QObject):
    """Draws plans in a thread, one at a time. Of those that come meanwhile, only the last."""

    _drawn = pyqtSignal(object, object)

    def __init__(self, canvas: Any, parent: QObject) -> None:
        super().__init__(parent)
        self._canvas = canvas
        self.item: QGraphicsPixmapItem | None = None  # on the map, once there is a picture
        self._latest: _Order | None = None
        self._shown: _Order | None = None
        self._painter, self._thread = _Painter(), threading.Thread()
        self._is_visible = True
        self._drawn.connect(self._show, Qt.ConnectionType.QueuedConnection)
        canvas.extentsChanged.connect(self._follow_the_map)
        canvas.destinationCrsChanged.connect(self._follow_the_map)

    def begin(self, units: Snapshot) -> None:
        """Get ready for plans of these units, while the engine is still reading them."""
        self.clear()
        if units.is_spatial:
            self._order(units, [])

    def draw(self, plan: list[int]) -> None:
        """Show a plan, which has a district for each of the units, in place of the last."""
        if self._latest is not None and len(plan) == len(self._latest.units.features):
            self._order(self._latest.units, plan)

    def set_visible(self, is_visible: bool) -> None:
        """Take the picture off the map for now, or put it back."""
        self._is_visible = is_visible
        self._remove()
        self._follow_the_map()

    def clear(self) -> None:
        """Take the picture off the map, and forget the plan."""
        self._painter.is_cancelled = True
        if self._thread.is_alive():
            self._thread.join()
        self._latest, self._painter = None, _Painter()
        self._remove()

    def _remove(self) -> None:
        if self.item is not None:
            self._canvas.scene().removeItem(self.item)
        self.item = self._shown = None

    def _follow_the_map(self) -> None:
        self._place()
        if self._latest is not None:
            self._order(self._latest.units, self._latest.plan)

    def _order(self, units: Snapshot, plan: list[int]) -> None:
        self._latest = _Order(units, plan, QgsMapSettings(self._canvas.mapSettings()))
        self._start()

    def _start(self) -> None:
        order, painter = self._latest, self._painter
        if order is None or order is self._shown or painter.is_busy or not self._is_visible:
            return
        painter.is_busy = True
        self._thread = threading.Thread(
            target=lambda: self._drawn.emit(painter, (order, painter.picture(order))), daemon=True
        )
        self._thread.start()

    def _show(self, painter: _Painter, drawn: tuple[_Order, QImage]) -> None:
        painter.is_busy = False
        if painter is not self._painter or not self._is_visible:
            return
        if self.item is None:
            self.item = QGraphicsPixmapItem()
            self.item.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
            self._canvas.scene().addItem(self.item)
        self._shown, image = drawn
        self.item.setPixmap(QPixmap.fromImage(image))
        self._place()
        self._start()

    def _place(self) -> None:
        """Move the picture with the map, until it has been drawn again."""
        if self.item is not None and self._shown is not None:
            then, now = self._shown.view, self._canvas.mapSettings()
            self.item.setTransform(_to_pixels(then).inverted()[0] * _to_pixels(now))
            self.item.setVisible(then.destinationCrs() == now.destinationCrs())


class _Painter:
    """Keeps its last picture, and paints only the units that have changed colour since."""

    def __init__(self) -> None:
        self.is_busy = self.is_cancelled = False
        self._traced: object = None  # the CRS of `_outlines`
        self._framed: object = None  # the part of the map that `_fills` shows
        self._outlines: list[QPainterPath | QPointF] = []
        self._fills = QImage()
        self._colours: list[int] = []  # by unit

    def picture(self, order: _Order) -> QImage:
        """The districts in colours, with their borders."""
        units, plan, view = order
        to_pixels = _to_pixels(view)
        if self._traced is None or self._traced != view.destinationCrs():
            self._traced, self._framed = view.destinationCrs(), None
            self._outlines = _outlines(units, view, lambda: self.is_cancelled)
        painted, self._colours = self._colours, _kept_colours(self._colours, plan)
        if self._framed != (framed := (to_pixels, view.outputSize())) or not painted:
            self._framed, painted = framed, [-1] * len(plan)
            self._fills = QImage(view.outputSize(), QImage.Format.Format_RGB32)
            self._fills.fill(Qt.GlobalColor.black)
        brushes = {each: _colour(each) for each in set(self._colours)}
        painter = QPainter(self._fills)
        painter.setTransform(to_pixels)
        dot = QPen(Qt.GlobalColor.black, _POINT_PIXELS, cap=Qt.PenCapStyle.RoundCap)
        dot.setCosmetic(True)
        for outline, old, new in zip(self._outlines, painted, self._colours):
            if self.is_cancelled:
                break
            if old != new and isinstance(outline, QPainterPath):
                painter.fillPath(outline, brushes[new])
            elif old != new:
                dot.setColor(brushes[new])
                painter.setPen(dot)
                painter.drawPoint(outline)
        painter.end()
        return _with_borders(self._fills)


def _to_pixels(view: QgsMapSettings) -> QTransform:
    return QTransform(view.mapToPixel().transform())


def _outlines(
    units: Snapshot, view: QgsMapSettings, is_cancelled: Callable[[], bool]
) -> list[QPainterPath | QPointF]:
    """Each unit in the map's CRS. One that has no place there is an empty path."""
    to_map = QgsCoordinateTransform(units.crs, view.destinationCrs(), view.transformContext())
    outlines: list[QPainterPath | QPointF] = []
    for feature in units.features:
        if is_cancelled():
            break
        outlines.append(QPainterPath())
        shape = QgsGeometry(feature.geometry())
        with suppress(QgsCsException):
            if not to_map.isShortCircuited():
                shape.transform(to_map)
            if shape.isEmpty():
                continue
            is_point = shape.type() == QgsWkbTypes.GeometryType.PointGeometry
            outlines[-1] = (
                shape.boundingBox().center().toQPointF()
                if is_point
                else shape.constGet().asQPainterPath()
            )
    return outlines


def _kept_colours(before: list[int], plan: list[int]) -> list[int]:
    """Each unit's colour. A district has that of most of its units, as its number may be new."""
    colours: dict[int, int] = {}
    taken: set[int] = set()
    for (district, colour), _ in Counter(zip(plan, before)).most_common():
        if district not in colours and colour not in taken:
            colours[district] = colour
            taken.add(colour)
    free = (colour for colour in count() if colour not in taken)
    colours.update(zip(sorted(set(plan) - colours.keys()), free))
    return [colours[district] for district in plan]


def _colour(number: int) -> QColor:
    return QColor.fromHslF(number * _HUE_STEP % 1, 0.6, (0.62, 0.78, 0.5)[number % 3])


def _with_borders(fills: QImage) -> QImage:
    """The picture with a line wherever its colour changes, and nothing in place of black."""
    picture = fills.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
    painter = QPainter(picture)
    painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_DestinationOut)
    painter.drawImage(0, 0, _black_parts(fills, _BORDER, Qt.GlobalColor.transparent))
    painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
    for right, down in ((1, 0), (0, 1)):
        changes = fills.copy()
        shifted = QPainter(changes)
        shifted.setCompositionMode(QPainter.CompositionMode.RasterOp_SourceXorDestination)
        shifted.drawImage(right, down, fills)
        shifted.end()
        lines = _black_parts(changes, Qt.GlobalColor.transparent, _BORDER)
        painter.drawImage(right, down, lines, right, down)
    painter.end()
    return picture


def _black_parts(image: QImage, inside: Any, outside: Any) -> QImage:
    mask = image.createMaskFromColor(QColor(Qt.GlobalColor.black).rgb(), Qt.MaskMode.MaskInColor)
    mask.setColorTable([QColor(outside).rgba(), QColor(inside).rgba()])
    return mask
