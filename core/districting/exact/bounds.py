"""Lower bounds that need no solver."""

from __future__ import annotations

import numpy as np

from ..problem import Goal, Problem
from ..workload import lone_workloads_min
from .limits import Limits, Teams, unit_workloads_min


def simple_bound(problem: Problem, objective: float) -> float:
    teams = Teams.of(problem)
    limits = Limits.of(problem, teams, objective)
    if problem.goal == Goal.COMPACT:
        return _spread_bound(problem, teams, limits)
    if limits.is_a_sum or problem.goal == Goal.LONGEST_TRIP:
        return 0.0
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


def _spread_bound(problem: Problem, teams: Teams, limits: Limits) -> float:
    """Every visit shares its district with many others, which at best are the nearest ones.

    A district's mean squared distance to its centre is half that between two of its visits.
    """
    units = np.flatnonzero(teams.shared & (problem.weights > 0))
    if problem.travel.minutes is not None or len(units) == 0:
        return 0.0
    weights, most_min = problem.weights[units], unit_workloads_min(problem)[1]
    needed = limits.workload_min(teams.shares, limits.mean_min)[0][teams.shares > 0].min()
    needed -= most_min[teams.shared & (problem.weights == 0)].sum()
    # The fewest visits that can make up the least workload: those with most workload each.
    order = np.argsort(-most_min[units] / weights)
    fewest = np.interp(
        needed, np.cumsum([0, *most_min[units][order]]), np.cumsum([0, *weights[order]])
    )
    if fewest <= 0:
        return 0.0
    squares = (problem.minutes(units, units) / problem.travel.minutes_per_straight_km) ** 2
    nearest = np.argsort(squares, axis=1)
    taken = np.diff(np.minimum(weights[nearest].cumsum(axis=1), fewest), axis=1, prepend=0)
    means = (taken * np.take_along_axis(squares, nearest, axis=1)).sum(axis=1) / fewest
    return float(weights @ means / 2 / problem.weights.sum() * (1 - 1e-9))
