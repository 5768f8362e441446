"""The needs of the patients who live in each unit."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr, trn
from ...common.periods import days_in
from ...common.reporter import Reporter
from ...interface.territory import POINT_FIELDS
from ...solvers.shared.arrays import Floats, Ints, Shapes
from ..tables import fields
from ..tables.columns import Columns, column_named
from ..tables.frames import check_features
from ..tables.keys import Keys
from ..tables.provenance import name_of, provenance
from ..territory.locate import by_precedence, units_at
from ..territory.projection import Projection, points_in
from ..territory.territory import unit_shapes
from .headings import CareColumns, care_columns, id_column, in_hours, visits_in_hours
from .needs import Needs, Profile, check_groups, kinds_in, needs_of, one_spelling
from .settings import PatientPointSettings

_MOST_NAMED = 50  # patients in one message
_MOST_REMARKS = 0.1  # of the cells in a column of numbers; with more, it may be the wrong one
_BEYOND_CELLS_M = 5000  # the outer border of the cells of points is only a guess
_ON_THE_BORDER_M = 1e-3  # reprojection may move a point by this much


class Patients(NamedTuple):
    """The patients in the order of their rows."""

    ids: list[str]  # what messages call them
    needs: Needs
    days: float | None  # the working days that those cover, if a heading says


def read_patients(
    settings: PatientPointSettings, profiles: list[Profile], reporter: Reporter, *, has_map: bool
) -> Patients:
    """What each patient needs, by the profiles or else by their own columns."""
    check_features(settings.patients)
    ids = patient_ids(settings.patients, settings.patient_field, reporter)
    if profiles:
        return Patients(ids, _by_profile(settings, ids, profiles), None)
    patients = settings.patients
    found = care_columns(patients, settings.patient_visits_field, settings.patient_minutes_field)
    if has_map and not provenance(patients).coordinates:
        found = _only_the_chosen(found, settings, reporter)
    return _by_field(settings, found, ids, reporter)


def needs_of_patients(
    layer: pd.DataFrame,
    names: list[str],
    settings: PatientPointSettings,
    listed: Patients,
    reporter: Reporter,
) -> tuple[Needs, int]:
    """The units' needs, and the number of patients who are in none."""
    patients, ids, each = settings.patients, listed.ids, listed.needs
    units = units_of_points(layer, names, patients, ids, settings.patient_snap, reporter)
    inside = units >= 0
    if not inside.any():
        raise InputError(
            tr(
                "None of the patients of {layer} lies in a unit. Check the coordinate system of "
                "both layers.",
                layer=name_of(patients),
            )
        )
    if not inside.all():
        reporter.warn(
            tr(
                "Outside every unit or without a point, and not counted: {patients}. Patients in "
                "all: {total:,}; counted: {inside:,}; not counted: {outside:,}, with "
                "{visits:,.1f} visits. Move them, or allow a distance (PATIENT_SNAP).",
                patients=short_list((ids[row] for row in np.flatnonzero(~inside)), _MOST_NAMED),
                total=len(ids),
                inside=inside.sum(),
                outside=(~inside).sum(),
                visits=each.visits[~inside].sum(),
            )
        )

    def summed(amounts: Floats) -> Floats:
        return np.bincount(units[inside], amounts[inside], len(names)).astype(float)

    groups = {group: summed(care) for group, care in each.groups.items()}
    return Needs(summed(each.visits), summed(each.care_min), groups), int((~inside).sum())


def _only_the_chosen(
    found: CareColumns, settings: PatientPointSettings, reporter: Reporter
) -> CareColumns:
    """Scripts that count a layer of points on a map rely on no other column being read."""
    chosen = {settings.patient_visits_field, settings.patient_minutes_field}
    chosen |= {column_named(settings.patients, name) for name in ("visits", "minutes")}
    if others := [column for column in found if column and column not in chosen]:
        reporter.warn(
            tr(
                "Not counted, though it seems to say how much care each patient gets: {columns}. "
                "To count it, choose it (PATIENT_VISITS_FIELD, PATIENT_MINUTES_FIELD).",
                columns=short_list(others),
            )
        )
    return CareColumns(*(column if column in chosen else None for column in found))


def _by_field(
    settings: PatientPointSettings, found: CareColumns, ids: list[str], reporter: Reporter
) -> Patients:
    """Each patient's needs, from their own visits and minutes."""
    patients = settings.patients
    visits, care = visits_and_care(patients, found, ids, settings.visit_minutes, reporter)
    if days := found.days:
        reporter.guess(
            trn(
                "By the heading {column}, demand covers {count} working day.",
                "By the heading {column}, demand covers {count} working days.",
                round(days),
                column=found.visits or found.care,
            )
        )
    id_field = settings.patient_field or id_column(patients)
    columns = Columns(patients, id_field, settings.patient_category_field, *found)
    columns.optional(found.visits or found.care, "visits")
    columns.optional(found.minutes or found.care, "minutes")
    columns.report(reporter)
    field = settings.patient_category_field
    kinds = np.array(one_spelling(fields.texts(patients, field)) if field else [])
    groups = sorted(set(kinds.tolist()) - {""})
    check_groups(len(groups))
    needs = Needs(visits, care, {group: care * (kinds == group) for group in groups})
    return Patients(ids, needs, days)


def visits_and_care(
    patients: pd.DataFrame, found: CareColumns, ids: list[str], usual_min: float, reporter: Reporter
) -> tuple[Floats, Floats]:
    """Each patient's visits and minutes of care, from the columns that were `found`."""

    def figures(column: str | None, usual: float, scale: float = 1) -> Floats:
        if column is None:
            return np.full(len(ids), usual)
        return scale * _amounts_or(usual / scale, patients, column, ids, reporter)

    def minutes_in(column: str | None, are_hours: bool) -> Floats:
        if are_hours:
            reporter.guess(tr("{column} is read as hours.", column=column))
        return figures(column, usual_min, 60 if are_hours else 1)

    _state(patients, found, reporter)
    visits = figures(found.visits, 1.0)
    minutes = minutes_in(found.minutes, visits_in_hours(patients, found.minutes))
    if found.care is None:
        return visits, visits * minutes
    care = minutes_in(found.care, in_hours(found.care))
    if found.visits is None:
        return care / np.where(minutes > 0, minutes, usual_min), care
    return visits, care * (found.days or 1) / (days_in(found.care) or 1)


def _amounts_or(
    usual: float, patients: pd.DataFrame, column: str, ids: list[str], reporter: Reporter
) -> Floats:
    """A column's numbers, with `usual` for an empty cell and for a few remarks such as "tbc"."""
    cells = fields.texts(patients, column)
    remarks = np.array([cell != "" and not any(map(str.isdigit, cell)) for cell in cells])
    if 0 < remarks.mean() <= _MOST_REMARKS:
        reporter.warn(
            tr(
                "In {table}, {field} holds no number for {rows}, and counts as {usual:g}. Type the "
                "number there once you know it.",
                table=name_of(patients),
                field=column,
                rows=short_list(fields.with_rows(patients, ids, remarks), _MOST_NAMED),
                usual=usual,
            )
        )
        patients = patients.copy(deep=False)
        patients[column] = patients[column].astype(object).mask(remarks, usual)
    return fields.amounts_or(usual, patients, column, ids, reporter)


def _state(patients: pd.DataFrame, found: CareColumns, reporter: Reporter) -> None:
    """Say what each column is taken for, unless it is called just that."""
    if found.visits and found.visits != column_named(patients, "visits"):
        reporter.guess(tr("Each patient's visits are read from {column}.", column=found.visits))
    if found.minutes and found.minutes != column_named(patients, "minutes"):
        reporter.guess(tr("The length of a visit is read from {column}.", column=found.minutes))
    if found.care:
        reporter.guess(tr("Each patient's care is read from {column}.", column=found.care))


def _by_profile(settings: PatientPointSettings, ids: list[str], profiles: list[Profile]) -> Needs:
    """Each patient's needs, from the profiles of their kind."""
    patients: pd.DataFrame = settings.patients
    field = settings.patient_category_field or column_named(patients, "category", "kind")
    if not field:
        raise InputError(
            tr(
                "To give patients profiles, choose the field with each one's kind "
                "(PATIENT_CATEGORY_FIELD). Or leave the profiles empty."
            )
        )
    kinds = kinds_in(profiles)
    found = Keys(kinds).find_all(fields.texts(patients, field))
    if (found < 0).any():
        raise InputError(
            tr(
                "{field} names no profile for {patients}. The profiles are for {kinds}.",
                field=field,
                patients=short_list(ids[row] for row in np.flatnonzero(found < 0)),
                kinds=short_list(kinds, most=10),
            )
        )
    return needs_of({kind: 1.0 * (found == k) for k, kind in enumerate(kinds)}, profiles)


def patient_ids(patients: pd.DataFrame, chosen_field: str | None, reporter: Reporter) -> list[str]:
    """What messages call each patient: the id in a field, or else the place of the row."""
    if chosen_field:
        return fields.keys(patients, chosen_field)
    field = id_column(patients)
    ids = fields.texts(patients, field) if field else [""] * len(patients)
    if repeated := [key for key, count in Counter(ids).items() if key and count > 1]:
        reporter.warn(
            tr(
                "{column} repeats {keys}. Every row counts: delete any that is there twice.",
                column=field,
                keys=short_list(repeated),
            )
        )
    return [key or fields.place(patients, row) for row, key in enumerate(ids)]


def units_of_points(
    layer: pd.DataFrame,
    names: list[str],
    patients: pd.DataFrame,
    ids: list[str],
    snap_m: float,
    reporter: Reporter,
) -> Ints:
    """Each patient's row of the layer of units, or -1 if none is within `snap_m`."""
    return units_among(layer, unit_shapes(layer, names, reporter), patients, ids, snap_m, reporter)


def units_among(
    layer: pd.DataFrame,
    shapes: Shapes,
    patients: pd.DataFrame,
    ids: list[str],
    snap_m: float,
    reporter: Reporter,
) -> Ints:
    """The same among `shapes`, which are the layer's units or their tracts."""
    if set(POINT_FIELDS) <= set(layer.columns):
        snap_m = max(snap_m, _BEYOND_CELLS_M)
    projection = Projection(layer)
    points = points_in(patients, projection.crs)
    units, in_several = units_at(shapes, points)
    if in_several.any():
        reporter.warn(
            tr(
                "In more than one unit, and counted in the smallest: {patients}.",
                patients=short_list((ids[row] for row in np.flatnonzero(in_several)), _MOST_NAMED),
            )
        )
    outside = np.flatnonzero(units < 0)
    flat = projection.flat(points[outside])
    on_map = np.isfinite(shapely.bounds(flat)).all(axis=1)
    if (outside := outside[on_map]).size:
        order = by_precedence(shapes)
        (patient, rank), metres = shapely.STRtree(projection.flat(shapes[order])).query_nearest(
            flat[on_map],
            max_distance=snap_m + _ON_THE_BORDER_M,
            return_distance=True,
        )
        by_rank = np.argsort(rank)
        units[outside[patient[by_rank]]] = order[rank[by_rank]]
        if (moved := np.unique(outside[patient[metres > _ON_THE_BORDER_M]])).size:
            reporter.warn(
                tr(
                    "Outside every unit, and counted in the nearest: {patients}.",
                    patients=short_list((ids[row] for row in moved), _MOST_NAMED),
                )
            )
    return units
