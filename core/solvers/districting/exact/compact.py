"""The compact model: a Boolean for each unit and district, with contiguity as a flow.

It is exact without travel. With travel, each workload is only known to lie between two sums, so
its bound is true but its plans may fail the scorer.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from ....common.goals import Goal
from ....common.travel_models import TravelModel
from ...shared.arrays import Ints
from ...shared.cp_sat import Budget
from ...shared.graphs import members_of
from ..parts import clashes, usable_links
from ..problem import SLACK, Problem
from .limits import DistrictKinds, Limits, unit_workloads_min
from .sat import (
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

_MOST_VARIABLES = 4000
_MOST_PAIR_RULES = 150_000


def suits_assignment(problem: Problem) -> bool:
    """Whether the model can say anything about this goal, and is small enough to be of use."""
    count, rules = len(problem.units), problem.rules
    has_trips = problem.goal in (Goal.BALANCE_AND_TRIP, Goal.LONGEST_TRIP)
    has_pairs = has_trips or rules.max_distance_km is not None or rules.zones is not None
    return (
        problem.goal not in (Goal.COMPACT, Goal.TRAVEL_THEN_BALANCE)
        and (problem.has_tolerance or has_trips or problem.travel.model == TravelModel.NONE)
        and count * problem.districts <= _MOST_VARIABLES
        and has_pairs * count**2 / 2 * problem.districts <= _MOST_PAIR_RULES
    )


def solve_assignment(
    problem: Problem, start: Ints | None, objective: float, budget: Budget
) -> PlanAndBound:
    """The best plan that is no worse than `start`, whose objective is given."""
    teams = DistrictKinds.of(problem)
    limits = Limits.of(problem, teams, objective)
    model, count = cp_model.CpModel(), len(problem.units)
    holds = np.array([[model.new_bool_var("") for _ in teams.kinds] for _ in range(count)])
    for row in holds:
        model.add_exactly_one(row.tolist())
    order = np.argsort(-problem.units.care_min, kind="stable")
    roots = _roots(model, teams, holds, order)
    together = _together(model, holds, problem.units.links)
    if problem.rules.contiguous:
        _add_flow(model, problem, roots, together)
    _add_rules(model, problem, teams, limits, holds)
    if start is not None:
        for district, members in enumerate(_in_root_order(teams, start, order)):
            for unit in range(count):
                model.add_hint(holds[unit, district], bool(members[unit]))
    goal, ticks = _objective(model, problem, teams, limits, holds, together)

    def read_plan(solver: Any) -> Ints:
        return np.array([[solver.boolean_value(v) for v in row] for row in holds]).argmax(axis=1)

    return solve_model(model, goal, ticks, limits, budget, read_plan)


def _roots(model: Any, teams: DistrictKinds, holds: Any, order: Ints) -> Any:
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
    for districts in members_of(teams.kinds, len(teams.counts)):
        for earlier, later in pairwise(districts):
            for unit in order:
                model.add_implication(started[unit, later], started[unit, earlier])
    return roots


def _in_root_order(teams: DistrictKinds, plan: Ints, order: Ints) -> Any:
    members = plan == np.arange(len(teams.kinds))[:, None]
    for districts in members_of(teams.kinds, len(teams.counts)):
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
    model: Any, problem: Problem, teams: DistrictKinds, limits: Limits, holds: Any
) -> None:
    rules, everyone = problem.rules, np.arange(len(holds))
    for unit in np.flatnonzero(teams.locks >= 0):
        model.add(holds[unit, teams.locks[unit]] == 1)
    barred = clashes(problem, everyone)
    if limits.trip_min < np.inf:
        barred |= problem.minutes(everyone, everyone) > limits.trip_min
    groups = [] if rules.groups is None else members_of(rules.groups, rules.groups.max() + 1)
    for district, column in enumerate(holds.T):
        for one, other in np.argwhere(np.triu(barred)):
            model.add_at_most_one([column[one], column[other]])
        for one, other in (pair for group in groups for pair in pairwise(group)):
            model.add(column[one] == column[other])
        if limits.ceiling_min < np.inf:
            add_at_most(model, column.tolist(), unit_workloads_min(problem)[0], limits.ceiling_min)
        kind = teams.kinds[district]
        for further, (least, most) in zip(rules.further, teams.further[kind], strict=True):
            if teams.shares[kind] > 0:
                add_at_most(model, column.tolist(), further.amounts, most)
                add_at_most(model, column.tolist(), -further.amounts, -least)
    if rules.current is not None and rules.max_moved is not None:
        away = (rules.current[:, None] != np.arange(problem.districts)) & (rules.current >= 0)[
            :, None
        ]
        moved = (away * problem.weights[:, None]).ravel()
        most = (rules.max_moved + SLACK) * problem.weights.sum()
        add_at_most(model, holds.ravel().tolist(), moved, most)


def _slots(
    problem: Problem, teams: DistrictKinds, limits: Limits, holds: Any, per_minute: float
) -> list[Slot]:
    lows, highs = (minutes * per_minute for minutes in unit_workloads_min(problem))
    slots = []
    for column, share in zip(holds.T.tolist(), teams.shares[teams.kinds], strict=True):
        if share > 0:
            low, high = (share * mean * per_minute for mean in limits.mean_min)
            margin = min(limits.tolerance, teams.total_share / share)
            slots.append(
                Slot(
                    Between(rounded_down(column, lows), rounded_up(column, highs)),
                    Between(int(low), int(high) + 1),
                    int(low * max(1 - margin, 0)),
                    int(high * (1 + margin)) + 1,
                    True,
                )
            )
    return slots


def _objective(
    model: Any,
    problem: Problem,
    teams: DistrictKinds,
    limits: Limits,
    holds: Any,
    together: dict[tuple[int, int], Any],
) -> tuple[Any, float]:
    has_trips = problem.goal in (Goal.BALANCE_AND_TRIP, Goal.LONGEST_TRIP)
    some = np.arange(len(holds) if has_trips else 1)
    minutes = problem.minutes(some, some)
    per_minute = ticks_per(limits.mean_min[1] * teams.total_share + minutes.max())
    if limits.tolerance < np.inf:
        add_tolerance(model, _slots(problem, teams, limits, holds, per_minute))
    if problem.goal == Goal.CUT_BORDERS:
        return len(together) - cp_model.LinearExpr.sum(list(together.values())), 1.0
    if problem.goal == Goal.LONGEST_TRIP:
        ticks = ticks_per(minutes.max())
        return _longest_trip(model, holds, minutes * ticks, limits.trip_min * ticks), ticks
    weight = problem.balance_weight if has_trips else 1.0
    slots = _slots(problem, teams, limits, holds, per_minute * weight)
    objective = balance_objective(model, problem, limits, slots, per_minute * weight)
    if weight < 1:
        ticks = per_minute * (1 - weight)
        objective += _longest_trip(model, holds, minutes * ticks, limits.trip_min * ticks)
    return objective, per_minute


def _longest_trip(model: Any, holds: Any, ticks: Any, most: float) -> Any:
    """One of a rising series of lengths, each a Boolean that implies the one below."""
    pairs = np.argwhere(np.triu(ticks <= most, 1))
    lengths, step = np.unique(np.floor(ticks[tuple(pairs.T)]), return_inverse=True)
    reached = [model.new_bool_var("") for _ in lengths]
    for shorter, longer in pairwise(reached):
        model.add_implication(longer, shorter)
    for (one, other), place in zip(pairs, step, strict=True):
        for mine, theirs in zip(holds[one], holds[other], strict=True):
            model.add_bool_or([~mine, ~theirs, reached[place]])
    return rounded_down(reached, np.diff(lengths, prepend=0))
