"""A plan's travel and balance on routed days."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..common.i18n import tr
from ..common.reporter import Reporter
from ..common.travel_models import TravelModel
from ..inputs.problem.builder import read_inputs
from ..inputs.problem.case import Case, read_plan
from ..inputs.problem.settings import ProblemSettings
from ..inputs.visits.draw import InUnits, check_visits
from ..inputs.visits.patients import HomeSettings, read_homes
from ..interface.parameters import Values
from ..interface.results import Result
from ..interface.rounds import ROUNDS
from ..interface.settings import Settings
from ..outputs.progress import watcher
from ..outputs.reach import check_reach
from ..outputs.rounds.result import RoundsOutputs, rounds_result
from ..solvers.districting.score import score
from ..solvers.studies.days import route_days
from ..solvers.studies.pool import open_pool
from .values import with_preset


@dataclass(frozen=True, kw_only=True)
class RoundsSettings(Settings):
    """The parameters of `rounds`."""

    problem: ProblemSettings
    district_field: str
    homes: HomeSettings
    routed_days: int | None
    seed: int
    scheduler: str | None
    outputs: RoundsOutputs


def run(values: Values, reporter: Reporter) -> Result:
    """Route days of visits in the plan of a field."""
    values = with_preset(values, reporter)
    settings = RoundsSettings.of(values)
    builder = read_inputs(settings.problem, reporter)
    case = builder.case()
    builder.report_roster(case, reporter)
    plan = score(case.problem.as_reported(), read_plan(case, settings.district_field))
    as_driven = _as_driven(case)
    check_visits(case, plan)
    check_reach(as_driven, score(as_driven.problem, plan.plan))
    in_units, homes = InUnits(case), read_homes(case, settings.homes, reporter)
    scheduler = settings.scheduler
    if homes and scheduler:
        scheduler = None
        reporter.warn(
            tr(
                "The cluster was not used: the times between patients would tell where they live. "
                "This computer routed the days."
            )
        )
    # The router holds the GIL, so further threads would only take turns.
    with open_pool(scheduler, reporter.stop, most_cores=1) as pool:
        draw, watch = homes or in_units, watcher(reporter)
        test = route_days(plan, draw, in_units, settings.routed_days, settings.seed, pool, watch)
    listing = ROUNDS.paired(values)
    return rounds_result(
        as_driven, test, settings.outputs, listing, reporter, at_patients=homes is not None
    )


def _as_driven(case: Case) -> Case:
    """The case with the travel that routed days have, whatever the plan was estimated by."""
    travel = replace(case.problem.travel, model=TravelModel.ROUNDS)
    return replace(case, problem=case.problem.but(travel=travel))
