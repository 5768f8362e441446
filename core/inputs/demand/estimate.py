"""Each unit's demand, from a census or from patients, today and in the years to come."""

from __future__ import annotations

from typing import NamedTuple

from ...common.errors import InputError
from ...common.i18n import tr, trn
from ...common.reporter import Reporter
from ..tables.frames import check_features
from ..territory.territory import identify
from .census import Census
from .forecast import Forecast, forecast_care
from .needs import Needs, check_groups, kinds_in, needs_of
from .patients import needs_of_patients
from .profiles import read_profiles
from .settings import EstimateSettings


class DemandEstimate(NamedTuple):
    """What the units need, in the layer's order."""

    needs: Needs
    forecast: Forecast
    patients_outside: int | None  # who lie in no unit; None for a census


def estimate_demand(settings: EstimateSettings, reporter: Reporter) -> DemandEstimate:
    """Count the people or the patients of each unit, and work out their visits and care."""
    layer, has_patients = settings.units.input, settings.points.patients is not None
    check_features(layer)
    _, names = identify(layer, settings.units.id_field, settings.units.name_field)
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
    census = Census(settings.census, names, kinds, reporter)  # a forecast reads it in either case
    if has_patients:
        needs, outside = needs_of_patients(layer, names, settings.points, profiles, reporter)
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
    return DemandEstimate(needs, forecast, outside)
