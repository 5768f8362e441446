"""The list of districts, each with its workload as a bar against its target."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QModelIndex, QRectF, QSize, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QPainter, QPen
from qgis.PyQt.QtWidgets import QLabel, QListWidget, QStyle, QStyledItemDelegate

from ...core.common.amounts import amount, duration
from ...core.common.deviations import decimals_beside
from ...core.common.i18n import tr
from ...core.interface.messages import DistrictFigures, DistrictNames
from ..widgets.bars import BarPainter, BarStyle, reach_of

_PARTS = (QColor("#0072b2"), QColor("#e69f00"), QColor("#8e6bb0"))
_BAND = QColor(0, 158, 115, 80)
_HEADROOM = 1.1  # of the scale, for a bar to grow in a preview
_ROUNDING_PCT = 1e-7  # a district that is exactly at the tolerance has not missed it
_ON_LIGHT, _ON_DARK = QColor("#b84400"), QColor("#ffb070")  # for alerts
_GAP_PIXELS = 10  # between columns


class DistrictList(QListWidget):
    """A row for each district, with its bar.

    While a move is previewed, the bars show its outcome and an outline shows the present.
    """

    renamed = pyqtSignal(int, str)  # a row, and what the user has typed

    def __init__(self) -> None:
        super().__init__(uniformItemSizes=True, accessibleName=tr("Districts"))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_RowDelegate(self))
        self.districts: list[DistrictNames] = []
        self.bars: list[DistrictFigures] = []
        self.after: list[DistrictFigures] = []
        self.colours: dict[Any, QColor] = {}
        self.tolerance = 0.0
        self.reach = 1.0
        self.longest_title = 0
        self.widths = [0] * len(_headings())  # of the columns of figures
        self.coming: Any = None  # the cell of a district to pick once it is listed
        self.setEditTriggers(QListWidget.EditTrigger.NoEditTriggers)
        self._header = _Header(self)
        self.setViewportMargins(0, self._header.height(), 0, 0)

    @property
    def alert(self) -> QColor:
        """The colour of a warning, for a light or a dark theme."""
        return _ON_DARK if self.ink.lightness() > 128 else _ON_LIGHT

    @property
    def ink(self) -> QColor:
        """The colour of text. QGIS's dark themes give theirs to labels, and not to any widget."""
        self._header.ensurePolished()
        return self._header.palette().color(self._header.foregroundRole())

    def fill(
        self, districts: list[DistrictNames], bars: list[DistrictFigures], tolerance: float
    ) -> None:
        """Show a plan's figures. The same district stays picked, if it is still there."""
        old, picked = self.districts, self.currentRow()
        self.districts, self.bars, self.tolerance = districts, bars, tolerance
        targets = (bar["target_min"] for bar in bars)
        self.reach = _HEADROOM * reach_of(map(_total, bars), targets, tolerance)
        width = self.fontMetrics().horizontalAdvance
        lines = (max(heading.split("\n"), key=width) for heading in _headings())
        columns = zip(lines, *(_figures(bar, bar, tolerance) for bar in bars))
        self.widths = [max(map(width, column)) + _GAP_PIXELS for column in columns]
        if districts != old:
            titles, cells = [d["title"] for d in districts], [d["cell"] for d in districts]
            self.longest_title = max(map(width, titles))
            self.clear()
            self.addItems(titles)
            wanted = (self.coming, old[picked]["cell"] if picked >= 0 else None)
            self.setCurrentRow(next((cells.index(c) for c in wanted if c in cells), 0))
            self.coming = None
        self._header.update()
        for row, bar in enumerate(bars):
            words = _in_words(bar)
            self.item(row).setFlags(self.item(row).flags() | Qt.ItemFlag.ItemIsEditable)
            self.item(row).setToolTip(words)
            self.item(row).setData(Qt.ItemDataRole.AccessibleDescriptionRole, words)
        self.preview([])

    def preview(self, bars: list[DistrictFigures]) -> None:
        """Show the bars as a move would leave them. With none, the preview ends."""
        self.after = bars if len(bars) == len(self.bars) else []
        self.viewport().update()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        below, height = self.viewport().geometry(), self._header.height()
        self._header.setGeometry(below.left(), below.top() - height, below.width(), height)

    def write(self, painter: QPainter, box: QRectF, texts: list[str], last: QColor) -> None:
        """Put texts in the columns of figures, from the right. The last has its own colour."""
        right, colour = box.adjusted(0, 0, -4, 0), last
        for text, width in zip(reversed(texts), reversed(self.widths)):
            painter.setPen(colour)
            painter.drawText(
                right, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, text
            )
            right, colour = right.adjusted(0, 0, -width, 0), self.ink


class _Header(QLabel):
    """The headings of the columns of figures."""

    def __init__(self, view: DistrictList) -> None:
        super().__init__(view)
        self.setFixedHeight(2 * self.fontMetrics().height() + 2)

    def paintEvent(self, event: Any) -> None:
        view, painter = self.parent(), QPainter(self)
        if view.bars:
            painter.setOpacity(0.8)
            view.write(painter, QRectF(self.rect()), _headings(), view.ink)


class _RowDelegate(QStyledItemDelegate):
    """Paints a row: the district's colour, its title, its bar and its figures."""

    def setModelData(self, editor: Any, model: Any, index: QModelIndex) -> None:
        self.parent().renamed.emit(index.row(), editor.text())

    def sizeHint(self, option: Any, index: QModelIndex) -> QSize:
        return QSize(200, option.fontMetrics.height() + 6)

    def paint(self, painter: QPainter, option: Any, index: QModelIndex) -> None:
        view, row, metrics = self.parent(), index.row(), option.fontMetrics
        now = view.bars[row]
        bar = view.after[row] if view.after else now
        box, ink = QRectF(option.rect), view.ink
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            tint = option.palette.highlight().color()
            painter.setPen(tint)
            tint.setAlpha(60)
            painter.setBrush(tint)
            painter.drawRect(box.adjusted(0, 0, -1, -1))
        painter.setPen(ink)
        painter.setBrush(view.colours.get(view.districts[row]["number"], QColor("#bbbbbb")))
        painter.drawRect(QRectF(box.left() + 4, box.center().y() - 6, 11, 11))
        title_width = min(view.longest_title + 4, 0.33 * box.width())
        note_width = sum(view.widths)
        title = metrics.elidedText(index.data(), Qt.TextElideMode.ElideMiddle, int(title_width))
        painter.drawText(box.adjusted(20, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, title)
        self._bar(painter, box.adjusted(title_width + 24, 0, -note_width, 0), now, bar, ink)
        missed = (
            view.tolerance and abs(bar["deviation_pct"] or 0) > 100 * view.tolerance + _ROUNDING_PCT
        )
        view.write(painter, box, _figures(now, bar, view.tolerance), view.alert if missed else ink)
        painter.restore()

    def _bar(
        self,
        painter: QPainter,
        box: QRectF,
        now: DistrictFigures,
        bar: DistrictFigures,
        ink: QColor,
    ) -> None:
        view, style = self.parent(), BarStyle(_PARTS, 5, _BAND, QPen(ink))
        scale = BarPainter(painter, style, view.reach, view.tolerance)
        target = None if bar["deviation_pct"] is None else bar["target_min"]
        scale.paint(box, _parts(bar), target)
        if _differs(now, bar):
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(QPen(ink, 1, Qt.PenStyle.DotLine))
            painter.drawRect(scale.span(box, 0, _total(now), margin_pixels=3))


def _parts(bar: DistrictFigures) -> tuple[float, float, float]:
    return bar["care_min"], bar["travel_min"], bar["indirect_min"]


def _total(bar: DistrictFigures) -> float:
    return sum(_parts(bar))


def _in_words(bar: DistrictFigures) -> str:
    care, travel, indirect, target = (
        duration(minutes / bar["days"]) for minutes in (*_parts(bar), bar["target_min"])
    )
    return tr(
        "Units: {units}\nCare (blue): {care} a day\nTravel and parking (orange): {travel}\n"
        "Indirect work (purple): {indirect}\nTarget (line): {target}",
        units=bar["units"],
        care=care,
        travel=travel,
        indirect=indirect,
        target=target,
    )


def _differs(now: DistrictFigures, bar: DistrictFigures) -> bool:
    return now["units"] != bar["units"]


def _headings() -> list[str]:
    return [tr("People"), tr("Each\ndrives"), tr("From\ntarget")]


def _figures(now: DistrictFigures, bar: DistrictFigures, tolerance: float) -> list[str]:
    """In a preview, the change of the deviation takes the place of the driving too."""
    off, needed = bar["deviation_pct"], amount(bar["people"])
    if off is not None and _differs(now, bar) and now["deviation_pct"] is not None:
        return [needed, "", tr("{now:+.1f} → {then:+.1f} %", now=now["deviation_pct"], then=off)]
    driving = duration(bar["driving_a_person_min"]) if bar["driving_a_person_min"] else "–"
    if off is None:
        return [needed, driving, tr("oversize")]
    decimals = decimals_beside(100 * tolerance, off) if tolerance else 1
    return [needed, driving, tr("{off:+.{decimals}f} %", off=off, decimals=decimals)]
