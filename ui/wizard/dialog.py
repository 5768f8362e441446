"""The wizard's window."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.gui import QgsMessageBar
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import (
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QMessageBox,
    QStackedWidget,
    QVBoxLayout,
)

from ...core.common.about import ROOT
from ...core.common.errors import CareDistrictsError, InputError
from ...core.common.i18n import tr, translation_notice
from ...core.interface.validation import READY
from ..editor.editor import PlanEditor
from ..qgis_host import STANDBY
from ..widgets.basic import button, label, menu_button
from ..widgets.messages import push
from . import settings
from .assigning.task import AssignTask
from .checker import Checker, CheckResult
from .controller import TaskController
from .design_task import DesignTask
from .engine_page import EnginePage
from .page import Page
from .placing import bring_out
from .sidebar import Sidebar
from .steps import RunStep
from .studies import Studies

TITLE = "Care Districts"


class Wizard(QDialog):
    """The window with both tasks, or with the engine's page while there is no engine.

    Closing it only hides it, and a run carries on. `shut_down` ends everything.
    """

    def __init__(self, iface: Any, editor: PlanEditor) -> None:
        super().__init__(iface.mainWindow(), windowTitle=TITLE, objectName="careDistrictsWizard")
        self.setWindowIcon(QIcon(str(ROOT / "resources" / "icon.svg")))
        self._iface, self._engine_works = iface, True
        self.checker = Checker(self)
        self._studies = Studies(editor, self)
        design = DesignTask(self.checker, editor, self._studies, self)
        assign = AssignTask(self.checker, self)
        self.choosing, tasks = design.choosing, [design, assign]
        self.controllers = [TaskController(task, iface, self.checker, self) for task in tasks]
        self.controller = self.controllers[0]
        assign.next_runs.ready.connect(self.controllers[1].run)
        assign.next_runs.told.connect(self._tell)
        self.engine_page = EnginePage()
        self.engine_page.installed.connect(self._engine_installed)
        self._lay_out()
        project = QgsProject.instance()
        project.cleared.connect(self.messages.clearWidgets)
        for controller in self.controllers:
            controller.changed.connect(self._update)
            controller.told.connect(self._tell)
            controller.ended.connect(self._announce)
            controller.recall()
            project.readProject.connect(controller.recall)
            project.cleared.connect(controller.recall)

    def present(self, task: str | None = None) -> None:
        """Show the window, at the task with this id, and find out whether the engine works."""
        self.controller = next((c for c in self.controllers if c.task.id == task), self.controller)
        if self.engine_page.progress.runner is None:
            STANDBY.keep(self.controller.task.id)  # it loads while the user reads the first page
            self.checker.ask(RunStep(READY), self._engine_tried)
        self.controller.carry_on()
        self.show()
        self.controller.suggest_units()
        self.controller.refresh()
        self.raise_()
        self.activateWindow()

    def show_plan(self, units: QgsVectorLayer) -> None:
        """Show the plan in a layer of units on the map, and on the result page."""
        bring_out(self._iface, units)
        self.present("design")
        self.controller.show_plan(units)

    def shut_down(self) -> None:
        """End every run and engine, and have the window deleted."""
        self.hide()
        self._end_checks()
        self.engine_page.progress.abandon()
        for controller in self.controllers:
            controller.abandon()
        self._studies.close()
        self.choosing.close()
        self.deleteLater()

    def hideEvent(self, event: Any) -> None:
        if not event.spontaneous():  # closed, and not only minimised
            self._end_checks()
            for controller in self.controllers:
                controller.remember()
                controller.sketch.set_visible(False)  # she may have other work on the map
        super().hideEvent(event)

    def showEvent(self, event: Any) -> None:
        for controller in self.controllers:
            controller.sketch.set_visible(True)
        super().showEvent(event)

    def save_settings(self, path: Path) -> None:
        """Write the current task's settings to a file, and say how that went."""
        try:
            settings.save(path, self.controller.task.id, self.controller.task.form.stored())
            self._tell(tr("The settings are saved in {file}.", file=path.name), True)
        except CareDistrictsError as error:
            self._tell(str(error), False)

    def load_settings(self, path: Path) -> None:
        """Read settings from a file, and go to the task that they are for."""
        try:
            task, values = settings.load(path)
            controller = next(
                (c for c in self.controllers if c.task.id == task and not c.running), None
            )
            if controller is None:
                raise InputError(tr("{file} is for a task that cannot be set now.", file=path.name))
            controller.load(values)
            self._go(controller, controller.page)
        except CareDistrictsError as error:
            self._tell(str(error), False)

    def _end_checks(self) -> None:
        STANDBY.release()
        self.checker.close()

    def _keep_engine(self) -> None:
        if self._engine_works and self.isVisible():
            STANDBY.keep(self.controller.task.id)

    def _lay_out(self) -> None:
        self.messages, self._stack = QgsMessageBar(), QStackedWidget()
        for page in (
            *(p for controller in self.controllers for p in controller.pages),
            self.engine_page,
        ):
            self._stack.addWidget(page)
        self.sidebar = Sidebar(self.controllers)
        self.sidebar.chosen.connect(self._go)
        self._settings = menu_button(tr("Settings"))
        menu = self._settings.menu()
        menu.addAction(tr("Save to a file…"), self._ask_to_save)
        menu.addAction(tr("Load from a file…"), self._ask_to_load)
        menu.addAction(tr("Reset to defaults"), lambda: self.controller.reset())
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
        room = screen.size() - QSize(0, 3 * line)  # for the title bar
        self.resize(QSize(44 * line, 38 * line).expandedTo(QSize(720, 560)).boundedTo(room))

    def _update(self) -> None:
        controller, usable = self.controller, self._engine_works
        place, last = controller.pages.index(controller.page), len(controller.task.pages) - 1
        self._stack.setCurrentWidget(controller.page if usable else self.engine_page)
        self.sidebar.show_place(controller, usable)
        for widget in (self._settings, self.back, self.next):
            widget.setVisible(usable)
        self.sample.setVisible(usable and place == 0)
        self._settings.setEnabled(not controller.running)
        self.back.setEnabled(place > 0 and not controller.running)
        if place < last:
            self.next.setText(tr("Next >"))
            self.next.setEnabled(controller.can_open(controller.pages[place + 1]))
        else:
            self.next.setText(controller.task.run_text if place == last else tr("Run again"))
            self.next.setEnabled(controller.can_run)

    def _go(self, controller: TaskController, page: Page) -> None:
        if controller is not self.controller:
            controller.suggest_units()
        self.controller = controller
        self._keep_engine()
        controller.remember()
        controller.open(page)

    def _next(self) -> None:
        self.messages.clearWidgets()
        place = self.controller.pages.index(self.controller.page)
        if place < len(self.controller.task.pages) - 1:
            self._go(self.controller, self.controller.pages[place + 1])
        else:
            self.controller.run()

    def _back(self) -> None:
        controller = self.controller
        earlier = controller.task.pages[: controller.pages.index(controller.page)]
        self._go(controller, next(page for page in reversed(earlier) if controller.can_open(page)))

    def _try_sample(self) -> None:
        if not self.controller.has_own_settings:
            self.controller.try_sample()
            return
        text = tr(
            "The sample's settings will replace yours. To keep yours, cancel and choose "
            "'Save to a file…' under 'Settings' first."
        )
        question = QMessageBox(QMessageBox.Icon.Question, tr("Try sample data"), text, parent=self)
        question.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        agree = question.addButton(tr("Replace my settings"), QMessageBox.ButtonRole.AcceptRole)
        agree.clicked.connect(self.controller.try_sample)
        question.setDefaultButton(question.addButton(QMessageBox.StandardButton.Cancel))
        question.open()

    def _engine_installed(self) -> None:
        self._engine_tried(CheckResult({}, []))
        self._tell(tr("The engine is installed."), True)
        self._announce(tr("The engine is installed."), True)

    def _engine_tried(self, result: CheckResult) -> None:
        if result.error:
            self._end_checks()
            self.engine_page.explain(result.error, is_first_use=result.is_first_use)
        if self._engine_works == bool(result.error):
            self._engine_works = not result.error
            self._keep_engine()
            self.controller.refresh()

    def _tell(self, text: str, went_well: bool) -> None:
        push(self.messages, "", text, went_well)

    def _announce(self, text: str, went_well: bool) -> None:
        if not self.isVisible():
            push(self._iface.messageBar(), TITLE, text, went_well)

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
