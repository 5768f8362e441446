"""The settings that describe a districting problem."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from ...common.goals import Goal
from ...common.travel_models import TravelModel
from ...interface.settings import Settings
from ...solvers.districting.problem import Travel
from ...solvers.shared.options import Solver
from ..territory.settings import TerritorySettings


@dataclass(frozen=True, kw_only=True)
class CareSettings(Settings):
    """The fields that hold the units' demand."""

    care_field: str | None
    care_fields: list[str] | None = None  # one a period
    staff_fields: list[str] | None = None  # one a kind of staff
    visits_field: str | None
    visit_minutes: float
    days: float
    access_field: str | None
    empty_as_zero: bool


@dataclass(frozen=True, kw_only=True)
class TractSettings(Settings):
    """The finer layer into which heavy units may be split."""

    tracts: pd.DataFrame | None = None
    tract_weight_field: str | None = None
    tract_id_field: str | None = None
    tract_name_field: str | None = None
    tract_care_field: str | None = None
    tract_visits_field: str | None = None


@dataclass(frozen=True, kw_only=True)
class DrivingSettings(Settings):
    """How long it takes to get from one visit to another."""

    speed: float
    detour: float
    travel_times: pd.DataFrame | None
    travel_unit: int
    stop_minutes: float

    @property
    def minutes_per_straight_km(self) -> float:
        """The driving time for each km as the crow flies."""
        return Travel(speed_kmh=self.speed, detour=self.detour).minutes_per_straight_km


@dataclass(frozen=True, kw_only=True)
class TravelSettings(DrivingSettings):
    """How a district's driving is estimated."""

    travel: TravelModel
    days: float
    observed_travel: float | None
    driving_factor: float | None
    staff_minutes: float


@dataclass(frozen=True, kw_only=True)
class RuleSettings(Settings):
    """The hard rules that hold for any number of districts."""

    contiguous: bool
    max_distance: float | None
    max_workload: float | None
    incompatible: pd.DataFrame | None
    zone_field: str | None
    group_field: str | None
    further_fields: list[str] | None
    further_tolerances: str


@dataclass(frozen=True, kw_only=True)
class RosterSettings(Settings):
    """All that names particular districts."""

    district_field: str | None = None  # a plan to judge
    team_field: str | None = None
    colours: str | None = None
    teams: pd.DataFrame | None = None
    lock_field: str | None
    current_field: str | None
    max_moved: float | None


@dataclass(frozen=True, kw_only=True)
class ProblemSettings(Settings):
    """A whole problem but for its number of districts. Shares are in per cent."""

    territory: TerritorySettings
    care: CareSettings
    splitting: TractSettings
    driving: TravelSettings
    rules: RuleSettings
    roster: RosterSettings
    indirect: float
    goal: Goal
    tolerance: float = 0.0
    shape: float = 0.0
    balance_weight: float = 1.0
    allowance: float = 0.0
    oversize: bool
    solver: Solver = Solver.AUTOMATIC
    city_field: str | None = None
