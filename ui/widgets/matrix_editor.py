"""The widget for a parameter that is a small table."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QModelIndex, Qt
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QSizePolicy,
    QStyledItemDelegate,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...core.common.i18n import tr
from ...core.interface.parameters import Matrix
from .editors import NumberBox, ParameterEditor

_VALUE = Qt.ItemDataRole.EditRole


class _CellDelegate(QStyledItemDelegate):
    """Offers `names` in the first column, and keeps numbers as numbers."""

    names: tuple[str, ...] = ()

    def createEditor(self, parent: QWidget, option: Any, index: QModelIndex) -> QWidget:
        if index.column() == 0 and self.names:
            box = QComboBox(parent, editable=True)
            box.addItems(self.names)
            box.activated.connect(lambda: self.commitData.emit(box))
            return box
        if isinstance(index.data(_VALUE), float):
            number = NumberBox()
            number.setParent(parent)
            number.setMaximum(1e9)
            return number
        return super().createEditor(parent, option, index)


class MatrixEditor(ParameterEditor):
    """A table, with buttons to add a row like `new_row` and to remove one."""

    def __init__(self, parameter: Matrix) -> None:
        super().__init__(parameter, QTableWidget(0, len(parameter.headers)))
        table = self.control
        self.new_row: list[Any] = [""] * len(parameter.headers)
        self.cells = _CellDelegate(table)
        table.setItemDelegate(self.cells)
        table.setHorizontalHeaderLabels([tr(header) for header in parameter.headers])
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.verticalHeader().hide()
        height = self.fontMetrics().height() + 5
        table.verticalHeader().setDefaultSectionSize(height)
        table.setFixedHeight(7 * height + 4)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        table.setEditTriggers(QAbstractItemView.EditTrigger.AllEditTriggers)
        table.itemChanged.connect(self.changed)
        buttons = QVBoxLayout()
        for picture, text, action in (
            ("/symbologyAdd.svg", tr("Add a row"), lambda: self._append(self.new_row)),
            ("/symbologyRemove.svg", tr("Remove the row"), self._remove),
        ):
            icon = QgsApplication.getThemeIcon(picture)
            buttons.addWidget(QToolButton(icon=icon, toolTip=text, clicked=action))
        buttons.addStretch()
        self.row.addLayout(buttons)

    def value(self) -> list[Any] | None:
        """The cells, row after row. Rows that are still as they were added do not count."""
        table = self.control
        rows = [
            [table.item(row, column).data(_VALUE) for column in range(table.columnCount())]
            for row in range(table.rowCount())
        ]
        return [cell for row in rows if row != self.new_row for cell in row] or None

    def restore(self, stored: Any) -> None:
        """Fill the table from its cells, row after row."""
        self.control.setRowCount(0)
        width, cells = self.control.columnCount(), stored or []
        for start in range(0, len(cells), width):
            self._append(cells[start : start + width])
        self.changed.emit()

    def _append(self, cells: list[Any]) -> None:
        table, row = self.control, self.control.rowCount()
        table.blockSignals(True)
        table.insertRow(row)
        for column, cell in enumerate(cells):
            item = QTableWidgetItem()
            item.setData(_VALUE, float(cell) if isinstance(cell, (int, float)) else cell or "")
            table.setItem(row, column, item)
        table.blockSignals(False)

    def _remove(self) -> None:
        row = self.control.currentRow()
        self.control.removeRow(row if row >= 0 else self.control.rowCount() - 1)
        self.changed.emit()
