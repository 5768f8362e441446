"""The assignment problem that the units, the nurses and the patients describe."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.reporter import Reporter
from ...interface.assign import WEIGHTINGS, Priority
from ...solvers.assignment.problem import NOBODY, Problem, Weights
from ...solvers.assignment.replay import NO_DATE
from ...solvers.caseloads.problem import Problem as Week
from ...solvers.shared.arrays import Ints
from ..tables.keys import Keys
from ..territory.territory import Territory
from .categories import read_kinds
from .ground import read_ground, with_points
from .headings import account_for_columns, with_columns
from .ids import named, split_ids
from .nurses import Staff, read_staff
from .patients import Caseload, leavers, read_arrivals, read_caseload, warn_of_earlier_result
from .roster import read_roster
from .settings import AgencySettings
from .skills import Limits, read_limits
from .week import read_week

_MOST_AWAY = 0.2  # of the visits, in units that are no nurse's own, for steps to mean anything


@dataclass(frozen=True)
class Agency:
    """An assignment problem, with the places and the people that its numbers stand for.

    It is there in both models. One of them is solved, and the other only judges that plan.
    """

    settings: AgencySettings  # with every column that is used named
    territory: Territory
    staff: Staff
    caseload: Caseload
    problem: Problem  # the paper's
    week: Week
    limits: Limits
    arrivals: Ints | None  # each patient's day, where a replay is asked for


def read_agency(
    settings: AgencySettings, reporter: Reporter, on_the_map: Reporter | None = None
) -> Agency:
    """Read the map, the nurses and the patients. Notes on the map go to `on_the_map`, if given."""
    _check_model(settings)
    given = with_points(settings, reporter)
    territory = read_ground(given, on_the_map or reporter, reporter)
    settings = with_columns(given, territory)
    account_for_columns(given, settings, reporter)
    settings = _without_leavers(settings)
    if settings.staff.absent:
        settings = _for_an_absence(settings, reporter)
    kinds = read_kinds(settings, reporter)
    staff = read_staff(territory, kinds, settings, reporter)
    caseload = read_caseload(territory, staff, kinds, settings, reporter)
    if settings.caseload.keep_current and not given.caseload.patient_nurse_field:
        warn_of_earlier_result(staff, caseload, settings.caseload, reporter)
    max_changes = settings.max_changes if settings.caseload.keep_current else None
    problem = Problem(
        staff.nurses, caseload.patients, kinds.categories, _weights(settings), max_changes
    )
    if settings.by_minutes:
        limits = read_limits(staff, caseload, settings, reporter)
    else:
        limits = Limits.none(len(caseload.ids), len(staff.ids))
        _check_choices(problem, caseload.ids)
        _warn_of_a_fine_map(problem, reporter)
    week = read_week(territory, staff, caseload, problem, limits, settings, reporter)
    arrivals = read_arrivals(caseload, settings.caseload) if settings.caseload.replay else None
    if arrivals is not None and not ((problem.held == NOBODY) & (arrivals != NO_DATE)).any():
        raise InputError(
            tr("The replay needs patients who have an arrival date and do not keep a nurse.")
        )
    return Agency(settings, territory, staff, caseload, problem, week, limits, arrivals)


def _check_model(settings: AgencySettings) -> None:
    """Refuse what only the other model can do."""
    if settings.by_minutes and settings.caseload.replay:
        raise InputError(tr("The replay (REPLAY) is of the paper's model, so needs TRAVEL_LOAD 0."))
    if settings.staff.surplus_team and not settings.by_minutes:
        raise InputError(
            tr(
                "The paper's model knows no limit on hours, and so no surplus team. Measure loads "
                "in minutes (TRAVEL_LOAD 1)."
            )
        )


def _without_leavers(settings: AgencySettings) -> AgencySettings:
    """A nurse who leaves while she is away is no longer absent."""
    if not (absent := settings.staff.absent):
        return settings
    roster = read_roster(settings.staff, Reporter())
    if not (left := leavers(roster, settings)):
        return settings
    keys = split_ids(absent, Keys([*left, *roster.ids, *roster.names]))
    absent = "; ".join(key for key in keys if Keys(left).find(key) < 0)
    return replace(settings, staff=replace(settings.staff, absent=absent or None))


def _for_an_absence(settings: AgencySettings, reporter: Reporter) -> AgencySettings:
    if not settings.caseload.patient_nurse_field:
        raise InputError(
            tr(
                "To share out an absent nurse's patients, choose the column with each patient's "
                "current nurse (PATIENT_NURSE_FIELD)."
            )
        )
    if settings.max_changes or not settings.caseload.keep_current:
        reporter.guess(tr("During an absence, the other nurses keep all their patients."))
    return replace(settings, max_changes=0, caseload=replace(settings.caseload, keep_current=True))


def _weights(settings: AgencySettings) -> Weights:
    if settings.priority != Priority.AS_SET:
        return Weights(*WEIGHTINGS[settings.priority])
    weights = Weights(settings.weight_visits, settings.weight_cases, settings.weight_travel)
    if not (any(weights) or settings.by_minutes):
        raise InputError(tr("The weights of visits, cases and travel cannot all be zero."))
    return weights


def _check_choices(problem: Problem, ids: list[str]) -> None:
    """Refuse a new patient whom no nurse may have."""
    nurses, patients = problem.nurses, problem.patients
    eligible, new = problem.categories.eligible[:, nurses.type], problem.held == NOBODY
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


def _warn_of_a_fine_map(problem: Problem, reporter: Reporter) -> None:
    patients = problem.patients
    away = patients.visits[problem.nurses.steps.min(axis=0)[patients.unit] > 0].sum()
    if away > _MOST_AWAY * patients.visits.sum():
        reporter.warn(
            tr(
                "This map is too fine for the paper's model: {share:.0%} of the visits are in "
                "units that are no nurse's own. Each step counts 2.7 times the last, so loads may "
                "be very uneven. Measure loads in minutes (TRAVEL_LOAD 1).",
                share=away / patients.visits.sum(),
            )
        )
