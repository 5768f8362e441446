"""The table of patients: who they are, where they live, and which nurse they have."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.periods import MONTH, weeks_in
from ...common.reporter import Reporter
from ...solvers.assignment.problem import NOBODY, Patients
from ...solvers.assignment.replay import NO_DATE
from ...solvers.shared.arrays import Bools, Floats, Ints, Shapes
from ..demand.patients import units_of_points
from ..tables import fields
from ..tables.columns import columns_in_words, required_column
from ..tables.coordinates import has_addresses, no_coordinates
from ..tables.keys import folded
from ..tables.provenance import name_of
from ..territory.projection import points_in
from ..territory.references import are_names, warn_of_feature_ids
from ..territory.scatter import scattered
from ..territory.territory import Territory
from .care import Care, read_care, visits_as_given
from .categories import Kinds
from .earlier import earlier_results, present_nurses, replaceable
from .ids import looked_up, named, natural_order
from .nurses import Staff
from .roster import Roster, surplus_name
from .settings import AgencySettings, PatientSettings
from .words import is_nothing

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
    care: Care
    points: Shapes  # in the units' CRS; anywhere in the unit, for a patient who has none
    usual: list[str]  # the id of the nurse whom each has, even if she is absent; or ""
    last: list[str]  # who had each until now: she, a stand-in, a leaver or the surplus team; or ""
    needs_cover: Bools  # that nurse is absent

    def texts(self, field: str | None) -> list[str]:
        """Each patient's cell of a column; "" if there is no such column."""
        cells = fields.texts(self.table, field) if field else [""] * len(self.ids)
        return [cells[row] for row in self.rows]


def read_caseload(
    territory: Territory,
    staff: Staff,
    kinds: Kinds,
    settings: AgencySettings,
    reporter: Reporter,
) -> Caseload:
    """Read and check the table of patients."""
    people, table = settings.caseload, settings.caseload.patients
    _check_size(table, staff)
    if not people.patient_field:
        reporter.guess(
            tr(
                "No column of {table} was found to hold ids and not names, so patients go by the "
                "numbers of their rows. To show another column, choose it (PATIENT_FIELD).",
                table=name_of(table),
            )
        )
    ids = fields.keys(table, people.patient_field)
    names = ids if people.patient_field else [fields.place(table, k) for k in range(len(ids))]
    category = kinds.categories_of(table, people.patient_category_field, names)
    heaviness = (kinds.categories.heaviness * kinds.categories.eligible).max(axis=1)
    visits, care = _visits(
        settings, names, np.where(kinds.are_given, heaviness, 1)[category], reporter
    )
    usual = _usual_nurses(staff, names, settings, reporter)
    last, needs_cover = _last_nurses(staff, settings), np.append(staff.is_absent, False)[usual]
    # Cover from an earlier result goes on for as long as the absence.
    current = np.where(needs_cover, np.maximum(staff.roster.find_all(last), -1), usual)
    unit, points = _places(territory, names, settings, reporter)
    rows = natural_order(ids)
    has_point = shapely.get_num_coordinates(points[rows]) > 0
    if settings.by_minutes and not has_point.all():
        reporter.guess(tr("A patient with no point is taken to live somewhere in their unit."))
    nurse_of_row = np.full(len(staff.roster.ids) + 1, NOBODY)  # the last is for no row
    nurse_of_row[staff.rows] = range(len(staff.rows))
    return Caseload(
        table,
        rows,
        [ids[row] for row in rows],
        Patients(unit, category, visits, nurse_of_row[current]).only(rows),
        care._replace(visits=care.visits[rows], minutes=care.minutes[rows]),
        np.where(has_point, points[rows], scattered(territory.shapes, unit[rows])),
        [staff.roster.ids[row] if row >= 0 else "" for row in usual[rows]],
        [last[row] for row in rows],
        needs_cover[rows],
    )


def read_arrivals(caseload: Caseload, settings: PatientSettings) -> Ints:
    """Each patient's day of arrival, as a number, or `NO_DATE`."""
    table = caseload.table
    field = settings.patient_arrival_field or required_column(table, "arrival")
    dates = fields.dates(table, field, [caseload.ids[k] for k in np.argsort(caseload.rows)])
    return np.array([date.toordinal() if date else NO_DATE for date in dates])[caseload.rows]


def _check_size(table: pd.DataFrame, staff: Staff) -> None:
    if len(table) * len(staff.ids) > _MOST_PAIRS:
        raise InputError(
            tr(
                "{patients:,} patients and {nurses:,} nurses are too many for one run. Assign a "
                "part of the territory at a time.",
                patients=len(table),
                nurses=len(staff.ids),
            )
        )


def _visits(
    settings: AgencySettings, ids: list[str], heaviness: Floats, reporter: Reporter
) -> tuple[Floats, Care]:
    """A month's visits, and a week's care. Unreadable minutes do not stop the paper's model."""
    people = settings.caseload
    if settings.by_minutes:
        care = read_care(people, ids, heaviness, reporter)
        return care.visits * weeks_in(MONTH), care
    visits = visits_as_given(people, str(people.patient_visits_field), ids)
    try:
        return visits, read_care(people, ids, heaviness, reporter)
    except InputError as error:
        reporter.warn(str(error))
        return visits, Care(
            weekly := visits / weeks_in(MONTH), weekly * heaviness * people.visit_minutes, True
        )


def leavers(roster: Roster, settings: AgencySettings) -> list[str]:
    """The nurses of an earlier result whom the table no longer has, by minutes.

    If it has none of them, it is more likely to be the wrong table.
    """
    table, field = settings.caseload.patients, settings.caseload.patient_nurse_field
    if not (settings.by_minutes and field and field in replaceable(table)):
        return []
    columns = {field, str(present_nurses(table, field))}
    cells = sorted({cell for column in columns for cell in fields.texts(table, column)})
    found = roster.find_all(cells)
    is_gone = (found < 0) & _name_nurses(cells, settings) & (found >= 0).any()
    return [cells[k] for k in np.flatnonzero(is_gone)]


def _name_nurses(cells: list[str], settings: AgencySettings) -> Bools:
    """The cells that are neither empty nor the surplus team's."""
    surplus = folded(surplus_name(settings.staff))
    names = {cell for cell in set(cells) if not is_nothing(cell) and folded(cell) != surplus}
    return np.array([cell in names for cell in cells])


def _usual_nurses(
    staff: Staff, ids: list[str], settings: AgencySettings, reporter: Reporter
) -> Ints:
    """Each row's nurse as a row of the roster; -1 for none, and for the surplus team."""
    table, field = settings.caseload.patients, settings.caseload.patient_nurse_field
    cells = fields.texts(table, field) if field else [""] * len(ids)
    found = staff.roster.find_all(cells)
    if left := leavers(staff.roster, settings):
        reporter.warn(
            tr(
                "{table} no longer has {nurses}, whose patients are placed again.",
                table=staff.roster.table_name,
                nurses=short_list(left),
            )
        )
    elif (gone := (found < 0) & _name_nurses(cells, settings)).any():
        words = tr(
            "{field} is unknown for {patients}: {table} has no such nurse.",
            field=field,
            patients=named(ids, gone) + fields.first_is(table, cells[gone.argmax()]),
            table=staff.roster.table_name,
        )
        if settings.caseload.keep_current:
            advice = tr("If she has left, empty those cells, and her patients are placed again.")
            raise InputError(f"{words} {advice}")
        reporter.warn(words)
    return np.where(np.isin(found, [*staff.rows, *np.flatnonzero(staff.is_absent)]), found, -1)


def _last_nurses(staff: Staff, settings: AgencySettings) -> list[str]:
    """Who had each row's patient until now."""
    table, team = settings.caseload.patients, surplus_name(settings.staff)
    field = present_nurses(table, settings.caseload.patient_nurse_field)
    cells = fields.texts(table, field) if field else [""] * len(table)
    others = {folded(name): name for name in (*leavers(staff.roster, settings), team)}
    return [
        others.get(folded(cell)) or (staff.roster.ids[row] if row >= 0 else "")
        for cell, row in zip(cells, staff.roster.find_all(cells), strict=True)
    ]


def warn_of_earlier_result(
    staff: Staff, caseload: Caseload, settings: PatientSettings, reporter: Reporter
) -> None:
    """Warn if the patients are an earlier result, whose nurses are passed over."""
    if settings.patient_nurse_field in earlier_results(caseload.table, "assigned|usual"):
        return
    for column in earlier_results(caseload.table)[-1:]:
        assigned, usual = map(staff.roster.find_all, (caseload.texts(column), caseload.usual))
        if (ignored := (assigned >= 0) & (assigned != usual)).any():
            reporter.warn(
                tr(
                    "Column {column} gives {patients} a nurse from an earlier run, who is not "
                    "kept. To keep her, choose it as the current nurse (PATIENT_NURSE_FIELD).",
                    column=column,
                    patients=named(caseload.ids, ignored),
                )
            )


def _places(
    territory: Territory, ids: list[str], settings: AgencySettings, reporter: Reporter
) -> tuple[Ints, Shapes]:
    """Each row's unit and point. A unit that the table names counts before the point."""
    table, has_map = settings.caseload.patients, settings.territory.input is not None
    field = settings.caseload.patient_unit_field if has_map else None
    spatial = isinstance(table, gpd.GeoDataFrame)
    if not (field or spatial):
        if has_addresses(table):
            raise no_coordinates(table)
        words = tr(
            "{table} has no column called unit, and no coordinates. Name the column with each "
            "patient's unit (PATIENT_UNIT_FIELD), or add the columns Latitude and Longitude.",
            table=name_of(table),
        )
        raise InputError(f"{words} {columns_in_words(table)}")
    unit, points = np.full(len(ids), -1), np.full(len(ids), None)
    if field:
        unit = _named_units(territory, table, field, ids, reporter)
    if spatial:
        points = points_in(table, territory.projection.crs)
        if (rest := np.flatnonzero(unit < 0)).size:
            layer, names, their_ids = territory.layer, territory.row_names, [ids[k] for k in rest]
            snap_m = settings.caseload.patient_snap
            found = units_of_points(layer, names, table.iloc[rest], their_ids, snap_m, reporter)
            unit[rest] = np.where(found < 0, -1, np.argsort(territory.rows)[found])
    if (unit < 0).any() and not has_map:
        raise InputError(
            tr(
                "In {table}, the coordinates are missing or far from all others for {patients}. "
                "Nobody is left out, so fill them in: those of their town will do.",
                table=name_of(table),
                patients=short_list(fields.with_rows(table, ids, unit < 0), most=20),
            )
        )
    if (unit < 0).any():
        raise InputError(
            tr(
                "In no unit: {patients}. Give each a unit id or a point inside a unit, or allow a "
                "distance (PATIENT_SNAP).",
                patients=named(ids, unit < 0),
            )
        )
    return unit, points


def _named_units(
    territory: Territory, table: pd.DataFrame, field: str, ids: list[str], reporter: Reporter
) -> Ints:
    """The unit whose id, or else whose name, is in each cell; -1 for an empty one."""
    cells, known = fields.texts(table, field), territory.ids
    if are_names(territory, cells):
        known = territory.names
        reporter.guess(tr("{field} is read as the units' names, and not their ids.", field=field))
    else:
        warn_of_feature_ids(territory, table, reporter)
    first_is = partial(fields.first_is, table)
    return looked_up(known, cells, ids, field, optional=True, first_is=first_is)
