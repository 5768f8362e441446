"""CP-SAT over all periods: one set partitioning a period, tied by the cap on changes."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from ...shared.arrays import Ints
from ...shared.cp_sat import Budget, PlanAndBound
from ...shared.cp_sat_in_time import SpentError
from ...shared.graphs import members_of
from ..exact.candidates import Choices
from ..exact.cutoffs import Cutoffs, DistrictKinds
from ..exact.partition import add_caps, add_objective, loads_of, scales
from ..exact.prove import ModelLimits, complete_list
from ..exact.sat import ScaledObjective, add_tolerance, solve_model
from ..exact.shortlist import Shortlist, shortlist_of
from ..problem import Problem
from .horizon import Horizon


def solve_periods(
    horizon: Horizon, objective: float, floors: list[float], limits: ModelLimits, budget: Budget
) -> PlanAndBound | None:
    """The best plans that meet every rule and tolerance and are no worse than `objective`.

    `floors` are true bounds on each period alone. None where the model is beyond `limits`,
    or the budget is spent before it is built.
    """
    try:
        return _listed_and_solved(horizon, objective, floors, limits, budget)
    except SpentError:
        return None


def _listed_and_solved(
    horizon: Horizon, objective: float, floors: list[float], limits: ModelLimits, budget: Budget
) -> PlanAndBound | None:
    periods: list[Shortlist] = []
    for problem, floor in zip(horizon.periods, floors, strict=True):
        if budget.is_spent:
            return None
        period = _listed(problem, objective - (sum(floors) - floor), limits, budget)
        if period is None:
            return None
        if len(period.choices) == 0:
            return PlanAndBound(None, np.inf)
        periods.append(period)
        if sum(len(each.choices) for each in periods) > limits.choices:
            return None
    return _solve(horizon, periods, objective, budget)


def _listed(
    problem: Problem, objective: float, limits: ModelLimits, budget: Budget
) -> Shortlist | None:
    """A period's shortlist. Districts keep their numbers, so each is a kind of its own."""
    sets = complete_list(problem, objective, limits.candidates, budget=budget)
    if sets is None:
        return None
    shortlist = shortlist_of(problem, sets, objective)
    kinds, each = shortlist.kinds, np.arange(problem.districts)
    rows, districts = np.nonzero(shortlist.choices.kind[:, None] == kinds.of_district)
    numbered = DistrictKinds(
        of_district=each,
        examples=each,
        counts=np.ones_like(each),
        shares=kinds.shares[kinds.of_district],
        further=kinds.further[kinds.of_district],
    )
    return replace(
        shortlist, kinds=numbered, choices=replace(shortlist.choices[rows], kind=districts)
    )


def _solve(
    horizon: Horizon, periods: list[Shortlist], objective: float, budget: Budget
) -> PlanAndBound | None:
    model, first = cp_model.CpModel(), periods[0]
    per_minute, ticks = scales(periods)
    terms, holds = [], []
    for period in periods:
        if budget.is_spent:
            return None
        chosen = np.array(
            [model.new_bool_var("") for _ in range(len(period.choices))], dtype=object
        )
        holds.append(_add_partition(model, period.choices, chosen, period.problem.districts))
        add_caps(model, period, chosen)
        if (tolerance := period.cutoffs.tolerance) < np.inf:
            add_tolerance(model, loads_of(model, period, chosen, per_minute, tolerance))
        terms.append(add_objective(model, period, chosen, ticks))
    _order_districts(model, DistrictKinds.of(first.problem), holds[0])
    _cap_changes(model, np.array(holds), horizon.max_changes)

    def read_plans(solver: Any) -> Ints:
        return np.vectorize(solver.boolean_value)(np.array(holds)).argmax(axis=2)

    cutoff = Cutoffs.of(first.problem, first.kinds, objective).objective
    return solve_model(model, ScaledObjective(sum(terms), ticks), cutoff, budget, read_plans)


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


def _order_districts(model: Any, kinds: DistrictKinds, holds: Any) -> None:
    """In the first period, interchangeable districts stand in the order of their first units."""
    for districts in members_of(kinds.of_district, len(kinds.counts)):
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
