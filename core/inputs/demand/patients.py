"""The needs of the patients who live in each unit."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Floats, Ints
from ..tables import fields
from ..tables.columns import Columns, column_named
from ..tables.frames import check_features
from ..tables.keys import Keys
from ..tables.provenance import name_of
from ..territory.locate import by_precedence, units_at
from ..territory.projection import Projection, points_in
from ..territory.territory import unit_shapes
from .needs import Needs, Profile, check_groups, kinds_in, needs_of, one_spelling
from .settings import PatientPointSettings

_MOST_NAMED = 50  # patients in one message
_ON_THE_BORDER_M = 1e-3  # reprojection may move a point by this much


def needs_of_patients(
    layer: pd.DataFrame,
    names: list[str],
    settings: PatientPointSettings,
    profiles: list[Profile],
    reporter: Reporter,
) -> tuple[Needs, int]:
    """The units' needs, and the number of patients who are in none."""
    patients: pd.DataFrame = settings.patients
    check_features(patients)
    ids = patient_ids(patients, settings.patient_field)
    each = _by_profile(settings, ids, profiles) if profiles else _by_field(settings, ids, reporter)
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


def _by_field(settings: PatientPointSettings, ids: list[str], reporter: Reporter) -> Needs:
    """Each patient's needs, from their own visits and minutes."""
    patients = settings.patients
    columns = Columns(patients, settings.patient_field, "patient", settings.patient_category_field)

    def figures(chosen: str | None, column: str, usual: float) -> Floats:
        if field := columns.optional(chosen, column):
            return fields.amounts_or(usual, patients, field, ids, reporter)
        return np.full(len(ids), usual)

    visits = figures(settings.patient_visits_field, "visits", 1.0)
    care = visits * figures(settings.patient_minutes_field, "minutes", settings.visit_minutes)
    columns.report(reporter)
    field = settings.patient_category_field
    kinds = np.array(one_spelling(fields.texts(patients, field)) if field else [])
    groups = sorted(set(kinds.tolist()) - {""})
    check_groups(len(groups))
    return Needs(visits, care, {group: care * (kinds == group) for group in groups})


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


def patient_ids(patients: pd.DataFrame, chosen_field: str | None) -> list[str]:
    """What messages call each patient: the id in a field, or else the place of the row."""
    if field := chosen_field or column_named(patients, "patient"):
        return fields.keys(patients, field)
    return [fields.place(patients, row) for row in range(len(patients))]


def units_of_points(
    layer: pd.DataFrame,
    names: list[str],
    patients: pd.DataFrame,
    ids: list[str],
    snap_m: float,
    reporter: Reporter,
) -> Ints:
    """Each patient's row of the layer of units, or -1 if none is within `snap_m`."""
    shapes = unit_shapes(layer, names, reporter)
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
