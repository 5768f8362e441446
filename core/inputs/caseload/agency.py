"""The assignment problem that the units, the nurses and the patients describe."""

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
from ...interface.assign import WEIGHTINGS
from ...interface.parameters import Values
from ...solvers.assignment.problem import NOBODY, Patients, Problem, Weights
from ...solvers.assignment.replay import NO_DATE
from ...solvers.shared.arrays import Ints, Shapes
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
from .nurses import Staff, in_order, looked_up, named, read_categories, read_staff

_MOST_VISITS = 10_000
_MOST_PAIRS = 200_000_000  # of a patient and a nurse


@dataclass(frozen=True)
class Agency:
    """Patients are in the order of their ids, so that no result depends on that of the rows."""

    territory: Territory
    staff: Staff
    problem: Problem
    table: pd.DataFrame
    rows: Ints  # each patient's row of the table
    ids: list[str]
    points: Shapes  # in the units' CRS; anywhere in the unit, for a patient who has none
    arrival: Ints  # as the number of the day; read only for a replay


def read_agency(territory: Territory, values: Values, reporter: Reporter) -> Agency:
    categories = read_categories(values["CATEGORIES"])
    staff = read_staff(territory, categories, values, reporter)
    table = values["PATIENTS"]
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
    columns = Columns(table, values["PATIENT_ARRIVAL_FIELD"], "arrival", "made_up")
    ids = fields.keys(table, columns.required(values["PATIENT_FIELD"], "patient", "patient_id"))
    field = columns.required(values["PATIENT_CATEGORY_FIELD"], "category")
    category = _looked_up(categories.names, table, field, ids)
    field = columns.required(values["PATIENT_VISITS_FIELD"], "visits")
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
    nurse_field = columns.optional(values["PATIENT_NURSE_FIELD"], "nurse", "nurse_id")
    current = _current_nurses(staff, ids, nurse_field, values, reporter)
    names = ("unit",) if isinstance(table, gpd.GeoDataFrame) else ("unit", "unit_id")
    unit_field = columns.optional(values["PATIENT_UNIT_FIELD"], *names)
    unit, points = _places(territory, ids, unit_field, values, reporter)
    columns.report(reporter)
    rows = np.array(sorted(range(len(ids)), key=lambda row: in_order(ids[row])))
    points = np.where(
        shapely.get_num_coordinates(points[rows]) > 0,
        points[rows],
        scattered(territory.shapes, unit[rows]),
    )
    problem = Problem(
        staff.nurses,
        Patients(unit, category, visits, current).only(rows),
        categories,
        _weights(values),
        values["MAX_CHANGES"] if values["KEEP_CURRENT"] else None,
    )
    arrival = _arrivals(ids, values)[rows]
    ids = [ids[row] for row in rows]
    _check_choices(problem, ids, reporter)
    if values["REPLAY"] and not ((problem.held == NOBODY) & (arrival != NO_DATE)).any():
        raise InputError(
            tr("The replay needs patients who have an arrival date and do not keep a nurse.")
        )
    return Agency(territory, staff, problem, table, rows, ids, points, arrival)


def _looked_up(
    known: list[str], table: pd.DataFrame, field: str, ids: list[str], *, optional: bool = False
) -> Ints:
    cells, shown = fields.texts(table, field), partial(fields.shown, table)
    return looked_up(known, cells, ids, field, optional=optional, shown=shown)


def _current_nurses(
    staff: Staff, ids: list[str], field: str | None, values: Values, reporter: Reporter
) -> Ints:
    table, known = values["PATIENTS"], Keys(staff.ids)
    cells = fields.texts(table, field) if field else [""] * len(ids)
    found = known.find_all(cells)
    if (gone := (found < 0) & (np.array(cells) != "")).any():
        words = tr(
            "{field} is unknown for {patients} (the first is '{value}'): {table} has no such "
            "nurse.",
            field=field,
            patients=named(ids, gone),
            value=fields.shown(table, cells[gone.argmax()]),
            table=name_of(values["NURSES"]),
        )
        if values["KEEP_CURRENT"]:
            advice = tr("If she has left, empty those cells, and her patients are placed again.")
            raise InputError(f"{words} {advice}")
        reporter.warn(words)
    current = np.where(found < 0, NOBODY, found)
    earlier = [name for name in own_columns(table) if re.fullmatch(r"assigned(_\d+)?", name)]
    if earlier and values["KEEP_CURRENT"] and not values["PATIENT_NURSE_FIELD"]:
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


def _weights(values: Values) -> Weights:
    if values["PRIORITY"]:
        return Weights(*WEIGHTINGS[values["PRIORITY"] - 1])
    weights = Weights(values["WEIGHT_VISITS"], values["WEIGHT_CASES"], values["WEIGHT_TRAVEL"])
    if not any(weights):
        raise InputError(tr("The weights of visits, cases and travel cannot all be zero."))
    return weights


def _places(
    territory: Territory, ids: list[str], field: str | None, values: Values, reporter: Reporter
) -> tuple[Ints, Shapes]:
    """Each row's unit and point. A unit that the table names counts before the point."""
    table = values["PATIENTS"]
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
            given = {**values, "PATIENTS": table.iloc[rest]}
            found = units_of_points(given, territory.row_names, [ids[k] for k in rest], reporter)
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


def _arrivals(ids: list[str], values: Values) -> Ints:
    if not values["REPLAY"]:
        return np.full(len(ids), NO_DATE)
    table = values["PATIENTS"]
    field = values["PATIENT_ARRIVAL_FIELD"] or required_column(table, "arrival")
    return np.array([d.toordinal() if d else NO_DATE for d in fields.dates(table, field, ids)])


def _check_choices(problem: Problem, ids: list[str], reporter: Reporter) -> None:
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
