"""The map that patients are assigned on, and the tables' coordinates as points."""

from __future__ import annotations

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.reporter import Reporter
from ...interface.assign import ASSIGN
from ..demand.cells import ID_FIELD, NAME_FIELD, cells_around
from ..demand.headings import PERSON, care_columns
from ..demand.patients import patient_ids
from ..demand.settings import CellSettings
from ..tables.columns import column_named, columns_like
from ..tables.coordinates import as_points, no_coordinates
from ..tables.frames import check_rows, report_reading
from ..tables.provenance import name_of
from ..territory.read import read_territory
from ..territory.territory import Territory
from .settings import AgencySettings


def with_points(settings: AgencySettings, reporter: Reporter) -> AgencySettings:
    """The settings, with points for the rows of each table that has coordinates.

    By steps, coordinates count only where the patients have no column of units.
    """
    units, nurses, people = settings.territory.input, settings.staff.nurses, settings.caseload
    check_rows(nurses)
    check_rows(patients := people.patients)
    if settings.by_minutes:
        _check_order(settings)

    def placed(table: pd.DataFrame, near: pd.DataFrame | None) -> pd.DataFrame:
        is_layer = isinstance(table, gpd.GeoDataFrame)
        if is_layer or (points := as_points(table, settings.coordinates, near)) is None:
            return table
        report_reading(points, reporter)
        return points

    has_units = people.patient_unit_field or column_named(patients, "unit", "unit_id")
    if settings.by_minutes or not has_units:
        patients = placed(patients, units)
    if settings.by_minutes:
        nurses = placed(nurses, patients if units is None else units)
    return replace(
        settings,
        staff=replace(settings.staff, nurses=nurses),
        caseload=replace(people, patients=patients),
    )


def read_ground(settings: AgencySettings, on_the_map: Reporter, reporter: Reporter) -> Territory:
    """The user's units, or else hexagons around the patients, which blur their homes on maps."""
    units, patients = settings.territory, settings.caseload.patients
    if not settings.by_minutes:
        _require(settings)
    if units.input is not None:
        return read_territory(units, on_the_map)
    if settings.driving.travel_times is not None:
        raise InputError(
            tr("A table of travel times is between units. Give those too (INPUT), or leave it out.")
        )
    if not isinstance(patients, gpd.GeoDataFrame):
        raise no_coordinates(patients)
    ids, quiet = patient_ids(patients, settings.caseload.patient_field, Reporter()), Reporter()
    cells = cells_around(CellSettings(patients=patients), ids, np.ones(len(ids)), quiet)
    for warning in quiet.warnings:
        reporter.warn(warning)
    hexagons = replace(units, input=cells, id_field=ID_FIELD, name_field=NAME_FIELD)
    return read_territory(hexagons, quiet)


def _check_order(settings: AgencySettings) -> None:
    """Refuse nurses who have visits where the patients have none."""
    nurses, people = settings.staff.nurses, settings.caseload
    has_visits = people.patient_visits_field or care_columns(people.patients).visits
    is_chosen = has_visits or people.patient_care_field or columns_like(people.patients, PERSON)
    if care_columns(nurses).visits and not is_chosen:
        raise InputError(
            tr(
                "{nurses} has visits and {patients} has none, so the two tables seem to be in "
                "each other's place.",
                nurses=name_of(nurses),
                patients=name_of(people.patients),
            )
        )


def _require(settings: AgencySettings) -> None:
    """Steps cannot be counted without units in districts."""
    given = {"INPUT": settings.territory.input, "DISTRICT_FIELD": settings.staff.district_field}
    for parameter in ASSIGN.parameters:
        if given.get(parameter.name, True) is None:
            words = tr(
                "{name} ({label}) is needed.", name=parameter.name, label=tr(parameter.label)
            )
            advice = tr("It is not needed if loads are in minutes (TRAVEL_LOAD 1).")
            raise InputError(f"{words} {advice}")
