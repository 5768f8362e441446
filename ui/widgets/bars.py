"""Workloads as bars, each against its target."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QLineF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPalette, QPen
from qgis.PyQt.QtWidgets import QWidget

_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft
_RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight
_PART_COLOURS = (QColor("#3d85c6"), QColor("#f0b35b"))
_BAND_OPACITY = 0.16
_MOST_ROOMY_ROWS = 8  # a longer chart packs its rows closer
_WIDEST_NAME_PIXELS = 160


class Bar(NamedTuple):
    """One row of a chart: its parts, stacked, against a target. `colour` is the one on the map."""

    name: str
    colour: QColor | None
    parts: tuple[float, ...]
    target: float
    figure: str


class Chart(NamedTuple):
    """The bars to show. `legend` names the parts, then the target; `tolerance` is a fraction."""

    bars: list[Bar]
    legend: tuple[str, ...]
    tolerance: float = 0


class BarStyle(NamedTuple):
    """How bars look: the colours of their parts, their margin in the row, and the target's mark."""

    parts: Sequence[QColor]
    margin_pixels: float
    band: QColor
    mark: QPen


def reach_of(totals: Iterable[float], targets: Iterable[float], tolerance: float) -> float:
    """The shortest scale that has room for every bar and every band."""
    return max([*totals, *(target * (1 + tolerance) for target in targets)], default=0) or 1


class BarPainter(NamedTuple):
    """Paints bars on a scale that reads `reach` at the right edge of their box."""

    painter: QPainter
    style: BarStyle
    reach: float
    tolerance: float

    def paint(self, box: QRectF, parts: Sequence[float], target: float | None) -> None:
        """Stack the parts over the band of the tolerance, and mark the target if there is one."""
        painter, style, start = self.painter, self.style, 0.0
        if target is not None:
            allowed = target * self.tolerance
            painter.fillRect(self.span(box, target - allowed, target + allowed), style.band)
        for part, colour in zip(parts, style.parts):
            painter.fillRect(self.span(box, start, start + part, style.margin_pixels), colour)
            start += part
        if target is not None:
            x = self.span(box, 0, target).right()
            painter.setPen(style.mark)
            painter.drawLine(QLineF(x, box.top(), x, box.bottom()))

    def span(self, box: QRectF, start: float, end: float, margin_pixels: float = 0) -> QRectF:
        """The part of the box between two readings of the scale, less a margin above and below."""
        left, right = (box.width() * min(max(x / self.reach, 0), 1) for x in (start, end))
        return box.adjusted(left, margin_pixels, right - box.width(), -margin_pixels)


class BarChart(QWidget):
    """A chart with its legend, as tall as its rows need."""

    def __init__(self) -> None:
        super().__init__()
        self.chart = Chart([], ())

    def draw(self, chart: Chart) -> None:
        """Show this chart in place of the last."""
        self.chart = chart
        self.setFixedHeight((len(chart.bars) + 1) * self._pitch + 4)
        self.setAccessibleDescription("; ".join(f"{b.name}: {b.figure}" for b in chart.bars))
        self.update()

    @property
    def _pitch(self) -> int:
        """The height of a row, in pixels."""
        return self.fontMetrics().height() + (10 if len(self.chart.bars) <= _MOST_ROOMY_ROWS else 4)

    def paintEvent(self, event: Any) -> None:
        bars, metrics, pitch = self.chart.bars, self.fontMetrics(), self._pitch
        if not bars:
            return
        left = (
            min(max(metrics.horizontalAdvance(bar.name) for bar in bars), _WIDEST_NAME_PIXELS) + 28
        )
        right = self.width() - max(metrics.horizontalAdvance(bar.figure) for bar in bars) - 12
        tolerance = self.chart.tolerance
        reach = reach_of((sum(b.parts) for b in bars), (b.target for b in bars), tolerance)
        painter = QPainter(self)
        style = BarStyle(_PART_COLOURS, 3, self._ink(_BAND_OPACITY), QPen(self._ink(), 1.5))
        scale = BarPainter(painter, style, reach, tolerance)
        self._legend(painter, style, left)
        for row, bar in enumerate(bars, 1):
            line = QRectF(0, row * pitch + 4, self.width(), pitch)
            if line.intersects(QRectF(event.rect())):
                painter.setPen(self._ink())
                if bar.colour is not None:
                    painter.fillRect(QRectF(0, line.center().y() - 6, 12, 12), bar.colour)
                name = metrics.elidedText(bar.name, Qt.TextElideMode.ElideRight, left - 24)
                painter.drawText(line.adjusted(18, 0, 0, 0), _LEFT, name)
                painter.drawText(line, _RIGHT, bar.figure)
                scale.paint(line.adjusted(left, 0, right - self.width(), 0), bar.parts, bar.target)
        painter.end()

    def _legend(self, painter: QPainter, style: BarStyle, x: float) -> None:
        *parts, target = self.chart.legend
        for text, colour in (*zip(parts, style.parts), (target, None)):
            swatch = QRectF(x, self._pitch / 2 - 6, 12, 12)
            if colour is None:  # a target in the middle, and any band from edge to edge
                band = BarPainter(painter, style, reach=2, tolerance=bool(self.chart.tolerance))
                band.paint(swatch, parts=(), target=1)
            else:
                painter.fillRect(swatch, colour)
            painter.setPen(self._ink())
            painter.drawText(QRectF(x + 17, 0, self.width(), self._pitch), _LEFT, text)
            x += self.fontMetrics().horizontalAdvance(text) + 34

    def _ink(self, opacity: float = 1) -> QColor:
        colour = self.palette().color(QPalette.ColorRole.WindowText)
        colour.setAlphaF(opacity)
        return colour
