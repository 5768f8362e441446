"""Each unit's demand, from a census or from patients, today and in the years to come."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from ...common.errors import InputError
from ...common.i18n import tr, trn
from ...common.reporter import Reporter
from ..tables.frames import check_features
from ..territory.settings import UnitSettings
from ..territory.territory import identify
from .cells import ID_FIELD, NAME_FIELD, cells_around
from .census import Census
from .forecast import Forecast, forecast_care
from .needs import Needs, check_groups, kinds_in, needs_of
from .patients import needs_of_patients, read_patients
from .profiles import read_profiles
from .settings import EstimateSettings


class DemandEstimate(NamedTuple):
    """What the units need, in the layer's order."""

    units: UnitSettings  # as given, or hexagons
    needs: Needs
    forecast: Forecast
    patients_outside: int | None  # who lie in no unit; None for a census
    days: float | None  # the working days that the needs cover, if the patients' table says


def estimate_demand(
    settings: EstimateSettings, reporter: Reporter, on_hexagons: Reporter | None = None
) -> DemandEstimate:
    """Count the people or the patients of each unit, and work out their visits and care.

    What concerns hexagons, and who is in none of them, may be told apart, to `on_hexagons`.
    """
    units, has_patients = settings.units, settings.points.patients is not None
    if units.input is None and not has_patients:
        raise InputError(
            tr("Choose the units (INPUT), or patients (PATIENTS) for whom hexagons are then made.")
        )
    profiles = read_profiles(settings.care, reporter)
    if not (has_patients or profiles) or (has_patients and settings.census.table):
        raise InputError(
            tr(
                "Demand comes either from a census, with profiles (PROFILES) or published rates "
                "(RATES), or from patients (PATIENTS). Give one of the two."
            )
        )
    check_groups(len({profile.group for profile in profiles}))
    kinds = kinds_in(profiles)
    patients = None
    if has_patients:
        patients = read_patients(
            settings.points, profiles, reporter, has_map=units.input is not None
        )
    on_places = (on_hexagons or reporter) if units.input is None else reporter
    if patients and units.input is None:
        cells = cells_around(settings.points, patients.ids, patients.needs.care_min, on_places)
        units = UnitSettings(input=cells, id_field=ID_FIELD, name_field=NAME_FIELD)
    check_features(layer := units.input)
    _, names = identify(layer, units.id_field, units.name_field)
    # A forecast reads it also where there are patients.
    census = Census(replace(settings.census, units=units), names, kinds, reporter)
    if patients:
        needs, outside = needs_of_patients(layer, names, settings.points, patients, on_places)
    else:
        needs, outside = needs_of(census.people(kinds), profiles), None
    if not needs.care_min.any():
        raise InputError(
            tr("Care is zero in every unit. Check the columns, the visits and the minutes.")
        )
    if total := settings.care.total_visits:
        reporter.guess(
            trn(
                "The {count:,} visit that this gives is scaled to {total:,.0f} (TOTAL_VISITS).",
                "The {count:,} visits that this gives are scaled to {total:,.0f} (TOTAL_VISITS).",
                round(needs.total_visits),
                total=total,
            )
        )
        needs = needs.scaled_to(total)
    reporter.info(
        trn(
            "The only unit needs {visits:,.1f} visits and {minutes:,.0f} minutes of care.",
            "The {count:,} units need {visits:,.1f} visits and {minutes:,.0f} minutes of care.",
            len(names),
            visits=needs.total_visits,
            minutes=needs.total_care_min,
        )
    )
    forecast = forecast_care(needs, census, names, settings.forecast, reporter)
    days = patients.days if patients and not total else None
    return DemandEstimate(units, needs, forecast, outside, days)
