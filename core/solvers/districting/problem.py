"""What is wanted. A plan is an array that gives each unit its district, counted from 0."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial.distance import cdist

from ...common.goals import Goal
from ...common.travel_models import TravelModel
from ..shared.arrays import Floats, Ints

if TYPE_CHECKING:
    from .oversize import Reserved

# A limit is met when it is passed by no more than this share of itself: rounding is no breach.
SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class Units:
    names: list[str]
    care_min: Floats
    visits: Floats
    area_km2: Floats
    points: Floats  # (units, 3), km
    links: Ints  # (links, 2), each pair of neighbours once
    rows: Ints  # each unit's place in the layer's order, all different

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True, eq=False)
class Travel:
    """`minutes` and `km`, where given, are symmetric tables that replace the straight line."""

    model: TravelModel = TravelModel.AREA
    days: float = 1.0
    speed_kmh: float = 50.0
    detour: float = 1.3
    minutes: Floats | None = None
    km: Floats | None = None

    @property
    def round_factor(self) -> float:
        """The period's daily rounds take this many minutes times √(km² × visits)."""
        return float(0.75 * np.sqrt(self.days) * 60 / self.speed_kmh)

    @property
    def minutes_per_straight_km(self) -> float:
        return self.detour * 60 / self.speed_kmh


@dataclass(frozen=True, eq=False)
class Further:
    """A further quantity to share out, within its own tolerance (a fraction)."""

    name: str
    amounts: Floats
    tolerance: float


@dataclass(frozen=True, eq=False)
class Rules:
    """The hard rules. In arrays with one number a unit, -1 means none."""

    contiguous: bool = True
    max_distance_km: float | None = None
    apart: Ints = field(default_factory=lambda: np.empty((0, 2), dtype=np.int64))
    zones: Ints | None = None
    groups: Ints | None = None
    locks: Ints | None = None
    further: tuple[Further, ...] = ()
    ceiling_min: float | None = None
    current: Ints | None = None  # a number from `districts` up is a district that closes
    max_moved: float | None = None  # the share of visits that may leave their current district


@dataclass(frozen=True, eq=False)
class Problem:
    """Tolerance and allowance are fractions.

    Goal 5 has two stages. Without `travel_cap_min` the objective is total travel; with it, total
    deviation under that cap.
    """

    units: Units
    districts: int
    goal: Goal = Goal.COMPACT
    tolerance: float = 0.05
    travel: Travel = field(default_factory=Travel)
    rules: Rules = field(default_factory=Rules)
    balance_weight: float = 0.5
    allowance: float = 0.1
    travel_cap_min: float | None = None
    team_sizes: Floats | None = None
    bases: Ints | None = None  # one a district: the unit that it must contain, or -1
    cities: Ints | None = None  # one a unit, or -1; they only weigh the choice of Dogan's seeds
    oversize_rule: bool = True
    settled: tuple[Reserved, ...] | None = None  # in place of what that rule would give

    @cached_property
    def shares(self) -> Floats:
        return np.ones(self.districts) if self.team_sizes is None else self.team_sizes

    @cached_property
    def locks(self) -> Ints:
        """The district that each unit must be in, by a lock or as a team's base, or -1."""
        given = self.rules.locks
        locks = np.full(len(self.units), -1) if given is None else given.copy()
        if self.bases is not None:
            locks[self.bases[self.bases >= 0]] = np.flatnonzero(self.bases >= 0)
        return locks

    @cached_property
    def zones(self) -> Ints:
        given = self.rules.zones
        return np.zeros(len(self.units), dtype=np.int64) if given is None else given

    @cached_property
    def weights(self) -> Floats:
        """What each unit counts for in compactness and in moves: its visits, if there are any."""
        return self.units.visits if self.units.visits.any() else np.ones(len(self.units))

    @cached_property
    def reserved(self) -> tuple[Reserved, ...]:
        """The districts that the oversize rule settles in advance."""
        from .oversize import reserve

        return reserve(self) if self.settled is None else self.settled

    def but(self, **changes: Any) -> Problem:
        """A variation that keeps this problem's oversize districts."""
        return replace(self, settled=self.reserved, **changes)

    def as_reported(self) -> Problem:
        """Goal 5 is judged by its deviation; but with no allowance, by its travel."""
        if self.seeks_least_travel and self.allowance > 0:
            return replace(self, travel_cap_min=np.inf)
        return self

    @property
    def has_tolerance(self) -> bool:
        return self.goal.traits.has_tolerance

    @property
    def seeks_least_travel(self) -> bool:
        return self.goal == Goal.TRAVEL_THEN_BALANCE and self.travel_cap_min is None

    def minutes(self, these: Ints, those: Ints) -> Floats:
        """The table of travel times from some units to some others."""
        if self.travel.minutes is not None:
            return self.travel.minutes[np.ix_(these, those)]
        return self._straight_km(these, those) * self.travel.minutes_per_straight_km

    def km(self, these: Ints, those: Ints) -> Floats:
        """The table of road distances from some units to some others."""
        if self.travel.km is not None:
            return self.travel.km[np.ix_(these, those)]
        return self._straight_km(these, those) * self.travel.detour

    def _straight_km(self, these: Ints, those: Ints) -> Floats:
        return cdist(self.units.points[these], self.units.points[those])
