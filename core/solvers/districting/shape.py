"""The price of a km of border, which keeps a district from hooking round another."""

from __future__ import annotations

import numpy as np

from ...common.goals import Goal
from .base_problem import BaseProblem
from .workload import bisected, own_spread


def border_price(problem: BaseProblem) -> float:
    """The price at which a plain plan's borders cost `shape_weight` times its spread.

    That plan is the map cut in two again and again. It depends on the problem alone, so all plans
    are judged by one price, and the same weight suits a town and a country.
    """
    if problem.goal != Goal.COMPACT or problem.shape_weight == 0:
        return 0.0
    plan, spread = np.full(len(problem.units), -1), 0.0
    shared = np.flatnonzero(problem.balanced_units)
    for district, members in enumerate(
        bisected(problem, shared, int((problem.balanced_shares > 0).sum()))
    ):
        plan[members] = district
        spread += own_spread(problem, members)
    ends = plan[problem.units.links]
    km = problem.border_km[(ends[:, 0] != ends[:, 1]) & (ends.min(axis=1) >= 0)].sum()
    return float(problem.shape_weight * spread / problem.weights.sum() / km) if km else 0.0
