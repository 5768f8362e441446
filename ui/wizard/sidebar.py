"""The list of tasks and their pages, in the look of QGIS's own property dialogs."""

from __future__ import annotations

from qgis.PyQt.QtCore import QSize, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QFrame, QListWidget, QListWidgetItem

from .controller import TaskController
from .page import Page

_STYLE = """
QListWidget { background: #454545; outline: 0; padding-top: 4px }
QListWidget::item { color: white; border: 0; padding-left: 8px }
QListWidget::item:disabled { color: #9a9a9a }
QListWidget::item:selected { color: #1d2329; background: #efefef }
"""


class Sidebar(QListWidget):
    """A heading for each task, and a numbered row for each of its pages."""

    chosen = pyqtSignal(object, object)  # a controller, and one of its pages

    def __init__(self, controllers: list[TaskController]) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setStyleSheet(_STYLE)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._places: list[tuple[TaskController, Page | None]] = []
        for controller in controllers:
            self._add(controller.task.title, controller, None)
            for number, page in enumerate(controller.pages, 1):
                self._add(f" {number}   {page.name}", controller, page)
        widest = max(self.fontMetrics().horizontalAdvance(c.task.title) for c in controllers)
        self.setFixedWidth(int(1.15 * widest) + 30)
        self.currentRowChanged.connect(self._choose)

    def show_place(self, current: TaskController, usable: bool) -> None:
        """Select the current page, and grey out those that cannot be opened."""
        self.blockSignals(True)
        self.setCurrentRow(self._places.index((current, current.page)) if usable else -1)
        for row, (controller, page) in enumerate(self._places):
            enabled = usable and (page is None or controller.can_open(page))
            flags = Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEnabled
            self.item(row).setFlags(flags if enabled else Qt.ItemFlag.NoItemFlags)
        self.blockSignals(False)

    def _add(self, text: str, controller: TaskController, page: Page | None) -> None:
        item = QListWidgetItem(text, self)
        font = self.font()
        font.setBold(page is None)
        item.setFont(font)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + (26 if page is None else 14)))
        self._places.append((controller, page))

    def _choose(self, row: int) -> None:
        if row >= 0:
            controller, page = self._places[row]
            self.chosen.emit(controller, page or controller.page)
