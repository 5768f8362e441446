"""The assignment problem that the units, the nurses and the patients describe."""

from __future__ import annotations

from dataclasses import dataclass

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.reporter import Reporter
from ...interface.assign import WEIGHTINGS, Priority
from ...solvers.assignment.problem import NOBODY, Problem, Weights
from ...solvers.assignment.replay import NO_DATE
from ...solvers.shared.arrays import Ints
from ..territory.territory import Territory
from .categories import read_categories
from .ids import named
from .nurses import Staff, read_staff
from .patients import Caseload, read_arrivals, read_caseload
from .settings import AgencySettings


@dataclass(frozen=True)
class Agency:
    """An assignment problem, with the places and the people that its numbers stand for."""

    territory: Territory
    staff: Staff
    caseload: Caseload
    problem: Problem
    arrivals: Ints | None  # each patient's day, where a replay is asked for


def read_agency(territory: Territory, settings: AgencySettings, reporter: Reporter) -> Agency:
    """Read the nurses and the patients, and check that each patient can be given a nurse."""
    categories = read_categories(settings.categories)
    staff = read_staff(territory, categories, settings.staff, reporter)
    caseload = read_caseload(territory, staff, categories, settings.caseload, reporter)
    max_changes = settings.max_changes if settings.caseload.keep_current else None
    problem = Problem(staff.nurses, caseload.patients, categories, _weights(settings), max_changes)
    arrivals = read_arrivals(caseload, settings.caseload) if settings.caseload.replay else None
    _check_choices(problem, caseload.ids, reporter)
    if arrivals is not None and not ((problem.held == NOBODY) & (arrivals != NO_DATE)).any():
        raise InputError(
            tr("The replay needs patients who have an arrival date and do not keep a nurse.")
        )
    return Agency(territory, staff, caseload, problem, arrivals)


def _weights(settings: AgencySettings) -> Weights:
    if settings.priority != Priority.AS_SET:
        return Weights(*WEIGHTINGS[settings.priority])
    weights = Weights(settings.weight_visits, settings.weight_cases, settings.weight_travel)
    if not any(weights):
        raise InputError(tr("The weights of visits, cases and travel cannot all be zero."))
    return weights


def _check_choices(problem: Problem, ids: list[str], reporter: Reporter) -> None:
    """Refuse a new patient whom no nurse may have, and warn of one who stays against the rules."""
    nurses, patients, held = problem.nurses, problem.patients, problem.held
    eligible, new = problem.categories.eligible[:, nurses.type], held == NOBODY
    if (unstaffed := new & ~eligible[patients.category].any(axis=1)).any():
        raise InputError(
            tr(
                "No nurse is of a type that may care for {patients}. Add such a nurse, or change "
                "the categories.",
                patients=named(ids, unstaffed),
            )
        )
    if (cut_off := new & ~(eligible @ nurses.reach)[patients.category, patients.unit]).any():
        raise InputError(
            tr(
                "No nurse of the right type may go to {patients}. Open or pool the districts, or "
                "add a nurse there.",
                patients=named(ids, cut_off),
            )
        )
    usual = eligible[patients.category, held] & nurses.reach[held, patients.unit]
    if (odd := ~new & ~usual).any():
        reporter.warn(
            tr(
                "These patients may stay with their nurse, though she is of another type or from "
                "beyond a closed border: {patients}.",
                patients=named(ids, odd),
            )
        )
