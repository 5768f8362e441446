"""The studies that a result leads to, and the steps that run them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from qgis.core import QgsVectorLayer

from ...core.common.goals import Goal
from ...core.common.i18n import tr
from ...core.common.labels import are_numbers
from ...core.common.travel_models import TravelModel
from ...core.interface.districts import EVALUATE
from ...core.interface.parameters import Algorithm, Output
from ...core.interface.presets import has_tolerance
from ...core.interface.rounds import ROUNDS
from ...core.interface.studies import COUNTS, STRESS, TRADEOFF, YEARS
from ..layers.colours import colours_of, in_words
from ..layers.compat import is_null
from ..layers.record import added_field, tract_fields
from ..layers.setup import setup_of
from ..widgets.bars import Chart
from .steps import RunStep, patients_in
from .study_charts import risk_chart, road_chart
from .task import FinishedRun

_NAMING_DISTRICTS = ("LOCK_FIELD", "CURRENT_FIELD")
_COUNTS_EACH_SIDE = 3  # of the plan's own number of districts
_STEPS_PCT = (2, 5, 10, 20)  # of tolerance, or of extra travel


class Question(NamedTuple):
    """A study, as the result page offers it.

    `asked` names the settings that its dialog shows, and `columns` those of its table. One
    with a `chart` tests the result's own plan, as it has been edited.
    """

    algorithm: Algorithm
    text: str
    icon: str
    asked: tuple[str, ...]
    columns: tuple[str, ...]
    chart: Callable[[FinishedRun], Chart] | None = None
    about: str = ""  # in place of the algorithm's help
    by_change: bool = False

    def is_offered(self, origin: FinishedRun) -> bool:
        """Whether it can be asked of this result."""
        return not self.by_change or bool(origin.setting("CURRENT_FIELD"))


def questions() -> list[Question]:
    """The studies, in the order of their buttons."""
    return [
        Question(
            TRADEOFF,
            tr("What does each change buy?"),
            "/mActionSharingImport.svg",
            ("TOLERANCE",),
            ("moved_pct", "changes", "max_dev", "bought"),
            about=tr(
                "Every unit that moves gives patients a new team. This makes a row of plans, from "
                "today's up to the smallest change that meets the tolerance, to show how much "
                "balance you get for how much change."
            ),
            by_change=True,
        ),
        Question(
            COUNTS,
            tr("How many districts?"),
            "/mActionSum.svg",
            ("MIN_DISTRICTS", "MAX_DISTRICTS", "STAFF_MINUTES", "CURRENT_FIELD"),
            ("fte", "staff", "drive_day", "max_dev"),
            about=tr(
                "This makes a plan for each number of districts, and compares their driving, "
                "their balance and the people that they need."
            ),
        ),
        Question(
            TRADEOFF,
            tr("What does balance cost?"),
            "/histogram.svg",
            ("ALLOWANCES",),
            ("fte", "drive_day", "max_dev", "goal"),
            about=tr(
                "Evener workloads usually take more driving. This makes a plan for each "
                "percentage below, so that you can see how much more."
            ),
        ),
        Question(
            YEARS,
            tr("Plan for several years"),
            "/mIconFieldDate.svg",
            ("MAX_CHANGES",),
            ("fte", "max_dev", "changes", "moved_pct"),
        ),
        Question(
            STRESS,
            tr("Will this plan hold?"),
            "/mIconWarning.svg",
            ("VARY_DEMAND", "VARY_SERVICE", "VARY_ACCESS", "VARY_SPEED"),
            ("fte", "drive_day", "max_dev"),
            risk_chart,
        ),
        Question(
            ROUNDS,
            tr("Test the plan on the road"),
            "/mIconLineLayer.svg",
            ("STAFF_MINUTES", "STOP_MINUTES"),
            (),
            road_chart,
        ),
    ]


def inherited(question: Question, origin: FinishedRun) -> dict[str, Any]:
    """The settings that a study takes from the result."""
    units = origin.layers["OUTPUT_UNITS"]
    if question.chart is not None:
        read = setup_of(units, {}).settings_for(units)
        field, team = read["DISTRICT_FIELD"], read["TEAM_FIELD"]
        return {**_on_units(origin, field, team), **patients_in(origin.outcome.steps)}
    values = _settings(origin)
    if question.by_change:
        return {**values, "BY_CHANGE": True, "MAX_MOVED": None}
    if question.algorithm is YEARS:
        return _with_own_demand(origin, values)
    if values.get("GOAL") == Goal.LEAST_CHANGE:  # these two ask what a fresh plan could do
        values["GOAL"] = int(Goal.COMPACT)
    if question.algorithm is TRADEOFF:
        return _with_steps(origin, values)
    own = origin.layers["OUTPUT"].featureCount()
    fewest = max(own - _COUNTS_EACH_SIDE, 1)
    most = min(own + _COUNTS_EACH_SIDE, units.featureCount())
    return {**values, "MIN_DISTRICTS": fewest, "MAX_DISTRICTS": most}


def left_out(question: Question, origin: FinishedRun) -> str:
    """What the study cannot take from the result, as a sentence; "" if nothing."""
    if question.algorithm is COUNTS and origin.setting("TEAMS"):
        return tr(
            "Your teams' sizes and offices are left out, as they fit only their own number. Here "
            "all districts are equal, and each starts its rounds from its centre."
        )
    return ""


def varies_tolerance(values: dict[str, Any]) -> bool:
    """Whether the price of balance is found by tolerance with these settings, not by travel."""
    return has_tolerance(values.get("PRESET", 0), values.get("GOAL", Goal.COMPACT))


def demand_source(origin: FinishedRun) -> str | None:
    """The field that the result's demand was read or worked out from."""
    values = origin.outcome.steps[0].values
    profile = (values.get("PROFILES") or [None])[0]
    return values.get("CARE_FIELD") or values.get("VISITS_FIELD") or profile


def study_steps(question: Question, origin: FinishedRun, chosen: dict[str, Any]) -> list[RunStep]:
    """The steps that run a study, with the settings chosen in its dialog.

    Where the result's demand was worked out first, so is the study's.
    """
    values = {**inherited(question, origin), **chosen}
    if question.chart is not None:
        return [RunStep.of(question.algorithm, values)]
    if note := left_out(question, origin):
        values["NOTES"] = "\n".join(filter(None, [values.get("NOTES"), note]))
    *earlier, last = origin.outcome.steps
    known = {parameter.name for parameter in question.algorithm.parameters}
    taken = {name: result for name, result in last.taken.items() if name in known}
    return [*earlier, RunStep.of(question.algorithm, values, **taken)]


def team_field(units: QgsVectorLayer, row: dict[str, Any]) -> str | None:
    """The field with the districts' names in one plan of a study, if they have any."""
    return added_field(units, f"team_{row['plan'] or 0}", units.fields().lookupField(row["field"]))


def plan_step(study: FinishedRun, row: dict[str, Any]) -> RunStep:
    """The step that gives one plan of a study its own layers, so that edits spare the study."""
    units = study.layers["OUTPUT_UNITS"]
    start = units.fields().lookupField(row["field"])
    values = _on_units(study, row["field"], team_field(units, row))
    values["COLOURS"] = in_words(colours_of(units))  # the plan is the one on the map
    if values.get("BY_CHANGE"):
        values["GOAL"] = int(Goal.LEAST_CHANGE)
    if "tolerance" in row:
        values["TOLERANCE"] = row["tolerance"]
    if "care_field" in row:
        values["CARE_FIELD"] = row["care_field"]
        values["VISITS_FIELD"] = added_field(units, f"visits_p{row['plan']}", start)
    return RunStep.of(EVALUATE, values)


def _with_steps(origin: FinishedRun, values: dict[str, Any]) -> dict[str, Any]:
    """The settings with some tolerances or allowances of travel, among them the result's own."""
    if not varies_tolerance(values) and origin.setting("TRAVEL") == TravelModel.NONE:
        values = {**values, "GOAL": int(Goal.COMPACT), "PRESET": 0}
    steps = {*_STEPS_PCT, origin.setting("TOLERANCE" if varies_tolerance(values) else "ALLOWANCE")}
    return {**values, "ALLOWANCES": ", ".join(f"{each:g}" for each in sorted(steps))}


def _with_own_demand(origin: FinishedRun, values: dict[str, Any]) -> dict[str, Any]:
    """The settings, on the units that the run wrote if only those hold its demand.

    A visit has the result's mean length, for years whose visits are not given.
    """
    districts = list(origin.layers["OUTPUT"].getFeatures())
    care, visits = (sum(row[name] for row in districts) for name in ("care_min", "visits"))
    if care and visits and values.get("VISITS_FIELD") and values.get("CARE_FIELD"):
        values = {**values, "VISIT_MINUTES": care / visits}
    if values.get("CARE_FIELD") or values.get("VISITS_FIELD"):
        return values
    units = origin.layers["OUTPUT_UNITS"]
    start = units.fields().lookupField(added_field(units, "district", 0) or "")
    kept = {name: value for name, value in values.items() if not name.startswith("TRACT")}
    return {**kept, **tract_fields(units, start), "INPUT": units.id()}


def _settings(finished: FinishedRun) -> dict[str, Any]:
    """A run's settings. The factor on driving that it found is kept, so that figures compare."""
    step = finished.outcome.steps[-1]
    outputs = {each.name for each in step.algorithm.parameters if isinstance(each, Output)}
    values = {name: value for name, value in step.values.items() if name not in outputs}
    if factor := finished.outcome.results.get("DRIVING_FACTOR"):
        values["DRIVING_FACTOR"] = factor
    return values


def _on_units(finished: FinishedRun, field: str, team: str | None) -> dict[str, Any]:
    """The settings of a run, for the plan and its teams in fields of the units that it wrote."""
    units, values = finished.layers["OUTPUT_UNITS"], _settings(finished)
    values.update(tract_fields(units, units.fields().lookupField(field)))
    others = [values[name] for name in _NAMING_DISTRICTS if values.get(name)]
    # The plan has numbers, which only teams could tie to names.
    if not (team or values.get("TEAMS")) and not _hold_numbers(units, others):
        values.update(dict.fromkeys((*_NAMING_DISTRICTS, "MAX_MOVED")))
    return {**values, "INPUT": units.id(), "DISTRICT_FIELD": field, "TEAM_FIELD": team}


def _hold_numbers(layer: QgsVectorLayer, fields: list[str]) -> bool:
    """Whether these fields all give districts by number.

    One label that is not a number from 1, such as 0, makes names of them all.
    """
    return all(are_numbers(_labels_in(layer, field)) for field in fields)


def _labels_in(layer: QgsVectorLayer, field: str) -> set[str]:
    cells = (c for c in layer.uniqueValues(layer.fields().lookupField(field)) if not is_null(c))
    return {c.strip() if isinstance(c, str) else str(c).removesuffix(".0") for c in cells} - {""}
