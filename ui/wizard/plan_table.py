"""The plans of a study, one a row."""

from __future__ import annotations

from collections.abc import Sequence
from textwrap import TextWrapper
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QStyledItemDelegate,
    QTableWidget,
    QTableWidgetItem,
)

from ...core.common.amounts import amount
from ...core.common.i18n import tr
from ...core.interface.studies import status_in_words
from ..layers.compat import is_null
from ..layers.record import added_field

_RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight
_HEADING_LETTERS, _BAR_LINES = 12, 7
_LENGTH = Qt.ItemDataRole.UserRole
_BAR_COLOUR = QColor(61, 133, 198, 70)  # faint, so that the figure shows through in any theme
_SOUND = ("optimal", "feasible", "current")  # a status that needs no column


class _BarDelegate(QStyledItemDelegate):
    """Draws a bar over a cell that has a length, from 0 to 1."""

    def paint(self, painter: Any, option: Any, index: Any) -> None:
        super().paint(painter, option, index)
        if length := index.data(_LENGTH):
            bar = option.rect.adjusted(1, 3, -1, -3)
            bar.setWidth(round(length * bar.width()))
            painter.fillRect(bar, _BAR_COLOUR)


class PlanTable(QTableWidget):
    """A table in which one plan can be chosen. `plans` has each row's cells, by field."""

    def __init__(self) -> None:
        super().__init__()
        self.plans: list[dict[str, Any]] = []
        self._names: list[str] = []  # of the columns
        self.setItemDelegate(_BarDelegate(self))
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setStretchLastSection(True)
        # Night Mapping writes the cell under the mouse in grey on grey.
        self.setStyleSheet("QTableView::item:hover:!selected { background: transparent }")

    @property
    def chosen(self) -> dict[str, Any] | None:
        """The cells of the plan that is selected, if any."""
        rows = self.selectionModel().selectedRows()
        return self.plans[rows[0].row()] if rows else None

    def fill(self, layer: QgsVectorLayer, units: QgsVectorLayer, figures: Sequence[str]) -> None:
        """List the plans in `layer`, with these of their figures.

        Each plan takes its title from its column on the units, as that column's style does.
        """
        self.setRowCount(0)
        fields = layer.fields()
        self.plans = [
            {name: None if is_null(row[name]) else row[name] for name in fields.names()}
            for row in layer.getFeatures()
        ]
        for plan in self.plans:
            field = units.fields().field(added_field(units, plan["field"], 0))
            plan["field"] = field.name()
            plan["title"] = field.alias().removesuffix(f" ({field.name()})")
        caveats = ("oversize", "too_wide", "worse")  # the deviations leave the first out
        figures = [name for name in figures if name in fields.names()]
        figures += [name for name in caveats if any(p.get(name) for p in self.plans)]
        has_fault = any(plan["status"] not in _SOUND for plan in self.plans)
        self._names = names = ["title", *figures, *["status"] * has_fault]
        self.setColumnCount(len(names))
        self.setRowCount(len(self.plans))
        labels = (_wrapped(fields.field(name).displayName()) for name in names[1:])
        self.setHorizontalHeaderLabels([tr("Plan"), *labels])
        for row, plan in enumerate(self.plans):
            for column, name in enumerate(names):
                item = QTableWidgetItem(_shown(plan, name))
                item.setToolTip(status_in_words(plan["status"]))
                if name in figures:
                    item.setTextAlignment(_RIGHT)
                self.setItem(row, column, item)
        for column in range(len(names)):
            self.resizeColumnToContents(column)

    def draw_bars(self, *figures: str) -> None:
        """Make a chart of these figures, with a bar in each of their cells."""
        for name in figures:
            most = max(plan[name] or 0 for plan in self.plans) or 1
            for row, plan in enumerate(self.plans):
                self.item(row, self._names.index(name)).setData(_LENGTH, (plan[name] or 0) / most)
            self.setColumnWidth(self._names.index(name), _BAR_LINES * self.fontMetrics().height())

    def choose_advised(self) -> None:
        """Select the plan that the study advises, if any."""
        for row, plan in enumerate(self.plans):
            if plan.get("advised"):
                self.selectRow(row)

    def width_needed(self) -> int:
        """The width in pixels at which no column is cut off."""
        header = self.horizontalHeader()
        last = header.count() - 1  # it is stretched
        own = max(self.sizeHintForColumn(last), header.sectionSizeHint(last))
        return header.sectionPosition(last) + own + self.fontMetrics().height()


def _wrapped(label: str) -> str:
    """A narrow heading, so that the table leaves room for the map."""
    parts = label.replace(" (", "\n(").replace(" %", "\N{NO-BREAK SPACE}%").split("\n")
    wrapper = TextWrapper(_HEADING_LETTERS, break_long_words=False, break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, parts))


def _shown(plan: dict[str, Any], name: str) -> str:
    value = plan[name]
    if name == "status":
        return status_in_words(value)
    if name == "title" and plan.get("advised"):
        return tr("{plan} (advised)", plan=value)
    if isinstance(value, float):
        return amount(value) if abs(value) < 1000 else tr("{value:,.0f}", value=value)
    return "" if value is None else str(value)
