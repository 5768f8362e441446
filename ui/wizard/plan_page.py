"""The result page of plans, which shows any plan of the project as it is now."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import QComboBox, QFileDialog, QHBoxLayout

from ...core.common.errors import CareDistrictsError, InputError
from ...core.common.i18n import tr
from ..layers import tree
from ..layers.plans import fingerprint, plan_name, plans, still_holds
from ..layers.setup import units_of
from ..widgets.basic import button, narrow
from . import papers, placing, plan_files
from .refresher import Refresher
from .result_page import ResultPage
from .runner import RunOutcome, project_context
from .task import FinishedRun, FollowUp, Summary, Task

_EDITING_PAUSE_MS = 300  # after the last edit, before the plan is evaluated


class _Known(NamedTuple):
    """A result that holds for as long as its report describes the plan."""

    finished: FinishedRun
    summary: Summary
    inputs: list[object]  # what it read, which the studies will read again
    fingerprint: str  # since a saved edit puts a new report in the same place


class PlanPage(ResultPage):
    """A run's own figures while they hold, and otherwise those of evaluating its plan."""

    def __init__(self, task: Task, iface: Any) -> None:
        super().__init__(task)
        self._iface = iface
        self._shown = ""  # the id of the plan's units
        self._runs: dict[str, _Known] = {}  # by that id, as the run left it
        self._latest: dict[str, _Known] = {}  # and as it was last evaluated
        self.refresher = Refresher(iface, self)
        self.refresher.refreshed.connect(self._refreshed)
        self.refresher.failed.connect(self._failed)
        self._comparing.setInterval(_EDITING_PAUSE_MS)
        self.chooser = narrow(QComboBox(accessibleName=tr("Plan")))
        self.chooser.activated.connect(self._chosen)
        self.saving = button(tr("Save the plan…"), self._ask_to_save, "/mActionFileSave.svg")
        for text, control in ((self.heading, self.chooser), (self.introduction, self.saving)):
            row = QHBoxLayout()
            self.column.insertLayout(self.column.indexOf(text), row)
            row.addWidget(text, 1)
            row.addWidget(control)
        QgsProject.instance().layersAdded.connect(self._compare_soon)
        QgsProject.instance().layersRemoved.connect(self._compare_soon)

    @property
    def has_result(self) -> bool:
        """Whether the project has a plan."""
        return bool(plans())

    @property
    def is_busy(self) -> bool:
        """Whether new figures may be on their way."""
        return self._comparing.isActive() or self.refresher.busy

    @property
    def units(self) -> QgsVectorLayer | None:
        """The units of the plan that is shown, if any."""
        return QgsProject.instance().mapLayer(self._shown)

    def show_result(self, finished: FinishedRun) -> None:
        """Sum up a run that has just made a plan."""
        units = finished.layers["OUTPUT_UNITS"]
        known = _Known(
            finished, self._task.summary(finished), _inputs_of(finished), fingerprint(units)
        )
        self._runs[units.id()] = self._latest[units.id()] = known
        self.show_plan(units)

    def show_plan(self, units: QgsVectorLayer) -> None:
        """Turn to a plan of the project. It is evaluated once the page can be seen."""
        self._turn_to(units)
        self._show_present(units)

    def plan_in_view(self) -> QgsVectorLayer | None:
        """The plan of the selected layer if it is on the map, or the one shown, or the latest."""
        active, known = self._iface.activeLayer(), plans()
        chosen = units_of(active) if isinstance(active, QgsVectorLayer) else None
        if chosen in known and tree.is_shown(active):
            return chosen
        on_map = (each for each in (self.units, *known) if each in known and tree.is_shown(each))
        return next(on_map, self.units or next(iter(known), None))

    def forget(self) -> None:
        """Drop all results, and end any evaluation."""
        super().forget()
        self._turn_to(None)
        self._runs, self._latest = {}, {}

    def save_in(self, parent: Path) -> None:
        """Save the temporary plan that is shown, in a new folder within that one."""
        try:
            if self.finished is not None:
                folder = plan_files.save(
                    self.finished.layers, self.finished.outcome.results, parent
                )
                text = tr("The plan is saved in {folder}. Save the project too.", folder=folder)
                self.told.emit(text, True)
        except CareDistrictsError as error:
            self.told.emit(str(error), False)
        self._compare()

    def _turn_to(self, units: QgsVectorLayer | None) -> None:
        if units is not None and units is self.units:
            return
        self.refresher.abandon()
        for signal in _changes_of(self.units):
            with suppress(TypeError):  # a project that is read again has the same ids
                signal.disconnect(self._compare_soon)
        self._shown, self.finished = "" if units is None else units.id(), None
        for signal in _changes_of(units):
            signal.connect(self._compare_soon)

    def _compare_soon(self) -> None:
        self._comparing.start()

    def _compare(self) -> None:
        if not self.isVisible():
            return
        if (units := self.units or self.plan_in_view()) is None:
            self._withdraw(tr("There is no plan in this project"))
            self.notice.say("hint", tr("The layers of this result have been removed. Run again."))
        else:
            self.show_plan(units)

    def _show_present(self, units: QgsVectorLayer) -> None:
        if (known := self._latest.get(units.id())) is not None and _holds(known, units):
            self.refresher.abandon()
            self._show_known(known)
            return
        self._withdraw(plan_name(units))
        self.introduction.setText(tr("Working out the figures of the plan as it is now…"))
        self.notice.say("busy")
        if self.isVisible():
            self.refresher.start(units)

    def _refreshed(self, finished: FinishedRun, made: FinishedRun) -> None:
        run = self._runs.get(self._shown)  # it knows what was proved, and undo may have led back
        units = finished.layers["OUTPUT_UNITS"]
        if run is None or not _holds(run, units, finished.outcome.results):
            run = _Known(
                finished, self._task.summary(made), _inputs_of(finished), fingerprint(units)
            )
        self._latest[self._shown] = run
        self._show_known(run)

    def _failed(self, why: str) -> None:
        self.introduction.setText(tr("Its figures cannot be worked out, for the reason below."))
        self.notice.say("error", why)

    def _show_known(self, known: _Known) -> None:
        if known.finished is not self.finished:
            self._take(known.finished, known.summary)
        self._describe(known.finished, edited=False)
        self._show_controls()

    def _withdraw(self, heading: str) -> None:
        self.finished = None
        self.heading.setText(heading)
        self.introduction.clear()
        self.bars.hide()
        self.total.hide()
        self.listing.hide()
        self._show_controls()

    def _show_controls(self) -> None:
        units, known = self.units, plans()
        self.chooser.clear()
        for each in known:
            self.chooser.addItem(plan_name(each), each.id())
        self.chooser.setCurrentIndex(self.chooser.findData(self._shown))
        self.chooser.setVisible(len(known) > 1)
        self.saving.setVisible(bool(self.finished and plan_files.is_temporary(units)))
        can_mend = units is not None and units.isValid()
        for follow_up, control in self._controls:
            control.setEnabled(self.finished is not None or (follow_up.mends and can_mend))

    def _subject(self, follow_up: FollowUp) -> FinishedRun:
        """An edit may be so recent that the page has not followed it yet."""
        self._compare()
        if self.finished is None and follow_up.mends and self.units is not None:
            layers = {"OUTPUT_UNITS": self.units}
            return FinishedRun(self._iface, RunOutcome(project_context()), layers)
        if self.finished is None:
            raise InputError(tr("The plan has changed. Try again when its figures are there."))
        return self.finished

    def _chosen(self, row: int) -> None:
        if (units := QgsProject.instance().mapLayer(self.chooser.itemData(row))) is not None:
            placing.bring_out(self._iface, units)
            self.show_plan(units)

    def _ask_to_save(self) -> None:
        start = self._task.form["FOLDER"] or QgsProject.instance().homePath()
        if parent := QFileDialog.getExistingDirectory(self, tr("Save the plan in"), start):
            self.save_in(Path(parent))


def _holds(known: _Known, units: QgsVectorLayer, results: dict[str, Any] | None = None) -> bool:
    report, workbook = (Path(known.finished.outcome.results[n]) for n in ("REPORT", "WORKBOOK"))
    now = fingerprint(units)
    return (
        known.finished.is_whole
        and workbook.exists()
        and _inputs_of(known.finished) == known.inputs
        and still_holds(known.fingerprint, now)
        and papers.describes(report, now, results)
    )


def _inputs_of(finished: FinishedRun) -> list[object]:
    """The layers that a run read and that the project has, and the teams as they are now."""
    layers = [each for step in finished.outcome.steps for each in step.layers().items()]
    teams = (row for name, layer in layers if name == "TEAMS" for row in layer.getFeatures())
    rows = [(str(row.attributes()), row.geometry().asWkt()) for row in teams]
    return [*(layer.id() for _, layer in layers), *rows]


def _changes_of(units: QgsVectorLayer | None) -> list[Any]:
    if units is None:
        return []
    return [
        units.layerModified,
        units.afterRollBack,
        units.afterCommitChanges,
        units.subsetStringChanged,
        units.dataSourceChanged,
    ]
