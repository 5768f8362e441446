"""Settling which column holds what, and telling the user."""

from __future__ import annotations

import geopandas as gpd

from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ..demand.headings import HOURS
from ..tables.columns import columns_like
from ..tables.coordinate_columns import find_coordinates
from ..tables.provenance import name_of
from ..territory.territory import Territory
from . import vocabulary as words
from .columns import check_for_steps, free_columns, with_usual_names
from .earlier import OF_A_RESULT, earlier_results
from .guesses import with_guesses
from .settings import AgencySettings, NurseSettings, PatientSettings

_LIMITS = "|".join([words.NEED, words.NOT_WITH, words.MOST, words.LANGUAGE, HOURS])


def with_columns(given: AgencySettings, territory: Territory) -> AgencySettings:
    """The settings, with every column that is to be read named."""
    if not given.by_minutes:
        return with_usual_names(given)
    return with_guesses(given, territory) if given.guess_columns else given


def account_for_columns(given: AgencySettings, used: AgencySettings, reporter: Reporter) -> None:
    """Say which columns were found and which are left, or refuse tables that lack one."""
    if not used.by_minutes:
        check_for_steps(used, reporter)
        return
    people = used.caseload
    has_care = people.patient_visits_field or people.patient_care_field
    _account_for(given.staff, used.staff, _LIMITS, reporter)
    if has_care:  # or else the first row may be a patient's, and no header
        telling = _LIMITS if people.patient_nurse_field else f"{_LIMITS}|{words.CURRENT}"
        _account_for(given.caseload, people, telling, reporter)


def _account_for(
    given: NurseSettings | PatientSettings,
    used: NurseSettings | PatientSettings,
    telling: str,
    reporter: Reporter,
) -> None:
    table, purposes = name_of(used.table), _purposes()
    found = [
        tr("{column} as {purpose}", column=column, purpose=purposes[field])
        for field, column in used.columns.items()
        if field in purposes and field not in given.columns
    ]
    if found:
        reporter.guess(tr("Read from {table}: {columns}.", table=table, columns="; ".join(found)))
    no_news = earlier_results(used.table, OF_A_RESULT)
    if isinstance(used.table, gpd.GeoDataFrame) and (xy := find_coordinates(used.table, [])):
        no_news += xy.columns  # the points stand for them
    left = [column for column in free_columns(used) if column not in no_news]
    if doubtful := [column for column in columns_like(used.table, telling) if column in left]:
        reporter.warn(
            tr(
                "Not used, though it may bear on who gets whom: {columns} of {table}. For it to "
                "count, choose it among the columns.",
                columns=short_list(doubtful),
                table=table,
            )
        )
    if others := [column for column in left if column not in doubtful]:
        listed = short_list(others, most=12)
        reporter.guess(tr("Not used from {table}: {columns}.", table=table, columns=listed))


def _purposes() -> dict[str, str]:
    """What each field is for. Those of care are stated as they are read."""
    return {
        "nurse_field": tr("the id"),
        "nurse_name_field": tr("the name"),
        "nurse_type_field": tr("the kind of staff"),
        "nurse_units_field": tr("the unit"),
        "nurse_district_field": tr("the team"),
        "nurse_fte_field": tr("the share of full time"),
        "nurse_hours_field": tr("the hours"),
        "nurse_max_hours_field": tr("the most hours"),
        "nurse_skills_field": tr("skills"),
        "nurse_languages_field": tr("languages"),
        "nurse_not_with_field": tr("patients ruled out"),
        "patient_field": tr("the id"),
        "patient_category_field": tr("the category"),
        "patient_unit_field": tr("the unit"),
        "patient_nurse_field": tr("the current nurse"),
        "patient_needs_field": tr("the skills needed"),
        "patient_language_field": tr("the language"),
        "patient_not_with_field": tr("nurses ruled out"),
    }
