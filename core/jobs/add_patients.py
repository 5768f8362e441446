"""The patients of an assignment and those of a later list as one file, for the wizard."""

from __future__ import annotations

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from ..common.errors import InputError
from ..common.i18n import short_list, tr
from ..common.names import free_name
from ..common.reporter import Reporter
from ..inputs.caseload.agency import read_agency
from ..inputs.caseload.earlier import earlier_results, present_nurses, replaceable
from ..inputs.caseload.settings import AgencySettings
from ..inputs.tables import fields
from ..inputs.tables.columns import column_named
from ..inputs.tables.coordinates import as_points, no_coordinates
from ..inputs.tables.frames import check_rows, own_columns, report_reading
from ..inputs.tables.keys import Keys
from ..inputs.tables.provenance import name_of
from ..inputs.territory.projection import points_in
from ..interface.parameters import Values
from ..interface.results import Result
from ..outputs.assignment.legends import KEPT
from .sample_map import write_layers

_MOST_NAMED = 20  # patients in one message


def run(values: Values, reporter: Reporter) -> Result:
    """Write both lists to PATH. A patient in both has the later cells, and keeps their nurse.

    PATIENTS is a result, which always has ids and nurses.
    """
    settings = read_agency(AgencySettings.of(values), Reporter()).settings
    old, new, used = values["PATIENTS"], values["NEW_PATIENTS"], settings.caseload.columns
    key, field = used["patient_field"], used.pop("patient_nurse_field")
    check_rows(new)
    new = _with_numbers(new, old, key, values["IS_WHOLE_LIST"], reporter)
    new = _with_units(new, old, settings.caseload.patient_unit_field)
    new = _placed(new, old, settings, reporter)
    # As text, since one list may hold as numbers what the other holds as text.
    heading = {column_named(new, name): name for name in own_columns(old)}
    later = {heading.get(name, name): fields.texts(new, name) for name in own_columns(new)}
    _check_headings(name_of(new), set(later), used, reporter)
    passed_over = "fid", "assigned", "usual", *replaceable(new)
    names = [n for n in dict.fromkeys([*used.values(), *later]) if n.lower() not in passed_over]
    earlier = {name: fields.texts(old, name) for name in names if name in old}
    found = Keys(earlier[key]).find_all(fields.keys(new, column_named(new, key)))
    unlisted = np.setdiff1d(range(len(old)), found)
    kept = unlisted[:0] if values["IS_WHOLE_LIST"] else unlisted
    columns = {
        name: [
            *(earlier[name][row] if name in earlier else "" for row in kept),
            *(later.get(name) or [earlier[name][row] if row >= 0 else "" for row in found]),
        ]
        for name in names
    }
    columns[key] = [
        earlier[key][row] if row >= 0 else own
        for row, own in zip((*kept, *found), columns[key], strict=True)
    ]
    for name, cells in _nurses(old, field, names).items():
        columns[name] = [cells[row] if row >= 0 else "" for row in (*kept, *found)]
    homes = points_in(new, old.crs) if isinstance(new, gpd.GeoDataFrame) else [None] * len(new)
    both = gpd.GeoDataFrame(columns, geometry=[*old.geometry.iloc[kept], *homes], crs=old.crs)
    write_layers(Path(values["PATH"]), patients=both)
    finding = tr(
        "New patients: {new:,}. Patients who have left: {left:,}.",
        new=(found < 0).sum(),
        left=len(unlisted) - len(kept),
    )
    missing = short_list((earlier[key][row] for row in unlisted), most=_MOST_NAMED)
    if len(unlisted) > len(kept):
        finding += " " + tr("Taken off the lists: {patients}.", patients=missing)
    elif 0 < 2 * len(kept) < len(old):  # it looks like a list of everybody
        reporter.warn(
            tr(
                "Missing from {table}, but kept: {patients}. If they have left, give it to 'Place "
                "new patients…' and tick 'It lists all patients'.",
                table=name_of(new),
                patients=missing,
            )
        )
    field = "usual" if "usual" in columns else "assigned"
    return Result(values={"FINDING": finding, "PATH": values["PATH"], "NURSE_FIELD": field})


def _nurses(old: pd.DataFrame, field: str, taken: list[str]) -> dict[str, list[str]]:
    """Each patient's nurse and any stand-in, in the fields by which a result is known."""
    present = str(present_nurses(old, field))
    columns = {
        "assigned": fields.texts(old, present),
        free_name("change", taken): [KEPT] * len(old),
    }
    return columns if present == field else columns | {"usual": fields.texts(old, field)}


def _with_numbers(
    new: pd.DataFrame, old: pd.DataFrame, key: str, is_whole: bool, reporter: Reporter
) -> pd.DataFrame:
    """The later list, numbered on from the earlier patients if those go by their rows."""
    ids = fields.texts(old, key)
    are_numbered = key in earlier_results(old, "patient") and all(map(str.isdecimal, ids))
    if column_named(new, key) or not are_numbered:
        return new
    if is_whole:
        raise InputError(
            tr(
                "{table} has no ids, so it cannot say who has left. Give only the new patients, "
                "and delete from the result those who have left.",
                table=name_of(new),
            )
        )
    first = max(map(int, ids)) + 1
    reporter.warn(
        tr(
            "{table} has no ids, so all its patients count as new. They are numbered in its order, "
            "from {first}.",
            table=name_of(new),
            first=first,
        )
    )
    return new.assign(**{key: range(first, first + len(new))})


def _with_units(new: pd.DataFrame, old: pd.DataFrame, field: str | None) -> pd.DataFrame:
    """The later list with the result's field of units, if it has the column that was copied."""
    if not field or column_named(new, field):
        return new
    units = fields.texts(old, field)
    same = (name for name in own_columns(old) if fields.texts(old, name) == units)
    source = column_named(new, *same)
    return new.assign(**{field: new[source]}) if source else new


def _placed(
    new: pd.DataFrame, old: gpd.GeoDataFrame, settings: AgencySettings, reporter: Reporter
) -> pd.DataFrame:
    """The later list with its points. It can do without them if it names units."""
    if isinstance(new, gpd.GeoDataFrame):
        return new
    if (points := as_points(new, settings.coordinates, old)) is not None:
        report_reading(points, reporter)
        return points
    if not column_named(new, settings.caseload.patient_unit_field or ""):
        raise no_coordinates(new)
    return new


def _check_headings(table: str, has: set[str], used: dict[str, str], reporter: Reporter) -> None:
    lacking = {name: column for name, column in used.items() if column not in has}
    if not lacking:
        return
    words = tr(
        "{table} lacks columns that the earlier patients have: {columns}.",
        table=table,
        columns=short_list(lacking.values()),
    )
    if lacking.keys() & {"patient_field", "patient_visits_field", "patient_care_field"}:
        raise InputError(f"{words} {tr('Give it the same headings.')}")
    reporter.warn(words)
