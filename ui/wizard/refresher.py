"""Judging a plan as it is now, and bringing all that shows it up to date."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core.common.errors import CareDistrictsError
from ...core.common.i18n import tr
from ...core.interface.districts import EVALUATE, PATIENT_LIST
from ..editor.district_layer import DistrictLayer
from ..layers.plans import evaluate_values, fingerprint
from ..layers.setup import setup_of
from . import papers, plan_files
from .placing import with_destinations
from .runner import Runner, RunOutcome
from .steps import RunStep, layer_of
from .task import FinishedRun


class Refresher(QObject):
    """Evaluates one plan at a time in the background, without adding its layers again.

    The districts layer follows, and for a plan that is as it was saved, its record and papers.
    """

    # A `FinishedRun` with the plan's own layers, and one with the new ones, which do not last.
    refreshed = pyqtSignal(object, object)
    failed = pyqtSignal(str)
    stuck = pyqtSignal(str)  # an outdated paper cannot be replaced, or not in full, and why
    ended = pyqtSignal()  # after any of those, or alone if the plan has changed meanwhile

    def __init__(self, iface: Any, parent: QObject) -> None:
        super().__init__(parent)
        self._iface = iface
        self._runner: Runner | None = None
        self._units: QgsVectorLayer
        self._fingerprint, self._after_saving = "", False

    @property
    def busy(self) -> bool:
        """Whether a plan is being evaluated."""
        return self._runner is not None

    def start(self, units: QgsVectorLayer, *, after_saving: bool = False) -> None:
        """Evaluate this plan in place of any other."""
        if self.busy and units is self._units and fingerprint(units) == self._fingerprint:
            return
        self.abandon()
        try:
            plan_files.add_districts(units)
            (step,) = with_destinations([RunStep(EVALUATE, evaluate_values(units))], None)
        except CareDistrictsError as error:
            self.failed.emit(str(error))
            return
        del step.values["OUTPUT_UNITS"]
        step.values["COLOURS"] = DistrictLayer(units, setup_of(units, {})).colours_in_words()
        self._units, self._fingerprint, self._after_saving = units, fingerprint(units), after_saving
        self._run(step)

    def _run(self, step: RunStep) -> None:
        self._runner = Runner([step], self)
        self._runner.ended.connect(self._ended)
        self._runner.start()

    def abandon(self) -> None:
        """End any evaluation without a word, and return only when nothing reads its layers."""
        runner, self._runner = self._runner, None
        if runner is not None:
            runner.ended.disconnect(self._ended)
            runner.abandon()
            runner.deleteLater()

    def _ended(self, outcome: RunOutcome) -> None:
        if self._runner is not None:
            self._runner.deleteLater()
        self._runner, units = None, self._units
        values = outcome.steps[-1].values
        if outcome.error and not outcome.cancelled and "PATIENTS" in values:
            of_list = {each.name for each in PATIENT_LIST}  # it may have changed beyond reading
            self._run(RunStep(EVALUATE, {n: v for n, v in values.items() if n not in of_list}))
            return
        if outcome.cancelled or outcome.error:
            self.failed.emit(outcome.error or tr("Cancelled. Nothing was written."))
        elif fingerprint(units) == self._fingerprint:
            self._take(units, outcome)
        self.ended.emit()

    def _take(self, units: QgsVectorLayer, outcome: RunOutcome) -> None:
        setup, step = setup_of(units, {}), outcome.steps[-1]
        made = {
            output.name: layer
            for output in step.outputs()
            if (source := outcome.results.get(output.name))
            and (layer := outcome.context.temporaryLayerStore().mapLayer(source)) is not None
        }
        districts = DistrictLayer(units, setup)
        districts.copy(made["OUTPUT"])
        districts.settle()
        papers.stamp(outcome.results, self._fingerprint)
        if setup.listed is not None and "PATIENTS" not in step.values:
            text = tr(
                "The list of patients, {name}, cannot be found or read. Until it is back in the "
                "project as it was, new workbooks do not give each patient's team.",
                name=setup.listed["name"],
            )
            outcome.warnings.insert(0, text)
            if self._after_saving:
                self.stuck.emit(text)
        if units.subsetString():
            text = tr("{layer} has a filter, so only some units count.", layer=units.name())
            outcome.warnings.insert(0, text)
        elif papers.is_as_written(units) and not units.isModified():
            self._file(units, outcome)
        # What the studies take from a run that designed the plan.
        step.values["DISTRICTS"] = made["OUTPUT"].featureCount()
        step.values.update(setup.solving)
        if layer_of(setup.patients.get("PATIENTS")) is not None:
            step.values.update(setup.patients)
        own = {"OUTPUT": districts.layer, "OUTPUT_UNITS": units}
        finished = FinishedRun(self._iface, outcome, own)
        self.refreshed.emit(finished, finished._replace(layers={**own, **made}))

    def _file(self, units: QgsVectorLayer, outcome: RunOutcome) -> None:
        folder, results = papers.folder_of(units), outcome.results
        report = None if folder is None else folder / papers.FILES["REPORT"]
        if report and not self._after_saving and papers.lacks_stamp(report):
            return  # nothing says that it is out of date, and the plan has only been opened
        is_outdated = report and not papers.describes(report, self._fingerprint, results)
        if is_outdated or self._after_saving:
            plan_files.record_edits(units, results)
        try:
            if folder is not None:
                if is_outdated:
                    papers.set_aside(folder)
                results.update(papers.put_in(folder, results))
                papers.set_maps_aside(folder, self._fingerprint)
        except CareDistrictsError as error:
            outcome.warnings.insert(0, str(error))
            self.stuck.emit(str(error))
