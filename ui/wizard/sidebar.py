"""The list of tasks and their pages, in the look of QGIS's own property dialogs."""

from __future__ import annotations

from qgis.PyQt.QtCore import QSize, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QFrame, QListWidget, QListWidgetItem

from .controller import Course
from .page import Page

_STYLE = """
QListWidget { background: #454545; outline: 0; padding-top: 4px }
QListWidget::item { color: white; border: 0; padding-left: 8px }
QListWidget::item:disabled { color: #9a9a9a }
QListWidget::item:selected { color: palette(window-text); background: palette(window) }
"""


class Sidebar(QListWidget):
    chosen = pyqtSignal(object, object)  # a course, and one of its pages

    def __init__(self, courses: list[Course]) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setStyleSheet(_STYLE)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._places: list[tuple[Course, Page | None]] = []
        for course in courses:
            self._add(course.task.title, course, None)
            for number, page in enumerate(course.pages, 1):
                self._add(f" {number}   {page.name}", course, page)
        widest = max(self.fontMetrics().horizontalAdvance(c.task.title) for c in courses)
        self.setFixedWidth(int(1.15 * widest) + 30)
        self.currentRowChanged.connect(self._choose)

    def show_place(self, current: Course, usable: bool) -> None:
        self.blockSignals(True)
        self.setCurrentRow(self._places.index((current, current.page)) if usable else -1)
        for row, (course, page) in enumerate(self._places):
            enabled = usable and (page is None or course.can_open(page))
            flags = Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEnabled
            self.item(row).setFlags(flags if enabled else Qt.ItemFlag.NoItemFlags)
        self.blockSignals(False)

    def _add(self, text: str, course: Course, page: Page | None) -> None:
        item = QListWidgetItem(text, self)
        font = self.font()
        font.setBold(page is None)
        item.setFont(font)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + (26 if page is None else 14)))
        self._places.append((course, page))

    def _choose(self, row: int) -> None:
        if row >= 0:
            course, page = self._places[row]
            self.chosen.emit(course, page or course.page)
