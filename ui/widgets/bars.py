"""Workloads as bars, each against its target."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QLineF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPalette, QPen
from qgis.PyQt.QtWidgets import QWidget

_PART_COLOURS = ("#3d85c6", "#f0b35b")
_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft
_RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight


class Bar(NamedTuple):
    """`colour` is the one that it has on the map."""

    name: str
    colour: QColor | None
    parts: tuple[float, ...]
    target: float
    figure: str


class Chart(NamedTuple):
    """`legend` names the parts, then the target."""

    bars: list[Bar]
    legend: tuple[str, ...]
    tolerance: float = 0


class Bars(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.chart = Chart([], ())

    def draw(self, chart: Chart) -> None:
        self.chart = chart
        self.setFixedHeight((len(chart.bars) + 1) * self._pitch + 4)
        self.setAccessibleDescription("; ".join(f"{b.name}: {b.figure}" for b in chart.bars))
        self.update()

    @property
    def _pitch(self) -> int:
        return self.fontMetrics().height() + (10 if len(self.chart.bars) <= 8 else 4)

    def paintEvent(self, event: Any) -> None:
        bars, metrics, pitch = self.chart.bars, self.fontMetrics(), self._pitch
        if not bars:
            return
        left = min(max(metrics.horizontalAdvance(bar.name) for bar in bars), 160) + 28
        right = self.width() - max(metrics.horizontalAdvance(bar.figure) for bar in bars) - 12
        most = max(max(sum(bar.parts), bar.target * (1 + self.chart.tolerance)) for bar in bars)
        painter = QPainter(self)
        self._legend(painter, left)
        for row, bar in enumerate(bars, 1):
            line = QRectF(0, row * pitch + 4, self.width(), pitch)
            if line.intersects(QRectF(event.rect())):
                painter.setPen(self._ink())
                if bar.colour is not None:
                    painter.fillRect(QRectF(0, line.center().y() - 6, 12, 12), bar.colour)
                name = metrics.elidedText(bar.name, Qt.TextElideMode.ElideRight, left - 24)
                painter.drawText(line.adjusted(18, 0, 0, 0), _LEFT, name)
                painter.drawText(line, _RIGHT, bar.figure)
                self._bar(painter, bar, line.adjusted(left, 0, 0, 0), (right - left) / (most or 1))
        painter.end()

    def _bar(self, painter: QPainter, bar: Bar, line: QRectF, scale: float) -> None:
        start, target = line.left(), bar.target * scale
        self._band(painter, start + target, target * self.chart.tolerance, line)
        for part, colour in zip(bar.parts, _PART_COLOURS):
            painter.fillRect(
                QRectF(start, line.top() + 3, part * scale, line.height() - 6), QColor(colour)
            )
            start += part * scale
        self._mark(painter, line.left() + target, line)

    def _band(self, painter: QPainter, x: float, margin: float, line: QRectF) -> None:
        painter.fillRect(QRectF(x - margin, line.top(), 2 * margin, line.height()), self._ink(0.16))

    def _mark(self, painter: QPainter, x: float, line: QRectF) -> None:
        painter.setPen(QPen(self._ink(), 1.5))
        painter.drawLine(QLineF(x, line.top(), x, line.bottom()))

    def _legend(self, painter: QPainter, x: float) -> None:
        *parts, target = self.chart.legend
        for text, colour in (*zip(parts, _PART_COLOURS), (target, None)):
            swatch = QRectF(x, self._pitch / 2 - 6, 12, 12)
            if colour is None:
                self._band(painter, x + 6, 6 * bool(self.chart.tolerance), swatch)
                self._mark(painter, x + 6, swatch)
            else:
                painter.fillRect(swatch, QColor(colour))
            painter.setPen(self._ink())
            painter.drawText(QRectF(x + 17, 0, self.width(), self._pitch), _LEFT, text)
            x += self.fontMetrics().horizontalAdvance(text) + 34

    def _ink(self, opacity: float = 1) -> QColor:
        colour = self.palette().color(QPalette.ColorRole.WindowText)
        colour.setAlphaF(opacity)
        return colour
