"""The path from a map to districts."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from types import MappingProxyType

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject

from ...core.common.i18n import tr
from ...core.common.travel_models import TravelModel
from ...core.interface.demand import DEMAND
from ...core.interface.districts import DESIGN
from ..editor.editor import PlanEditor
from ..widgets.form import Form
from .checker import Checker
from .choosing.choosing import Choosing
from .demand_page import QUESTIONS, DemandPage
from .districts_page import ROAD_QUESTIONS, DistrictsPage
from .follow_ups import common_follow_ups, edit_on_map, open_workbook
from .plan_summary import plan_summary
from .questions import Question, questions
from .road_times import RoadTimes
from .steps import RunStep
from .studies import Studies
from .task import FOLDER, FinishedRun, FollowUp, Summary, Task
from .team_maps import make_team_maps
from .territory_page import TRACT_DEMAND, TerritoryPage

# Georgia's counties are large and rural, so they are driven faster than a town.
_OF_THE_SAMPLE = {"VISIT_MINUTES": 30, "DISTRICTS": 8, "SPEED": 70}


class DesignTask(Task):
    """Designing districts, with the editor and the studies as its follow-ups."""

    id = "design"
    redrawn = "INPUT"
    decided = "OUTPUT_UNITS"
    makes_plans = True
    sample_edition = "_2"
    fresh = MappingProxyType({"TRAVEL": TravelModel.ROUNDS})

    def __init__(
        self, checker: Checker, editor: PlanEditor, studies: Studies, parent: QObject
    ) -> None:
        self.title, self.run_text = tr("Design districts"), tr("Make the plan")
        self.form = Form(
            [*DESIGN.parameters, *DEMAND.parameters, *QUESTIONS, *ROAD_QUESTIONS, FOLDER], parent
        )
        self.road_times: RoadTimes = RoadTimes(self.form)
        territory = TerritoryPage(
            self.form,
            tr("Districts are made of whole units, such as communes. Your layer is not changed."),
        )
        self._demand = DemandPage(self.form, checker)
        self.pages = [territory, self._demand, DistrictsPage(self.form, self._demand, checker)]
        self._studies = studies
        self.choosing = Choosing(parent, lambda: self.form["FOLDER"])
        self._on_sample = False
        self.form.editors["INPUT"].layer_changed.connect(self._units_chosen)
        edit = FollowUp(
            tr("Edit on the map"),
            "/mActionToggleEditing.svg",
            partial(edit_on_map, editor),
            needs_map=True,
            mends=True,
        )
        report, command = common_follow_ups()
        asked = [
            FollowUp(each.text, each.icon, partial(self._study, each), menu=tr("Questions"))
            for each in questions()
        ]
        self.follow_ups = [
            FollowUp(tr("Maps for the teams"), "/mActionSaveAsPDF.svg", make_team_maps),
            report,
            FollowUp(
                tr("Open the workbook"), "/mActionOpenTable.svg", open_workbook, needs_unedited=True
            ),
            edit,
            *self.choosing.follow_ups(),
            *asked,
            command,
        ]

    def steps(self) -> list[RunStep]:
        """The design, after an estimate of demand unless a field gives that already."""
        values = self._demand.values()
        if any(values.get(name) for name in ("CARE_FIELD", "VISITS_FIELD", *TRACT_DEMAND)):
            return self.road_times.used_in([RunStep.of(DESIGN, values)])
        taken = {name: name for name in ("CARE_FIELD", "VISITS_FIELD", "STAFF_FIELDS", "NOTES")}
        taken["DEMAND_SOURCE"] = "DEMAND_SOURCE"
        design = RunStep.of(DESIGN, values, INPUT="OUTPUT", **taken)
        return self.road_times.used_in([RunStep.of(DEMAND, values), design])

    def result_name(self, number: int) -> str:
        """As "Plan 2"."""
        return tr("Plan {number}", number=number)

    def use_sample(self) -> None:
        """Choose Georgia's counties, with settings that suit them."""
        self.form.restore(
            {
                "INPUT": self.sample_layer("counties", tr("Georgia, made-up demand")),
                "ID_FIELD": "county",
                "DEMAND_FIELD": "care_min",
                **self.fresh,
                **_OF_THE_SAMPLE,
            }
        )

    def summary(self, finished: FinishedRun) -> Summary:
        """How balanced the plan is, and each district's workload."""
        return plan_summary(finished)

    def _units_chosen(self, layer: QgsVectorLayer | None) -> None:
        """The sample's settings go with its layer, but for those that the user has changed."""
        if self._on_sample:
            for name, value in _OF_THE_SAMPLE.items():
                if (editor := self.form.editors[name]).value() == value:
                    editor.restore(editor.parameter.default)
        path = "" if layer is None else layer.source().partition("|")[0]
        self._on_sample = Path(path) == self.sample_file()

    def _study(self, question: Question, finished: FinishedRun) -> None:
        self._studies.open(question, finished, self.form["FOLDER"])
