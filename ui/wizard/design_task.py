"""The path from a map to districts."""

from __future__ import annotations

from functools import partial
from types import MappingProxyType
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject

from ...core.common.goals import Goal
from ...core.common.i18n import tr
from ...core.common.travel_models import TravelModel
from ...core.interface.demand import DEMAND
from ...core.interface.districts import DESIGN, PATIENT_LIST
from ...core.interface.model import USUAL_SHAPE
from ..editor.editor import PlanEditor
from ..layers.stored import file_of
from ..widgets.form import Form
from .checker import Checker
from .choosing.choosing import Choosing
from .demand_page import QUESTIONS, TRACT_DEMAND, WEEK, DemandPage
from .districts_page import ROAD_QUESTIONS, DistrictsPage
from .follow_ups import common_follow_ups, edit_on_map, open_workbook
from .plan_summary import plan_summary
from .questions import Question, questions
from .road_times import RoadTimes
from .start_page import StartPage
from .starts import START, Start
from .steps import RunStep
from .studies import Studies
from .task import FOLDER, FinishedRun, FollowUp, Summary, Task
from .team_maps import make_team_maps

# Georgia's counties are large and rural, so they are driven faster than a town.
_OF_THE_SAMPLE = {"VISIT_MINUTES": 30, "DISTRICTS": 8, "SPEED": 70}
_FROM_DEMAND = ("CARE_FIELD", "VISITS_FIELD", "STAFF_FIELDS", "NOTES", "DEMAND_SOURCE")


class DesignTask(Task):
    """Designing districts, with the editor and the studies as its follow-ups."""

    id = "design"
    redrawn = "INPUT"
    decided = "OUTPUT_UNITS"
    makes_plans = True
    sample_edition = "_2"
    fresh = MappingProxyType({"TRAVEL": TravelModel.ROUNDS, "SHAPE": USUAL_SHAPE})

    def __init__(
        self, checker: Checker, editor: PlanEditor, studies: Studies, parent: QObject
    ) -> None:
        self.title, self.run_text = tr("Design districts"), tr("Make the plan")
        own = (each for each in DESIGN.parameters if each not in PATIENT_LIST)
        self.form = Form(
            [*own, *DEMAND.parameters, START, *QUESTIONS, *ROAD_QUESTIONS, FOLDER],
            parent,
        )
        self.road_times: RoadTimes = RoadTimes(self.form)
        self._demand = DemandPage(self.form, checker)
        start = StartPage(self.form, self._demand, checker)
        self.pages = [start, self._demand, DistrictsPage(self.form, self._demand, checker)]
        self._studies = studies
        self.choosing = Choosing(parent, self.form)
        self._on_sample = False
        for name in ("INPUT", "PATIENTS"):
            self.form.editors[name].layer_changed.connect(self._leave_sample)
        edit = FollowUp(
            tr("Edit on the map"),
            "/mActionToggleEditing.svg",
            partial(edit_on_map, editor),
            needs_map=True,
            mends=True,
        )
        report, command = common_follow_ups()
        asked = [
            FollowUp(
                each.text,
                each.icon,
                partial(self._study, each),
                menu=tr("Questions"),
                is_offered=each.is_offered,
            )
            for each in questions()
        ]
        self.follow_ups = [
            FollowUp(tr("Maps for the teams"), "/mActionSaveAsPDF.svg", make_team_maps, mends=True),
            report,
            FollowUp(
                tr("Open the workbook"), "/mActionOpenTable.svg", open_workbook, needs_unedited=True
            ),
            edit,
            *self.choosing.follow_ups(),
            *asked,
            command,
        ]

    @property
    def needs_units(self) -> bool:
        """Patients alone need no map."""
        return bool(self.form["START"] != Start.PATIENTS)

    def steps(self) -> list[RunStep]:
        """The design, after an estimate of demand unless a field gives that already."""
        values = self._demand.values()
        if any(values.get(name) for name in ("CARE_FIELD", "VISITS_FIELD", *TRACT_DEMAND)):
            return self.road_times.used_in([RunStep.of(DESIGN, values)])
        taken = _FROM_DEMAND if self.needs_units else (*_FROM_DEMAND, "ID_FIELD", "NAME_FIELD")
        design = RunStep.of(DESIGN, values, INPUT="OUTPUT", **{name: name for name in taken})
        return self.road_times.used_in([RunStep.of(DEMAND, values), design])

    def result_name(self, number: int) -> str:
        """As "Plan 2"."""
        return tr("Plan {number}", number=number)

    def use_sample(self) -> None:
        """Choose what the start needs of Georgia, with settings that suit it."""
        counties = {
            "INPUT": self.sample_layer("counties", tr("Georgia, made-up demand")),
            "ID_FIELD": "county",
            "NAME_FIELD": "name",
            "DEMAND_FIELD": "care_min",
        }
        offices = {"TEAMS": self.sample_layer("offices", tr("Made-up offices"))}
        today = {"CURRENT_FIELD": "team_today", "GOAL": Goal.LEAST_CHANGE}
        patients = {
            "PATIENTS": self.sample_layer("patients", tr("Made-up patients")),
            "PATIENT_VISITS_FIELD": "visits_per_week",
            "PERIOD": WEEK,
        }
        start = self.form["START"]
        chosen: dict[Start, dict[str, Any]] = {
            Start.MAP: counties,
            Start.DISTRICTS: {**counties, **offices, **today},
            Start.PATIENTS: {**patients, **offices},
        }
        self.form.restore({**self.fresh, **_OF_THE_SAMPLE, **chosen[start], "START": start})

    def summary(self, finished: FinishedRun) -> Summary:
        """How balanced the plan is, and each district's workload."""
        return plan_summary(finished)

    def _leave_sample(self, chosen: QgsVectorLayer | None) -> None:
        """The sample's settings go with its layers, but for those that the user has changed."""
        if chosen is None:
            return
        was_on_sample, self._on_sample = self._on_sample, self._is_sample(chosen)
        if was_on_sample and not self._on_sample:
            for name, value in _OF_THE_SAMPLE.items():
                if (editor := self.form.editors[name]).value() == value:
                    editor.restore(editor.parameter.default)
            if self._is_sample(self.form.layer("TEAMS")):
                self.form.set(TEAMS=None)

    def _is_sample(self, layer: QgsVectorLayer | None) -> bool:
        return layer is not None and file_of(layer) == self.sample_file()

    def _study(self, question: Question, finished: FinishedRun) -> None:
        self._studies.open(question, finished, self.form["FOLDER"])
