"""The nurses and the patients as a week of minutes, with the hard limits."""

from __future__ import annotations

import shapely

from ...common.i18n import tr
from ...common.reporter import Reporter
from ...solvers.caseloads.problem import Nurses, Patients, Problem
from ...solvers.districting.problem import Travel
from ...solvers.routing.visits import roads_of
from ...solvers.shared.arrays import Bools, Ints
from ...solvers.shared.driving import Places, Roads
from ..problem.travel import read_travel_table, with_table
from ..territory.territory import Territory
from .nurses import Staff
from .patients import Caseload
from .settings import AgencySettings

_MOST_SHARE, _LEAST_SHARE = 2.0, 0.3  # of all hours, for care alone: beyond, a unit may be wrong


def read_week(
    territory: Territory,
    staff: Staff,
    caseload: Caseload,
    allowed: Bools,
    current: Ints,
    max_changes: int | None,
    settings: AgencySettings,
    reporter: Reporter,
) -> Problem:
    """The problem in minutes. The paper's model uses it only to give the hours of its plan."""
    contracts, bases, care = staff.contracts, staff.bases, caseload.care
    points = territory.projection.in_space(shapely.get_coordinates(caseload.points))
    problem = Problem(
        Nurses(60 * contracts.hours, 60 * contracts.max_hours, bases.places, bases.is_known),
        Patients(Places(caseload.patients.unit, points), care.visits, care.minutes, current),
        allowed,
        _roads(territory, settings, reporter),
        settings.driving.stop_minutes,
        settings.evenness / 100,
        max_changes,
    )
    share = care.minutes.sum() / problem.nurses.contract_min.sum()
    is_odd = share > _MOST_SHARE or (share < _LEAST_SHARE and care.is_period_assumed)
    if settings.by_minutes and is_odd:
        reporter.warn(
            tr(
                "Care alone comes to {share:.0%} of the nurses' hours. If that is not so, check "
                "the period of the visits (VISITS_PER) and their minutes.",
                share=share,
            )
        )
    return problem


def _roads(territory: Territory, settings: AgencySettings, reporter: Reporter) -> Roads:
    driving = settings.driving
    if (table := read_travel_table(territory, driving, reporter)) is None:
        reporter.guess(
            tr(
                "Driving is by straight line times {detour:g}, at {speed:g} km/h, and each visit "
                "adds {stop:g} min to park and walk.",
                detour=driving.detour,
                speed=driving.speed,
                stop=driving.stop_minutes,
            )
        )
    travel = with_table(Travel(speed_kmh=driving.speed, detour=driving.detour), territory, table)
    return roads_of(travel, territory.points)
