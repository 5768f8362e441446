"""A better plan from the districts of many, and from every way to redraw a few neighbours."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...shared.arrays import Ints
from ...shared.cp_sat import Budget
from ..problem import SLACK
from ..score import Score
from ..search.cover import cheapest_covers
from ..search.harvest import Harvest
from .candidates import Candidates
from .goals import Imbalance, SumOfCosts, form_of
from .partition import solve_partition
from .prove import complete_list
from .shortlist import shortlist_of

_MOST_CHOICES = 2500
_MOST_CLUSTERS = 24
_LISTED_A_CLUSTER = 20_000
_UNITS_A_CLUSTER = 22
_COVERING_WORK = 1e9  # for each unit of CP-SAT's work
_MORE_SQUARES = 1.2  # a better balanced plan may have this many times the squared deviations


def recombine(best: Score, plans: list[Ints], harvests: list[Harvest], budget: Budget) -> Ints:
    """The best plan found among those districts. Nothing is proved: the list is not complete."""
    problem = best.problem
    objective = best.objective if best.is_feasible else np.inf
    pool = [Candidates.of_plan(plan) for plan in [best.plan, *plans]]
    for units in _clusters(best, np.random.default_rng(budget.seed)):
        sets = (
            None if budget.is_spent else complete_list(problem, objective, _LISTED_A_CLUSTER, units)
        )
        if sets is not None:
            pool.append(sets)
    if harvests and not budget.is_spent:
        best, is_done = _best_cover(best, pool, harvests, budget)
        if is_done:
            return best.plan
        pool.append(Candidates.of_plan(best.plan))
    if budget.is_spent:
        return best.plan
    start, objective = (best.plan, best.objective) if best.is_feasible else (None, np.inf)
    answer = solve_partition(
        problem, Candidates.union(pool), start, objective, budget, _MOST_CHOICES
    )
    return best.plan if answer.plan is None else best.or_better(answer.plan).plan


def best_cover(best: Score, plans: list[Ints], harvests: list[Harvest], budget: Budget) -> Ints:
    """As `recombine`, but quickly: by enumeration alone, and with no clusters."""
    pool = [Candidates.of_plan(plan) for plan in [best.plan, *plans]]
    return _best_cover(best, pool, harvests, budget)[0].plan


def _best_cover(
    best: Score, pool: list[Candidates], harvests: list[Harvest], budget: Budget
) -> tuple[Score, bool]:
    """The best plan that plain enumeration finds, and whether CP-SAT could find none better.

    Targets hardly change from plan to plan, so those of the best plan serve for all.
    """
    problem, form = best.problem, form_of(best.problem)
    sets = Candidates.union(pool + [Candidates(bits, len(problem.units)) for bits in harvests])
    seeks_balance = isinstance(form, Imbalance)  # where the relaxation is slow, and says little
    cutoff = best.objective if best.is_feasible and not seeks_balance else np.inf
    shortlist = shortlist_of(problem, sets, cutoff)
    kinds, choices = shortlist.kinds, shortlist.choices
    targets = best.target_min[kinds.examples][choices.kind]
    off = np.abs(choices.workload_min - targets) * (kinds.shares[choices.kind] > 0)
    if seeks_balance:
        most = _MORE_SQUARES * ((best.workload_min - best.target_min)[~best.oversize] ** 2).sum()
        choices = replace(choices, promise=off**2)[off**2 < most]
    else:
        most = cutoff - shortlist.bound if isinstance(form, SumOfCosts) else np.inf
        choices = choices[off <= (problem.tolerance + SLACK) * targets]
    work = _COVERING_WORK * budget.work
    covers, is_done = cheapest_covers(
        choices.sets.bits, sets.units, choices.kind, kinds.counts, choices.promise, most, work
    )
    districts = np.argsort(kinds.of_district, kind="stable")
    for rows in covers:
        by_kind = choices.sets[rows[np.argsort(choices.kind[rows], kind="stable")]]
        best = best.or_better(districts[by_kind.members().argmax(axis=0)])
    has_fixed_targets = shortlist.mean_min[0] == shortlist.mean_min[1]
    is_exact = isinstance(form, SumOfCosts) and has_fixed_targets and not problem.counts_moves
    return best, is_done and is_exact


def _clusters(best: Score, rng: np.random.Generator) -> Iterator[Ints]:
    """The units of neighbouring districts, few enough to list every district that they allow."""
    sizes = np.where(best.oversize, _UNITS_A_CLUSTER, [len(each) for each in best.members])
    beside = np.zeros((len(sizes), len(sizes)), dtype=bool)
    beside[tuple(best.plan[best.problem.units.links].T)] = True
    beside |= beside.T
    seen = set()
    for first in np.resize(np.argsort(-np.abs(best.deviation_pct), kind="stable"), _MOST_CLUSTERS):
        cluster = np.arange(len(sizes)) == first
        while True:
            fits = beside[cluster].any(axis=0) & (sizes + sizes[cluster].sum() <= _UNITS_A_CLUSTER)
            if not (fits & ~cluster).any():
                break
            cluster[rng.choice(np.flatnonzero(fits & ~cluster))] = True
        if cluster.sum() > 1 and cluster.tobytes() not in seen:
            seen.add(cluster.tobytes())
            yield np.flatnonzero(cluster[best.plan])
