"""The plans of a study, one a row."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from ...core.common.amounts import amount
from ...core.common.i18n import tr
from ...core.interface.studies import status_in_words
from ..layers.compat import is_null
from ..layers.record import added_field

_RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight


class PlanTable(QTableWidget):
    """A table in which one plan can be chosen. `plans` has each row's cells, by field."""

    def __init__(self) -> None:
        super().__init__()
        self.plans: list[dict[str, Any]] = []
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setStretchLastSection(True)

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
        caveats = ("oversize", "too_wide")  # the deviations leave the first out
        figures = [*figures, *(name for name in caveats if any(p[name] for p in self.plans))]
        names = ["title", *figures, "status"]
        self.setColumnCount(len(names))
        self.setRowCount(len(self.plans))
        labels = (_on_two_lines(fields.field(name).displayName()) for name in names[1:])
        self.setHorizontalHeaderLabels([tr("Plan"), *labels])
        for row, plan in enumerate(self.plans):
            for column, name in enumerate(names):
                item = QTableWidgetItem(_shown(plan, name))
                if name in figures:
                    item.setTextAlignment(_RIGHT)
                self.setItem(row, column, item)
        for column in range(len(names)):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, self.columnWidth(column) + self.fontMetrics().height())

    def width_needed(self) -> int:
        """The width in pixels at which no column is cut off."""
        header = self.horizontalHeader()
        last = header.count() - 1  # it is stretched
        own = max(self.sizeHintForColumn(last), header.sectionSizeHint(last))
        return header.sectionPosition(last) + own + self.fontMetrics().height()


def _on_two_lines(label: str) -> str:
    return label.replace(" (", "\n(") if " (" in label else label.replace(" ", "\n", 1)


def _shown(plan: dict[str, Any], name: str) -> str:
    value = plan[name]
    if name == "status":
        return status_in_words(value)
    if name == "title" and plan.get("advised"):
        return tr("{plan} (advised)", plan=value)
    if isinstance(value, float):
        return amount(value) if abs(value) < 1000 else tr("{value:,.0f}", value=value)
    return "" if value is None else str(value)
