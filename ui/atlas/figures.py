"""A plan's figures as it is now, from the engine, and in a planner's words."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from qgis.core import QgsVectorLayer

from ...core.common.amounts import amount, duration
from ...core.common.errors import EngineError, InputError
from ...core.common.i18n import short_list, tr
from ...core.common.travel_models import TravelModel
from ...core.interface.atlas import NEEDED_TABLES, TEAM_FIGURES, DistrictFigures
from ...core.interface.messages import JobRequest
from ..editor.unit_layer import UnitLayer
from ..engine import client
from ..engine.process import Engine
from ..layers.setup import Setup
from .pace import Pace

_MANY = 10  # visits or minutes, from which a fraction of one says nothing


class Figures(NamedTuple):
    """The figures of each district, and a `summary` of them.

    `headings` has a title for each that is printed, by its field. `warning` says why any are not.
    """

    districts: list[DistrictFigures]
    headings: dict[str, str]
    summary: str = ""
    warning: str = ""

    def printed(self, district: DistrictFigures | None) -> dict[str, str]:
        """A district's main figures, by field."""
        if district is None:
            return dict.fromkeys(self.headings, "")
        day = district["day"]
        known = {
            "people": amount(district["people"]),
            "hours": amount(day["day_h"]),
            "care": amount(day["care_h"]),
            "visits": _rounded(day["day_visits"]),
            "driving": tr("{minutes} min", minutes=_rounded(district["driving_a_person_min"])),
            "target": tr("{off:+,.1f} %", off=district["deviation_pct"]),
        }
        return {key: known[key] for key in self.headings}

    def in_words(self, district: DistrictFigures | None) -> list[str]:
        """What a day's hours are spent on."""
        if district is None or "hours" not in self.headings:
            return []
        day = district["day"]
        parts = {
            "care_h": tr("care"),
            "drive_h": tr("driving"),
            "stop_h": tr("parking and walking"),
            "indir_h": tr("records and meetings"),
        }
        spent = [f"{word} {duration(60 * day[key])}" for key, word in parts.items() if key in day]
        sentences = [tr("A day's work: {parts}.", parts=", ".join(spent))] * (len(spent) > 1)
        if "drive_h" not in day:
            sentences.append(tr("No travel is counted, so real days need more people."))
        if district["oversize"]:
            sentences.append(tr("One of its units alone is more work than a district should have."))
        return sentences


def figures_of(
    layer: QgsVectorLayer,
    setup: Setup,
    engine: Callable[[], AbstractContextManager[Engine]],
    pace: Pace,
) -> Figures:
    """Have the engine score a plan. One that cannot be scored still gets its maps."""
    settings = dict(setup.settings)
    if not (settings.get("CARE_FIELD") or settings.get("VISITS_FIELD")):
        why = tr(
            "{layer} does not say how its workloads are counted. Run 'Evaluate a plan' on it, and "
            "make the maps from its 'Units by district'.",
            layer=layer.name(),
        )
        return _none(why)
    lost = {key: settings.pop(key)["name"] for key, t in setup.tables.items() if not t["source"]}
    if settings.get("GAL") and not Path(settings["GAL"]).is_file():
        del settings["GAL"]
    try:
        opening = UnitLayer(layer, replace(setup, settings=settings)).reader()()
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
    lost = {key: name for key, name in lost.items() if key in NEEDED_TABLES}
    return _worded(values["DISTRICTS"], values["DAY_MIN"], TravelModel(values["TRAVEL"]), lost)


def _worded(
    districts: list[DistrictFigures], day_min: float, travel: TravelModel, lost: dict[str, str]
) -> Figures:
    """Only figures that rest on no `lost` table are printed."""
    drives = travel != TravelModel.NONE
    knows_work = not (
        drives and any(key != "TEAMS" or travel.traits.starts_at_base for key in lost)
    )
    offered = (
        ("people", tr("People needed (full-time)"), knows_work),
        ("hours", tr("Hours of work a day"), knows_work),
        ("care", tr("Hours of care a day"), not knows_work),
        ("visits", tr("Visits a day"), True),
        ("driving", tr("Driving a person a day"), knows_work and drives),
        ("target", tr("Workload against target"), knows_work and "TEAMS" not in lost),
    )
    headings = {key: title for key, title, is_known in offered if is_known}
    total = tr(
        "They need {people} people, at {day} a day, for {visits} visits a day, before leave and "
        "sickness.",
        people=amount(sum(each["people"] for each in districts)),
        day=duration(day_min),
        visits=_rounded(sum(each["day"]["day_visits"] for each in districts)),
    )
    said = {
        "people": total,
        "driving": tr("Driving is an estimate."),
        "target": tr("A district's target is its fair share of all the work."),
    }
    warning = tr(
        "Some figures are left out: the plan was made with {tables}, which cannot be found. Add "
        "that to the project, or choose it under the advanced parameters.",
        tables=short_list(lost.values()),
    )
    summary = " ".join(text for key, text in said.items() if key in headings)
    return Figures(districts, headings, summary, "" if "target" in headings else warning)


def _rounded(count: float) -> str:
    return amount(count) if count < _MANY else tr("{count:,.0f}", count=count)


def _none(why: str) -> Figures:
    return Figures([], {}, warning=tr("These maps have no figures. {why}", why=why))
