"""The figures of one district, travel among them, given its units in rising order."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import assert_never

import numpy as np
from scipy.spatial import KDTree

from ...common.travel_models import TravelModel
from ..shared.arrays import Floats, Ints
from . import rounds
from .base_problem import BaseProblem

_BLOCK_CELLS = 2_000_000  # of a table of distances, built at one time
_SAMPLED_UNITS = 2000
_FEW_UNITS = 64  # below this, trying every pair is quicker than looking for the outskirts


def workload_min(problem: BaseProblem, members: Ints, base: int = -1) -> float:
    """A district's care, indirect work and travel together."""
    return float(problem.service_min[members].sum()) + travel_min(problem, members, base)


def travel_min(problem: BaseProblem, members: Ints, base: int = -1) -> float:
    """The travel of one district, whose team may have a base. Both solvers are held to this."""
    if len(members) == 0:
        return 0.0
    travel = problem.travel
    area, visits = problem.units.area_km2[members], problem.units.visits[members]
    match travel.model:
        case TravelModel.NONE:
            return 0.0
        case TravelModel.AREA:
            return float(travel.round_factor * np.sqrt(area.sum() * visits.sum()))
        case TravelModel.PAIRWISE:
            return _pairwise_min(problem, members, in_row_order=False)
        case TravelModel.PAIRWISE_IN_ROW_ORDER:
            return _pairwise_min(problem, members, in_row_order=True)
        case TravelModel.ROUNDS:
            return rounds.DistrictRounds(problem, members, base).travel_min
        case TravelModel.NEAREST_UNIT:
            between = nearest_min(problem, members).sum()
        case TravelModel.TOUR:
            between = _tour_min(problem, members)
        case _:
            assert_never(travel.model)
    return float(travel.round_factor * np.sqrt(area * visits).sum() + travel.days * between)


def lone_workloads_min(problem: BaseProblem) -> Floats:
    """The workload of each unit as a district of its own."""
    least = least_workloads_min(problem)
    if not problem.travel.model.traits.starts_at_base:
        return least
    own = rounds.own_squares(problem)
    return rounds.rounds_workload_min(problem.travel, least, problem.units.visits, own, own)


def least_workloads_min(problem: BaseProblem) -> Floats:
    """For each unit an amount, below whose sum no district's workload is. Proofs rest on it."""
    units, travel = problem.units, problem.travel
    match travel.model:
        case TravelModel.NONE | TravelModel.PAIRWISE | TravelModel.PAIRWISE_IN_ROW_ORDER:
            return problem.service_min
        case TravelModel.AREA | TravelModel.NEAREST_UNIT | TravelModel.TOUR:
            inside = travel.round_factor * np.sqrt(units.area_km2 * units.visits)
            return problem.service_min + inside
        case TravelModel.ROUNDS:
            return rounds.fixed_min(problem)
        case _:
            assert_never(travel.model)


def fixed_workloads_min(problem: BaseProblem) -> Floats:
    """The part of a district's workload that each unit brings, whatever the other units are."""
    match problem.travel.model:
        case (
            TravelModel.NONE
            | TravelModel.AREA
            | TravelModel.PAIRWISE
            | TravelModel.PAIRWISE_IN_ROW_ORDER
        ):
            return problem.service_min
        case TravelModel.NEAREST_UNIT | TravelModel.TOUR | TravelModel.ROUNDS:
            return least_workloads_min(problem)
        case _:
            assert_never(problem.travel.model)


def expected_total_min(problem: BaseProblem, members: Ints, districts: int) -> float:
    """About what `members` add up to in that many compact districts, before any plan exists."""
    alone = float(least_workloads_min(problem)[members].sum())
    match problem.travel.model:
        case TravelModel.NONE | TravelModel.AREA:
            return workload_min(problem, members)
        case TravelModel.NEAREST_UNIT | TravelModel.TOUR:
            return alone + problem.travel.days * float(nearest_min(problem, members).sum())
        case TravelModel.PAIRWISE | TravelModel.PAIRWISE_IN_ROW_ORDER:
            # Each of k districts holds fewer pairs than the whole, and they lie √k times closer.
            sample = members[:: -(-len(members) // _SAMPLED_UNITS)]
            whole = travel_min(problem, sample) * (len(members) / len(sample)) ** 2
            kept = (len(members) / districts - 1) / max(len(members) - 1, 1)
            return float(alone + whole * kept / np.sqrt(districts))
        case TravelModel.ROUNDS:
            return sum(
                workload_min(problem, each) for each in bisected(problem, members, districts)
            )
        case _:
            assert_never(problem.travel.model)


def bisected(problem: BaseProblem, members: Ints, districts: int) -> list[Ints]:
    """`members` in that many compact sets of about equal care, cut in two again and again."""
    if districts < 2 or len(members) < 2:
        return [members]
    points = problem.units.points[members]
    points = points - points.mean(axis=0)
    longest_axis = np.linalg.eigh(points.T @ points)[1][:, -1]
    along = points @ (longest_axis * np.sign(longest_axis[np.abs(longest_axis).argmax()]))
    in_line, first = members[np.argsort(along, kind="stable")], districts // 2
    care = problem.units.care_min[in_line].cumsum()
    cut = np.abs(care[:-1] - care[-1] * first / districts).argmin() + 1
    return [
        *bisected(problem, np.sort(in_line[:cut]), first),
        *bisected(problem, np.sort(in_line[cut:]), districts - first),
    ]


def nearest_min(problem: BaseProblem, members: Ints) -> Floats:
    """For each unit, the minutes to the nearest other of `members`; 0 for a lone unit."""
    if len(members) < 2:
        return np.zeros(len(members))
    if problem.travel.minutes is None:
        points = problem.units.points[members]
        return KDTree(points).query(points, 2)[0][:, 1] * problem.travel.minutes_per_straight_km
    nearest = (
        np.where(each[:, None] == members, np.inf, problem.minutes(each, members)).min(axis=1)
        for each in blocks(members, len(members))
    )
    return np.concatenate(list(nearest))


def spread(problem: BaseProblem, members: Ints, district: int) -> float:
    """Visits times squared distance to the centre: `Figures.spread` before it is divided.

    With a travel table the centre is the team's base, or else the best of the district's units.
    """
    base, minutes = problem.base_of(district), problem.travel.minutes
    if minutes is None or base < 0:
        return own_spread(problem, members)
    return float(minutes[base, members] ** 2 @ problem.weights[members])


def own_spread(problem: BaseProblem, members: Ints) -> float:
    """As `spread`, for a district with no base."""
    weights = problem.weights[members]
    if problem.travel.minutes is None:
        return inertia(problem.units.points[members], weights)
    sums = (problem.minutes(each, members) ** 2 @ weights for each in blocks(members, len(members)))
    return min((float(each.min()) for each in sums), default=0.0)


def inertia(points: Floats, weights: Floats) -> float:
    """The weighted sum of the points' squared distances from their weighted mean."""
    if not weights.any():
        return 0.0
    return float(weights @ ((points - weights @ points / weights.sum()) ** 2).sum(axis=1))


def longest_trip_min(problem: BaseProblem, members: Ints) -> float:
    """The longest driving time between two of a district's units."""
    return _largest(problem.minutes, _outskirts(problem, members, problem.travel.minutes))


def diameter_km(problem: BaseProblem, members: Ints) -> float:
    """The longest road distance between two of a district's units."""
    return _largest(problem.km, _outskirts(problem, members, problem.travel.km))


def blocks(members: Ints, width: int) -> Iterator[Ints]:
    """`members` in runs small enough to build their rows of a table `width` wide."""
    size = max(1, _BLOCK_CELLS // max(width, 1))
    return (members[start : start + size] for start in range(0, len(members), size))


def _tour_min(problem: BaseProblem, members: Ints) -> float:
    from .tour import loop_length, short_tour  # the only figure that needs Numba

    size = loop_length(len(members))
    loops = (members[start : start + size] for start in range(0, len(members) - 1, size - 1))
    return sum(short_tour(problem.minutes(each, each), each.astype(np.int64)) for each in loops)


def _pairwise_min(problem: BaseProblem, members: Ints, *, in_row_order: bool) -> float:
    units, total = problem.units, 0.0
    for block in blocks(members, len(members)):
        counted = units.rows[block, None] < units.rows[members] if in_row_order else 0.5
        total += units.visits[block] @ (problem.minutes(block, members) * counted).sum(axis=1)
    return float(total)


def _largest(table: Callable[[Ints, Ints], Floats], members: Ints) -> float:
    return max((float(table(b, members).max()) for b in blocks(members, len(members))), default=0.0)


def _outskirts(problem: BaseProblem, members: Ints, table: Floats | None) -> Ints:
    """The units that can be an end of the longest straight line."""
    if table is not None or len(members) < _FEW_UNITS:
        return members
    points = problem.units.points[members]
    radius = np.linalg.norm(points - (points.min(axis=0) + points.max(axis=0)) / 2, axis=1)
    known = np.linalg.norm(points - points[radius.argmax()], axis=1).max()
    return members[radius + radius.max() >= known * (1 - 1e-9)]
