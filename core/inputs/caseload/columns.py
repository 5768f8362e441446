"""Which column of each table holds what: those that the user chose, and those of usual names."""

from __future__ import annotations

from dataclasses import replace

import geopandas as gpd
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ..tables import fields
from ..tables.columns import FTE, Columns, column_named
from ..tables.frames import own_columns
from ..tables.provenance import name_of, provenance
from .settings import AgencySettings, NurseSettings, PatientSettings

NURSE = ("nurse", "nurse_id")


def free_columns(settings: NurseSettings | PatientSettings) -> list[str]:
    """The table's columns that have something in them, and no purpose yet."""
    table = settings.table
    taken = {*settings.columns.values(), *provenance(table).coordinates, "fid", "made_up"}
    return [c for c in own_columns(table) if c not in taken and any(fields.texts(table, c))]


def with_usual_names(settings: AgencySettings) -> AgencySettings:
    """The settings, with each field that is not chosen set to the column of its usual name."""
    staff, people = settings.staff, settings.caseload

    def of_nurses(chosen: str | None, *names: str) -> str | None:
        return chosen or column_named(staff.nurses, *names)

    def of_patients(chosen: str | None, *names: str) -> str | None:
        return chosen or column_named(people.patients, *names)

    has_points = isinstance(people.patients, gpd.GeoDataFrame)
    staff = replace(
        staff,
        nurse_field=of_nurses(staff.nurse_field, *NURSE),
        nurse_name_field=of_nurses(staff.nurse_name_field, "name"),
        nurse_type_field=of_nurses(staff.nurse_type_field, "type"),
        nurse_units_field=of_nurses(staff.nurse_units_field, "units", "unit"),
        nurse_district_field=of_nurses(staff.nurse_district_field, "district", "districts"),
        nurse_fte_field=of_nurses(staff.nurse_fte_field, *FTE),
        nurse_hours_field=of_nurses(staff.nurse_hours_field, "hours"),
        nurse_max_hours_field=of_nurses(staff.nurse_max_hours_field, "max_hours"),
        nurse_skills_field=of_nurses(staff.nurse_skills_field, "skills"),
        nurse_languages_field=of_nurses(staff.nurse_languages_field, "languages", "language"),
        nurse_not_with_field=of_nurses(staff.nurse_not_with_field, "not_with"),
    )
    people = replace(
        people,
        patient_field=of_patients(people.patient_field, "patient", "patient_id"),
        patient_category_field=of_patients(people.patient_category_field, "category"),
        patient_visits_field=of_patients(people.patient_visits_field, "visits"),
        patient_minutes_field=of_patients(people.patient_minutes_field, "minutes"),
        patient_unit_field=of_patients(
            people.patient_unit_field, "unit", *(() if has_points else ("unit_id",))
        ),
        patient_nurse_field=of_patients(people.patient_nurse_field, *NURSE),
        patient_needs_field=of_patients(people.patient_needs_field, "needs"),
        patient_language_field=of_patients(people.patient_language_field, "language"),
        patient_not_with_field=of_patients(people.patient_not_with_field, "not_with"),
    )
    return replace(settings, staff=staff, caseload=people)


def check_for_steps(settings: AgencySettings, reporter: Reporter) -> None:
    """Refuse tables that lack what the paper's model needs, and tell of what it passes over."""
    try:
        _check_nurses(settings.staff, reporter)
        _check_patients(settings.caseload, reporter)
    except InputError as error:
        advice = tr(
            "The paper's model needs it: choose it among the columns, or measure loads in minutes "
            "(TRAVEL_LOAD 1)."
        )
        raise InputError(f"{error} {advice}") from error


def _check_nurses(staff: NurseSettings, reporter: Reporter) -> None:
    limits = staff.nurse_hours_field, staff.nurse_max_hours_field, staff.nurse_not_with_field
    columns = Columns(staff.nurses, "made_up", staff.nurse_name_field)
    columns.required(staff.nurse_field, *NURSE)
    columns.required(staff.nurse_type_field, "type")
    columns.optional(staff.nurse_units_field, "units", "unit")
    if not columns.optional(staff.nurse_district_field, "district", "districts"):
        columns.required(staff.nurse_units_field, "units")
    columns.optional(staff.nurse_fte_field, *FTE)
    columns.report(reporter)
    _warn_of_unused(staff.nurses, limits, reporter)


def _check_patients(people: PatientSettings, reporter: Reporter) -> None:
    limits = people.patient_needs_field, people.patient_not_with_field
    elsewhere = people.patient_arrival_field, "arrival", "made_up", people.patient_minutes_field
    columns = Columns(people.patients, *elsewhere)
    columns.required(people.patient_field, "patient")
    columns.required(people.patient_category_field, "category")
    columns.required(people.patient_visits_field, "visits")
    columns.optional(people.patient_nurse_field, *NURSE)
    columns.optional(people.patient_unit_field, "unit")
    columns.report(reporter)
    _warn_of_unused(people.patients, limits, reporter)


def _warn_of_unused(
    table: pd.DataFrame, columns: tuple[str | None, ...], reporter: Reporter
) -> None:
    if any(columns):
        reporter.warn(
            tr(
                "The paper's model shares out patients with no regard to {columns} of {table}. For "
                "that to count, measure loads in minutes (TRAVEL_LOAD 1).",
                columns=short_list(filter(None, columns)),
                table=name_of(table),
            )
        )
