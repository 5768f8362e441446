"""The list of districts, each with its workload as a bar against its target."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QModelIndex, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen
from qgis.PyQt.QtWidgets import QListWidget, QStyle, QStyledItemDelegate

from ...core.common.amounts import duration, people
from ...core.common.i18n import tr
from ...core.interface.messages import DistrictFigures, DistrictNames
from ..widgets.bars import BarPainter, BarStyle, reach_of

_PARTS = (QColor("#0072b2"), QColor("#e69f00"), QColor("#8e6bb0"))
_BAND = QColor(0, 158, 115, 80)
_HEADROOM = 1.1  # of the scale, for a bar to grow in a preview
_ROUNDING_PCT = 1e-7  # a district that is exactly at the tolerance has not missed it
ALERT = QColor("#c8500a")


class DistrictList(QListWidget):
    """A row for each district, with its bar.

    While a move is previewed, the bars show its outcome and an outline shows the present.
    """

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
        self.longest_title = self.longest_note = 0

    def fill(
        self, districts: list[DistrictNames], bars: list[DistrictFigures], tolerance: float
    ) -> None:
        """Show a plan's figures. The same district stays picked, if it is still there."""
        titles = [district["title"] for district in districts]
        old, picked = [district["title"] for district in self.districts], self.currentRow()
        self.districts, self.bars, self.tolerance = districts, bars, tolerance
        targets = (bar["target_min"] for bar in bars)
        self.reach = _HEADROOM * reach_of(map(_total, bars), targets, tolerance)
        notes = (_note(bar, bar) for bar in bars)
        self.longest_note = max(map(self.fontMetrics().horizontalAdvance, notes), default=0)
        if titles != old:
            self.longest_title = max(map(self.fontMetrics().horizontalAdvance, titles))
            self.clear()
            self.addItems(titles)
            kept = picked >= 0 and old[picked] in titles
            self.setCurrentRow(titles.index(old[picked]) if kept else 0)
        for row, bar in enumerate(bars):
            words = _in_words(bar)
            self.item(row).setToolTip(words)
            self.item(row).setData(Qt.ItemDataRole.AccessibleDescriptionRole, words)
        self.preview([])

    def preview(self, bars: list[DistrictFigures]) -> None:
        """Show the bars as a move would leave them. With none, the preview ends."""
        self.after = bars if len(bars) == len(self.bars) else []
        self.viewport().update()


class _RowDelegate(QStyledItemDelegate):
    """Paints a row: the district's colour, its title, its bar, its people and its deviation."""

    def sizeHint(self, option: Any, index: QModelIndex) -> QSize:
        return QSize(200, option.fontMetrics.height() + 6)

    def paint(self, painter: QPainter, option: Any, index: QModelIndex) -> None:
        view, row, metrics = self.parent(), index.row(), option.fontMetrics
        now = view.bars[row]
        bar = view.after[row] if view.after else now
        box, ink = QRectF(option.rect), option.palette.text().color()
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
        note_width = max(metrics.horizontalAdvance("+0.0 → +00.0 %"), view.longest_note) + 8
        title = metrics.elidedText(index.data(), Qt.TextElideMode.ElideMiddle, int(title_width))
        painter.drawText(box.adjusted(20, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, title)
        self._bar(painter, box.adjusted(title_width + 24, 0, -note_width, 0), now, bar, ink)
        missed = (
            view.tolerance and abs(bar["deviation_pct"] or 0) > 100 * view.tolerance + _ROUNDING_PCT
        )
        painter.setPen(ALERT if missed else ink)
        right = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight
        painter.drawText(box.adjusted(0, 0, -4, 0), right, _note(now, bar))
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
        "Units: {units}. Needs {people}. Each day: care {care} (blue), travel with any parking "
        "{travel} (orange) and indirect work {indirect} (purple), against a target of {target}.",
        units=bar["units"],
        people=people(bar["people"]),
        care=care,
        travel=travel,
        indirect=indirect,
        target=target,
    )


def _differs(now: DistrictFigures, bar: DistrictFigures) -> bool:
    return now["units"] != bar["units"]


def _note(now: DistrictFigures, bar: DistrictFigures) -> str:
    off, needed = bar["deviation_pct"], people(bar["people"])
    if off is None:
        return f"{needed}, " + tr("oversize")
    if _differs(now, bar) and now["deviation_pct"] is not None:
        return tr("{now:+.1f} → {then:+.1f} %", now=now["deviation_pct"], then=off)
    return f"{needed}, " + tr("{off:+.1f} %", off=off)
