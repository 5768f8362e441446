"""How a task anneals. Recipes are drawn at random within ranges: no one suits all maps."""

from __future__ import annotations

import numpy as np

from ....common.goals import Goal
from ..problem import Problem
from .v_cycle import Candidate, Recipe

Dials = dict[str, float]

_SOME_UNITS, _MANY_UNITS = 25, 100  # in a district
_SHAPE = 0.2  # 1 % more border costs as much as this many per cent more spread


def draw_recipe(
    problem: Problem, parent: Candidate, work: float, rng: np.random.Generator, *, gentle: bool
) -> Recipe:
    """A `gentle` recipe refines the parent's borders; any other melts them first."""

    def between(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    dials = {"swaps": 0.3, "redraws": 0.03, "stiffness": between(0.3, 3), "band_min": np.inf}
    dials |= _aim(problem, parent, rng)
    if "cut" in dials and "spread" not in dials:
        hot, warm, cool, cold = between(0.5, 1), between(0.35, 0.6), 0.3, 0.12
        dials |= {"swaps": 0.08, "stiffness": between(0.03, 1.5)}
    elif "squared_deviation" in dials:
        hot, warm, cool, cold = between(0.05, 0.6), between(0.01, 0.1), 0.01, between(0.001, 0.01)
        dials["swaps"] = 0.6
        # Among many units, borders hold moves far smaller than the typical one. Work at the size
        # of what is left to balance.
        typical = problem.units.care_min.mean()
        left = (_largest_deviation(problem, parent) / typical) ** 2 + 1e-12
        if len(parent.plan) > _SOME_UNITS * problem.districts and left < 1 and rng.random() < 0.6:
            hot = left * between(0.3, 30)
            return Recipe(dials, work, hot, hot, hot, hot / 300, np.inf)
    else:
        hot, warm, cool, cold = between(1, 6), between(0.15, 0.6), 0.1, 0.007
    return Recipe(dials, work, warm if gentle else hot, warm, cool, cold, between(6, 30))


def _aim(problem: Problem, parent: Candidate, rng: np.random.Generator) -> Dials:
    """The prices of a task: mostly the goal's, and at times those of what else the rank holds."""
    districts, largest = parent.state.districts, _largest_deviation(problem, parent)
    compact = {"spread": 1.0, "smoothing": rng.uniform(0, 0.5)}
    if len(parent.plan) > _MANY_UNITS * problem.districts:
        # Visits say little about the shape of empty land, so there borders have a price too.
        spread = parent.rank[3 if problem.goal == Goal.COMPACT else 4] * problem.weights.sum()
        compact["cut"] = _SHAPE * spread / max(parent.state.totals[0].cut, 1)
    balance = {"squared_deviation": 1.0, "smoothing": rng.uniform(0, 0.3)}
    trips = {
        "long_trips": 1.0,
        "per_trip": 1 / (districts.trip_min.max() + 1e-9),
        "smoothing": rng.uniform(0, 0.5),
    }
    draw = rng.random()
    if problem.has_tolerance:
        band = {"band_share": problem.tolerance, "band_min": 0.0}
        if parent.rank[1] > 0 and draw < 0.3:
            return balance
        if problem.goal == Goal.CUT_BORDERS:
            return {"cut": 1.0} | band
        return (trips if problem.goal == Goal.LONGEST_TRIP and draw < 0.8 else compact) | band
    if problem.seeks_least_travel:
        return {"travel": 1.0, "smoothing": rng.uniform(0, 0.2)} if draw < 0.9 else compact
    if problem.goal == Goal.BALANCE_AND_TRIP and draw < 0.8:
        weight = max(problem.balance_weight, 1e-6)
        fair = (1 - weight) / weight * districts.trip_min.max() / 12
        return (trips if draw < 0.6 else compact) | {"band_min": fair * rng.lognormal(0, 1)}
    if draw > 0.9 or largest < 1e-9:
        return compact | {"band_min": largest}
    return balance


def _largest_deviation(problem: Problem, parent: Candidate) -> float:
    balanced = np.ones(problem.districts, dtype=bool)
    balanced[[each.district for each in problem.reserved]] = False
    workloads, shares = parent.state.districts.workload_min[balanced], problem.shares[balanced]
    return float(np.abs(workloads - shares * workloads.sum() / shares.sum()).max())
