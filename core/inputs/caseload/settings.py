"""The settings that describe the nurses, the patients, and how they may be paired."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...interface.assign import BorderPolicy, Priority, TravelLoad, VisitsPer
from ...interface.settings import Settings
from ..problem.settings import DrivingSettings
from ..tables.coordinates import CoordinateSettings
from ..territory.settings import TerritorySettings


def _columns(settings: Settings, prefix: str) -> dict[str, str]:
    own = ((name, value) for name, value in vars(settings).items() if name.startswith(prefix))
    return {name: column for name, column in own if name.endswith("_field") and column}


@dataclass(frozen=True, kw_only=True)
class NurseSettings(Settings):
    """The table of nurses, its columns, and the districts that they work in."""

    nurses: pd.DataFrame
    nurse_field: str | None
    nurse_type_field: str | None
    nurse_units_field: str | None
    nurse_district_field: str | None
    nurse_fte_field: str | None
    nurse_name_field: str | None
    nurse_hours_field: str | None
    nurse_max_hours_field: str | None
    nurse_skills_field: str | None
    nurse_languages_field: str | None
    nurse_not_with_field: str | None
    full_time_hours: float
    absent: str | None
    surplus_team: str | None
    district_field: str | None
    borders: BorderPolicy
    pools: str | None
    crossing: float

    @property
    def table(self) -> pd.DataFrame:
        """The nurses."""
        return self.nurses

    @property
    def columns(self) -> dict[str, str]:
        """The table's columns that are named, by their field."""
        return _columns(self, "nurse_")


@dataclass(frozen=True, kw_only=True)
class PatientSettings(Settings):
    """The table of patients, its columns, and whether their nurses and arrivals count."""

    patients: pd.DataFrame
    patient_field: str | None
    patient_category_field: str | None
    patient_visits_field: str | None
    patient_unit_field: str | None
    patient_nurse_field: str | None
    patient_arrival_field: str | None
    patient_minutes_field: str | None
    patient_care_field: str | None
    patient_needs_field: str | None
    patient_language_field: str | None
    patient_not_with_field: str | None
    visits_per: VisitsPer
    visit_minutes: float
    patient_snap: float
    keep_current: bool
    replay: bool

    @property
    def table(self) -> pd.DataFrame:
        """The patients."""
        return self.patients

    @property
    def columns(self) -> dict[str, str]:
        """The table's columns that are named, by their field."""
        return _columns(self, "patient_")


@dataclass(frozen=True, kw_only=True)
class AgencySettings(Settings):
    """All that an assignment problem is read from."""

    territory: TerritorySettings
    coordinates: CoordinateSettings
    driving: DrivingSettings
    travel_load: TravelLoad
    guess_columns: bool
    staff: NurseSettings
    caseload: PatientSettings
    categories: list[Any] | None
    priority: Priority
    weight_visits: float
    weight_cases: float
    weight_travel: float
    evenness: float
    max_changes: int

    @property
    def by_minutes(self) -> bool:
        """Whether loads are minutes, and not the paper's."""
        return self.travel_load == TravelLoad.MINUTES
