"""Workloads as bars, each against its target."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QEvent, QLineF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPalette, QPen
from qgis.PyQt.QtWidgets import QLabel

from .basic import tooltip

_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft
_RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight
_PART_COLOURS = (QColor("#3d85c6"), QColor("#f0b35b"), QColor("#9b7bc0"))
_BAND_OPACITY, _STRIPE_OPACITY = 0.16, 0.05
_MOST_ROOMY_ROWS = 8  # a longer chart packs its rows closer
_LEAST_NAME_PIXELS, _LEAST_BAR_PIXELS = 110, 70  # a longer name takes room from the bars
_GAP_PIXELS = 14


class Bar(NamedTuple):
    """One row of a chart: its parts, stacked, against a target. `colour` is the one on the map."""

    name: str
    colour: QColor | None
    parts: tuple[float, ...]
    target: float
    figure: str
    cells: tuple[str, ...] = ()  # further figures, in columns before `figure`


class Chart(NamedTuple):
    """The bars to show. `legend` names the parts, then the target; `tolerance` is a fraction.

    `headers` has a title of up to two lines for each column of figures. `total` sums up
    all rows in words, for the page to show above them.
    """

    bars: list[Bar]
    legend: tuple[str, ...]
    tolerance: float = 0
    headers: tuple[str, ...] = ()
    total: str = ""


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


class BarChart(QLabel):
    """A chart with its legend, as tall as its rows need.

    It is a label because QGIS's dark themes give their colour of text to labels, not to any widget.
    """

    def __init__(self) -> None:
        super().__init__()
        self.chart = Chart([], ())

    def draw(self, chart: Chart) -> None:
        """Show this chart in place of the last."""
        self.chart = chart
        self.setFixedHeight(self._top + len(chart.bars) * self._pitch)
        self.setMinimumWidth(sum(self._widths()) + _LEAST_NAME_PIXELS + 28)
        self.setAccessibleDescription("; ".join(map(self._in_words, chart.bars)))
        self.update()

    def event(self, event: Any) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            row = (event.pos().y() - self._top) // self._pitch
            is_bar = 0 <= row < len(self.chart.bars)
            self.setToolTip(tooltip(self._in_words(self.chart.bars[row])) if is_bar else "")
        return bool(super().event(event))

    def _in_words(self, bar: Bar) -> str:
        """A row with its whole name, which the chart may cut short."""
        figures = [*bar.cells, bar.figure]
        titles = (" ".join(header.split()) for header in self.chart.headers)
        named = [f"{title} {figure}" for title, figure in zip(titles, figures)]
        return f"{bar.name}: {', '.join(named or figures)}"

    @property
    def _pitch(self) -> int:
        """The height of a row, in pixels."""
        return self.fontMetrics().height() + (10 if len(self.chart.bars) <= _MOST_ROOMY_ROWS else 4)

    @property
    def _top(self) -> int:
        """The height of the legend and the headers."""
        return self._pitch + 4 + 2 * self.fontMetrics().height() * bool(self.chart.headers)

    def _width_of(self, texts: Iterable[str]) -> int:
        lines = (line for text in texts for line in text.split("\n"))
        return int(max(map(self.fontMetrics().horizontalAdvance, lines)))

    def width_wanted(self) -> int:
        """The width in pixels that shows the figures, the bars, and names of a fair length."""
        names = self._width_of(["", *(bar.name for bar in self.chart.bars)])
        return sum(self._widths()) + _LEAST_BAR_PIXELS + min(names, 2 * _LEAST_NAME_PIXELS) + 28

    def _widths(self) -> list[int]:
        """The width of each column of figures."""
        rows = [(*bar.cells, bar.figure) for bar in self.chart.bars]
        rows += [self.chart.headers] if self.chart.headers else []
        return [self._width_of(column) + _GAP_PIXELS for column in zip(*rows)]

    def paintEvent(self, event: Any) -> None:
        (bars, _, tolerance, headers, _), pitch = self.chart, self._pitch
        if not bars:
            return
        widths = self._widths()
        right = self.width() - sum(widths)
        room = max(right - _LEAST_BAR_PIXELS - 28, _LEAST_NAME_PIXELS)
        left = min(self._width_of(bar.name for bar in bars), room) + 28
        reach = reach_of((sum(b.parts) for b in bars), (b.target for b in bars), tolerance)
        painter = QPainter(self)
        style = BarStyle(_PART_COLOURS, 3, self._ink(_BAND_OPACITY), QPen(self._ink(), 1.5))
        scale = BarPainter(painter, style, reach, tolerance)
        self._legend(painter, style, 0 if headers else left)
        if headers:  # they stay in sight while the rows scroll under them
            top = max(pitch, self.visibleRegion().boundingRect().top())
            heading = QRectF(right, top, 0, self._top - pitch)
            _cells(painter, heading, widths, headers)
            painter.setClipRect(QRectF(0, heading.bottom(), self.width(), self.height()))
        for row, bar in enumerate(bars):
            line = QRectF(0, self._top + row * pitch, self.width(), pitch)
            if line.intersects(QRectF(event.rect())):
                if headers and row % 2 == 0:
                    painter.fillRect(line, self._ink(_STRIPE_OPACITY))
                painter.setPen(self._ink())
                if bar.colour is not None:
                    painter.fillRect(QRectF(0, line.center().y() - 6, 12, 12), bar.colour)
                elide = Qt.TextElideMode.ElideMiddle  # teams' names often differ only at the end
                name = self.fontMetrics().elidedText(bar.name, elide, left - 24)
                painter.drawText(line.adjusted(18, 0, 0, 0), _LEFT, name)
                _cells(painter, line.adjusted(right, 0, 0, 0), widths, (*bar.cells, bar.figure))
                if right > left:
                    box = line.adjusted(left, 0, right - self.width(), 0)
                    scale.paint(box, bar.parts, bar.target)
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


def _cells(painter: QPainter, row: QRectF, widths: Sequence[int], texts: Sequence[str]) -> None:
    """Write texts in columns of these widths, from the row's left edge."""
    x = row.left()
    for width, text in zip(widths, texts):
        painter.drawText(QRectF(x, row.top(), width - 2, row.height()), _RIGHT, text)
        x += width
