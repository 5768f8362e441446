"""Sharing out the units of a district that is removed."""

from __future__ import annotations

from heapq import heappop, heappush

import numpy as np
from scipy.spatial import KDTree

from ...solvers.districting.score import Score
from ...solvers.shared.arrays import Ints
from ...solvers.shared.graphs import adjacency, within


def shared_out(score: Score, district: int, count: int) -> Ints:
    """The plan in which the others of the first `count` districts have taken this one's units.

    The lightest neighbour takes the unit at its border that is nearest to its middle, and so on.
    So each stays in one piece and in its zone. Ground that none reaches goes to the nearest.
    """
    problem, plan = score.problem, score.plan.copy()
    points, groups = problem.units.points, problem.rules.groups
    beside = adjacency(len(plan), within(problem.units.links, problem.zones))
    takers = [j for j in range(count) if j != district and len(score.members[j])]
    middles = {j: points[score.members[j]].mean(axis=0) for j in takers}
    borders: dict[int, list[tuple[float, int]]] = {j: [] for j in takers}
    load = score.workload_min.copy()
    with_travel = load[district] / (problem.service_min[plan == district].sum() or 1)

    def reach_out(taker: int, units: Ints) -> None:
        near = np.unique(beside[units].indices)
        for unit in near[plan[near] == district].tolist():
            heappush(borders[taker], (float(np.linalg.norm(points[unit] - middles[taker])), unit))

    for taker in takers:
        reach_out(taker, score.members[taker])
    while able := [j for j in takers if borders[j]]:
        taker = min(able, key=lambda j: load[j] / problem.shares[j])
        _, unit = heappop(borders[taker])
        if plan[unit] == district:
            units = np.array([unit])
            if groups is not None and groups[unit] >= 0:
                units = np.flatnonzero((groups == groups[unit]) & (plan == district))
            plan[units] = taker
            load[taker] += with_travel * problem.service_min[units].sum()
            reach_out(taker, units)
    left, placed = np.flatnonzero(plan == district), np.flatnonzero(np.isin(plan, takers))
    if left.size:
        plan[left] = plan[placed[KDTree(points[placed]).query(points[left])[1]]]
    return plan
