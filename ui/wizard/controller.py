"""A task under way: checking its pages, remembering its settings, and running it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...core.common.errors import CareDistrictsError
from ...core.common.i18n import short_list, tr
from ...core.interface.roads import TRAVEL_TIMES
from ..layers import tree
from ..layers.compat import has_polygons
from ..widgets.guess import district_field
from . import placing, settings
from .checker import TYPING_PAUSE_MS, Checker, CheckResult
from .page import FormPage, Page
from .placing import Destination
from .plan_page import PlanPage
from .result_page import ResultPage
from .run_page import RunPage
from .runner import RunOutcome
from .sketch import Sketch
from .steps import RunStep
from .task import FinishedRun, Task, WayOn


class TaskController(QObject):
    """Takes one task through its pages, its run and its result. The dialog only shows it."""

    changed = pyqtSignal()
    told = pyqtSignal(str, bool)  # a message, and whether all went well
    ended = pyqtSignal(str, bool)  # the same, at the end of a run

    def __init__(self, task: Task, iface: Any, checker: Checker, parent: QObject) -> None:
        super().__init__(parent)
        self.task, self._iface, self._checker = task, iface, checker
        self.run_page = RunPage()
        self.result_page = PlanPage(task, iface) if task.makes_plans else ResultPage(task)
        self.pages: list[Page] = [*task.pages, self.run_page, self.result_page]
        for page in (self.run_page, self.result_page):
            page.notice.reword = task.form.in_own_words
        self.page = self.pages[0]
        self._checked: FormPage | None = None
        self._is_new = True  # the user has turned no page since the project was opened
        self._destination = Destination()  # of the latest run
        task.form.set(**task.fresh)
        # What the form holds when the user has set nothing: defaults, guesses or the sample.
        self._blank = self._offered = task.form.stored()
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._check)
        self._new_map = ""  # the id of the layer that the latest run decided
        self._zooming = QTimer(self, singleShot=True, interval=0, timeout=self._show_new_map)
        folder = task.form.editors["FOLDER"].control
        folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        folder.lineEdit().setPlaceholderText(tr("[Choose a folder, or results are temporary]"))
        task.form.changed.connect(self.refresh)
        QgsProject.instance().writeProject.connect(self._project_saved)
        self.sketch = Sketch(iface.mapCanvas(), self)
        self.run_page.progress.designing.connect(self.sketch.begin)
        self.run_page.progress.found.connect(self.sketch.draw)
        self.run_page.progress.ended.connect(self._run_ended)
        self.run_page.way_chosen.connect(self._go_on)
        self.result_page.told.connect(self.told)

    @property
    def running(self) -> bool:
        """Whether the task's run is under way."""
        return self.run_page.progress.runner is not None

    @property
    def has_own_settings(self) -> bool:
        """Whether the user has set anything that the sample would overwrite."""
        start = {"START": None}  # the sample follows it
        stored = self.task.form.stored() | start
        return stored not in (self._blank | start, self._offered | start)

    def can_open(self, page: Page) -> bool:
        """Whether the user may go to a page: all before it are filled in, and no run forbids it."""
        if self.running:
            return page is self.run_page
        if page is self.result_page:
            return self.result_page.has_result
        if page is self.run_page:
            return bool(self._destination.name)
        return not any(each.missing() for each in self.task.pages[: self.pages.index(page)])

    @property
    def can_run(self) -> bool:
        """Whether nothing is missing, and no run is under way."""
        return not self.running and not any(page.missing() for page in self.task.pages)

    def open(self, page: Page) -> None:
        """Make this the current page."""
        self.page, self._is_new = page, False
        self.refresh()

    def refresh(self) -> None:
        """Bring the current page up to date, and have it checked after a pause."""
        self._checked = None
        if isinstance(self.page, FormPage):
            self.page.refresh()
            if missing := self.page.missing():
                self.page.notice.say("hint", missing)
            else:
                self.page.notice.say("busy", tr("Checking…"))
                self._pause.start()
        self.changed.emit()

    def suggest_units(self) -> None:
        """Choose a layer of units, if none is chosen.

        It is the active layer, else the most detailed. Where a plan is needed, one that has it.
        """
        form, active = self.task.form, self._iface.activeLayer()
        layers = [each for each in form.editors["INPUT"].offered() if has_polygons(each)]
        if "DISTRICT_FIELD" in form.editors:
            layers, active = (
                [each for each in layers if district_field(each.fields().names())],
                None,
            )
        if form["INPUT"] is None and self.task.needs_units and layers:
            best = max(layers, key=lambda layer: (layer is active, layer.featureCount()))
            had_own_settings = self.has_own_settings
            form.editors["INPUT"].control.setLayer(best)
            if not had_own_settings:
                self._offered = form.stored()

    def remember(self) -> None:
        """Store the settings in the project, unless nothing was chosen."""
        if self.task.is_begun:
            values = self.task.form.stored()
            settings.remember(
                self.task.id, {**values, "FOLDER": placing.relative(values["FOLDER"])}
            )

    def recall(self) -> None:
        """Start afresh with what the project remembers, and with no layer that it has lost."""
        self.abandon()
        self._destination, self.page, self._is_new = Destination(), self.pages[0], True
        try:
            values = settings.remembered(self.task.id) or self.task.fresh
            values = {**values, "FOLDER": placing.absolute(values.get("FOLDER"))}
            known = QgsProject.instance().mapLayers()
            self.task.form.restore(
                {k: v for k, v in values.items() if not isinstance(v, dict) or v.get("id") in known}
            )
        except CareDistrictsError as error:
            self.task.form.restore({**self.task.fresh})
            self.told.emit(str(error), False)
        if (finished := self.task.reopened(self._iface)) is not None:
            self.result_page.show_result(finished)
            self.page = self.result_page
        if self.parent().isVisible():
            self.carry_on()
        self.refresh()

    def abandon(self) -> None:
        """End all work, and drop the result."""
        self.run_page.progress.abandon()
        self.result_page.forget()

    def carry_on(self) -> None:
        """Turn to the plan that the user is looking at, unless another page is being filled in."""
        page = self.result_page
        is_free = self.page is page or (self._is_new and self.page is self.pages[0])
        if is_free and isinstance(page, PlanPage) and (units := page.plan_in_view()) is not None:
            self.show_plan(units)

    def show_plan(self, units: QgsVectorLayer) -> None:
        """Open a plan of the project on the result page, unless a run is under way."""
        if isinstance(self.result_page, PlanPage) and not self.running:
            self.result_page.show_plan(units)
            self.open(self.result_page)

    def load(self, values: dict[str, Any]) -> None:
        """Take stored settings, say what could not be found, and go to the first page."""
        if lost := self.task.form.restore(values):
            self.told.emit(tr("Not found, and left empty: {names}.", names=short_list(lost)), False)
        self.open(self.pages[0])

    def reset(self) -> None:
        """Go back to the settings of a new plan."""
        self.load({**self.task.fresh})

    def try_sample(self) -> None:
        """Fill the pages with the sample, which is written first if it is not there."""
        if self.task.sample_file().exists():
            self._use_sample(CheckResult({}, []))
        else:
            self.page.notice.say("busy", tr("Preparing the sample data…"))
            self._checker.ask(self.task.sample_step(), self._use_sample)

    def run(self) -> None:
        """Start the task's steps, after working out the times by road if they need that."""
        if not self.task.may_run():
            return
        self.remember()
        roads = self.task.road_times
        if roads is not None and (step := roads.still_to_run()) is not None:
            self._start([step], roads.name, tr("Working out the times by road"))
        else:
            self._start(self.task.steps(), self.task.result_name)

    def _go_on(self, way: WayOn) -> None:
        self.task.form.set(**way.settings)
        if self.can_run:
            self.run()

    def _start(
        self, steps: list[RunStep], name_of: Callable[[int], str], heading: str = ""
    ) -> None:
        """Run steps, with a new name and folder for their results."""
        self._destination = Destination.unused(name_of, self.task.form["FOLDER"])
        try:
            steps = placing.with_destinations(steps, self._destination.folder)
        except CareDistrictsError as error:
            self._destination = Destination()
            self.told.emit(str(error), False)
            self.refresh()
            return
        self._checker.give_way()  # the run says all that a check would, and needs the cores
        self.page = self.run_page
        self.run_page.start(steps, heading)
        self.refresh()

    def _project_saved(self) -> None:
        """Only now may it be known where the project is, and so the way to the results' folder."""
        if self.task.form["FOLDER"]:
            self.remember()

    def _check(self) -> None:
        page = self.page
        if isinstance(page, FormPage) and page.isVisible() and not page.missing():
            self.remember()
            self._checked = page
            self._checker.ask(page.check(), self._show_check)

    def _show_check(self, result: CheckResult) -> None:
        if self._checked is not None:  # else the settings have changed since
            self._checked.show_check(result)

    def _use_sample(self, result: CheckResult) -> None:
        if result.error:
            self.told.emit(result.error, False)
        elif not self.running:
            self.task.use_sample()
            self._offered = self.task.form.stored()
            # By then an empty project has taken the sample's coordinate system.
            QTimer.singleShot(0, self._show_units)
            self.page = self.pages[0]
        self.refresh()

    def _show_units(self) -> None:
        for name in ("INPUT", self.task.redrawn):
            tree.show_layer(self.task.form.layer(name), self.task.id)
        ground = "INPUT" if self.task.needs_units else "PATIENTS"
        placing.zoom_to(self._iface, self.task.form.layer(ground))

    def _show_new_map(self) -> None:
        layer, units = QgsProject.instance().mapLayer(self._new_map), self.task.form.layer("INPUT")
        if layer is None:
            return
        if not self.task.makes_plans:
            placing.bring_out(self._iface, layer, whole=True)
        elif units is not None and units.geometryType() == layer.geometryType():
            placing.bring_out(self._iface, layer)
        else:  # its ground was made in the run
            placing.zoom_to(self._iface, layer)

    def _run_ended(self, outcome: RunOutcome) -> None:
        self.sketch.clear()
        if outcome.cancelled or outcome.error:
            self._destination.discard()
            self.run_page.show_failure(outcome, self.task.ways_on(outcome.error))
            self.refresh()
            if outcome.error:
                self.ended.emit(self.task.form.in_own_words(outcome.error), False)
            return
        if self.task.road_times is not None and outcome.steps[-1].algorithm is TRAVEL_TIMES:
            self.task.road_times.keep(outcome, self._destination.name)
            self._start(self.task.steps(), self.task.result_name)
            return
        layers = placing.add_to_project(outcome, self.task.id, self._destination.name)
        tree.switch_off(self.task.form.layer(self.task.redrawn))
        self._new_map = layers[self.task.decided].id()
        self._zooming.start()  # by then an empty project has taken the result's coordinate system
        self.run_page.show_success()
        finished = FinishedRun(self._iface, outcome, layers)
        self.task.keep(finished)
        self.result_page.show_result(finished)
        self.open(self.result_page)
        self.ended.emit(self.result_page.heading.text(), True)
