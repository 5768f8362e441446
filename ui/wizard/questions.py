"""The studies that a result leads to, and the steps that run them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from qgis.core import QgsVectorLayer

from ...core.common.i18n import tr
from ...core.common.labels import are_numbers
from ...core.interface.districts import EVALUATE
from ...core.interface.parameters import Algorithm, Output
from ...core.interface.rounds import ROUNDS
from ...core.interface.studies import COUNTS, STRESS, TRADEOFF, YEARS
from ..layers.compat import is_null
from ..layers.record import added_field, tract_fields
from ..widgets.bars import Chart
from .steps import RunStep
from .study_charts import risk_chart, road_chart
from .task import FinishedRun

_NAMING_DISTRICTS = ("LOCK_FIELD", "CURRENT_FIELD")
_OF_PATIENTS = ("PATIENTS", "PATIENT_FIELD", "PATIENT_VISITS_FIELD", "PATIENT_SNAP")
_COUNTS_EACH_SIDE = 3  # of the plan's own number of districts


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


def questions() -> list[Question]:
    """The studies, in the order of their buttons."""
    varied = ("VARY_DEMAND", "VARY_SERVICE", "VARY_ACCESS", "VARY_SPEED")
    return [
        Question(
            COUNTS,
            tr("How many districts?"),
            "/mActionSum.svg",
            ("MIN_DISTRICTS", "MAX_DISTRICTS", "STAFF_MINUTES", "CURRENT_FIELD"),
            ("fte", "staff", "day_h", "drive_day", "max_dev"),
        ),
        Question(
            TRADEOFF,
            tr("What does balance cost?"),
            "/histogram.svg",
            ("GOAL", "ALLOWANCES"),
            ("fte", "drive_day", "max_dev", "objective"),
        ),
        Question(
            YEARS,
            tr("Plan for several years"),
            "/mIconFieldDate.svg",
            ("CARE_FIELDS", "MAX_CHANGES"),
            ("fte", "drive_day", "max_dev", "changes", "moved_pct"),
        ),
        Question(
            STRESS,
            tr("Will this plan hold?"),
            "/mIconWarning.svg",
            (*varied, "CARE_FIELDS", "SOLVED_DRAWS"),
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
    if question.algorithm is COUNTS:
        own = origin.layers["OUTPUT"].featureCount()
        fewest = max(own - _COUNTS_EACH_SIDE, 1)
        most = min(own + _COUNTS_EACH_SIDE, units.featureCount())
        return {**_settings(origin), "MIN_DISTRICTS": fewest, "MAX_DISTRICTS": most}
    if question.chart is None:
        return _settings(origin)
    field = added_field(units, "district", 0) or "district"
    team = added_field(units, "team", units.fields().lookupField(field))
    given = (each for step in origin.outcome.steps for each in step.values.items())
    patients = {name: value for name, value in given if name in _OF_PATIENTS}
    return {**_on_units(origin, field), **patients, "TEAM_FIELD": team}


def study_steps(question: Question, origin: FinishedRun, chosen: dict[str, Any]) -> list[RunStep]:
    """The steps that run a study, with the settings chosen in its dialog.

    Where the result's demand was worked out first, so is the study's.
    """
    values = {**inherited(question, origin), **chosen}
    if question.chart is not None:
        return [RunStep.of(question.algorithm, values)]
    *earlier, last = origin.outcome.steps
    known = {parameter.name for parameter in question.algorithm.parameters}
    taken = {name: result for name, result in last.taken.items() if name in known}
    if question.algorithm is YEARS and values["CARE_FIELDS"][0] != values.get("CARE_FIELD"):
        values["VISITS_FIELD"] = None  # these are not the visits of the first period
        taken.pop("VISITS_FIELD", None)
    return [*earlier, RunStep.of(question.algorithm, values, **taken)]


def plan_step(study: FinishedRun, row: dict[str, Any]) -> RunStep:
    """The step that gives one plan of a study its own layers, so that edits spare the study."""
    values = _on_units(study, row["field"])
    if "tolerance" in row:
        values["TOLERANCE"] = row["tolerance"]
    if "care_field" in row:
        values["CARE_FIELD"] = row["care_field"]
        values["VISITS_FIELD"] = values.get("VISITS_FIELD") if row["plan"] == 1 else None
    return RunStep.of(EVALUATE, values)


def _settings(finished: FinishedRun) -> dict[str, Any]:
    """A run's settings. The factor on driving that it found is kept, so that figures compare."""
    step = finished.outcome.steps[-1]
    outputs = {each.name for each in step.algorithm.parameters if isinstance(each, Output)}
    values = {name: value for name, value in step.values.items() if name not in outputs}
    if factor := finished.outcome.results.get("DRIVING_FACTOR"):
        values["DRIVING_FACTOR"] = factor
    return values


def _on_units(finished: FinishedRun, field: str) -> dict[str, Any]:
    """The settings of a run, for the plan in a field of the units that it wrote."""
    units, values = finished.layers["OUTPUT_UNITS"], _settings(finished)
    values.update(tract_fields(units, units.fields().lookupField(field)))
    others = [values[name] for name in _NAMING_DISTRICTS if values.get(name)]
    # The plan has numbers, which only teams could tie to names.
    if not values.get("TEAMS") and not _hold_numbers(units, others):
        values.update(dict.fromkeys((*_NAMING_DISTRICTS, "MAX_MOVED")))
    return {**values, "INPUT": units.id(), "DISTRICT_FIELD": field}


def _hold_numbers(layer: QgsVectorLayer, fields: list[str]) -> bool:
    """Whether these fields all give districts by number.

    One label that is not a number from 1, such as 0, makes names of them all.
    """
    return all(are_numbers(_labels_in(layer, field)) for field in fields)


def _labels_in(layer: QgsVectorLayer, field: str) -> set[str]:
    cells = (c for c in layer.uniqueValues(layer.fields().lookupField(field)) if not is_null(c))
    return {c.strip() if isinstance(c, str) else str(c).removesuffix(".0") for c in cells} - {""}
