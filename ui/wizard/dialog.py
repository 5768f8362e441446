"""The wizard's window."""

from __future__ import annotations

import html
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsProject
from qgis.gui import QgsMessageBar
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import (
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QMenu,
    QMessageBox,
    QPushButton,
    QStackedWidget,
    QVBoxLayout,
)

from ...core.common.about import ROOT
from ...core.common.errors import CareDistrictsError, InputError
from ...core.common.i18n import tr, translation_notice
from ...core.interface.validation import READY
from ..editor.editor import Editor
from ..widgets.basic import button, label
from . import settings
from .assigning import Assigning
from .checker import Answer, Checker
from .controller import Course
from .designing import Designing
from .engine_page import EnginePage
from .page import Page
from .sidebar import Sidebar
from .steps import Step
from .studies import Studies

TITLE = "Care Districts"


class Wizard(QDialog):
    """Closing it only hides it, and a run carries on. `shut_down` ends everything."""

    def __init__(self, iface: Any, editor: Editor) -> None:
        super().__init__(iface.mainWindow(), windowTitle=TITLE, objectName="careDistrictsWizard")
        self.setWindowIcon(QIcon(str(ROOT / "resources" / "icon.svg")))
        self._iface, self._engine_works = iface, True
        self.checker = Checker(self)
        self._studies = Studies(editor, self)
        tasks = [Designing(self.checker, editor, self._studies, self), Assigning(self)]
        self.courses = [Course(task, iface, self.checker, self) for task in tasks]
        self.course = self.courses[0]
        self.engine_page = EnginePage()
        self.engine_page.installed.connect(self._engine_installed)
        self._lay_out()
        project = QgsProject.instance()
        for course in self.courses:
            course.changed.connect(self._update)
            course.told.connect(self._tell)
            course.ended.connect(self._announce)
            course.recall()
            project.readProject.connect(course.recall)
            project.cleared.connect(course.recall)

    def present(self, task: str | None = None) -> None:
        self.course = next((c for c in self.courses if c.task.id == task), self.course)
        if self.engine_page.progress.runner is None:
            # This also loads the engine's libraries while the user reads the first page.
            self.checker.ask(Step(READY), self._engine_tried)
        self.show()
        self.course.suggest_units()
        self.course.refresh()
        self.raise_()
        self.activateWindow()

    def shut_down(self) -> None:
        self.hide()
        self.checker.close()
        self.engine_page.progress.abandon()
        for course in self.courses:
            course.run_page.progress.abandon()
        self._studies.close()
        self.deleteLater()

    def hideEvent(self, event: Any) -> None:
        if not event.spontaneous():  # closed, and not only minimised
            self.checker.close()
            for course in self.courses:
                course.remember()
        super().hideEvent(event)

    def save_settings(self, path: Path) -> None:
        try:
            settings.save(path, self.course.task.id, self.course.task.form.stored())
            self._tell(tr("The settings are saved in {file}.", file=path.name), True)
        except CareDistrictsError as error:
            self._tell(str(error), False)

    def load_settings(self, path: Path) -> None:
        try:
            task, values = settings.load(path)
            course = next((c for c in self.courses if c.task.id == task and not c.running), None)
            if course is None:
                raise InputError(tr("{file} is for a task that cannot be set now.", file=path.name))
            course.load(values)
            self._go(course, course.page)
        except CareDistrictsError as error:
            self._tell(str(error), False)

    def _lay_out(self) -> None:
        self.messages, self._stack = QgsMessageBar(), QStackedWidget()
        for page in (*(p for course in self.courses for p in course.pages), self.engine_page):
            self._stack.addWidget(page)
        self.sidebar = Sidebar(self.courses)
        self.sidebar.chosen.connect(self._go)
        self._settings = QPushButton(tr("Settings"), autoDefault=False)
        menu = QMenu(self._settings)
        menu.addAction(tr("Save to a file…"), self._ask_to_save)
        menu.addAction(tr("Load from a file…"), self._ask_to_load)
        menu.addAction(tr("Reset to defaults"), lambda: self.course.load({}))
        self._settings.setMenu(menu)
        self.sample = button(tr("Try sample data"), self._try_sample)
        self.back, self.next = button(tr("< Back"), self._back), button("", self._next)
        self.next.setDefault(True)
        buttons = QHBoxLayout()
        buttons.addWidget(self._settings)
        buttons.addWidget(self.sample)
        buttons.addStretch()
        for widget in (self.back, self.next, button(tr("Close"), self.close)):
            buttons.addWidget(widget)
        right = QVBoxLayout()
        right.setContentsMargins(14, 12, 12, 10)
        right.setSpacing(8)
        right.addWidget(self.messages)
        right.addWidget(self._stack, 1)
        right.addLayout(buttons)
        if notice := translation_notice():
            right.addWidget(label(notice, quiet=True))
        whole = QHBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.setSpacing(0)
        whole.addWidget(self.sidebar)
        whole.addLayout(right, 1)
        line, screen = self.fontMetrics().height(), self.screen().availableGeometry()
        self.resize(
            QSize(44 * line, 32 * line).expandedTo(QSize(720, 520)).boundedTo(screen.size())
        )

    def _update(self) -> None:
        course, usable = self.course, self._engine_works
        place, last = course.pages.index(course.page), len(course.task.pages) - 1
        self._stack.setCurrentWidget(course.page if usable else self.engine_page)
        self.sidebar.show_place(course, usable)
        for widget in (self._settings, self.back, self.next):
            widget.setVisible(usable)
        self.sample.setVisible(usable and place == 0)
        self._settings.setEnabled(not course.running)
        self.back.setEnabled(place > 0 and not course.running)
        if place < last:
            self.next.setText(tr("Next >"))
            self.next.setEnabled(course.can_open(course.pages[place + 1]))
        else:
            self.next.setText(course.task.run_text if place == last else tr("Run again"))
            self.next.setEnabled(course.can_run)

    def _go(self, course: Course, page: Page) -> None:
        if course is not self.course:
            course.suggest_units()
        self.course = course
        course.remember()
        course.open(page)

    def _next(self) -> None:
        self.messages.clearWidgets()
        place = self.course.pages.index(self.course.page)
        if place < len(self.course.task.pages) - 1:
            self._go(self.course, self.course.pages[place + 1])
        else:
            self.course.run()

    def _back(self) -> None:
        course = self.course
        earlier = course.task.pages[: course.pages.index(course.page)]
        self._go(course, next(page for page in reversed(earlier) if course.can_open(page)))

    def _try_sample(self) -> None:
        if not self.course.has_own_settings:
            self.course.try_sample()
            return
        text = tr(
            "The sample's settings will replace yours. To keep yours, cancel and choose "
            "'Save to a file…' under 'Settings' first."
        )
        question = QMessageBox(QMessageBox.Icon.Question, tr("Try sample data"), text, parent=self)
        question.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        agree = question.addButton(tr("Replace my settings"), QMessageBox.ButtonRole.AcceptRole)
        agree.clicked.connect(self.course.try_sample)
        question.setDefaultButton(question.addButton(QMessageBox.StandardButton.Cancel))
        question.open()

    def _engine_installed(self) -> None:
        self._engine_tried(Answer({}, []))
        self._tell(tr("The engine is installed."), True)
        self._announce(tr("The engine is installed."), True)

    def _engine_tried(self, answer: Answer) -> None:
        if answer.error:
            self.checker.close()
            self.engine_page.explain(answer.error)
        if self._engine_works == bool(answer.error):
            self._engine_works = not answer.error
            self.course.refresh()

    def _tell(self, text: str, went_well: bool) -> None:
        _push(self.messages, "", text, went_well)

    def _announce(self, text: str, went_well: bool) -> None:
        if not self.isVisible():
            _push(self._iface.messageBar(), TITLE, text, went_well)

    def _ask_to_save(self) -> None:
        suggested = Path(QgsProject.instance().homePath()) / "care-districts.json"
        path, _ = QFileDialog.getSaveFileName(self, tr("Save settings"), str(suggested), "*.json")
        if path:
            self.save_settings(Path(path))

    def _ask_to_load(self) -> None:
        home = QgsProject.instance().homePath()
        path, _ = QFileDialog.getOpenFileName(self, tr("Load settings"), home, "*.json")
        if path:
            self.load_settings(Path(path))


def _push(bar: QgsMessageBar, title: str, text: str, went_well: bool) -> None:
    level = Qgis.MessageLevel.Success if went_well else Qgis.MessageLevel.Warning
    bar.pushMessage(title, f"<span>{html.escape(text)}</span>", level, 10 if went_well else 0)
