"""Which candidate may be which kind of district, thinned to those that can be in a better plan."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csc_array, hstack, identity, vstack

from ....common.goals import Goal
from ...shared.arrays import Bools, Floats, Ints
from ...shared.graphs import members_of
from ..problem import SLACK, Problem
from . import candidates as figures
from .candidates import Candidates
from .limits import DistrictKinds, Limits

_COLUMNS_A_PASS = 300
_MOST_PASSES = 60


@dataclass(frozen=True)
class Choices:
    """Each choice is one candidate as one kind of district. All fields have one entry a choice."""

    sets: Candidates
    kind: Ints
    workload_min: Floats
    travel_min: Floats
    cost: Floats  # its part of the objective, for the goals that are sums over districts
    trip_min: Floats
    promise: Floats  # lower is more likely to be in a good plan

    def __len__(self) -> int:
        return len(self.kind)

    def __getitem__(self, rows: Any) -> Choices:
        return Choices(*(getattr(self, field.name)[rows] for field in fields(self)))


@dataclass(frozen=True)
class Thinned:
    """`bound` holds for every plan made of the candidates that meets the limits."""

    choices: Choices
    bound: float
    mean_min: tuple[float, float]  # the least and the most workload of one share


def choices_for(
    problem: Problem, teams: DistrictKinds, limits: Limits, sets: Candidates
) -> Thinned:
    choices = _allowed(problem, teams, limits, sets)
    if problem.travel_cap_min is not None:
        cap = problem.travel_cap_min * (1 + SLACK)
        choices, _ = _cheap_enough(choices, teams, choices.travel_min, cap)
    mean = limits.mean_min
    if limits.bounds_workload and mean[0] < mean[1]:
        choices, mean = _near_target(choices, teams, limits, mean)
    if problem.goal in (Goal.BALANCE_AND_TRIP, Goal.LONGEST_TRIP):
        choices = replace(choices, trip_min=figures.longest_trip_min(problem, choices.sets))
        choices = choices[choices.trip_min <= limits.trip_min]
    if not limits.is_a_sum:
        off = np.abs(choices.workload_min - teams.shares[choices.kind] * np.mean(mean))
        promise = choices.trip_min if problem.goal == Goal.LONGEST_TRIP else off
        promise = (promise + choices.promise) * (teams.shares[choices.kind] > 0)
        return Thinned(replace(choices, promise=promise), 0.0, mean)
    choices = replace(choices, cost=_costs(problem, teams, choices))
    choices, bound = _cheap_enough(choices, teams, choices.cost, limits.objective)
    return Thinned(choices, bound, mean)


def _allowed(problem: Problem, teams: DistrictKinds, limits: Limits, sets: Candidates) -> Choices:
    """The choices that break no rule on their own."""
    rules = problem.rules
    for group in [] if rules.groups is None else members_of(rules.groups, rules.groups.max() + 1):
        held = sets.sum(np.isin(np.arange(sets.units), group))
        sets = sets[(held == 0) | (held == len(group))]
    rows, kinds = [], []
    for kind, district in enumerate(teams.examples):
        own = teams.locks == district
        fits = sets.sum(own) - sets.sum((teams.locks >= 0) & ~own) == own.sum()
        if teams.shares[kind] == 0:
            fits &= sets.sum(~own) == 0
        else:
            for further, (least, most) in zip(rules.further, teams.further[kind], strict=True):
                amount = sets.sum(further.amounts)
                fits &= (least <= amount) & (amount <= most)
        rows.append(np.flatnonzero(fits))
        kinds.append(np.full(len(rows[-1]), kind))
    row, kind_of = np.concatenate(rows), np.concatenate(kinds)
    used, travel = np.bincount(row, minlength=len(sets)) > 0, np.zeros(len(sets))
    travel[used] = figures.travel_min(problem, sets[used])
    sets, travel, nothing = sets[row], travel[row], np.zeros(len(row))
    workload = sets.sum(problem.units.care_min) + travel
    choices = Choices(sets, kind_of, workload, travel, nothing, nothing, nothing)
    least, most = limits.workload_min(teams.shares, limits.mean_min)
    return choices[(least[kind_of] <= workload) & (workload <= most[kind_of])]


def _near_target(
    choices: Choices, teams: DistrictKinds, limits: Limits, mean: tuple[float, float]
) -> tuple[Choices, tuple[float, float]]:
    """Fewer choices leave less room for the mean, which in turn rules out more choices."""
    for _ in range(4):
        if len(choices) == 0:
            break
        shared = choices.workload_min * (teams.shares[choices.kind] > 0) / teams.total_share
        low, high = _relaxed(choices, teams, shared)[0], -_relaxed(choices, teams, -shared)[0]
        mean = max(mean[0], low), min(mean[1], high)
        least, most = (ends[choices.kind] for ends in limits.workload_min(teams.shares, mean))
        near: Bools = (least <= choices.workload_min) & (choices.workload_min <= most)
        choices = choices[near]
        if near.mean() > 0.8:
            break
    return choices, mean


def _costs(problem: Problem, teams: DistrictKinds, choices: Choices) -> Floats:
    if problem.goal == Goal.CUT_BORDERS:
        return figures.cut_borders(problem, choices.sets)
    if problem.goal != Goal.COMPACT:
        return choices.travel_min
    costs = np.zeros(len(choices))
    for kind, district in enumerate(teams.examples):
        base = -1 if problem.bases is None else problem.bases[district]
        rows = choices.kind == kind
        costs[rows] = figures.spread(problem, choices.sets[rows], base)
    return costs


def _cheap_enough(
    choices: Choices, teams: DistrictKinds, costs: Floats, most: float
) -> tuple[Choices, float]:
    """The choices that can be in a plan whose `costs` add up to `most`, and a bound on that sum."""
    if len(choices) == 0:
        return choices, np.inf
    bound, extra = _relaxed(choices, teams, costs)
    return replace(choices, promise=extra)[bound + extra <= most], bound


def _relaxed(choices: Choices, teams: DistrictKinds, costs: Floats) -> tuple[float, Floats]:
    """A bound on the sum of `costs` over any plan, and what each choice adds to it at least.

    Prices for the units come from the linear relaxation, by column generation. The bound is then
    worked out from them afresh, so it holds however inexact they are.
    """
    units, counts = choices.sets.units, teams.counts
    scale = float(np.abs(costs).max()) or 1.0
    wanted = np.concatenate([np.ones(units), counts])
    used = np.unique(np.linspace(0, len(choices) - 1, _COLUMNS_A_PASS * 10).astype(int))
    prices, reduced = np.zeros(len(wanted)), costs / scale
    for _ in range(_MOST_PASSES):
        kinds = choices.kind[used] == np.arange(len(counts))[:, None]
        columns = vstack([csc_array(choices.sets[used].members().T), csc_array(kinds)])
        answer = linprog(
            np.concatenate([costs[used] / scale, np.full(len(wanted), 2.0 * counts.sum())]),
            A_eq=hstack([columns, identity(len(wanted))]),  # a costly way to cover anything
            b_eq=wanted,
            options={"presolve": False},
        )
        if not answer.success:
            break
        prices = answer.eqlin.marginals
        reduced = costs / scale - choices.sets.sum(prices[:units]) - prices[units:][choices.kind]
        gains = np.setdiff1d(np.flatnonzero(reduced < -1e-7), used, assume_unique=True)
        if len(gains) == 0:
            break
        if len(gains) > _COLUMNS_A_PASS:
            gains = gains[np.argpartition(reduced[gains], _COLUMNS_A_PASS)[:_COLUMNS_A_PASS]]
        keep = used[np.argsort(reduced[used], kind="stable")[: 4 * _COLUMNS_A_PASS]]
        used = np.union1d(keep, gains)
    lowest = float(reduced.min())
    rounding = 1e-12 * (1 + np.abs(prices) @ wanted)
    return (prices @ wanted + counts.sum() * lowest - rounding) * scale, (reduced - lowest) * scale
