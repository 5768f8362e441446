"""An assignment in words, for the log and the report."""

from __future__ import annotations

import numpy as np

from ...common.i18n import aligned, short_list, tr
from ...common.reporter import Reporter
from ...inputs.caseload.ids import named
from ...interface.results import Column
from .hours import hour_columns, verdict
from .record import Assignment
from .tables import measure_columns, replay_columns


def objective_summary(assignment: Assignment) -> str:
    """A sentence on the objective, and on how far it is proved."""
    solution = assignment.solution
    if solution.is_optimal:
        return tr("Objective {x:,.1f}, proved the least possible.", x=solution.score.objective)
    if solution.lower_bound is None:
        return tr("Objective {x:,.1f}, the least found.", x=solution.score.objective)
    return tr(
        "Objective {x:,.1f}, the least found. No assignment is below {bound:,.1f}.",
        x=solution.score.objective,
        bound=np.floor(solution.lower_bound * 10) / 10,
    )


def objective_meaning(assignment: Assignment) -> str:
    """What the objective stands for."""
    if not assignment.agency.settings.by_minutes:
        return tr(
            "The objective is the one figure that is made as small as possible. It grows with what "
            "each nurse has above her fair share of visits, cases and travel, and has no unit."
        )
    return tr(
        "The objective is the one figure that is made as small as possible. It is a week's "
        "{travel:,.1f} minutes of travel, plus {uneven:,.1f} minutes that are counted against "
        "uneven hours.",
        travel=assignment.week.travel_min.sum(),
        uneven=assignment.week.unevenness_min,
    )


def changes_summary(assignment: Assignment) -> str:
    """How many patients there are, and how many get a nurse. A surplus team is counted apart."""
    staff, has_nurse = assignment.agency.staff, ~assignment.in_surplus
    words = tr(
        "Patients: {total:,}. Newly placed: {placed:,}. Changing nurse: {changed:,}.",
        total=len(assignment.plan),
        placed=assignment.placed[has_nurse].sum(),
        changed=assignment.changed[has_nurse].sum(),
    )
    if assignment.forced.any():
        words += " " + tr(
            "Changes that were forced, as the nurse lacks a skill or a language or is ruled out: "
            "{count:,}. They do not count against the changes allowed.",
            count=assignment.forced.sum(),
        )
    if staff.absent:
        words += " " + tr(
            "Covered during the absence of {nurses}: {covered:,}.",
            nurses=short_list(map(assignment.title, staff.absent)),
            covered=assignment.covered[has_nurse].sum(),
        )
    had_cover = np.array(assignment.agency.caseload.last) != assignment.agency.caseload.usual
    if count := (assignment.covered & assignment.moved & had_cover & has_nurse).sum():
        words += " " + tr("Of those, with another stand-in than before: {count:,}.", count=count)
    if count := assignment.returned.sum():
        words += " " + tr("Back with their nurse: {count:,}.", count=count)
    if staff.surplus and (count := assignment.in_surplus.sum()):
        words += " " + tr("With {team}: {count:,}.", team=staff.surplus.name, count=count)
    return words


def log_assignment(assignment: Assignment, reporter: Reporter) -> None:
    """Write the hours and the changes to the log, and then the figures of the model."""
    _warn_of_admissions(assignment, reporter)
    reporter.info(verdict(assignment))
    reporter.table(_as_text(hour_columns(assignment), decimals=1))
    reporter.info(changes_summary(assignment))
    if assignment.agency.settings.by_minutes:
        reporter.info(objective_meaning(assignment))
    else:
        reporter.table(_as_text(measure_columns(assignment), decimals=2))
    if assignment.replayed:
        reporter.table(_as_text(replay_columns(assignment), decimals=2))
    reporter.info(objective_summary(assignment))


def _warn_of_admissions(assignment: Assignment, reporter: Reporter) -> None:
    agency = assignment.agency
    if agency.staff.absent and (admitted := assignment.placed & ~assignment.in_surplus).any():
        reporter.warn(
            tr(
                "These patients are placed while a nurse is away, and keep their nurse after the "
                "absence too: {patients}. If she would suit them better, allow some changes of "
                "nurse (MAX_CHANGES) once she is back.",
                patients=named(agency.caseload.ids, admitted),
            )
        )


def _as_text(columns: list[Column], decimals: int) -> str:
    def text(cell: object) -> str:
        if isinstance(cell, float):
            return tr("{value:,.{decimals}f}", value=cell, decimals=decimals)
        return "" if cell is None else str(cell)

    rows = zip(*(map(text, column.values) for column in columns), strict=True)
    return aligned([column.alias for column in columns], [list(row) for row in rows])
