"""The studies that a result leads to, and the steps that run them."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.core import QgsVectorLayer

from ...core.common.i18n import tr
from ...core.common.labels import are_numbers
from ...core.interface.districts import EVALUATE
from ...core.interface.parameters import Algorithm, Output
from ...core.interface.studies import COUNTS, STRESS, TRADEOFF, YEARS
from ..editor.setup import added_field, tract_fields
from ..layers.compat import is_null
from ..widgets.bars import Bar, Chart
from .plan_summary import district_title
from .steps import RunStep
from .task import FinishedRun

_NAMING_DISTRICTS = ("LOCK_FIELD", "CURRENT_FIELD")


class Question(NamedTuple):
    """A study, as the result page offers it.

    `asked` names the settings that its dialog shows, and `columns` those of its table.
    """

    algorithm: Algorithm
    text: str
    icon: str
    asked: tuple[str, ...]
    columns: tuple[str, ...]


def questions() -> list[Question]:
    """The studies, in the order of their buttons."""
    varied = ("VARY_DEMAND", "VARY_SERVICE", "VARY_ACCESS", "VARY_SPEED")
    return [
        Question(
            COUNTS,
            tr("How many districts?"),
            "/mActionSum.svg",
            ("MIN_DISTRICTS", "MAX_DISTRICTS", "STAFF_MINUTES", "CURRENT_FIELD"),
            ("mean_min", "travel_pct", "max_dev", "staff"),
        ),
        Question(
            TRADEOFF,
            tr("What does balance cost?"),
            "/histogram.svg",
            ("GOAL", "ALLOWANCES"),
            ("travel_min", "deviation", "max_dev", "objective"),
        ),
        Question(
            YEARS,
            tr("Plan for several years"),
            "/mIconFieldDate.svg",
            ("CARE_FIELDS", "MAX_CHANGES"),
            ("max_dev", "changes", "moved_pct"),
        ),
        Question(
            STRESS,
            tr("Will this plan hold?"),
            "/mIconWarning.svg",
            (*varied, "CARE_FIELDS", "SOLVED_DRAWS"),
            ("travel_min", "max_dev"),
        ),
    ]


def inherited(question: Question, origin: FinishedRun) -> dict[str, Any]:
    """The settings that a study takes from the result. A stress test reads its units, as edited."""
    if question.algorithm is not STRESS:
        return _settings(origin)
    units = origin.layers["OUTPUT_UNITS"]
    field = added_field(units, "district", 0) or "district"
    team = added_field(units, "team", units.fields().lookupField(field))
    return {**_on_units(origin, field), "TEAM_FIELD": team}


def study_steps(question: Question, origin: FinishedRun, chosen: dict[str, Any]) -> list[RunStep]:
    """The steps that run a study, with the settings chosen in its dialog.

    Where the result's demand was worked out first, so is the study's.
    """
    values = {**inherited(question, origin), **chosen}
    if question.algorithm is STRESS:
        return [RunStep.of(STRESS, values)]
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


def risk_chart(districts: QgsVectorLayer) -> Chart:
    """How often each district was under and over its tolerance, in a stress test."""
    bars = [
        Bar(
            district_title(row),
            None,
            (row["under_pct"], row["over_pct"]),
            100,
            tr("{share:.1f} %", share=row["risk_pct"]),
        )
        for row in districts.getFeatures()
    ]
    return Chart(bars, (tr("Under"), tr("Over"), tr("{share:.1f} %", share=100.0)))


def _settings(finished: FinishedRun) -> dict[str, Any]:
    step = finished.outcome.steps[-1]
    outputs = {each.name for each in step.algorithm.parameters if isinstance(each, Output)}
    return {name: value for name, value in step.values.items() if name not in outputs}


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
