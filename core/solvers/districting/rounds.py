"""Rounds from a base: the travel of a district whose staff drive out, visit and come back.

It is a continuous approximation after Daganzo (1984). Driving between visits follows Beardwood,
Halton and Hammersley's √(area × visits), unit by unit, with a term for the district's edge. Each
round adds a trip out and back, and there are as many rounds as the work fills working days.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ..shared.arrays import Floats, Ints
from .base_problem import BaseProblem, Travel

# Fitted to routed days of seven maps. `bench_rounds.py fit` tries them on other days of those.
BETWEEN_VISITS = 0.56  # times √(area × visits), each day
EDGE = 1.3  # times the visits' distance from their centre, each day
ROUND_TRIP = 1.85  # times their distance from the base, each round. Both are root mean squares
# A trip out and back takes at most this share of a day from the visits. Beyond it the number of
# rounds stops growing, so that the search has a finite figure to steer away from.
LONGEST_TRIP_SHARE = 0.8

_ALL = slice(None)


def fixed_min(problem: BaseProblem, units: Ints | slice = _ALL) -> Floats:
    """Each unit's care, indirect work, stops, and driving between its own visits."""
    travel, visits = problem.travel, problem.units.visits[units]
    km = BETWEEN_VISITS * np.sqrt(travel.days * problem.units.area_km2[units] * visits)
    driving = travel.scale * _pace(travel, units) * km
    return problem.service_min[units] + travel.stop_min * visits + driving


def own_squares(problem: BaseProblem, units: Ints | slice = _ALL) -> Floats:
    """The mean squared minutes from each unit's centre to its visits, were it a disc."""
    return _pace(problem.travel, units) ** 2 * problem.units.area_km2[units] / (2 * np.pi)


def round_trip_min(travel: Travel, base_squares: Any) -> Any:
    """The trip out and back, for visits at that mean squared time from the base."""
    return ROUND_TRIP * travel.scale * np.sqrt(base_squares)


def rounds_workload_min(
    travel: Travel, fixed: Any, visits: Any, centre_squares: Any, base_squares: Any
) -> Any:
    """The workload of one district or of many, from the sums and means over their units.

    The squares are the visits' mean squared minutes from the district's centre and from its base.
    """
    days_out = np.minimum(visits, travel.days)  # each takes a round, however little it holds
    on_site = fixed + days_out * EDGE * travel.scale * np.sqrt(centre_squares)
    trip = round_trip_min(travel, base_squares)
    left = travel.day_min - np.minimum(trip, LONGEST_TRIP_SHARE * travel.day_min)
    return np.where(visits > 0, on_site + trip * np.maximum(on_site / left, days_out), fixed)


class DistrictRounds:
    """The rounds of one district. `base` is a unit, or -1 for the district's centre.

    The centre is that of the visits or, with a travel table, the unit nearest to them all.
    """

    def __init__(self, problem: BaseProblem, members: Ints, base: int) -> None:
        self._problem, self._members, self._base = problem, members, base
        self._masses = problem.masses[members]

    @cached_property
    def from_centre_min(self) -> Floats:
        """The time from the centre to each unit, before any scaling."""
        problem, members = self._problem, self._members
        if problem.travel.minutes is not None:
            minutes = problem.minutes(members, members)
            return minutes[(minutes**2 @ problem.weights[members]).argmin()]
        points = problem.units.points[members]
        km = np.linalg.norm(points - self._masses @ points / self._masses.sum(), axis=1)
        return np.asarray(km * problem.travel.minutes_per_straight_km)

    @cached_property
    def from_base_min(self) -> Floats:
        """The time from the base to each unit, before any scaling."""
        if self._base < 0:
            return self.from_centre_min
        return self._problem.minutes(np.array([self._base]), self._members)[0]

    @property
    def trip_min(self) -> float:
        """The trip out and back of a typical round."""
        return float(round_trip_min(self._problem.travel, self._mean_squares(self.from_base_min)))

    @property
    def travel_min(self) -> float:
        """All its driving and stops over the period."""
        problem, members = self._problem, self._members
        workload = rounds_workload_min(
            problem.travel,
            fixed_min(problem, members).sum(),
            problem.units.visits[members].sum(),
            self._mean_squares(self.from_centre_min),
            self._mean_squares(self.from_base_min),
        )
        return float(workload - problem.service_min[members].sum())

    def _mean_squares(self, minutes: Floats) -> float:
        problem, members = self._problem, self._members
        # As in the search, which keeps masses for straight lines and weights for a table.
        weights = self._masses if problem.travel.minutes is None else problem.weights[members]
        total = weights @ minutes**2 + self._masses @ own_squares(problem, members)
        return float(total / self._masses.sum())


def _pace(travel: Travel, units: Ints | slice) -> Floats | float:
    return travel.minutes_per_straight_km if travel.pace is None else travel.pace[units]
