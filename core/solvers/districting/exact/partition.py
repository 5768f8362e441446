"""Set partitioning: choose districts from candidates so that each unit is in exactly one."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, assert_never

import numpy as np

from ...shared.arrays import Floats, Ints
from ...shared.cp_sat import Budget, PlanAndBound, rounded_down, rounded_up
from ...shared.cp_sat_in_time import SpentError
from ...shared.graphs import members_of
from ..problem import SLACK, Problem
from ..score import Score
from .candidates import Candidates, Choices, end_if_spent
from .cutoffs import DistrictKinds
from .goals import (
    Imbalance,
    LargestCost,
    SumOfCosts,
    add_imbalance,
    form_of,
    moved_weights,
)
from .sat import (
    TICKS,
    DistrictLoad,
    Interval,
    ScaledObjective,
    add_at_most,
    add_tolerance,
    new_model,
    solve_model,
    ticks_per,
    total_of,
)
from .shortlist import Shortlist, shortlist_of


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
    try:
        shortlist = shortlist_of(problem, replace(sets, budget=budget), objective)
    except SpentError:
        return PlanAndBound(None, 0.0)
    choices, bound = shortlist.choices, shortlist.bound
    if len(choices) == 0:
        return PlanAndBound(None, np.inf)
    if bound >= objective * (1 - SLACK) or budget.is_spent:
        return PlanAndBound(None, bound)
    in_start = _in_plan(choices, shortlist.kinds, start)
    if len(choices) <= most_choices:
        answer = _solve(shortlist, in_start, budget)
        return PlanAndBound(answer.plan, max(bound, answer.bound))
    rows = np.sort(
        np.argsort(np.where(in_start, -1, choices.promise), kind="stable")[:most_choices]
    )
    fewer = replace(shortlist, choices=choices[rows])
    return PlanAndBound(_solve(fewer, in_start[rows], budget).plan, bound)


def most_compact(best: Score, sets: Candidates, budget: Budget, most_choices: int) -> Ints | None:
    """Of the plans made of `sets` that are as good as `best`, the one that wins the tie."""
    problem = best.problem
    masses, points = problem.masses, problem.units.points - problem.units.points.mean(axis=0)
    try:
        shortlist = shortlist_of(problem, sets, best.objective)
        choices = shortlist.choices
        if not problem.districts < len(choices) <= most_choices:
            return None
        moments = np.array([choices.sets.sum(masses * axis) for axis in points.T])
        inertia = choices.sets.sum(masses * (points**2).sum(axis=1))
        inertia -= (moments**2).sum(axis=0) / choices.sets.sum(masses)
    except SpentError:
        return None
    return _solve(shortlist, _in_plan(choices, shortlist.kinds, best.plan), budget, inertia).plan


def _in_plan(choices: Choices, kinds: DistrictKinds, plan: Ints | None) -> Any:
    found = np.zeros(len(choices), dtype=bool)
    for district, bits in enumerate([] if plan is None else Candidates.of_plan(plan).bits):
        found |= (choices.sets.bits == bits).all(axis=1) & (
            choices.kind == kinds.of_district[district]
        )
    return found


def _solve(
    shortlist: Shortlist, hint: Any, budget: Budget, ties: Floats | None = None
) -> PlanAndBound:
    """Minimise the objective or, with `ties`, that cost of each choice within the cutoff."""
    try:
        return _build_and_solve(shortlist, hint, budget, ties)
    except SpentError:
        return PlanAndBound(None, 0.0)


def _build_and_solve(
    shortlist: Shortlist, hint: Any, budget: Budget, ties: Floats | None
) -> PlanAndBound:
    kinds, cutoffs, choices = shortlist.kinds, shortlist.cutoffs, shortlist.choices
    model = new_model()
    members = choices.sets.members()
    chosen = np.array([model.new_bool_var("") for _ in range(len(choices))], dtype=object)
    for holders in members.T:
        end_if_spent(budget)
        model.add_exactly_one(chosen[holders].tolist())
    for kind, count in enumerate(kinds.counts.tolist()):
        model.add(total_of(chosen[choices.kind == kind].tolist()) == count)
    if hint.sum() == shortlist.problem.districts:
        for variable, value in zip(chosen, hint.tolist(), strict=True):
            model.add_hint(variable, value)
    add_caps(model, shortlist, chosen)
    per_minute, ticks = scales([shortlist])
    least, most = cutoffs.workload_min(kinds.shares, shortlist.mean_min[::-1])
    surely_within = (least[choices.kind] <= choices.workload_min) & (
        choices.workload_min <= most[choices.kind]
    )
    if cutoffs.tolerance < np.inf and not surely_within.all():
        add_tolerance(model, loads_of(model, shortlist, chosen, per_minute, cutoffs.tolerance))
    objective = ScaledObjective(add_objective(model, shortlist, chosen, ticks), ticks)
    cutoff = cutoffs.objective
    if ties is not None:
        model.add(objective.expression <= int(np.ceil(cutoff * ticks)))
        ticks, cutoff = ticks_per(ties.max()), np.inf
        objective = ScaledObjective(rounded_down(chosen.tolist(), ties * ticks), ticks)

    def read_plan(solver: Any) -> Ints:
        rows = np.flatnonzero([solver.boolean_value(variable) for variable in chosen])
        return kinds.plan_of(choices[rows])

    return solve_model(model, objective, cutoff, budget, read_plan)


def scales(shortlists: list[Shortlist]) -> tuple[float, float]:
    """The ticks to a minute of workload, and to a unit of the objective, that suit them all."""
    peak = max(each.choices.peak.max() for each in shortlists)
    workload_min = max(each.mean_min[1] * each.kinds.total_share for each in shortlists)
    per_minute = ticks_per(workload_min + peak)
    match form := form_of(shortlists[0].problem):
        case SumOfCosts():
            cost = max(each.choices.cost.max() for each in shortlists)
            return per_minute, 2.0 if form.is_a_count else ticks_per(cost)
        case LargestCost():
            return per_minute, ticks_per(peak)
        case Imbalance():
            return per_minute, per_minute
        case _:
            assert_never(form)


def add_objective(model: Any, shortlist: Shortlist, chosen: Any, ticks: float) -> Any:
    """An expression that is at most the objective of the chosen districts, in `ticks`."""
    choices = shortlist.choices
    match form := form_of(shortlist.problem):
        case SumOfCosts():
            return rounded_down(chosen.tolist(), choices.cost * ticks)
        case LargestCost():
            return _largest(model, choices, chosen, choices.peak * ticks)
        case Imbalance(measure, weight):
            loads = loads_of(model, shortlist, chosen, ticks * weight)
            most = shortlist.cutoffs.most_deviation_ticks(ticks * weight)
            objective = add_imbalance(model, measure, loads, most)
            if weight < 1:
                objective += _largest(model, choices, chosen, choices.peak * ticks * (1 - weight))
            return objective
        case _:
            assert_never(form)


def add_caps(model: Any, shortlist: Shortlist, chosen: Any) -> None:
    """Add the rules on the plan as a whole: the caps on change and on travel."""
    problem, kinds, choices = shortlist.problem, shortlist.kinds, shortlist.choices
    current, max_moved = problem.rules.current, problem.rules.max_moved
    if current is not None and max_moved is not None:
        moved, away = np.zeros(len(choices)), moved_weights(problem)
        for kind, district in enumerate(kinds.examples):
            rows = choices.kind == kind
            moved[rows] = choices.sets[rows].sum(away[:, district])
        add_at_most(model, chosen.tolist(), moved, (max_moved + SLACK) * problem.weights.sum())
    if problem.travel_cap_min is not None:
        add_at_most(
            model, chosen.tolist(), choices.travel_min, problem.travel_cap_min * (1 + SLACK)
        )


def loads_of(
    model: Any, shortlist: Shortlist, chosen: Any, per_minute: float, tolerance: float = np.inf
) -> list[DistrictLoad]:
    """A load for each kind and first unit, of whose choices at most one is taken.

    With a `tolerance` they hold its ends, and without one their targets.
    """
    kinds, cutoffs, choices = shortlist.kinds, shortlist.cutoffs, shortlist.choices
    ticks = choices.workload_min * per_minute
    shared = kinds.shares[choices.kind] > 0
    first_unit = choices.sets.members().argmax(axis=1)

    def part_of_total(share: float, rounding: Any) -> Any:
        if cutoffs.mean_min[0] == cutoffs.mean_min[1]:
            exact = cutoffs.mean_min[0] * kinds.total_share * per_minute * share
            return int(np.floor(exact) if rounding is rounded_down else np.ceil(exact))
        part = model.new_int_var(0, int(2 * TICKS * share) + len(kinds.of_district), "")
        model.add(part == rounding(chosen[shared].tolist(), ticks[shared] * share))
        return part

    loads = []
    for kind in np.flatnonzero(kinds.shares > 0):
        share = kinds.shares[kind] / kinds.total_share
        target, least, most = Interval(0, 0), 0, 0
        if tolerance < np.inf:
            least = part_of_total(share * max(1 - tolerance, 0), rounded_down)
            most = part_of_total(min(share * (1 + tolerance), 1), rounded_up)
        else:
            low = part_of_total(share, rounded_down)
            target = Interval(low, low + len(kinds.of_district))
        leaders = first_unit if kinds.counts[kind] > 1 else np.zeros_like(first_unit)
        for rows in members_of(np.where(choices.kind == kind, leaders, -1), choices.sets.units):
            if len(rows):
                end_if_spent(choices.sets.budget)
                used = model.new_bool_var("")
                model.add_exactly_one([~used, *chosen[rows]])
                workload = rounded_down(chosen[rows].tolist(), ticks[rows])
                loads.append(
                    DistrictLoad(Interval(workload, workload + 1), target, least, most, used)
                )
    return loads


def _largest(model: Any, choices: Choices, chosen: Any, ticks: Floats) -> Any:
    largest = model.new_int_var(0, int(ticks.max()), "")
    for holders in choices.sets.members().T:
        end_if_spent(choices.sets.budget)
        model.add(largest >= rounded_down(chosen[holders].tolist(), ticks[holders]))
    return largest
