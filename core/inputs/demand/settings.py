"""The settings that say who lives in the units, what care they need, and how that will change."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...interface.demand import DecimalMark, RateChoice
from ...interface.settings import Settings
from ..territory.settings import UnitSettings


@dataclass(frozen=True, kw_only=True)
class CensusSettings(Settings):
    """Where the units' people are counted, and how those counts are laid out."""

    units: UnitSettings
    table: str | None
    sheet: str | None
    table_key: str | None
    category_columns: str | None
    count_column: str | None
    sum_rows: bool
    percent_of: str | None
    decimal_mark: DecimalMark
    encoding: str | None
    empty_as_zero: bool

    @property
    def categories(self) -> list[str]:
        """A long table's columns with the kind of people; none for a wide table."""
        return names_in(self.category_columns)

    @property
    def key_fields(self) -> list[str]:
        """The units' fields that a table's key may match: the id and the name, where given."""
        return [field for field in (self.units.id_field, self.units.name_field) if field]


@dataclass(frozen=True, kw_only=True)
class ProfileSettings(Settings):
    """The care that each kind of people needs."""

    profiles: list[Any] | None
    rates: RateChoice
    rate_columns: str | None
    profile_table: pd.DataFrame | None
    total_visits: float | None
    visit_minutes: float


@dataclass(frozen=True, kw_only=True)
class CellSettings(Settings):
    """What hexagons are to cover, and how large they are."""

    patients: pd.DataFrame | None
    teams: pd.DataFrame | None = None
    cell_size: float | None = None


@dataclass(frozen=True, kw_only=True)
class PatientPointSettings(CellSettings):
    """The patients' points, which may stand in for a census, their fields, and their hexagons."""

    patient_field: str | None
    patient_visits_field: str | None
    patient_minutes_field: str | None
    patient_category_field: str | None
    patient_snap: float
    visit_minutes: float


@dataclass(frozen=True, kw_only=True)
class PatientListSettings(Settings):
    """The patients whose teams a plan's workbook lists."""

    patients: pd.DataFrame | None = None
    patient_field: str | None = None
    patient_snap: float = 0.0


@dataclass(frozen=True, kw_only=True)
class ForecastSettings(Settings):
    """The years to forecast, and what demand follows in them."""

    years: str | None
    base_year: int | None
    growth: float | None
    growth_column: str | None
    population_columns: str | None
    history: pd.DataFrame | None


@dataclass(frozen=True, kw_only=True)
class EstimateSettings(Settings):
    """All that an estimate of demand is made from."""

    units: UnitSettings
    census: CensusSettings
    care: ProfileSettings
    points: PatientPointSettings
    forecast: ForecastSettings


def names_in(text: str | None) -> list[str]:
    """The column names in a setting, separated by semicolons or else by commas."""
    names = text.split(";" if ";" in text else ",") if text else []
    return [name.strip() for name in names if name.strip()]
