"""The list of districts, each with its workload as a bar against its target."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QModelIndex, QPointF, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen
from qgis.PyQt.QtWidgets import QListWidget, QStyle, QStyledItemDelegate

from ...core.common.i18n import tr
from .units import District

Bar = dict[str, Any]  # see `core.editing.figures`

_CARE, _TRAVEL, _BAND = QColor("#0072b2"), QColor("#e69f00"), QColor(0, 158, 115, 80)
ALERT = QColor("#c8500a")


class DistrictList(QListWidget):
    """While a move is previewed, the bars show its outcome and an outline shows the present."""

    def __init__(self) -> None:
        super().__init__(uniformItemSizes=True, accessibleName=tr("Districts"))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_Row(self))
        self.districts: list[District] = []
        self.bars: list[Bar] = []
        self.after: list[Bar] = []
        self.colours: dict[Any, QColor] = {}
        self.tolerance = 0.0
        self.reach = 1.0
        self.longest_title = 0

    def fill(self, districts: list[District], bars: list[Bar], tolerance: float) -> None:
        titles = [district["title"] for district in districts]
        old, picked = [district["title"] for district in self.districts], self.currentRow()
        self.districts, self.bars, self.tolerance = districts, bars, tolerance
        self.reach = 1.1 * max(
            (max(_total(bar), bar["target"] * (1 + tolerance)) for bar in bars), default=1.0
        )
        if titles != old:
            self.longest_title = max(map(self.fontMetrics().horizontalAdvance, titles))
            self.clear()
            self.addItems(titles)
            kept = picked >= 0 and old[picked] in titles
            self.setCurrentRow(titles.index(old[picked]) if kept else 0)
        for row, bar in enumerate(bars):
            words = tr(
                "Units: {units}. Care {care:,.0f} min (blue) and travel {travel:,.0f} min "
                "(orange), against a target of {target:,.0f} min.",
                **bar,
            )
            self.item(row).setToolTip(words)
            self.item(row).setData(Qt.ItemDataRole.AccessibleDescriptionRole, words)
        self.preview([])

    def preview(self, bars: list[Bar]) -> None:
        self.after = bars if len(bars) == len(self.bars) else []
        self.viewport().update()


class _Row(QStyledItemDelegate):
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
        named = min(view.longest_title + 4, 0.33 * box.width())
        noted = metrics.horizontalAdvance("+0.0 → +00.0 %") + 8
        title = metrics.elidedText(index.data(), Qt.TextElideMode.ElideMiddle, int(named))
        painter.drawText(box.adjusted(20, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, title)
        self._bar(painter, box.adjusted(named + 24, 0, -noted, 0), now, bar, ink)
        missed = view.tolerance and abs(bar["deviation"] or 0) > 100 * view.tolerance + 1e-7
        painter.setPen(ALERT if missed else ink)
        right = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight
        painter.drawText(box.adjusted(0, 0, -4, 0), right, _note(now, bar))
        painter.restore()

    def _bar(self, painter: QPainter, box: QRectF, now: Bar, bar: Bar, ink: QColor) -> None:
        view = self.parent()

        def span(start: float, end: float, inset: float) -> QRectF:
            left, right = (box.width() * min(max(x / view.reach, 0), 1) for x in (start, end))
            return QRectF(
                box.left() + left, box.top() + inset, right - left, box.height() - 2 * inset
            )

        target, aimed = bar["target"], bar["deviation"] is not None
        if aimed:
            off = target * view.tolerance
            painter.fillRect(span(target - off, target + off, 0), _BAND)
        painter.fillRect(span(0, bar["care"], 5), _CARE)
        painter.fillRect(span(bar["care"], _total(bar), 5), _TRAVEL)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if aimed:
            x = span(0, target, 0).right()
            painter.drawLine(QPointF(x, box.top()), QPointF(x, box.bottom()))
        if _differs(now, bar):
            painter.setPen(QPen(ink, 1, Qt.PenStyle.DotLine))
            painter.drawRect(span(0, _total(now), 3))


def _total(bar: Bar) -> float:
    return bar["care"] + bar["travel"]


def _differs(now: Bar, bar: Bar) -> bool:
    return bool(now["units"] != bar["units"])


def _note(now: Bar, bar: Bar) -> str:
    if bar["deviation"] is None:
        return tr("oversize")
    if _differs(now, bar) and now["deviation"] is not None:
        return tr("{now:+.1f} → {then:+.1f} %", now=now["deviation"], then=bar["deviation"])
    return tr("{off:+.1f} %", off=bar["deviation"])
