"""The data of a districting problem: all that the oversize rule needs to be worked out from."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

from ...common.goals import Goal
from ...common.i18n import short_list
from ...common.travel_models import TravelModel
from ..shared.arrays import Bools, Floats, Ints
from ..shared.graphs import members_of

# In tie-breaks every unit weighs at least this share of the mean, so that empty ones count too.
TIE_WEIGHT = 1e-6
_ROUND_CONSTANT = 0.75  # a round of n visits in an area A is about this many times √(A n) long


@dataclass(frozen=True, eq=False)
class Units:
    """The smallest areas, of which districts are made. Arrays hold one figure a unit."""

    names: list[str]
    care_min: Floats
    visits: Floats
    area_km2: Floats
    points: Floats  # (units, 3), km
    links: Ints  # (links, 2), each pair of neighbours once
    rows: Ints  # each unit's place in the layer's order, all different
    border_km: Floats | None = None  # one a link; without it, all borders count alike

    def __len__(self) -> int:
        return len(self.names)

    def listed(self, units: Iterable[int]) -> str:
        """The names of some units, as a short list for a message."""
        return short_list(self.names[unit] for unit in units)


@dataclass(frozen=True, eq=False)
class Travel:
    """How driving is estimated.

    `minutes` and `km`, where given, are symmetric tables that replace the straight line. The
    fields after them count only for rounds from a base, but `day_min` also turns work into people.
    """

    model: TravelModel = TravelModel.AREA
    days: float = 1.0
    speed_kmh: float = 50.0
    detour: float = 1.3
    minutes: Floats | None = None
    km: Floats | None = None
    pace: Floats | None = None  # with a table: the minutes for a straight km around each unit
    day_min: float = 480.0  # one person's working day
    stop_min: float = 3.0  # to park and walk, at each visit
    scale: float = 1.0  # of all driving, to match what the agency has observed

    @property
    def round_factor(self) -> float:
        """The period's daily rounds take this many minutes times √(km² × visits)."""
        return float(_ROUND_CONSTANT * np.sqrt(self.days) * 60 / self.speed_kmh)

    @property
    def minutes_per_straight_km(self) -> float:
        """The driving time for each km as the crow flies."""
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

    @property
    def group_members(self) -> list[Ints]:
        """The units of each group that must share a district."""
        return [] if self.groups is None else members_of(self.groups, self.groups.max() + 1)


@dataclass(frozen=True, eq=False)
class Reserved:
    """The district of a unit that is too heavy to share one."""

    unit: int
    members: Ints  # the unit and those that it encloses, in rising order
    district: int


@dataclass(frozen=True, eq=False)
class BaseProblem:
    """A problem in which no district is oversize but those in `settled`.

    Callers use `Problem`, which applies the oversize rule. Tolerance and allowance are fractions.
    The goal TRAVEL_THEN_BALANCE has two objectives in turn: without `travel_cap_min` it is total
    travel; with it, total deviation under that cap.
    """

    units: Units
    districts: int
    goal: Goal = Goal.COMPACT
    tolerance: float = 0.05
    travel: Travel = field(default_factory=Travel)
    rules: Rules = field(default_factory=Rules)
    indirect: float = 0.0  # records and meetings, as a fraction of care
    balance_weight: float = 0.5
    allowance: float = 0.1
    travel_cap_min: float | None = None
    team_sizes: Floats | None = None
    bases: Ints | None = None  # one a district: the unit that it must contain, or -1
    cities: Ints | None = None  # one a unit, or -1; they only weigh the choice of Dogan's seeds
    oversize_rule: bool = True
    settled: tuple[Reserved, ...] | None = None  # in place of what that rule would give
    shape_weight: float = 0.0  # for COMPACT: 1 % less border is worth about this many % of spread

    @cached_property
    def shares(self) -> Floats:
        """The size of each district's team, in proportion to which it takes workload."""
        return np.ones(self.districts) if self.team_sizes is None else self.team_sizes

    @cached_property
    def service_min(self) -> Floats:
        """Each unit's care with its indirect work: all of its workload but travel."""
        return self.units.care_min * (1 + self.indirect)

    @cached_property
    def border_km(self) -> Floats:
        """The length of the border along each link."""
        given = self.units.border_km
        return np.ones(len(self.units.links)) if given is None else given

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
        """Each unit's zone. Without that rule, all are in zone 0."""
        given = self.rules.zones
        return np.zeros(len(self.units), dtype=np.int64) if given is None else given

    @cached_property
    def weights(self) -> Floats:
        """What each unit counts for in compactness and in moves: its visits, if there are any."""
        return self.units.visits if self.units.visits.any() else np.ones(len(self.units))

    @cached_property
    def masses(self) -> Floats:
        """The weights for tie-breaks, in which no unit counts for nothing."""
        return self.weights + TIE_WEIGHT * self.weights.mean()

    @cached_property
    def reserved(self) -> tuple[Reserved, ...]:
        """The oversize districts that are settled so far."""
        return self.settled or ()

    @property
    def balanced_units(self) -> Bools:
        """Whether each unit is left to share out, being in no oversize district."""
        balanced = np.ones(len(self.units), dtype=bool)
        for each in self.reserved:
            balanced[each.members] = False
        return balanced

    @property
    def balanced_shares(self) -> Floats:
        """Each district's share of those units' workload: 0 for an oversize district."""
        shares = self.shares.copy()
        shares[[each.district for each in self.reserved]] = 0
        return shares

    @property
    def locks_with_oversize(self) -> Ints:
        """As `locks`, with the units of each oversize district locked to it too."""
        locks = self.locks.copy()
        for each in self.reserved:
            locks[each.members] = each.district
        return locks

    @property
    def counts_moves(self) -> bool:
        """Whether a rule or the goal counts the units that leave their current district."""
        counted = self.rules.max_moved is not None or self.goal.traits.uses_current_plan
        return counted and self.rules.current is not None

    @property
    def has_tolerance(self) -> bool:
        """Whether the goal keeps workloads within `tolerance` of their targets."""
        return self.goal.traits.has_tolerance

    @property
    def seeks_least_travel(self) -> bool:
        """Whether the objective is total travel, the first of TRAVEL_THEN_BALANCE's two."""
        return self.goal == Goal.TRAVEL_THEN_BALANCE and self.travel_cap_min is None

    def base_of(self, district: int) -> int:
        """The unit at which a district's team is based, or -1."""
        return -1 if self.bases is None else self.bases[district]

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
