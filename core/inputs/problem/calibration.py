"""Scaling the driving of rounds from a base to the travel that an agency has observed."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy

from ...common.errors import InputError
from ...common.i18n import tr, trn
from ...common.reporter import Reporter
from ...common.travel_models import TravelModel
from ...solvers.districting.problem import Problem, Rules
from ...solvers.districting.workload import bisected, least_workloads_min, travel_min
from ...solvers.shared.arrays import Ints
from ...solvers.shared.graphs import members_of
from ...solvers.shared.options import Options, Solver
from ..territory.territory import Territory
from .roster import Roster, roster_of_teams
from .settings import ProblemSettings
from .teams import Teams

_FACTORS = (1e-3, 1e3)  # the limits of DRIVING_FACTOR
_MOST_SEARCHED_UNITS, _EFFORT = 5000, 0.02
_NEAR = 0.1  # a given factor may miss the observed travel by this share, as plans differ
_PLAUSIBLE = (0.5, 6.0)  # published routes with appointments take up to about five times the least


class _Reference(NamedTuple):
    """The districts in which the travel is taken to have been observed, and words for them."""

    members: list[Ints]
    bases: list[int]
    name: str


def driving_factor(
    whole: Territory,
    problem: Problem,
    settings: ProblemSettings,
    teams: Teams | None,
    districts: int,
    reporter: Reporter,
) -> float:
    """The factor on driving: as given, or the one that gives the observed travel, or else 1.

    Travel was observed in today's plan, or in the plan that is judged. With neither, compact
    districts of about equal care stand in for it.
    """
    given, observed = settings.driving.driving_factor, settings.driving.observed_travel
    if not problem.travel.model.traits.starts_at_base:
        if given or observed:
            reporter.warn(
                tr(
                    "Your own travel and the factor on driving count only for rounds from a base "
                    "(TRAVEL 6), not in this run."
                )
            )
        return 1.0
    if not observed:
        return given or 1.0
    reference = _reference(whole, problem, settings, teams, districts)
    visits = sum(problem.units.visits[each].sum() for each in reference.members)

    def minutes_a_visit(factor: float) -> float:
        scaled = replace(problem, travel=replace(problem.travel, scale=factor))
        pairs = zip(reference.members, reference.bases, strict=False)
        return sum(travel_min(scaled, *each) for each in pairs) / visits

    if given:
        kept = tr(
            "All driving is multiplied by {factor:.2f}, as given. To match your own travel anew, "
            "empty the factor on driving (DRIVING_FACTOR).",
            factor=given,
        )
        is_near = not visits or abs(minutes_a_visit(given) / observed - 1) < _NEAR
        (reporter.guess if is_near else reporter.warn)(kept)
        return given
    if not visits or not minutes_a_visit(_FACTORS[0]) < observed < minutes_a_visit(_FACTORS[1]):
        raise InputError(
            tr(
                "Your own travel (OBSERVED_TRAVEL) of {observed:g} minutes a visit cannot be "
                "matched. It must be above the {stop:g} minutes of parking and walking "
                "(STOP_MINUTES), which it includes, and the units must have visits.",
                observed=observed,
                stop=problem.travel.stop_min,
            )
        )
    factor = float(scipy.optimize.brentq(lambda each: minutes_a_visit(each) - observed, *_FACTORS))
    finding = tr(
        "Travel in {districts} is estimated at {estimate:.1f} minutes a visit, and yours is "
        "{observed:g}. So all driving is multiplied by {factor:.2f}.",
        districts=reference.name,
        estimate=minutes_a_visit(1),
        observed=observed,
        factor=factor,
    )
    if _PLAUSIBLE[0] <= factor <= _PLAUSIBLE[1]:
        reporter.guess(finding)
    else:
        reporter.warn(finding + " " + tr("That is unusual: check the speed and the period (DAYS)."))
    return factor


def _reference(
    whole: Territory, problem: Problem, settings: ProblemSettings, teams: Teams | None, count: int
) -> _Reference:
    roster = None
    with suppress(InputError):  # two bases may share a unit until it is split
        roster = teams and roster_of_teams(teams, whole)
    bases = [] if not roster or roster.bases is None else roster.bases.tolist()
    field = settings.roster.current_field or settings.roster.district_field
    if field and any(labels := whole.texts(field)):
        plan = (roster or Roster([], [])).districts(labels)  # unknown labels are numbered on
        if settings.roster.current_field:  # as in `current_plan`
            bases = [base if plan[base] == district else -1 for district, base in enumerate(bases)]
        members = members_of(plan, max(plan.max() + 1, len(bases)))
        name = tr("the districts of {field}", field=field)
        return _Reference(members, bases + [-1] * (len(members) - len(bases)), name)
    ceiling = problem.rules.ceiling_min or math.inf
    count = len(teams.numbers) if teams else count
    count = min(count or math.ceil(least_workloads_min(problem).sum() / ceiling) or 1, len(whole))
    like = Problem(problem.units, count, travel=problem.travel, rules=Rules(contiguous=False))
    if roster and len(roster) == count:
        like = replace(like, team_sizes=roster.sizes, bases=roster.bases)
    name = trn("{count} compact district", "{count} compact districts", count)
    return _Reference(_compact(like), [like.base_of(each) for each in range(count)], name)


def _compact(problem: Problem) -> list[Ints]:
    """Districts like those that will be designed: from a short search, where that is quick."""
    from ...solvers.districting.solve import solve  # judging a plan need not load the solvers

    everyone = np.arange(len(problem.units))
    if len(everyone) <= _MOST_SEARCHED_UNITS:
        care_alone = replace(problem, travel=replace(problem.travel, model=TravelModel.NONE))
        return solve(care_alone, Options(Solver.SEARCH, effort=_EFFORT)).score.members
    if problem.bases is not None and problem.bases.min() >= 0:
        nearest = problem.minutes(everyone, problem.bases).argmin(axis=1)
        return members_of(nearest, problem.districts)
    return bisected(problem, everyone, problem.districts)
