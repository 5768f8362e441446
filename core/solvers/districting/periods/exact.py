"""CP-SAT over all periods: one set partitioning a period, tied by the cap on changes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from ....common.goals import Goal
from ...shared.arrays import Ints
from ...shared.cp_sat import Budget
from ...shared.graphs import members_of
from ..exact.choices import Choices, Thinned, choices_for
from ..exact.limits import DistrictKinds, Limits
from ..exact.partition import add_caps, largest_of, other_objective, slots_of
from ..exact.prove import Reach, complete_list
from ..exact.sat import PlanAndBound, add_tolerance, rounded_down, solve_model, ticks_per
from ..problem import Problem
from .horizon import Horizon


@dataclass(frozen=True)
class _Period:
    """Districts keep their numbers from period to period, so each is a kind of its own."""

    problem: Problem
    teams: DistrictKinds
    limits: Limits
    thinned: Thinned


def solve_periods(
    horizon: Horizon, objective: float, floors: list[float], reach: Reach, budget: Budget
) -> PlanAndBound | None:
    """The best plans that meet every rule and tolerance and are no worse than `objective`.

    `floors` are true bounds on each period alone. None where the model is beyond `reach`.
    """
    periods: list[_Period] = []
    for problem, floor in zip(horizon.periods, floors, strict=True):
        if budget.is_spent:
            return None
        period = _listed(problem, objective - (sum(floors) - floor), reach)
        if period is None:
            return None
        if len(period.thinned.choices) == 0:
            return PlanAndBound(None, np.inf)
        periods.append(period)
        if sum(len(each.thinned.choices) for each in periods) > reach.choices:
            return None
    return _solve(horizon, periods, objective, budget)


def _listed(problem: Problem, objective: float, reach: Reach) -> _Period | None:
    sets = complete_list(problem, objective, reach.candidates)
    if sets is None:
        return None
    teams = DistrictKinds.of(problem)
    limits = Limits.of(problem, teams, objective)
    thinned = choices_for(problem, teams, limits, sets)
    rows, districts = np.nonzero(thinned.choices.kind[:, None] == teams.kinds)
    choices = replace(thinned.choices[rows], kind=districts)
    each = np.arange(problem.districts)
    numbered = replace(
        teams,
        kinds=each,
        examples=each,
        counts=np.ones_like(each),
        shares=teams.shares[teams.kinds],
        further=teams.further[teams.kinds],
    )
    return _Period(problem, numbered, limits, replace(thinned, choices=choices))


def _solve(
    horizon: Horizon, periods: list[_Period], objective: float, budget: Budget
) -> PlanAndBound:
    model, first = cp_model.CpModel(), periods[0]
    all_choices = [period.thinned.choices for period in periods]
    per_minute = ticks_per(
        max(each.thinned.mean_min[1] * each.teams.total_share for each in periods)
        + max(choices.trip_min.max() for choices in all_choices)
    )
    ticks = per_minute
    if first.problem.goal == Goal.CUT_BORDERS:
        ticks = 2.0
    elif first.limits.is_a_sum:
        ticks = ticks_per(max(choices.cost.max() for choices in all_choices))
    elif first.problem.goal == Goal.LONGEST_TRIP:
        ticks = ticks_per(max(choices.trip_min.max() for choices in all_choices))
    terms, holds = [], []
    for period, choices in zip(periods, all_choices, strict=True):
        chosen = np.array([model.new_bool_var("") for _ in range(len(choices))], dtype=object)
        holds.append(_add_partition(model, choices, chosen, period.problem.districts))
        terms.append(_add_period(model, period, chosen, per_minute, ticks))
    _order_districts(model, DistrictKinds.of(first.problem), holds[0])
    _cap_changes(model, np.array(holds), horizon.max_changes)

    def read_plans(solver: Any) -> Ints:
        return np.vectorize(solver.boolean_value)(np.array(holds)).argmax(axis=2)

    limits = Limits.of(first.problem, first.teams, objective)
    return solve_model(model, sum(terms), ticks, limits, budget, read_plans)


def _add_partition(model: Any, choices: Choices, chosen: Any, districts: int) -> Any:
    """A Boolean for each unit and district, true where the district's choice holds the unit."""
    members = choices.sets.members()
    holds = np.array([[model.new_bool_var("") for _ in range(districts)] for _ in members.T])
    for district in range(districts):
        own = choices.kind == district
        model.add_exactly_one(chosen[own].tolist())
        for held, holders in zip(holds[:, district], members.T, strict=True):
            model.add_exactly_one([~held, *chosen[own & holders]])
    for row in holds:
        model.add_exactly_one(row.tolist())
    return holds


def _add_period(model: Any, period: _Period, chosen: Any, per_minute: float, ticks: float) -> Any:
    """Its caps and its tolerance. The result is at most its objective, in `ticks`."""
    problem, teams, limits = period.problem, period.teams, period.limits
    choices = period.thinned.choices
    add_caps(model, problem, teams, choices, chosen)
    if limits.tolerance < np.inf:
        add_tolerance(model, slots_of(model, teams, limits, choices, chosen, per_minute))
    if limits.is_a_sum:
        return rounded_down(chosen.tolist(), choices.cost * ticks)
    if problem.goal == Goal.LONGEST_TRIP:
        return largest_of(model, choices, chosen, choices.trip_min * ticks)
    return other_objective(model, problem, teams, limits, choices, chosen, per_minute)[0]


def _order_districts(model: Any, teams: DistrictKinds, holds: Any) -> None:
    """In the first period, interchangeable districts stand in the order of their first units."""
    for districts in members_of(teams.kinds, len(teams.counts)):
        for earlier, later in pairwise(districts):
            for unit in range(len(holds)):
                model.add_bool_or([~holds[unit, later], *holds[:unit, earlier]])


def _cap_changes(model: Any, holds: Any, most: int) -> None:
    for own in holds.transpose(1, 0, 2):
        changes = [model.new_bool_var("") for _ in own[1:]]
        for changed, (before, after) in zip(changes, pairwise(own), strict=True):
            for was, is_now in zip(before, after, strict=True):
                model.add_bool_or([~was, is_now, changed])
                model.add_bool_or([was, ~is_now, changed])
        model.add(cp_model.LinearExpr.sum(changes) <= most)
