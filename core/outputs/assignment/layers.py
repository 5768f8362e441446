"""An assignment on the map: the patients, and the trips outside a nurse's own units."""

from __future__ import annotations

from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...common.i18n import tr
from ...common.names import free_name
from ...inputs.caseload.agency import Agency
from ...inputs.caseload.earlier import in_order, replaceable
from ...inputs.tables import fields
from ...inputs.tables.columns import column_named
from ...inputs.tables.provenance import provenance
from ...interface.results import Column, ColumnKind, OutputLayer, Style
from .legends import change_shades, nurse_shades
from .record import Assignment
from .tables import of_rows, patient_columns

_KINDS: dict[str, ColumnKind] = {"integer": "int", "floating": "float", "boolean": "bool"}


def patients_layer(assignment: Assignment) -> OutputLayer:
    """Every patient, in the table's order, with their own fields and their nurse.

    By minutes, the fields of an earlier result give way to the new ones.
    """
    agency, table = assignment.agency, assignment.agency.caseload.table
    order = np.argsort(agency.caseload.rows)
    columns = of_rows([*patient_columns(assignment), *_for_later_runs(agency)], order)
    assigned, change, *_ = columns
    layer = OutputLayer(tr("Patients by nurse"), columns)
    outdated = replaceable(table) if agency.settings.by_minutes else []
    if outdated or not isinstance(table, gpd.GeoDataFrame) or provenance(table).coordinates:
        layer.geometry = "Point"
        layer.shapes = shapely.to_wkb(agency.caseload.points[order], hex=True).tolist()
    if outdated or provenance(table).file:
        dropped = [*outdated, "fid"] if outdated else []
        own = [_copied(table, name) for name in in_order(table) if name not in dropped]
        for column in columns:
            column.name = free_name(column.name, (each.name for each in own))
        layer.columns = own + columns
    else:
        layer.extends, layer.rows = "PATIENTS", list(range(len(table)))
    layer.styles = [
        Style(tr("Nurses"), assigned.name, nurse_shades(assignment), width=0.1),
        Style(tr("Changes"), change.name, change_shades(), width=0.1),
    ]
    return layer


def _for_later_runs(agency: Agency) -> Iterator[Column]:
    """What a run that reads the result would not find again, under the names that it looks for.

    The result numbers its rows anew, and its random points would pass for homes.
    """
    caseload, people = agency.caseload, agency.settings.caseload
    if (people.patient_field or "fid").casefold() == "fid":
        yield Column("patient", "text", tr("Patient"), caseload.ids)
    has_points = isinstance(caseload.table, gpd.GeoDataFrame)
    if not (has_points or column_named(caseload.table, "unit")):
        yield Column("unit", "text", tr("Unit"), caseload.texts(people.patient_unit_field))


def _copied(table: pd.DataFrame, name: str) -> Column:
    """A column of the patients. A file's is text, so that not even a leading zero is lost."""
    own = "fid_1" if name.casefold() == "fid" else name  # a GeoPackage's key
    if not provenance(table).file and (kind := _KINDS.get(pd.api.types.infer_dtype(table[name]))):
        return Column(own, kind, name, [None if pd.isna(x) else x for x in table[name].tolist()])
    return Column(own, "text", name, [text or None for text in fields.texts(table, name)])


def trips_layer(assignment: Assignment) -> OutputLayer:
    """A line to each patient outside their nurse's own units, from the nearest of those."""
    agency, territory = assignment.agency, assignment.agency.territory
    patients, staff = agency.problem.patients, agency.staff
    plan, steps = assignment.plan, assignment.steps
    away = np.flatnonzero(steps > 0)
    lines = []
    for patient in away:
        own = staff.bases.own_units[plan[patient]]
        km = np.linalg.norm(
            territory.points[own] - territory.points[patients.unit[patient]], axis=1
        )
        ends = [territory.anchors[own[km.argmin()]], agency.caseload.points[patient].coords[0][:2]]
        lines.append(shapely.LineString(ends).wkb_hex)
    shown = steps[away].tolist() if assignment.has_steps.any() else [None] * len(away)
    columns = [
        Column(
            "patient", "text", tr("Patient"), [agency.caseload.ids[patient] for patient in away]
        ),
        Column("nurse", "text", tr("Nurse"), [staff.ids[nurse] for nurse in plan[away]]),
        Column("visits", "float", tr("Visits a month"), patients.visits[away].tolist()),
        Column("steps", "float", tr("Steps from her own units"), shown),
    ]
    style = Style(tr("Nurses"), "nurse", nurse_shades(assignment)[: len(staff.ids)], width=0.5)
    crs = None if lines else territory.layer.crs.to_wkt()  # an empty layer takes none from INPUT
    title = tr("Visits outside own units")
    return OutputLayer(title, columns, "LineString", lines, styles=[style], crs=crs)
