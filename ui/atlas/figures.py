"""A plan's figures as it is now, from the engine, and in a planner's words."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import NamedTuple

from qgis.core import QgsVectorLayer

from ...core.common.amounts import amount, duration
from ...core.common.errors import EngineError, InputError
from ...core.common.i18n import short_list, tr
from ...core.interface.atlas import NEEDED_TABLES, TEAM_FIGURES, DistrictFigures
from ...core.interface.messages import JobRequest
from ..editor.unit_layer import UnitLayer
from ..engine import client
from ..engine.process import Engine
from ..layers.setup import TABLES, Setup
from .pace import Pace

# Fields that the figures do not rest on, so that a plan which has lost one still has them.
_OF_RULES = ("ZONE_FIELD", "GROUP_FIELD", "CITY_FIELD", "CURRENT_FIELD", "MAX_MOVED", "GAL")
_MANY_VISITS = 20  # from which a fraction of one says nothing


class Figures(NamedTuple):
    """The figures of each district, and their sum in words. Where there are none, it says why."""

    districts: list[DistrictFigures]
    note: str


def figures_of(
    layer: QgsVectorLayer,
    setup: Setup,
    engine: Callable[[], AbstractContextManager[Engine]],
    pace: Pace,
) -> Figures:
    """Have the engine score a plan. One that cannot be scored still gets its maps."""
    if not (setup.settings.get("CARE_FIELD") or setup.settings.get("VISITS_FIELD")):
        why = tr(
            "{layer} does not say how its workloads are counted. Run 'Evaluate a plan' on it, and "
            "make the maps from its 'Units by district'.",
            layer=layer.name(),
        )
        return _none(why)
    try:
        opening = UnitLayer(layer, _for_figures(setup)).reader()()
        request = JobRequest(
            kind="run",
            algorithm=TEAM_FIGURES.id,
            values=opening["values"],
            layers=opening["layers"],
        )
        with engine() as running:
            values = client.ask(running, request, lambda news: None, pace.breathe)["values"]
    except (InputError, EngineError, client.RequestError) as error:
        return _none(str(error))
    districts: list[DistrictFigures] = values["DISTRICTS"]
    total = tr(
        "They need {people} people, at {day} a day, for {visits} visits a day. That is before "
        "leave and sickness, and any driving is an estimate. A district's target is its fair "
        "share of all the work.",
        people=amount(sum(each["people"] for each in districts)),
        day=duration(values["DAY_MIN"]),
        visits=_visits(sum(each["day"]["day_visits"] for each in districts)),
    )
    return Figures(districts, total)


def headings(figures: DistrictFigures) -> dict[str, str]:
    """What each of the `printed` figures is called."""
    known = {
        "people": tr("People needed (full-time)"),
        "hours": tr("Hours of work a day"),
        "visits": tr("Visits a day"),
        "driving": tr("Driving a person a day"),
        "target": tr("Workload against target"),
    }
    return {key: known[key] for key in printed(figures)}


def printed(figures: DistrictFigures) -> dict[str, str]:
    """A district's main figures, by the names of their fields."""
    day = figures["day"]
    driving = {"driving": duration(figures["driving_a_person_min"])} if "drive_h" in day else {}
    return {
        "people": amount(figures["people"]),
        "hours": amount(day["day_h"]),
        "visits": _visits(day["day_visits"]),
        **driving,
        "target": tr("{off:+,.1f} %", off=figures["deviation_pct"]),
    }


def hours_in_words(figures: DistrictFigures) -> str:
    """What a day's hours are spent on."""
    day = figures["day"]
    parts = {
        "care_h": tr("care"),
        "drive_h": tr("driving"),
        "stop_h": tr("parking and walking"),
        "indir_h": tr("records and meetings"),
    }
    spent = [f"{word} {duration(60 * day[key])}" for key, word in parts.items() if key in day]
    sentences = [tr("A day's work: {parts}.", parts=", ".join(spent))]
    if "drive_h" not in day:
        sentences.append(tr("No travel is counted, so real days need more people."))
    if figures["oversize"]:
        sentences.append(tr("One of its units alone is more work than a district should have."))
    return " ".join(sentences)


def _visits(count: float) -> str:
    return amount(count) if count < _MANY_VISITS else tr("{count:,.0f}", count=count)


def _for_figures(setup: Setup) -> Setup:
    unused = {*_OF_RULES, *(table.name for table in TABLES)} - {*NEEDED_TABLES}
    settings = {name: value for name, value in setup.settings.items() if name not in unused}
    tables = [settings[name] for name in NEEDED_TABLES if settings.get(name)]
    if lost := [table["name"] for table in tables if not table["source"]]:
        raise InputError(
            tr(
                "The plan was made with {tables}, which cannot be found. Add that to the project, "
                "or choose it under the advanced parameters.",
                tables=short_list(lost),
            )
        )
    return Setup(settings)


def _none(why: str) -> Figures:
    return Figures([], tr("These maps have no figures. {why}", why=why))
