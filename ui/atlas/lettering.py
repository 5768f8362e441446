"""The maps' type, and how much room a text takes in it. Sizes are in points, lengths in mm."""

from __future__ import annotations

from qgis.core import QgsTextFormat
from qgis.PyQt.QtGui import QColor, QFont, QFontInfo, QFontMetricsF

INK, GREY = "#1d2329", "#5c6670"  # paper is white in any theme

_MM_A_POINT = 25.4 / 72
_MEASURED_AT = 500  # pixels, as small type is rounded to whole ones


class Type:
    """One size and weight of type."""

    def __init__(self, size: float, colour: str = INK, *, bold: bool = False) -> None:
        self.size, self.colour = size, QColor(colour)
        self.font = QFont(QFontInfo(QFont("Arial")).family())
        self.font.setBold(bold)
        self.font.setPointSizeF(size)
        large = QFont(self.font)
        large.setPixelSize(_MEASURED_AT)
        self._metrics, self._mm = QFontMetricsF(large), size * _MM_A_POINT / _MEASURED_AT

    @property
    def line(self) -> float:
        """The height of a line."""
        return float(max(self._metrics.lineSpacing(), self._metrics.height()) * self._mm)

    def width(self, text: str) -> float:
        """The length of a line."""
        return float(self._metrics.horizontalAdvance(text) * self._mm)

    def wrapped(self, text: str, width: float, indent: str = "") -> list[str]:
        """A text as lines of at most that length. All but the first begin with `indent`."""
        lines = []
        while self.width(text) > width and len(text) > len(indent) + 1:
            end = len(indent) + 1
            while self.width(text[: end + 1]) <= width:
                end += 1
            gap = max(text.rfind(" ", 0, end + 1), text.rfind("-", 0, end))
            end = gap + 1 if gap > len(indent) else end
            lines.append(text[:end].rstrip(" "))
            text = indent + text[end:]
        return [*lines, text]

    def format(self) -> QgsTextFormat:
        """This type as QGIS takes it."""
        text = QgsTextFormat()
        text.setFont(self.font)
        text.setSize(self.size)
        text.setColor(self.colour)
        return text
