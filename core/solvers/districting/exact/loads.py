"""A district's workload between two sums over its units, given the place of its centre."""

from __future__ import annotations

from typing import NamedTuple, assert_never

import numpy as np

from ....common.travel_models import TravelModel
from ...shared.arrays import Floats
from .. import rounds
from ..problem import Problem
from ..score import Score
from .cutoffs import Cutoffs, DistrictKinds
from .travel import unit_workloads_min

_NARROWINGS, _LEVELS_OF_DRIVING = 12, 1000
_LEAST_SLOPE = 1e-3  # of a district's workload for each visit


class Loads(NamedTuple):
    """What the workloads of a valid plan lie between, if it is no more spread than one in hand.

    A district has at least the sum of its units' `low`. It has at most that of their
    `fixed + up * rising + down * (falling + far * squared distance)`, from any point, or with a
    table from any of its units. That holds for each pair of `slopes` of its kind.
    """

    low: Floats
    fixed: Floats
    rising: Floats
    falling: Floats  # (kinds, units)
    far: Floats  # (kinds, units)
    slopes: Floats  # (kinds, districts, 2): up and down, tight for that district in hand
    total_min: float  # the most that the districts have in all, but for the oversize ones

    def limits(self, problem: Problem, kinds: DistrictKinds) -> tuple[Floats, Floats]:
        """The least and the most workload of each kind."""
        totals = self.low[problem.balanced_units].sum(), self.total_min
        mean = totals[0] / kinds.total_share, totals[1] / kinds.total_share
        return Cutoffs.of(problem, kinds, np.inf).workload_min(kinds.shares, mean)


def loads_near(best: Score, kinds: DistrictKinds) -> Loads:
    """The loads, made tight for plans that are like the one in hand."""
    problem, units = best.problem, best.problem.units
    low, high = unit_workloads_min(problem)
    none, flat = (
        np.zeros((len(kinds.counts), len(low))),
        np.zeros((len(kinds.counts), problem.districts, 2)),
    )
    plain = Loads(low, high, none[0], none, none, flat, high[problem.balanced_units].sum())
    match problem.travel.model:
        case TravelModel.AREA:  # a geometric mean is at most the arithmetic one
            ratio = np.sqrt((best.total(units.visits) + 1e-9) / (best.total(units.area_km2) + 1e-9))
            slopes = flat + problem.travel.round_factor / 2 * np.column_stack([ratio, 1 / ratio])
            return plain._replace(
                fixed=problem.service_min,
                rising=units.area_km2,
                falling=none + units.visits,
                slopes=slopes,
            )
        case TravelModel.ROUNDS:
            return _rounds(best, kinds, plain) if units.visits.any() else plain
        case (
            TravelModel.NONE
            | TravelModel.NEAREST_UNIT
            | TravelModel.PAIRWISE
            | TravelModel.PAIRWISE_IN_ROW_ORDER
            | TravelModel.TOUR
        ):
            return plain
        case _:
            assert_never(problem.travel.model)


def _rounds(best: Score, kinds: DistrictKinds, plain: Loads) -> Loads:
    """The driving beyond the fixed minutes grows with the visits' squared minutes from the base."""
    problem, travel, shared = best.problem, best.problem.travel, best.problem.balanced_units
    masses, own, fixed = problem.masses, rounds.own_squares(problem), plain.low
    loads = plain._replace(low=fixed + _least_trips_min(problem))
    least = loads.limits(problem, kinds)[0]
    if travel.minutes is None:
        pace = travel.minutes_per_straight_km**2
        widest = pace * (np.ptp(problem.units.points, axis=0) ** 2).sum()
    else:
        pace, widest = 1.0, travel.minutes.max() ** 2
    to_centres = pace * best.spread * problem.weights.sum() + masses[shared] @ own[shared]
    to_centres += (masses - problem.weights).sum() * widest
    ups = np.maximum(best.workload_min - best.total(fixed), _LEAST_SLOPE * best.workload_min)
    ups /= 2 * best.total(masses)
    falling, far, slopes = plain.falling.copy(), plain.far.copy(), plain.slopes.copy()
    to_offices = np.zeros(len(own))  # with no table, the spread says nothing of the way to a base
    for kind in np.flatnonzero(kinds.shares > 0):
        falling[kind], reach, in_all = masses * own, widest + own.max(), to_centres
        if (base := problem.base_of(kinds.examples[kind])) < 0:
            far[kind] = masses * pace
        else:
            squares = own + problem.minutes(np.array([base]), np.arange(len(own)))[0] ** 2
            falling[kind], reach = masses * squares, squares.max()
            if travel.minutes is None:
                in_all, to_offices = falling[kind].sum(), np.maximum(to_offices, falling[kind])
        downs = _downs(problem, least[kind], reach, in_all, ups)
        if downs is None:
            return loads
        slopes[kind] = np.column_stack([ups, downs])
    squares_in_all = to_centres + to_offices[shared].sum()
    driving = ups * masses[shared].sum() + slopes[:, :, 1].max(axis=0) * squares_in_all
    total = min(fixed[shared].sum() + driving.min(), plain.total_min)
    return Loads(loads.low, fixed, masses, falling, far, slopes, total)


def _least_trips_min(problem: Problem) -> Floats:
    """What trips out and back add at least for each unit: a root mean square is above the mean."""
    visits, travel = problem.units.visits, problem.travel
    seen, ties = visits > 0, (problem.masses - visits).sum()
    a_visit = (rounds.fixed_min(problem)[seen] / visits[seen]).min() / (
        1 + ties / visits[seen].min()
    )
    trips = rounds.round_trip_min(travel, rounds.own_squares(problem))
    return np.asarray(a_visit * visits * trips / travel.day_min)


def _downs(
    problem: Problem, least_min: float, reach: float, in_all: float, ups: Floats
) -> Floats | None:
    """For each `up`, a `down` such that no district drives over up × mass + down × squares.

    The squares are its masses times their squared minutes from its base: at most `in_all`, and
    `reach` on average. With their root mean s, it drives at most `rate` × s. So much driving takes
    a large s, and the rest of its workload takes a certain mass. What holds for a district of
    `least_min` holds for a heavier one, whose mass grows at least in step. None if next to nothing
    but driving could fill a district.
    """
    travel, shared = problem.travel, problem.balanced_units
    fixed, masses = rounds.fixed_min(problem)[shared], problem.masses[shared]
    order = np.argsort(-fixed / masses, kind="stable")[: np.count_nonzero(fixed)]
    fixed, masses = (np.append(0, each[order].cumsum()) for each in (fixed, masses))
    for _ in range(_NARROWINGS):
        trip = rounds.round_trip_min(travel, reach)
        left = travel.day_min - min(trip, rounds.LONGEST_TRIP_SHARE * travel.day_min)
        on_site = min(least_min / (1 + trip / left), least_min - trip * travel.days)
        least_fixed = on_site - travel.days * rounds.EDGE * travel.scale * reach**0.5
        if (least_mass := np.interp(least_fixed, fixed, masses)) <= 0:
            return None
        reach = min(reach, in_all / least_mass)
    most = least_min - least_fixed + 1e-9 * least_min
    levels = np.geomspace(min(ups.min() * least_mass, most) + 1e-300, most, _LEVELS_OF_DRIVING)
    a_mass = levels / np.maximum(np.interp(least_min - levels, fixed, masses), least_mass)
    made = max(least_min / travel.day_min, travel.days)
    rate = travel.scale * (rounds.EDGE * travel.days + rounds.ROUND_TRIP * made)
    downs = (a_mass[1:] - ups[:, None]).clip(0) * (rate / levels[:-1]) ** 2
    return np.asarray(downs.max(axis=1))
