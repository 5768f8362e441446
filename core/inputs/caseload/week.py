"""The nurses and the patients as a week of minutes, with the hard limits."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ...common.i18n import tr
from ...common.reporter import Reporter
from ...solvers.assignment.problem import NOBODY
from ...solvers.assignment.problem import Problem as PaperProblem
from ...solvers.caseloads.problem import Nurses, Patients, Problem
from ...solvers.caseloads.score import score
from ...solvers.districting.problem import Travel
from ...solvers.routing.visits import roads_of
from ...solvers.shared.arrays import Bools, Ints
from ...solvers.shared.driving import Places, Roads
from ..problem.travel import read_travel_table, with_table
from ..territory.territory import Territory
from .ids import named
from .nurses import Staff
from .patients import Caseload
from .settings import AgencySettings
from .skills import Limits

_MOST_SHARE, _LEAST_SHARE = 2.0, 0.3  # of all hours, for care alone: beyond, a unit may be wrong


def read_week(
    territory: Territory,
    staff: Staff,
    caseload: Caseload,
    paper: PaperProblem,
    limits: Limits,
    settings: AgencySettings,
    reporter: Reporter,
) -> Problem:
    """The problem in minutes. The paper's model uses it only to give the hours of its plan."""
    contracts, bases, care = staff.contracts, staff.bases, caseload.care
    points = territory.projection.in_space(shapely.get_coordinates(caseload.points))
    fits, current = limits.has_skills & ~limits.ruled_out, paper.patients.current
    if paper.max_changes is not None:
        current = _without_misfits(current, fits, caseload.ids, reporter)
    problem = Problem(
        Nurses(60 * contracts.hours, 60 * contracts.max_hours, bases.places, bases.is_known),
        Patients(Places(caseload.patients.unit, points), care.visits, care.minutes, current),
        fits & replace(paper, max_changes=None).allowed(np.arange(len(current))),
        _roads(territory, settings, reporter),
        settings.driving.stop_minutes,
        settings.evenness / 100,
        paper.max_changes,
    )
    _warn_of_exceptions(problem, caseload.ids, reporter)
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
    if staff.surplus and not settings.staff.nurse_max_hours_field:
        return _within_contracts(problem, reporter)
    return problem


def _within_contracts(problem: Problem, reporter: Reporter) -> Problem:
    """Without limits, a surplus team would never get the work that nurses have no hours for."""
    reporter.guess(
        tr(
            "With a surplus team and no column of most hours, no nurse is given patients beyond "
            "her contract."
        )
    )
    limit_min = np.maximum(problem.nurses.contract_min, score(problem, problem.held).load_min)
    return replace(problem, nurses=replace(problem.nurses, limit_min=limit_min))


def _without_misfits(current: Ints, fits: Bools, ids: list[str], reporter: Reporter) -> Ints:
    """The current nurses, but for those whom a hard limit rules out."""
    if (misfit := (current != NOBODY) & ~fits[np.arange(len(ids)), current]).any():
        reporter.warn(
            tr(
                "These patients cannot keep their nurse, as she lacks what they need or the pair "
                "is ruled out: {patients}.",
                patients=named(ids, misfit),
            )
        )
    return np.where(misfit, NOBODY, current)


def _warn_of_exceptions(week: Problem, ids: list[str], reporter: Reporter) -> None:
    held = week.held
    if (odd := (held != NOBODY) & ~week.allowed[np.arange(len(ids)), held]).any():
        reporter.warn(
            tr(
                "These patients may stay with their nurse, though she is of another type or from "
                "beyond a closed border: {patients}.",
                patients=named(ids, odd),
            )
        )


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
