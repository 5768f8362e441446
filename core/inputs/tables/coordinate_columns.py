"""Which columns of a table hold its coordinates, and the numbers in them."""

from __future__ import annotations

import re
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...common.names import words_of
from ...solvers.shared.arrays import Bools, Floats
from .angles import NO_ANGLE, Angle, Pair, angle_in, pair_in
from .columns import column_named
from .numbers import parse_numbers

_SAMPLE_CELLS = 200
# For x and for y, in English, French, Spanish, Dutch and German; the surest first.
_HEADINGS = (
    (
        r"\w*longitud\w*|(gps|geo)?(lon|long|lng)|lae?ngen?(grad)?|lengte(graad)?",
        r"\w*latt?itud\w*|(gps|geo)?lat|breiten?(grad)?|breedte(graad)?",
    ),
    (
        r"(coord|utm|pos)?x(co+rd\w*)?|eastings?|east|este?|oost|ost(wert)?|rechtswert|abscisse",
        r"(coord|utm|pos)?y(co+rd\w*)?|northings?|north|norte|noord|nord(wert)?|hochwert|ordonnee",
    ),
)
_OF_BOTH = re.compile(r"co+rd|koord|gps|geo|wkt|lat|lon|lng|posi|loca|point|punt|ubica|\bxy\b")
_WEST_OR_SOUTH = re.compile(r"lon\w* (w|west|ouest|oeste)|lat\w* (s|south|sud|sur)")
_X_FIRST = re.compile(r"(lon|lng).*lat|\bx ?y\b")


class Coordinates(NamedTuple):
    """The numbers in a table's columns of coordinates, with NaN where a cell has none."""

    columns: list[str]  # x and y, or one with both
    xy: Floats
    are_degrees: bool
    east_or_west: Bools  # by row: its longitude is marked O


def find_coordinates(table: pd.DataFrame, chosen: list[str]) -> Coordinates | None:
    """The coordinates in the `chosen` columns if the table has them, or else in the likeliest."""
    columns = [column for name in chosen if (column := column_named(table, name))]
    if not columns or len(columns) < len(chosen):
        columns = _two_columns(table) or _one_column(table)
    if not columns:
        return None
    if len(columns) == 1:
        x, y = _parted(table[columns[0]])
    else:
        x, y = (_angles(table[column]) for column in columns)
    # Letters such as N and E overrule the order and the headings.
    rows = [(b, a) if a.axis == "y" or b.axis == "x" else (a, b) for a, b in zip(x, y, strict=True)]
    xy = np.array([(a.value, b.value) for a, b in rows]).reshape(-1, 2)
    if not (are_degrees := _are_degrees(xy)) and len(columns) == 2:
        xy = np.column_stack([_lengths(table[column]) for column in columns])
    return Coordinates(columns, xy, are_degrees, np.array([a.side == "O" for a, _ in rows], bool))


def _two_columns(table: pd.DataFrame) -> list[str]:
    """Of several pairs, the first whose headings are alike but for the axis."""
    words = {column: words_of(str(column)) for column in table.columns}
    for patterns in _HEADINGS:
        xs, ys = (
            {
                column: rest
                for column, heading in words.items()
                if (rest := re.sub(rf"\b({pattern})\b", "", heading)) != heading
                and (not rest or _holds_numbers(table[column]))
            }
            for pattern in patterns
        )
        if pairs := [[x, y] for x, y in product(xs, ys) if x != y]:
            pairs.sort(key=lambda pair: min(map(list(words).index, pair)))
            return min(pairs, key=lambda p: (not _sample(table[p[0]]), xs[p[0]] != ys[p[1]]))
    return []


def _one_column(table: pd.DataFrame) -> list[str]:
    """A column that mostly holds pairs. Round numbers need a heading that says what they are."""
    for column, cells in table.items():
        sample, is_named = _sample(cells), _OF_BOTH.search(words_of(str(column)))
        pairs = [pair for cell in sample if (pair := pair_in(cell))]
        sure = [
            p for p in pairs if is_named or p.is_wkt or round(p.first.value, 1) != p.first.value
        ]
        if 2 * len(sure) > len(sample) and not pair_in(column):  # or the table has no header
            return [str(column)]
    return []


def _sample(cells: pd.Series) -> list[Any]:
    return [cell for cell in cells.dropna().head(_SAMPLE_CELLS).tolist() if cell != ""]


def _holds_numbers(cells: pd.Series) -> bool:
    sample = _sample(cells)
    angles = np.array([angle_in(cell).value for cell in sample])
    return 2 * (np.isfinite(angles) | np.isfinite(_lengths(sample))).sum() > len(sample)


def _angles(cells: pd.Series) -> list[Angle]:
    """A column's coordinates, which are all negative under a heading such as "Longitude (W)"."""
    angles = [angle_in(cell) for cell in cells.tolist()]
    if _WEST_OR_SOUTH.fullmatch(words_of(str(cells.name))):
        return [Angle(-abs(value), side) for value, side in angles]
    return angles


def _parted(cells: pd.Series) -> tuple[list[Angle], list[Angle]]:
    """The x and the y of pairs. Degrees have the latitude first, as web maps give them."""
    pairs = [pair_in(cell) or Pair(NO_ANGLE, NO_ANGLE) for cell in cells.tolist()]
    numbers = np.array([(pair.first.value, pair.second.value) for pair in pairs]).reshape(-1, 2)
    x_first = _X_FIRST.search(words_of(str(cells.name))) or not _are_degrees(numbers)
    ordered = [(a, b) if x_first or is_wkt else (b, a) for a, b, is_wkt in pairs]
    return [x for x, _ in ordered], [y for _, y in ordered]


def _are_degrees(xy: Floats) -> bool:
    given = np.abs(xy[np.isfinite(xy).all(axis=1) & xy.any(axis=1)])
    return 2 * ((given.max(axis=1) <= 180) & (given.min(axis=1) <= 90)).sum() > len(given)


def _lengths(cells: Any) -> Floats:
    """Metres or feet, of which 235.123 are thousands unless other cells show decimals."""
    return np.fmax(parse_numbers(cells, ".").values, parse_numbers(cells, ",").values)
