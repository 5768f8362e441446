"""The path from a table of nurses and one of patients to a list for each nurse."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from types import MappingProxyType
from typing import Any

from qgis.PyQt.QtWidgets import QWidget

from ....core.common.i18n import tr, trn
from ....core.interface.assign import ASSIGN, Priority, TravelLoad
from ....core.interface.validation import SAMPLE_CASELOAD
from ...widgets.editors import TicksEditor
from ...widgets.form import Form
from ..checker import Checker
from ..follow_ups import common_follow_ups, open_workbook
from ..steps import RunStep
from ..task import FOLDER, FinishedRun, FollowUp, Summary, Task, WayOn
from . import kept
from .next_runs import NextRuns
from .origins import Origin, origin, origins_of, set_origins
from .pages import RulesPage, TablesPage
from .reading import Reading, by_minutes, values_in_use
from .summary import assignment_summary

_LITTLE_OUTSIDE_M = 2000  # a patient this near the map is warned of, and does not stop the run
_LEAST_CHANGES = 10  # to offer after a shortage; each further offer doubles them


class AssignTask(Task):
    """Assigning patients to nurses, with an absence and new patients as its follow-ups."""

    id = "assign"
    redrawn = "PATIENTS"
    decided = "OUTPUT"
    sample_edition = "_2"
    fresh = MappingProxyType({"TRAVEL_LOAD": TravelLoad.MINUTES, "PATIENT_SNAP": _LITTLE_OUTSIDE_M})

    def __init__(self, checker: Checker, parent: QWidget) -> None:
        self.title, self.run_text = tr("Assign patients"), tr("Assign")
        # The same weights as the algorithm's own default, but in words.
        parameters = [
            replace(p, default=Priority.ALIKE) if p.name == "PRIORITY" else p
            for p in ASSIGN.parameters
        ]
        self.form = Form([*parameters, FOLDER], parent, {"ABSENT": TicksEditor})
        reading = Reading(self.form)
        self.pages = [TablesPage(self.form, reading), RulesPage(self.form, reading)]
        self.next_runs = runs = NextRuns(self.form, checker, parent)
        self._origins: list[Origin] = []  # of the patients, when the latest run began
        report, command = common_follow_ups()
        self.follow_ups = [
            report._replace(text=tr("Open the nurses' lists")),
            FollowUp(
                tr("Open the workbook"), "/mActionOpenTable.svg", open_workbook, needs_unedited=True
            ),
            command,
            FollowUp(tr("Cover an absence…"), "/mIconFieldDate.svg", runs.ask_who_is_absent),
            FollowUp(tr("Place new patients…"), "/mActionAdd.svg", runs.ask_for_new_patients),
            FollowUp(
                tr("Save in a folder…"),
                "/mActionFileSave.svg",
                partial(kept.ask_to_save, parent),
                saves=True,
                is_offered=kept.is_temporary,
            ),
            FollowUp(
                tr("A nurse is back…"),
                "/mActionUndo.svg",
                runs.ask_who_is_back,
                is_offered=lambda finished: bool(finished.setting("ABSENT")),
            ),
        ]

    @property
    def needs_units(self) -> bool:
        """Only the paper's model does."""
        return not by_minutes(self.form)

    @property
    def is_begun(self) -> bool:
        """Whether a table or a map is chosen."""
        return any(self.form[name] for name in ("NURSES", "PATIENTS", "INPUT"))

    def steps(self) -> list[RunStep]:
        """The assignment alone. With no map, nobody has own units to leave."""
        step = RunStep.of(ASSIGN, values_in_use(self.form))
        return [step if self.form["INPUT"] else replace(step, unwanted=("OUTPUT_TRIPS",))]

    def may_run(self) -> bool:
        """Not if the patients are the copy of a table that has changed since."""
        if self.next_runs.ask_about_changes():
            return False
        patients = self.form.layer("PATIENTS")
        self._origins = origins_of(patients) or [origin(patients)]
        return True

    def keep(self, finished: FinishedRun) -> None:
        """Note the run, and the tables that its patients came from."""
        kept.keep(finished)
        set_origins(finished.layers["OUTPUT"], self._origins)

    def reopened(self, iface: Any) -> FinishedRun | None:
        """The latest assignment that was saved."""
        return kept.latest(iface)

    def was_edited(self, finished: FinishedRun) -> bool:
        """Whether any patient has been given another nurse by hand."""
        return kept.was_edited(finished)

    def ways_on(self, error: str) -> list[WayOn]:
        """A surplus team and more changes of nurse, where a shortage names them."""
        changes = max(2 * self.form["MAX_CHANGES"], _LEAST_CHANGES)
        ways = {
            "SURPLUS_TEAM": (tr("Give these patients to a surplus team"), tr("Surplus team")),
            "MAX_CHANGES": (
                trn(
                    "Let up to {count:,} patient change nurse",
                    "Let up to {count:,} patients change nurse",
                    changes,
                ),
                changes,
            ),
        }
        return [WayOn(text, {n: value}) for n, (text, value) in ways.items() if f"({n})" in error]

    def result_name(self, number: int) -> str:
        """As "Assignment 2"."""
        return tr("Assignment {number}", number=number)

    def sample_step(self) -> RunStep:
        """The job that writes the nurses and the patients of a town."""
        return RunStep(SAMPLE_CASELOAD, {"PATH": str(self.sample_file())})

    def use_sample(self) -> None:
        """Choose the sample's two tables."""
        nurses = self.sample_layer("nurses", tr("Made-up nurses"))
        patients = self.sample_layer("patients", tr("Made-up patients of a town"))
        self.form.restore({**self.fresh, "NURSES": nurses, "PATIENTS": patients})

    def summary(self, finished: FinishedRun) -> Summary:
        """What was done, and each nurse's load."""
        return assignment_summary(finished)
