"""The visits of one district's day, and the time that it takes to drive between them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..districting.figures import Figures
from ..districting.problem import Problem, Travel
from ..districting.rounds import DistrictRounds
from ..shared.arrays import Floats, Ints
from ..shared.driving import Places, Roads, RoadTable


def around_base(figures: Figures, district: int) -> tuple[Ints, Floats]:
    """The units at whose weighted mean a district's rounds start, as they do in the estimate."""
    problem, members = figures.problem, figures.members[district]
    if (unit := problem.base_of(district)) < 0:
        if problem.travel.minutes is None:
            return members, problem.masses[members]
        unit = members[DistrictRounds(problem, members, -1).from_centre_min.argmin()]
    return np.array([unit]), np.ones(1)


def base_of(figures: Figures, district: int) -> Places:
    """That place. Its unit counts only with a travel table, and then there is only one."""
    units, weights = around_base(figures, district)
    point = np.average(figures.problem.units.points[units], axis=0, weights=weights)
    return Places(units[:1], point[None])


def roads_of(travel: Travel, centres: Floats) -> Roads:
    """The roads of a travel estimate, for units with those centres."""
    if travel.minutes is None or travel.pace is None:
        return Roads(travel.minutes_per_straight_km)
    return Roads(travel.minutes_per_straight_km, RoadTable(centres, travel.minutes, travel.pace))


def driving_min(problem: Problem, these: Places, those: Places) -> Floats:
    """The driving between places, whose arrays are broadcast against each other."""
    travel = problem.travel
    return travel.scale * roads_of(travel, problem.units.points).driving_min(these, those)


@dataclass(frozen=True, eq=False)
class Visits:
    """The visits to make from one base on one day."""

    problem: Problem
    base: Places
    places: Places

    def __len__(self) -> int:
        return len(self.places.units)

    @cached_property
    def stay_min(self) -> Floats:
        """How long each takes: care, indirect work, parking and walking."""
        problem, units = self.problem, self.places.units
        return problem.service_min[units] / problem.units.visits[units] + problem.travel.stop_min

    @cached_property
    def trip_min(self) -> Floats:
        """The way to each from the base, and back."""
        return 2 * driving_min(self.problem, self.base, self.places)

    def table_min(self, chosen: Ints) -> Floats:
        """The driving between the base, which comes first, and some of the visits."""
        units = np.append(self.base.units, self.places.units[chosen])
        points = np.vstack([self.base.points, self.places.points[chosen]])
        rows = Places(units[:, None], points[:, None])
        return driving_min(self.problem, rows, Places(units, points))
