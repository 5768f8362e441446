"""The figures of one district, given its units in rising order."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from scipy.spatial import KDTree

from ...common.travel_models import TravelModel
from ..shared.arrays import Floats, Ints
from .problem import Problem

_BLOCK_CELLS = 2_000_000


def workload_min(problem: Problem, members: Ints) -> float:
    return float(problem.units.care_min[members].sum()) + travel_min(problem, members)


def travel_min(problem: Problem, members: Ints) -> float:
    travel = problem.travel
    area, visits = problem.units.area_km2[members], problem.units.visits[members]
    if travel.model == TravelModel.NONE or len(members) == 0:
        return 0.0
    if travel.model == TravelModel.AREA:
        return float(travel.round_factor * np.sqrt(area.sum() * visits.sum()))
    if travel.model in (TravelModel.PAIRWISE, TravelModel.PAIRWISE_IN_ROW_ORDER):
        return _pairwise_min(problem, members)
    inside = travel.round_factor * np.sqrt(area * visits).sum()
    if travel.model == TravelModel.NEAREST_UNIT:
        return float(inside + travel.days * nearest_min(problem, members).sum())
    from .tour import short_tour  # the only figure that needs Numba

    tour = short_tour(problem.minutes(members, members), np.empty(len(members), dtype=np.int64))
    return float(inside + travel.days * tour)


def lone_workloads_min(problem: Problem) -> Floats:
    """The workload of each unit as a district of its own."""
    units, travel = problem.units, problem.travel
    if travel.model in (TravelModel.AREA, TravelModel.NEAREST_UNIT, TravelModel.TOUR):
        return units.care_min + travel.round_factor * np.sqrt(units.area_km2 * units.visits)
    return units.care_min


def nearest_min(problem: Problem, members: Ints) -> Floats:
    """For each unit, the minutes to the nearest other of `members`; 0 for a lone unit."""
    if len(members) < 2:
        return np.zeros(len(members))
    if problem.travel.minutes is None:
        points = problem.units.points[members]
        return KDTree(points).query(points, 2)[0][:, 1] * problem.travel.minutes_per_straight_km
    minutes = problem.minutes(members, members)
    np.fill_diagonal(minutes, np.inf)
    return minutes.min(axis=1)


def spread(problem: Problem, members: Ints, district: int) -> float:
    """Visits times squared distance to the centre: goal 0, before it is divided by all visits."""
    weights = problem.weights[members]
    if problem.travel.minutes is None:
        return inertia(problem.units.points[members], weights)
    base = -1 if problem.bases is None else problem.bases[district]
    centres = members if base < 0 else np.array([base])
    return float((problem.minutes(centres, members) ** 2 @ weights).min()) if len(members) else 0.0


def inertia(points: Floats, weights: Floats) -> float:
    if not weights.any():
        return 0.0
    return float(weights @ ((points - weights @ points / weights.sum()) ** 2).sum(axis=1))


def longest_trip_min(problem: Problem, members: Ints) -> float:
    return _largest(problem.minutes, _outskirts(problem, members, problem.travel.minutes))


def diameter_km(problem: Problem, members: Ints) -> float:
    return _largest(problem.km, _outskirts(problem, members, problem.travel.km))


def blocks(members: Ints, width: int) -> Iterator[Ints]:
    """`members` in runs small enough to build their rows of a table `width` wide."""
    size = max(1, _BLOCK_CELLS // max(width, 1))
    return (members[start : start + size] for start in range(0, len(members), size))


def _pairwise_min(problem: Problem, members: Ints) -> float:
    units, total = problem.units, 0.0
    for block in blocks(members, len(members)):
        if problem.travel.model == TravelModel.PAIRWISE:
            counted = problem.minutes(block, members) / 2
        else:
            counted = problem.minutes(block, members) * (
                units.rows[block, None] < units.rows[members]
            )
        total += units.visits[block] @ counted.sum(axis=1)
    return float(total)


def _largest(table: Callable[[Ints, Ints], Floats], members: Ints) -> float:
    return max((float(table(b, members).max()) for b in blocks(members, len(members))), default=0.0)


def _outskirts(problem: Problem, members: Ints, table: Floats | None) -> Ints:
    """The units that can be an end of the longest straight line."""
    if table is not None or len(members) < 64:
        return members
    points = problem.units.points[members]
    radius = np.linalg.norm(points - (points.min(axis=0) + points.max(axis=0)) / 2, axis=1)
    known = np.linalg.norm(points - points[radius.argmax()], axis=1).max()
    return members[radius + radius.max() >= known * (1 - 1e-9)]
