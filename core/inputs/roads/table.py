"""A router's table, long or square, as matrices over given ids."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...solvers.shared.arrays import Bools, Floats, Ints
from ..tables import fields
from ..tables.columns import column_named, refuse_ambiguous
from ..tables.frames import own_columns
from ..tables.keys import Keys
from ..tables.numbers import parse_numbers
from ..tables.provenance import name_of, provenance
from .speeds import KM_A_MILE

_FROM = ("from_id", "from", "origin_id", "origin", "InputID", "source", "start_vid", "origine")
_TO = ("to_id", "to", "destination_id", "destination", "TargetID", "target", "end_vid")
# Minutes, or km, for each 1 in a column; None where its name does not say.
_TIMES: dict[str, float | None] = {
    **dict.fromkeys(("minutes", "min", "minutos", "time_min", "duration_min", "travel_min"), 1.0),
    **dict.fromkeys(("seconds", "sec", "time_s", "duration_s"), 1 / 60),
    **dict.fromkeys(("hours", "time_h", "duration_h"), 60.0),
    **dict.fromkeys(("time", "duration", "travel_time", "total_travel_time", "travel_time_p50")),
    **dict.fromkeys(("total_cost", "agg_cost", "cost", "durée", "temps", "tiempo")),
}
_LENGTHS = {
    **dict.fromkeys(("km", "dist_km", "distance_km", "length_km", "total_kilometers"), 1.0),
    **dict.fromkeys(("metres", "meters", "dist_m", "distance_m", "length_m"), 1e-3),
    **dict.fromkeys(("miles", "total_miles"), KM_A_MILE),
}
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)")
_CLOCK_MINUTES = (24 * 60, 60, 1, 1 / 60)
_NO_ROUTE = {"na", "n/a", "#n/a", "nan", "null", "none", "inf", "infinity", "-", "–"}


class Trips(NamedTuple):
    """The trips between given ids: from the row to the column, and NaN where none is given."""

    minutes: Floats
    km: Floats | None
    listed: Bools  # whether the table names each id at all
    column: str = ""  # that of the times, in a long table
    unit_named: bool = False  # whether the table says what its times are in
    others: int = 0  # rows about other ids


def read_trips(table: pd.DataFrame, ids: list[str], minutes_each: float) -> Trips:
    """The trips between `ids` in a table, long or square.

    `minutes_each` is the unit of a time whose column names none. Other ids are ignored.
    """
    keys = Keys(ids)
    columns = [column for column in own_columns(table) if column != "fid"]
    start, end = column_named(table, *_FROM), column_named(table, *_TO)
    if not (start and end) and (keys.find_all(map(str, columns)) >= 0).any():
        return _square(table, columns, keys, ids, minutes_each)
    if not (start and end) and len(columns) >= 3:
        start, end = columns[:2]
    rest = [column for column in columns if column not in (start, end)]
    times = {found: each for name, each in _TIMES.items() if (found := column_named(table, name))}
    lengths = {found: km for name, km in _LENGTHS.items() if (found := column_named(table, name))}
    if not times and len(rest) == 1 and not lengths and "dist" not in rest[0].lower():
        times = {rest[0]: None}
    if not (start and end and times):
        raise _no_layout(table, ids)
    starts, ends = _units(table, start, keys), _units(table, end, keys)
    used = (starts >= 0) & (ends >= 0)
    rows, starts, ends = table[used], starts[used], ends[used]

    def matrix(column: str, scale: float) -> Floats:
        return _matrix(table, ids, starts, ends, _figures(rows, column, scale))

    time, each = next(iter(times.items()))
    km = matrix(*next(iter(lengths.items()))) if lengths else None
    named = bool(each) or any(map(_CLOCK.fullmatch, fields.texts(rows.head(), time)))
    listed = _among(ids, starts, ends)
    return Trips(matrix(time, each or minutes_each), km, listed, time, named, int((~used).sum()))


def _no_layout(table: pd.DataFrame, ids: list[str]) -> InputError:
    return InputError(
        tr(
            "{table} needs the columns from_id, to_id and minutes, or else unit ids such as "
            "{example} down its first column and along its header. Its columns are {columns}.",
            table=name_of(table),
            example=ids[0],
            columns=short_list(own_columns(table), most=8),
        )
    )


def _square(
    table: pd.DataFrame, columns: list[str], keys: Keys, ids: list[str], minutes_each: float
) -> Trips:
    """The trips of a table with ids along its header and down one side."""
    header = [str(column) for column in columns]
    ends = keys.find_all(header)
    refuse_ambiguous(ends, header, table)
    side = -1 if ends[0] >= 0 > ends[-1] else 0  # the column of ids
    if ends[side] >= 0:  # a list with no header
        raise _no_layout(table, ids)
    starts = _units(table, columns[side], keys)
    rows = table[starts >= 0]
    figures = [_figures(rows, columns[k], minutes_each) for k in np.flatnonzero(ends >= 0)]
    starts, ends = starts[starts >= 0], ends[ends >= 0]
    pairs = np.repeat(starts, len(ends)), np.tile(ends, len(starts))
    minutes = _matrix(table, ids, *pairs, np.column_stack(figures).ravel())
    return Trips(minutes, None, _among(ids, starts, ends), others=len(table) - len(rows))


def _among(ids: list[str], starts: Ints, ends: Ints) -> Bools:
    """Which ids some trip starts or ends at."""
    return np.bincount(np.append(starts, ends), minlength=len(ids)) > 0


def _units(table: pd.DataFrame, column: str, keys: Keys) -> Ints:
    codes, distinct = pd.factorize(table[column], use_na_sentinel=False)
    texts = [fields.text_of(cell) for cell in distinct]
    found = keys.find_all(texts)
    refuse_ambiguous(found, texts, table)
    return found[codes]


def _figures(rows: pd.DataFrame, column: str, scale: float) -> Floats:
    """Numbers times `scale`, minutes for 0:18:37, and NaN for a router's word for no route."""
    cells = rows[column].to_numpy()
    figures, blank, ambiguous = parse_numbers(cells, provenance(rows).decimal)
    figures *= scale
    for row in np.flatnonzero(~blank & ~(figures >= 0)).tolist():
        if ambiguous[row]:
            raise fields.ambiguous_number(rows, column, fields.place(rows, row), cells[row])
        if clock := _CLOCK.fullmatch(text := str(cells[row]).strip().lower()):
            figures[row] = np.dot([float(part or 0) for part in clock.groups()], _CLOCK_MINUTES)
        elif text not in _NO_ROUTE:
            raise InputError(
                tr(
                    "Column {column} of {table} is '{value}' in {row}, but must be a number of "
                    "zero or more, a time such as 0:18:37, or empty where there is no route.",
                    column=column,
                    table=name_of(rows),
                    value=cells[row],
                    row=fields.place(rows, row),
                )
            )
    return np.where(np.isfinite(figures), figures, np.nan)


def _matrix(
    table: pd.DataFrame, ids: list[str], starts: Ints, ends: Ints, figures: Floats
) -> Floats:
    known = ~np.isnan(figures)
    starts, ends, figures = starts[known], ends[known], figures[known]
    matrix = np.full((len(ids), len(ids)), np.nan)
    matrix[starts, ends] = figures
    if (clash := np.flatnonzero(matrix[starts, ends] != figures)).size:
        raise InputError(
            tr(
                "{table} gives the trip from {start} to {end} twice, with different figures. Keep "
                "one of them.",
                table=name_of(table),
                start=ids[starts[clash[0]]],
                end=ids[ends[clash[0]]],
            )
        )
    return matrix
