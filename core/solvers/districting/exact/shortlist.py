"""Which candidate may be which kind of district, thinned to those that can be in a better plan."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import assert_never

import numpy as np
from scipy.sparse import csc_array, hstack, identity, vstack

from ...shared.arrays import Bools, Floats, Ints
from ..problem import SLACK, Problem
from .candidates import Candidates, Choices, end_if_spent
from .cutoffs import Cutoffs, DistrictKinds
from .goals import (
    Cost,
    Imbalance,
    LargestCost,
    SumOfCosts,
    form_of,
    largest_cost_in,
)
from .travel import travel_min, unit_workloads_min

_COLUMNS_A_PASS = 300
_FIRST_COLUMNS, _KEPT_COLUMNS = 10 * _COLUMNS_A_PASS, 4 * _COLUMNS_A_PASS
_MOST_PASSES = 60
_MOST_NARROWINGS, _LITTLE_NARROWED = 4, 0.8  # narrowing ends once it leaves this share of choices


@dataclass(frozen=True)
class Shortlist:
    """The choices that can be in a plan within the cutoffs, and what thinning them has shown."""

    problem: Problem
    kinds: DistrictKinds
    cutoffs: Cutoffs
    choices: Choices
    bound: float  # on every such plan that is made of the candidates
    mean_min: tuple[float, float]  # the least and the most workload of one share


def shortlist_of(problem: Problem, sets: Candidates, objective: float) -> Shortlist:
    """The choices among `sets` that can be in a valid plan with at most that objective."""
    kinds, form = DistrictKinds.of(problem), form_of(problem)
    cutoffs = Cutoffs.of(problem, kinds, objective)
    choices, mean, bound = _allowed(problem, kinds, cutoffs, sets), cutoffs.mean_min, 0.0
    if problem.travel_cap_min is not None:
        cap = problem.travel_cap_min * (1 + SLACK)
        choices, _ = _cheap_enough(choices, kinds, choices.travel_min, cap)
    if cutoffs.bounds_workload and mean[0] < mean[1]:
        choices, mean = _near_target(choices, kinds, cutoffs, mean)
    if largest := largest_cost_in(form):
        choices = replace(choices, peak=_costs(largest.cost, problem, kinds, choices))
        choices = choices[choices.peak <= cutoffs.peak]
    shares = kinds.shares[choices.kind]
    match form:
        case SumOfCosts():
            choices = replace(choices, cost=_costs(form.cost, problem, kinds, choices))
            choices, bound = _cheap_enough(choices, kinds, choices.cost, cutoffs.objective)
            bound = float(np.ceil(bound)) if form.is_a_count else bound
        case LargestCost():
            choices = replace(choices, promise=(choices.peak + choices.promise) * (shares > 0))
        case Imbalance():
            off = np.abs(choices.workload_min - shares * np.mean(mean))
            choices = replace(choices, promise=(off + choices.promise) * (shares > 0))
        case _:
            assert_never(form)
    return Shortlist(problem, kinds, cutoffs, choices, max(0.0, bound), mean)


def _allowed(problem: Problem, kinds: DistrictKinds, cutoffs: Cutoffs, sets: Candidates) -> Choices:
    """The choices that break no rule on their own."""
    rules, locks = problem.rules, problem.locks_with_oversize
    for group in rules.group_members:
        held = sets.sum(np.isin(np.arange(sets.units), group))
        sets = sets[(held == 0) | (held == len(group))]
    rows, labels = [], []
    lightest, heaviest = (sets.sum(each) for each in unit_workloads_min(problem))
    lightest_allowed, heaviest_allowed = cutoffs.workload_min(kinds.shares, cutoffs.mean_min)
    for kind, district in enumerate(kinds.examples):
        own = locks == district
        fits = sets.sum(own) - sets.sum((locks >= 0) & ~own) == own.sum()
        fits &= (lightest <= heaviest_allowed[kind]) & (heaviest >= lightest_allowed[kind])
        if kinds.shares[kind] == 0:
            fits &= sets.sum(~own) == 0
        else:
            for further, (least, most) in zip(rules.further, kinds.further[kind], strict=True):
                amount = sets.sum(further.amounts)
                fits &= (least <= amount) & (amount <= most)
        rows.append(np.flatnonzero(fits))
        labels.append(np.full(len(rows[-1]), kind))
    row, kind_of = np.concatenate(rows), np.concatenate(labels)
    travel = _travel_min(problem, kinds, sets, row, kind_of)
    workload = sets.sum(problem.service_min)[row] + travel
    fits = (lightest_allowed[kind_of] <= workload) & (workload <= heaviest_allowed[kind_of])
    end_if_spent(sets.budget)
    nothing = np.zeros(fits.sum())
    return Choices(
        sets[row[fits]], kind_of[fits], workload[fits], travel[fits], nothing, nothing, nothing
    )


def _travel_min(
    problem: Problem, kinds: DistrictKinds, sets: Candidates, row: Ints, kind_of: Ints
) -> Floats:
    """The travel of each set in `row` as its kind, worked out once for all kinds with one base."""
    from_base = problem.travel.model.traits.starts_at_base
    bases = np.array([problem.base_of(each) if from_base else -1 for each in kinds.examples])
    travel = np.zeros(len(row))
    for base in np.unique(bases):
        end_if_spent(sets.budget)
        chosen = (bases == base)[kind_of]
        used, of_set = np.bincount(row[chosen], minlength=len(sets)) > 0, np.zeros(len(sets))
        end_if_spent(sets.budget)
        of_set[used] = travel_min(problem, sets[used], base)
        travel[chosen] = of_set[row[chosen]]
    return travel


def _near_target(
    choices: Choices, kinds: DistrictKinds, cutoffs: Cutoffs, mean: tuple[float, float]
) -> tuple[Choices, tuple[float, float]]:
    """The choices whose workloads can be near enough to the target, and the range of the mean.

    Fewer choices leave less room for the mean, which in turn rules out more choices.
    """
    for _ in range(_MOST_NARROWINGS):
        if len(choices) == 0:
            break
        shared = choices.workload_min * (kinds.shares[choices.kind] > 0) / kinds.total_share
        low, high = _relaxed(choices, kinds, shared)[0], -_relaxed(choices, kinds, -shared)[0]
        mean = max(mean[0], low), min(mean[1], high)
        if mean[0] > mean[1]:  # no plan can be made of them
            return choices[:0], cutoffs.mean_min
        least, most = (ends[choices.kind] for ends in cutoffs.workload_min(kinds.shares, mean))
        near: Bools = (least <= choices.workload_min) & (choices.workload_min <= most)
        choices = choices[near]
        if near.mean() > _LITTLE_NARROWED:
            break
    return choices, mean


def _costs(cost: Cost, problem: Problem, kinds: DistrictKinds, choices: Choices) -> Floats:
    costs = np.zeros(len(choices))
    for kind, district in enumerate(kinds.examples):
        rows = choices.kind == kind
        end_if_spent(choices.sets.budget)
        costs[rows] = cost(problem, choices if rows.all() else choices[rows], district)
    return costs


def _cheap_enough(
    choices: Choices, kinds: DistrictKinds, costs: Floats, most: float
) -> tuple[Choices, float]:
    """The choices that can be in a plan whose `costs` add up to `most`, and a bound on that sum."""
    if len(choices) == 0:
        return choices, np.inf
    bound, extra = _relaxed(choices, kinds, costs)
    return replace(choices, promise=extra)[bound + extra <= most], bound


def _relaxed(choices: Choices, kinds: DistrictKinds, costs: Floats) -> tuple[float, Floats]:
    """A bound on the sum of `costs` over any plan, and what each choice adds to it at least.

    Prices for the units come from the linear relaxation, by column generation. The bound is then
    worked out from them afresh, so it holds however inexact they are.
    """
    from scipy.optimize import linprog  # slow to load

    units, counts = choices.sets.units, kinds.counts
    scale = float(np.abs(costs).max()) or 1.0
    wanted = np.concatenate([np.ones(units), counts])
    used = np.unique(np.linspace(0, len(choices) - 1, _FIRST_COLUMNS).astype(int))
    prices, reduced = np.zeros(len(wanted)), costs / scale
    for _ in range(_MOST_PASSES):
        of_kind = choices.kind[used] == np.arange(len(counts))[:, None]
        columns = vstack([csc_array(choices.sets[used].members().T), csc_array(of_kind)])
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
        keep = used[np.argsort(reduced[used], kind="stable")[:_KEPT_COLUMNS]]
        used = np.union1d(keep, gains)
    lowest = float(reduced.min())
    rounding = 1e-12 * (1 + np.abs(prices) @ wanted)
    return (prices @ wanted + counts.sum() * lowest - rounding) * scale, (reduced - lowest) * scale
