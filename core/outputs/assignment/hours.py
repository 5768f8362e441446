"""The nurses' hours against their contracts, as a table and in words."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ...common.i18n import short_list, tr, trn
from ...interface.results import Column
from ...solvers.caseloads.score import Score
from ...solvers.shared.arrays import Floats
from .record import Assignment
from .tables import nurse_columns

_LEAST_H = 0.05  # less would be written as 0.0
_MOST_NAMED = 3


def hour_columns(assignment: Assignment) -> list[Column]:
    """Each nurse's week in hours, and any surplus team's. A column with no cell is left out."""
    given = {column.name: column.values for column in nurse_columns(assignment)}
    before = assignment.week_before
    earlier = [] if before is None else before.load_min.tolist()

    def hours(minutes: Iterable[float | None]) -> list[float | None]:
        cells = [None if each is None else each / 60 for each in minutes]
        return cells + [None] * (len(assignment.holders) - len(cells))

    columns = [
        Column("nurse", "text", tr("Nurse"), list(map(assignment.title, assignment.holders))),
        Column("type", "text", tr("Type"), given["type"]),
        Column("patients", "int", tr("Patients"), given["patients"]),
        Column("care", "float", tr("Care (h)"), hours(given["care_min"])),
        Column("travel", "float", tr("Travel (h)"), hours(given["travel_min"])),
        Column("total", "float", tr("Total (h)"), given["total_h"]),
        Column("before", "float", tr("Before (h)"), hours(earlier)),
        Column("hours", "float", tr("Contract (h)"), given["hours"]),
        Column("max_hours", "float", tr("Limit (h)"), given["max_hours"]),
        Column("load_pct", "float", tr("% of contract"), given["load_pct"]),
    ]
    return [column for column in columns if any(cell is not None for cell in column.values)]


def all_is_well(assignment: Assignment) -> bool:
    """Whether every patient has a nurse, and every nurse is within her contract."""
    return not (_over_h(assignment.week).any() or assignment.in_surplus.any())


def verdict(assignment: Assignment) -> str:
    """Who is over her contract, and whether the staff has the hours."""
    parts = (_on_nurses(assignment), _on_before(assignment), *_on_staff(assignment))
    return " ".join(filter(None, parts))


def _over_h(week: Score) -> Floats:
    over = (week.load_min - week.problem.nurses.contract_min) / 60
    return np.where(over >= _LEAST_H, over, 0.0)


def _by(names: list[str], hours: Floats) -> str:
    """Those who have some of the hours, the most first."""
    order = np.argsort(-hours, kind="stable")[: np.count_nonzero(hours)]
    each = (tr("{nurse} by {hours} h", nurse=names[k], hours=_tenths(hours[k])) for k in order)
    return short_list(each, most=_MOST_NAMED)


def _tenths(hours: float) -> str:
    return tr("{x:,.1f}", x=hours)


def _on_nurses(assignment: Assignment) -> str:
    if not (over := _over_h(assignment.week)).any():
        return tr("Every nurse is within her contract.")
    nurses = _by(list(map(assignment.name, assignment.agency.staff.ids)), over)
    if (count := (over > 0).sum()) == 1:
        return tr("One nurse is over her contract: {nurses}.", nurses=nurses)
    return trn(
        "{count:,} nurse is over her contract, by {hours:,.1f} h in all: {nurses}.",
        "{count:,} nurses are over their contracts, by {hours:,.1f} h in all: {nurses}.",
        count,
        hours=over.sum(),
        nurses=nurses,
    )


def _on_before(assignment: Assignment) -> str:
    before = assignment.week_before
    if before is None or (before.plan == assignment.plan).all():
        return ""
    if not (over := _over_h(before)).any():
        return tr("Before, nobody was over.") if _over_h(assignment.week).any() else ""
    return trn(
        "Before, {count:,} was over, by {hours:,.1f} h.",
        "Before, {count:,} were over, by {hours:,.1f} h in all.",
        (over > 0).sum(),
        hours=over.sum(),
    )


def _on_staff(assignment: Assignment) -> Iterable[str]:
    agency, week = assignment.agency, assignment.week
    contracts = agency.staff.contracts.hours
    figures = {"work": week.load_min.sum() / 60, "hours": contracts.sum()}
    if (short := figures["work"] - figures["hours"]) >= _LEAST_H:
        yield tr(
            "Together the nurses are {short:,.1f} h short: {work:,.1f} h of work a week, on "
            "contracts of {hours:,.1f} h.",
            short=short,
            **figures,
        )
    else:
        yield tr(
            "Together the nurses have {work:,.1f} h of work a week, on contracts of "
            "{hours:,.1f} h.",
            **figures,
        )
    types, of_nurses = agency.problem.categories.types, agency.problem.nurses.type
    lacking = np.bincount(of_nurses, week.load_min / 60 - contracts, len(types))
    is_short = lacking >= _LEAST_H
    if not is_short[of_nurses].all() and (is_short := is_short & (np.array(types) != "")).any():
        kinds = _by(types, np.where(is_short, lacking, 0.0))
        yield tr("Short, by kind of staff: {kinds}.", kinds=kinds)
    if assignment.in_surplus.any():
        yield trn(
            "{count:,} patient, with {hours:,.1f} h of care, is left to {team}.",
            "{count:,} patients, with {hours:,.1f} h of care, are left to {team}.",
            assignment.in_surplus.sum(),
            hours=agency.caseload.care.minutes[assignment.in_surplus].sum() / 60,
            team=assignment.holders[-1],
        )
