"""The table of patients: who they are, where they live, and which nurse they have."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import partial

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.reporter import Reporter
from ...solvers.assignment.problem import NOBODY, Categories, Patients
from ...solvers.assignment.replay import NO_DATE
from ...solvers.shared.arrays import Floats, Ints, Shapes
from ..demand.patients import units_of_points
from ..tables import fields
from ..tables.columns import Columns, columns_in_words, required_column
from ..tables.frames import check_rows, own_columns
from ..tables.keys import Keys
from ..tables.provenance import name_of
from ..territory.projection import points_in
from ..territory.references import warn_of_feature_ids
from ..territory.scatter import scattered
from ..territory.territory import Territory
from .ids import looked_up, named, natural_order
from .nurses import Staff
from .settings import PatientSettings

_MOST_VISITS = 10_000  # a month; a larger figure is something else
_MOST_PAIRS = 200_000_000  # of a patient and a nurse


@dataclass(frozen=True)
class Caseload:
    """The patients as read, with the table that they come from.

    They are in the order of their ids, so that no result depends on that of the rows.
    """

    table: pd.DataFrame
    rows: Ints  # each patient's row of the table
    ids: list[str]
    patients: Patients
    points: Shapes  # in the units' CRS; anywhere in the unit, for a patient who has none


def read_caseload(
    territory: Territory,
    staff: Staff,
    categories: Categories,
    settings: PatientSettings,
    reporter: Reporter,
) -> Caseload:
    """Read and check the table of patients."""
    table = settings.patients
    _check_size(table, staff)
    columns = Columns(table, settings.patient_arrival_field, "arrival", "made_up")
    ids = fields.keys(table, columns.required(settings.patient_field, "patient", "patient_id"))
    field = columns.required(settings.patient_category_field, "category")
    category = _looked_up(categories.names, table, field, ids)
    field = columns.required(settings.patient_visits_field, "visits")
    visits = _visits(table, field, ids)
    nurse_field = columns.optional(settings.patient_nurse_field, "nurse", "nurse_id")
    current = _current_nurses(staff, ids, nurse_field, settings, reporter)
    names = ("unit",) if isinstance(table, gpd.GeoDataFrame) else ("unit", "unit_id")
    unit_field = columns.optional(settings.patient_unit_field, *names)
    unit, points = _places(territory, ids, unit_field, settings, reporter)
    columns.report(reporter)
    rows = natural_order(ids)
    points = np.where(
        shapely.get_num_coordinates(points[rows]) > 0,
        points[rows],
        scattered(territory.shapes, unit[rows]),
    )
    patients = Patients(unit, category, visits, current).only(rows)
    return Caseload(table, rows, [ids[row] for row in rows], patients, points)


def read_arrivals(caseload: Caseload, settings: PatientSettings) -> Ints:
    """Each patient's day of arrival, as a number, or `NO_DATE`."""
    table = caseload.table
    field = settings.patient_arrival_field or required_column(table, "arrival")
    dates = fields.dates(table, field, [caseload.ids[k] for k in np.argsort(caseload.rows)])
    return np.array([date.toordinal() if date else NO_DATE for date in dates])[caseload.rows]


def _check_size(table: pd.DataFrame, staff: Staff) -> None:
    check_rows(table)
    if len(table) * len(staff.ids) > _MOST_PAIRS:
        raise InputError(
            tr(
                "{patients:,} patients and {nurses:,} nurses are too many for one run. Assign a "
                "part of the territory at a time.",
                patients=len(table),
                nurses=len(staff.ids),
            )
        )


def _visits(table: pd.DataFrame, field: str, ids: list[str]) -> Floats:
    visits = fields.amounts(table, field, ids, empty=0.0)
    blank = np.array(fields.texts(table, field)) == ""
    if (wrong := blank | (visits > _MOST_VISITS)).any():
        raise InputError(
            tr(
                "{field} must give the visits of one month, but does not for {patients}.",
                field=field,
                patients=named(ids, wrong),
            )
        )
    return visits


def _looked_up(
    known: list[str], table: pd.DataFrame, field: str, ids: list[str], *, optional: bool = False
) -> Ints:
    cells, first_is = fields.texts(table, field), partial(fields.first_is, table)
    return looked_up(known, cells, ids, field, optional=optional, first_is=first_is)


def _current_nurses(
    staff: Staff, ids: list[str], field: str | None, settings: PatientSettings, reporter: Reporter
) -> Ints:
    """Each row's nurse, or NOBODY. Warns of an earlier run's column that is passed over."""
    table, known = settings.patients, Keys(staff.ids)
    cells = fields.texts(table, field) if field else [""] * len(ids)
    found = known.find_all(cells)
    if (gone := (found < 0) & (np.array(cells) != "")).any():
        words = tr(
            "{field} is unknown for {patients}: {table} has no such nurse.",
            field=field,
            patients=named(ids, gone) + fields.first_is(table, cells[gone.argmax()]),
            table=staff.table_name,
        )
        if settings.keep_current:
            advice = tr("If she has left, empty those cells, and her patients are placed again.")
            raise InputError(f"{words} {advice}")
        reporter.warn(words)
    current = np.where(found < 0, NOBODY, found)
    earlier = [name for name in own_columns(table) if re.fullmatch(r"assigned(_\d+)?", name)]
    if earlier and settings.keep_current and not settings.patient_nurse_field:
        assigned = known.find_all(fields.texts(table, earlier[-1]))
        if (ignored := (assigned >= 0) & (assigned != current)).any():
            reporter.warn(
                tr(
                    "Column {column} gives {patients} a nurse from an earlier run, who is not "
                    "kept. To keep her, choose it as the current nurse (PATIENT_NURSE_FIELD).",
                    column=earlier[-1],
                    patients=named(ids, ignored),
                )
            )
    return current


def _places(
    territory: Territory,
    ids: list[str],
    field: str | None,
    settings: PatientSettings,
    reporter: Reporter,
) -> tuple[Ints, Shapes]:
    """Each row's unit and point. A unit that the table names counts before the point."""
    table = settings.patients
    spatial = isinstance(table, gpd.GeoDataFrame)
    if not (field or spatial):
        words = tr(
            "{table} has no column called unit. Name the column with each patient's unit "
            "(PATIENT_UNIT_FIELD), or turn coordinates into points with 'Create points layer from "
            "table'.",
            table=name_of(table),
        )
        raise InputError(f"{words} {columns_in_words(table)}")
    unit, points = np.full(len(ids), -1), np.full(len(ids), None)
    if field:
        warn_of_feature_ids(territory, table, reporter)
        by_id, by_name = (
            Keys(keys).find_all(fields.texts(table, field))
            for keys in (territory.ids, territory.names)
        )
        known = territory.ids
        if (by_id < 0).all() and (by_name >= 0).any():
            known = territory.names
            reporter.guess(
                tr("{field} is read as the units' names, and not their ids.", field=field)
            )
        unit = _looked_up(known, table, field, ids, optional=True)
    if spatial:
        points = points_in(table, territory.projection.crs)
        if (rest := np.flatnonzero(unit < 0)).size:
            layer, names, their_ids = territory.layer, territory.row_names, [ids[k] for k in rest]
            found = units_of_points(
                layer, names, table.iloc[rest], their_ids, settings.patient_snap, reporter
            )
            unit[rest] = np.where(found < 0, -1, np.argsort(territory.rows)[found])
    if (unit < 0).any():
        raise InputError(
            tr(
                "In no unit: {patients}. Give each a unit id or a point inside a unit, or allow a "
                "distance (PATIENT_SNAP).",
                patients=named(ids, unit < 0),
            )
        )
    return unit, points
