"""The compact model: a Boolean for each unit and district, with contiguity as a flow.

It is exact without travel. With travel, each workload is only known to lie between two sums, so
its bound is true but its plans may fail the scorer.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any, assert_never

import numpy as np

from ....common.travel_models import TravelModel
from ...shared.arrays import Floats, Ints
from ...shared.cp_sat import Budget, PlanAndBound, rounded_down, rounded_up
from ...shared.cp_sat_in_time import SpentError
from ...shared.graphs import members_of
from ..parts import clashes, usable_links
from ..problem import SLACK, Problem
from .candidates import end_if_spent
from .cutoffs import Cutoffs, DistrictKinds
from .goals import (
    CompactVariables,
    GoalForm,
    Imbalance,
    LargestCost,
    SumOfCosts,
    add_imbalance,
    form_of,
    largest_cost_in,
    moved_weights,
)
from .sat import (
    DistrictLoad,
    Interval,
    ScaledObjective,
    add_at_most,
    add_tolerance,
    new_model,
    solve_model,
    ticks_per,
)
from .travel import unit_workloads_min

_MOST_VARIABLES = 4000
_MOST_PAIR_RULES = 150_000


def suits_compact(problem: Problem) -> bool:
    """Whether the model can say anything about this goal, and is small enough to be of use."""
    count, rules, form = len(problem.units), problem.rules, form_of(problem)
    has_pairs = (
        largest_cost_in(form) is not None
        or rules.max_distance_km is not None
        or rules.zones is not None
    )
    return (
        _can_express(problem, form)
        and count * problem.districts <= _MOST_VARIABLES
        and has_pairs * count**2 / 2 * problem.districts <= _MOST_PAIR_RULES
    )


def _can_express(problem: Problem, form: GoalForm) -> bool:
    match form:
        case SumOfCosts():
            return form.in_compact_model is not None
        case LargestCost():
            return form.of_pairs is not None
        case Imbalance(rest=LargestCost() as rest):
            return rest.of_pairs is not None
        case Imbalance():  # with travel, workloads are known too loosely to bound deviations
            return problem.travel.model == TravelModel.NONE and problem.travel_cap_min is None
        case _:
            assert_never(form)


def _pair_costs(problem: Problem) -> Floats:
    """The table whose largest entry within a district the goal counts; empty if it has none."""
    largest = largest_cost_in(form_of(problem))
    return largest.of_pairs(problem) if largest and largest.of_pairs else np.zeros((0, 0))


def solve_compact(
    problem: Problem, start: Ints | None, objective: float, budget: Budget
) -> PlanAndBound:
    """The best plan that is no worse than `start`, whose objective is given."""
    try:
        return _build_and_solve(problem, start, objective, budget)
    except SpentError:
        return PlanAndBound(None, 0.0)


def _build_and_solve(
    problem: Problem, start: Ints | None, objective: float, budget: Budget
) -> PlanAndBound:
    kinds = DistrictKinds.of(problem)
    cutoffs = Cutoffs.of(problem, kinds, objective)
    model, count = new_model(), len(problem.units)
    holds = np.array([[model.new_bool_var("") for _ in kinds.of_district] for _ in range(count)])
    for row in holds:
        model.add_exactly_one(row.tolist())
    order = np.argsort(-problem.units.care_min, kind="stable")
    roots = _roots(model, kinds, holds, order)
    together = _together(model, holds, problem.units.links)
    if problem.rules.contiguous:
        _add_flow(model, problem, roots, together)
    end_if_spent(budget)
    _add_rules(model, problem, kinds, cutoffs, holds)
    end_if_spent(budget)
    if start is not None:
        for district, members in enumerate(_in_root_order(kinds, start, order)):
            for unit in range(count):
                model.add_hint(holds[unit, district], bool(members[unit]))
    goal = _objective(model, problem, kinds, cutoffs, CompactVariables(holds, together))
    end_if_spent(budget)

    def read_plan(solver: Any) -> Ints:
        return np.array([[solver.boolean_value(v) for v in row] for row in holds]).argmax(axis=1)

    return solve_model(model, goal, cutoffs.objective, budget, read_plan)


def _roots(model: Any, kinds: DistrictKinds, holds: Any, order: Ints) -> Any:
    """Each district's first unit in `order`. Districts of one kind stand in their roots' order."""
    roots, started = np.empty_like(holds), np.empty_like(holds)
    for district in range(holds.shape[1]):
        before: Any = 0
        for unit in order:
            roots[unit, district] = root = model.new_bool_var("")
            started[unit, district] = now = model.new_bool_var("")
            model.add(now == before + root)
            model.add_implication(root, holds[unit, district])
            model.add_implication(holds[unit, district], now)
            before = now
        model.add(before == 1)
    for districts in members_of(kinds.of_district, len(kinds.counts)):
        for earlier, later in pairwise(districts):
            for unit in order:
                model.add_implication(started[unit, later], started[unit, earlier])
    return roots


def _in_root_order(kinds: DistrictKinds, plan: Ints, order: Ints) -> Any:
    """A plan's table of members, with districts of one kind ordered as `_roots` asks."""
    members = plan == np.arange(len(kinds.of_district))[:, None]
    for districts in members_of(kinds.of_district, len(kinds.counts)):
        members[districts] = members[
            districts[members[districts][:, order].argmax(axis=1).argsort()]
        ]
    return members


def _together(model: Any, holds: Any, links: Ints) -> dict[tuple[int, int], Any]:
    """For each link, a Boolean that is true only if both units are in one district."""
    together = {}
    for one, other in links.tolist():
        both = [model.new_bool_var("") for _ in range(holds.shape[1])]
        for district, inside in enumerate(both):
            model.add_implication(inside, holds[one, district])
            model.add_implication(inside, holds[other, district])
            model.add_bool_or([inside, ~holds[one, district], ~holds[other, district]])
        together[one, other] = model.new_bool_var("")
        model.add(together[one, other] == sum(both))
    return together


def _add_flow(
    model: Any, problem: Problem, roots: Any, together: dict[tuple[int, int], Any]
) -> None:
    """Every unit but a root takes in one more than it passes on, along links inside districts."""
    most = len(problem.units) - problem.districts
    inflow: list[Any] = [0] * len(problem.units)
    for one, other in usable_links(problem).tolist():
        flow = model.new_int_var(-most, most, "")
        model.add(flow == 0).only_enforce_if(~together[one, other])
        inflow[one], inflow[other] = inflow[one] - flow, inflow[other] + flow
    for unit, net in enumerate(inflow):
        model.add(net == 1).only_enforce_if([~root for root in roots[unit]])


def _add_rules(
    model: Any, problem: Problem, kinds: DistrictKinds, cutoffs: Cutoffs, holds: Any
) -> None:
    rules, locks = problem.rules, problem.locks_with_oversize
    for unit in np.flatnonzero(locks >= 0):
        model.add(holds[unit, locks[unit]] == 1)
    barred = clashes(problem, np.arange(len(holds)))
    if cutoffs.peak < np.inf:
        barred |= _pair_costs(problem) > cutoffs.peak
    groups = rules.group_members
    for district, column in enumerate(holds.T):
        for one, other in np.argwhere(np.triu(barred)):
            model.add_at_most_one([column[one], column[other]])
        for one, other in (pair for group in groups for pair in pairwise(group)):
            model.add(column[one] == column[other])
        if cutoffs.ceiling_min < np.inf:
            add_at_most(model, column.tolist(), unit_workloads_min(problem)[0], cutoffs.ceiling_min)
        kind = kinds.of_district[district]
        for further, (least, most) in zip(rules.further, kinds.further[kind], strict=True):
            if kinds.shares[kind] > 0:
                add_at_most(model, column.tolist(), further.amounts, most)
                add_at_most(model, column.tolist(), -further.amounts, -least)
    if rules.current is not None and rules.max_moved is not None:
        most = (rules.max_moved + SLACK) * problem.weights.sum()
        add_at_most(model, holds.ravel().tolist(), moved_weights(problem).ravel(), most)


def _loads(
    problem: Problem, kinds: DistrictKinds, cutoffs: Cutoffs, holds: Any, per_minute: float
) -> list[DistrictLoad]:
    lows, highs = (minutes * per_minute for minutes in unit_workloads_min(problem))
    loads = []
    for column, share in zip(holds.T.tolist(), kinds.shares[kinds.of_district], strict=True):
        if share > 0:
            low, high = (share * mean * per_minute for mean in cutoffs.mean_min)
            margin = min(cutoffs.tolerance, kinds.total_share / share)
            loads.append(
                DistrictLoad(
                    Interval(rounded_down(column, lows), rounded_up(column, highs)),
                    Interval(int(low), int(high) + 1),
                    int(low * max(1 - margin, 0)),
                    int(high * (1 + margin)) + 1,
                    True,
                )
            )
    return loads


def _objective(
    model: Any,
    problem: Problem,
    kinds: DistrictKinds,
    cutoffs: Cutoffs,
    variables: CompactVariables,
) -> ScaledObjective:
    """Add the tolerance, and give the objective."""
    holds, costs = variables.holds, _pair_costs(problem)
    per_minute = ticks_per(cutoffs.mean_min[1] * kinds.total_share + costs.max(initial=0))
    if cutoffs.tolerance < np.inf:
        add_tolerance(model, _loads(problem, kinds, cutoffs, holds, per_minute))
    match form := form_of(problem):
        case SumOfCosts():
            if form.in_compact_model is None:
                raise ValueError(f"the compact model does not suit {problem.goal!r}")
            return form.in_compact_model(problem, variables)
        case LargestCost():
            ticks = ticks_per(costs.max())
            return ScaledObjective(
                _largest(model, holds, costs * ticks, cutoffs.peak * ticks), ticks
            )
        case Imbalance(measure, weight):
            loads = _loads(problem, kinds, cutoffs, holds, per_minute * weight)
            most = cutoffs.most_deviation_ticks(per_minute * weight)
            expression = add_imbalance(model, measure, loads, most)
            if weight < 1:
                ticks = per_minute * (1 - weight)
                expression += _largest(model, holds, costs * ticks, cutoffs.peak * ticks)
            return ScaledObjective(expression, per_minute)
        case _:
            assert_never(form)


def _largest(model: Any, holds: Any, ticks: Any, most: float) -> Any:
    """The largest entry of a table between two units of one district.

    It is one of a rising series of values, each a Boolean that implies the one below.
    """
    pairs = np.argwhere(np.triu(ticks <= most, 1))
    lengths, step = np.unique(np.floor(ticks[tuple(pairs.T)]), return_inverse=True)
    reached = [model.new_bool_var("") for _ in lengths]
    for shorter, longer in pairwise(reached):
        model.add_implication(longer, shorter)
    for (one, other), place in zip(pairs, step, strict=True):
        for mine, theirs in zip(holds[one], holds[other], strict=True):
            model.add_bool_or([~mine, ~theirs, reached[place]])
    return rounded_down(reached, np.diff(lengths, prepend=0))
