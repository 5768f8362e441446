"""Set partitioning: choose districts from candidates so that each unit is in exactly one."""

from __future__ import annotations

from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from ....common.goals import Goal
from ...shared.arrays import Floats, Ints
from ...shared.cp_sat import Budget
from ...shared.graphs import members_of
from ..problem import SLACK, Problem
from .candidates import Candidates
from .choices import Choices, Thinned, choices_for
from .limits import DistrictKinds, Limits
from .sat import (
    TICKS,
    Between,
    PlanAndBound,
    Slot,
    add_at_most,
    add_tolerance,
    balance_objective,
    rounded_down,
    rounded_up,
    solve_model,
    ticks_per,
)


def solve_partition(
    problem: Problem,
    sets: Candidates,
    start: Ints | None,
    objective: float,
    budget: Budget,
    most_choices: int,
) -> PlanAndBound:
    """The best plan made of `sets` that is no worse than `start`, whose objective is given.

    Beyond `most_choices`, only the most promising go to CP-SAT, and its bound is not used.
    """
    teams = DistrictKinds.of(problem)
    limits = Limits.of(problem, teams, objective)
    thinned = choices_for(problem, teams, limits, sets)
    choices, bound = thinned.choices, max(thinned.bound, 0.0)
    if problem.goal == Goal.CUT_BORDERS and bound < np.inf:
        bound = float(np.ceil(bound))
    if len(choices) == 0:
        return PlanAndBound(None, np.inf)
    if bound >= objective * (1 - SLACK) or budget.is_spent:
        return PlanAndBound(None, bound)
    in_start = _in_plan(choices, teams, start)
    if len(choices) <= most_choices:
        answer = _solve(problem, teams, limits, thinned, in_start, budget)
        return PlanAndBound(answer.plan, max(bound, answer.bound))
    rows = np.sort(
        np.argsort(np.where(in_start, -1, choices.promise), kind="stable")[:most_choices]
    )
    fewer = Thinned(choices[rows], bound, thinned.mean_min)
    return PlanAndBound(_solve(problem, teams, limits, fewer, in_start[rows], budget).plan, bound)


def _in_plan(choices: Choices, teams: DistrictKinds, plan: Ints | None) -> Any:
    found = np.zeros(len(choices), dtype=bool)
    for district, bits in enumerate([] if plan is None else Candidates.of_plan(plan).bits):
        found |= (choices.sets.bits == bits).all(axis=1) & (choices.kind == teams.kinds[district])
    return found


def _solve(
    problem: Problem,
    teams: DistrictKinds,
    limits: Limits,
    thinned: Thinned,
    hint: Any,
    budget: Budget,
) -> PlanAndBound:
    choices, model = thinned.choices, cp_model.CpModel()
    members = choices.sets.members()
    chosen = np.array([model.new_bool_var("") for _ in range(len(choices))], dtype=object)
    for holders in members.T:
        model.add_exactly_one(chosen[holders].tolist())
    for kind, count in enumerate(teams.counts.tolist()):
        model.add(cp_model.LinearExpr.sum(chosen[choices.kind == kind].tolist()) == count)
    if hint.sum() == problem.districts:
        for variable, value in zip(chosen, hint.tolist(), strict=True):
            model.add_hint(variable, value)
    add_caps(model, problem, teams, choices, chosen)
    per_minute = ticks_per(thinned.mean_min[1] * teams.total_share + choices.trip_min.max())
    least, most = limits.workload_min(teams.shares, thinned.mean_min[::-1])
    surely_within = (least[choices.kind] <= choices.workload_min) & (
        choices.workload_min <= most[choices.kind]
    )
    if limits.tolerance < np.inf and not surely_within.all():
        add_tolerance(model, slots_of(model, teams, limits, choices, chosen, per_minute))
    if limits.is_a_sum:
        ticks = 2.0 if problem.goal == Goal.CUT_BORDERS else ticks_per(choices.cost.max())
        objective = rounded_down(chosen.tolist(), choices.cost * ticks)
    else:
        objective, ticks = other_objective(
            model, problem, teams, limits, choices, chosen, per_minute
        )

    def read_plan(solver: Any) -> Ints:
        rows = np.flatnonzero([solver.boolean_value(variable) for variable in chosen])
        rows = rows[np.argsort(choices.kind[rows], kind="stable")]
        return np.argsort(teams.kinds, kind="stable")[members[rows].argmax(axis=0)]

    return solve_model(model, objective, ticks, limits, budget, read_plan)


def add_caps(
    model: Any, problem: Problem, teams: DistrictKinds, choices: Choices, chosen: Any
) -> None:
    current, max_moved = problem.rules.current, problem.rules.max_moved
    if current is not None and max_moved is not None:
        moved = np.zeros(len(choices))
        for kind, district in enumerate(teams.examples):
            away = problem.weights * ((current >= 0) & (current != district))
            moved[choices.kind == kind] = choices.sets[choices.kind == kind].sum(away)
        add_at_most(model, chosen.tolist(), moved, (max_moved + SLACK) * problem.weights.sum())
    if problem.travel_cap_min is not None:
        add_at_most(
            model, chosen.tolist(), choices.travel_min, problem.travel_cap_min * (1 + SLACK)
        )


def slots_of(
    model: Any,
    teams: DistrictKinds,
    limits: Limits,
    choices: Choices,
    chosen: Any,
    per_minute: float,
) -> list[Slot]:
    """A slot for each kind and first unit: at most one of its choices is taken."""
    ticks = choices.workload_min * per_minute
    shared = teams.shares[choices.kind] > 0
    first_unit = choices.sets.members().argmax(axis=1)

    def part_of_total(share: float, rounding: Any) -> Any:
        if limits.mean_min[0] == limits.mean_min[1]:
            exact = limits.mean_min[0] * teams.total_share * per_minute * share
            return int(np.floor(exact) if rounding is rounded_down else np.ceil(exact))
        part = model.new_int_var(0, int(2 * TICKS * share) + len(teams.kinds), "")
        model.add(part == rounding(chosen[shared].tolist(), ticks[shared] * share))
        return part

    slots = []
    for kind in np.flatnonzero(teams.shares > 0):
        share = teams.shares[kind] / teams.total_share
        target, least, most = Between(0, 0), 0, 0
        if limits.tolerance < np.inf:
            least = part_of_total(share * max(1 - limits.tolerance, 0), rounded_down)
            most = part_of_total(min(share * (1 + limits.tolerance), 1), rounded_up)
        else:
            low = part_of_total(share, rounded_down)
            target = Between(low, low + len(teams.kinds))
        leaders = first_unit if teams.counts[kind] > 1 else np.zeros_like(first_unit)
        for rows in members_of(np.where(choices.kind == kind, leaders, -1), choices.sets.units):
            if len(rows):
                used = model.new_bool_var("")
                model.add_exactly_one([~used, *chosen[rows]])
                workload = rounded_down(chosen[rows].tolist(), ticks[rows])
                slots.append(Slot(Between(workload, workload + 1), target, least, most, used))
    return slots


def other_objective(
    model: Any,
    problem: Problem,
    teams: DistrictKinds,
    limits: Limits,
    choices: Choices,
    chosen: Any,
    per_minute: float,
) -> tuple[Any, float]:
    if problem.goal == Goal.LONGEST_TRIP:
        ticks = ticks_per(choices.trip_min.max())
        return largest_of(model, choices, chosen, choices.trip_min * ticks), ticks
    weight = problem.balance_weight if problem.goal == Goal.BALANCE_AND_TRIP else 1.0
    slots = slots_of(model, teams, limits, choices, chosen, per_minute * weight)
    objective = balance_objective(model, problem, limits, slots, per_minute * weight)
    if weight < 1:
        objective += largest_of(
            model, choices, chosen, choices.trip_min * per_minute * (1 - weight)
        )
    return objective, per_minute


def largest_of(model: Any, choices: Choices, chosen: Any, ticks: Floats) -> Any:
    largest = model.new_int_var(0, int(ticks.max()), "")
    for holders in choices.sets.members().T:
        model.add(largest >= rounded_down(chosen[holders].tolist(), ticks[holders]))
    return largest
