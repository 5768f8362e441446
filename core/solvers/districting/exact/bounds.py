"""A lower bound on imbalance that needs no solver."""

from __future__ import annotations

from ....common.goals import Goal
from ..problem import Problem
from ..workload import lone_workloads_min
from .limits import DistrictKinds, Limits


def simple_bound(problem: Problem, objective: float) -> float:
    if problem.has_tolerance or problem.seeks_least_travel:
        return 0.0
    teams = DistrictKinds.of(problem)
    limits = Limits.of(problem, teams, objective)
    # The district of the heaviest unit is at least this far above its target.
    heaviest = lone_workloads_min(problem)[teams.shared].max()
    above = max(heaviest - teams.shares.max() * limits.mean_min[1] * (1 + 1e-12), 0.0)
    others = max(teams.counts[teams.shares > 0].sum() - 1, 1)
    factors = {
        Goal.RANGE: 1 + 1 / others,
        Goal.LARGEST_DEVIATION: 1.0,
        Goal.BALANCE_AND_TRIP: problem.balance_weight,
    }
    return float(above * factors.get(problem.goal, 2.0))
