"""A better plan from the districts of many, and from every way to redraw a few neighbours."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...shared.arrays import Ints
from ...shared.cp_sat import Budget
from ..score import Score
from .candidates import Candidates
from .covering import best_cover
from .partition import solve_partition
from .prove import complete_list

_MOST_CHOICES = 2500
_MOST_CLUSTERS = 24
_LISTED_A_CLUSTER = 20_000
_UNITS_A_CLUSTER = 22


def recombine(best: Score, plans: list[Ints], harvests: list[Candidates], budget: Budget) -> Ints:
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
        best, is_final = best_cover(best, Candidates.union(pool + harvests), budget)
        if is_final:
            return best.plan
        pool.append(Candidates.of_plan(best.plan))
    if budget.is_spent:
        return best.plan
    start, objective = (best.plan, best.objective) if best.is_feasible else (None, np.inf)
    answer = solve_partition(
        problem, Candidates.union(pool), start, objective, budget, _MOST_CHOICES
    )
    return best.plan if answer.plan is None else best.or_better(answer.plan).plan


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
