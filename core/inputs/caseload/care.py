"""Each patient's visits, the period that they cover, and their minutes of care."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.periods import MONTH, WEEK, YEAR, days_in, weeks_in
from ...common.reporter import Reporter
from ...interface.assign import VisitsPer
from ...solvers.shared.arrays import Bools, Floats
from ..demand.headings import CareColumns
from ..demand.patients import visits_and_care
from ..tables import fields
from ..tables.columns import columns_in_words
from ..tables.provenance import name_of
from .ids import named
from .settings import PatientSettings

_MOST_VISITS = 10_000  # a month; a larger figure is something else
_DAYS = {VisitsPer.DAY: 1.0, VisitsPer.WEEK: WEEK, VisitsPer.MONTH: MONTH, VisitsPer.YEAR: YEAR}


class Care(NamedTuple):
    """What each row of the table needs in a week."""

    visits: Floats
    minutes: Floats
    is_period_assumed: bool  # neither the user nor a heading has named it


def read_care(
    settings: PatientSettings, ids: list[str], heaviness: Floats, reporter: Reporter
) -> Care:
    """The visits and the care. Where no column gives minutes, `heaviness` multiplies the usual."""
    table, minutes_field = settings.patients, settings.patient_minutes_field
    found = CareColumns(settings.patient_visits_field, minutes_field, settings.patient_care_field)
    if not (column := found.visits or found.care):
        words = tr(
            "No column of {table} was found to hold visits. Choose it (PATIENT_VISITS_FIELD), or "
            "add one called 'Visits per week'.",
            table=name_of(table),
        )
        raise InputError(f"{words} {columns_in_words(table)}")
    visits, minutes = visits_and_care(table, found, ids, settings.visit_minutes, reporter)
    days = _DAYS.get(settings.visits_per) or found.days or MONTH
    if settings.visits_per == VisitsPer.HEADING:
        reporter.guess(_on_period(column, days))
    if found.care and found.visits:  # each is for the period in its own heading
        own_days = days_in(found.care) or days
        minutes = minutes * own_days / (found.days or days) / weeks_in(own_days) * weeks_in(days)
    if not (found.visits or found.minutes):
        reporter.guess(
            tr(
                "{table} gives no number of visits, so one is counted for each {minutes:g} minutes "
                "of care (VISIT_MINUTES).",
                table=name_of(table),
                minutes=settings.visit_minutes,
            )
        )
    if not (found.minutes or found.care):
        minutes = minutes * heaviness
        reporter.guess(_on_minutes(settings.visit_minutes, is_weighted=(heaviness != 1).any()))
    if (wrong := visits / weeks_in(days) * weeks_in(MONTH) > _MOST_VISITS).any():
        raise _no_visits(column, ids, wrong)
    is_assumed = settings.visits_per == VisitsPer.HEADING and not found.days
    return Care(visits / weeks_in(days), minutes / weeks_in(days), is_assumed)


def visits_as_given(settings: PatientSettings, field: str, ids: list[str]) -> Floats:
    """The visits as the paper's model takes them: a figure in every cell, and a month's."""
    visits = fields.amounts(settings.patients, field, ids, empty=0.0)
    blank = np.array(fields.texts(settings.patients, field)) == ""
    if (wrong := blank | (visits > _MOST_VISITS)).any():
        raise _no_visits(field, ids, wrong)
    return visits * (weeks_in(MONTH) / weeks_in(_DAYS.get(settings.visits_per, MONTH)))


def _no_visits(field: str, ids: list[str], wrong: Bools) -> InputError:
    return InputError(
        tr(
            "{field} must give a number of visits, but does not for {patients}.",
            field=field,
            patients=named(ids, wrong),
        )
    )


def _on_period(column: str, days: float) -> str:
    return {
        1.0: tr("{column} is taken to be for a day, on five days a week.", column=column),
        WEEK: tr("{column} is taken to be for a week.", column=column),
        MONTH: tr("{column} is taken to be for a month (VISITS_PER).", column=column),
        YEAR: tr("{column} is taken to be for a year.", column=column),
    }[days]


def _on_minutes(minutes: float, *, is_weighted: bool) -> str:
    if is_weighted:
        return tr(
            "A visit counts as {minutes:g} minutes (VISIT_MINUTES), times the heaviness of its "
            "category.",
            minutes=minutes,
        )
    return tr("A visit counts as {minutes:g} minutes (VISIT_MINUTES).", minutes=minutes)
