"""The needs of the patients who live in each unit."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...interface.parameters import Values
from ...solvers.shared.arrays import Floats, Ints
from ..tables import fields
from ..tables.columns import Columns, column_named
from ..tables.frames import check_features
from ..tables.keys import Keys
from ..tables.provenance import name_of
from ..territory.locate import by_precedence, units_at
from ..territory.projection import Projection, points_in
from ..territory.territory import unit_shapes
from .needs import Needs, Profile, check_groups, needs_of, one_spelling

_MOST_NAMED = 50
_ON_THE_BORDER_M = 1e-3  # reprojection may move a point by this much


def needs_of_patients(
    values: Values, names: list[str], profiles: list[Profile], reporter: Reporter
) -> tuple[Needs, int]:
    """The units' needs, and the number of patients who are in none."""
    patients = values["PATIENTS"]
    check_features(patients)
    id_field = values["PATIENT_FIELD"] or column_named(patients, "patient")
    ids = fields.keys(patients, id_field)
    if not id_field:
        ids = [fields.place(patients, row) for row in range(len(patients))]
    each = _by_profile(values, ids, profiles) if profiles else _by_field(values, ids, reporter)
    units = units_of_points(values, names, ids, reporter)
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
                "Outside every unit or without a point, and not counted: {patients}. Of "
                "{total:,} patients, {inside:,} are counted and {outside:,} are not, with "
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


def _by_field(values: Values, ids: list[str], reporter: Reporter) -> Needs:
    patients = values["PATIENTS"]
    columns = Columns(
        patients, values["PATIENT_FIELD"], "patient", values["PATIENT_CATEGORY_FIELD"]
    )

    def figures(parameter: str, column: str, usual: float) -> Floats:
        if field := columns.optional(values[parameter], column):
            return fields.amounts_or(usual, patients, field, ids, reporter)
        return np.full(len(ids), usual)

    visits = figures("PATIENT_VISITS_FIELD", "visits", 1.0)
    care = visits * figures("PATIENT_MINUTES_FIELD", "minutes", values["VISIT_MINUTES"])
    columns.report(reporter)
    field = values["PATIENT_CATEGORY_FIELD"]
    kinds = np.array(one_spelling(fields.texts(patients, field)) if field else [])
    groups = sorted(set(kinds.tolist()) - {""})
    check_groups(len(groups))
    return Needs(visits, care, {group: care * (kinds == group) for group in groups})


def _by_profile(values: Values, ids: list[str], profiles: list[Profile]) -> Needs:
    patients: pd.DataFrame = values["PATIENTS"]
    field = values["PATIENT_CATEGORY_FIELD"] or column_named(patients, "category", "kind")
    if not field:
        raise InputError(
            tr(
                "To give patients profiles, choose the field with each one's kind "
                "(PATIENT_CATEGORY_FIELD). Or leave the profiles empty."
            )
        )
    kinds = list(dict.fromkeys(profile.people for profile in profiles))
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


def units_of_points(values: Values, names: list[str], ids: list[str], reporter: Reporter) -> Ints:
    """Each patient's unit, or -1."""
    layer = values["INPUT"]
    shapes = unit_shapes(layer, names, reporter)
    ground = Projection(layer)
    points = points_in(values["PATIENTS"], ground.crs)
    units, in_several = units_at(shapes, points)
    if in_several.any():
        reporter.warn(
            tr(
                "In more than one unit, and counted in the smallest: {patients}.",
                patients=short_list((ids[row] for row in np.flatnonzero(in_several)), _MOST_NAMED),
            )
        )
    outside = np.flatnonzero(units < 0)
    flat = ground.flat(points[outside])
    on_map = np.isfinite(shapely.bounds(flat)).all(axis=1)
    if (outside := outside[on_map]).size:
        order = by_precedence(shapes)
        (patient, rank), metres = shapely.STRtree(ground.flat(shapes[order])).query_nearest(
            flat[on_map],
            max_distance=values["PATIENT_SNAP"] + _ON_THE_BORDER_M,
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
