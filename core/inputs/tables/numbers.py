"""Numbers written as text, with a decimal point or comma and any thousands mark."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...solvers.shared.arrays import Bools, Floats

_SAME_MARKS = str.maketrans("\xa0\u202f\u2009’−．，％", "   '-.,%")


def _pattern(decimal: str, other: str) -> re.Pattern[str]:
    """What a number looks like with this `decimal` mark, where the `other` may mark thousands."""
    # Groups of three, or India's groups of two before the last.
    grouped = rf"(?!0)\d{{1,3}}(?P<mark>[ '{other}])(?:(?:\d{{3}}(?P=mark))*|(?:\d\d,)+)\d{{3}}"
    return re.compile(
        rf"(?P<sign>[+-]?)(?=[{decimal}]?\d)(?P<whole>{grouped}|\d*)(?:[{decimal}](?P<part>\d*))?"
        r"(?(mark)|(?P<power>[eE][+-]?\d+)?) ?(?P<percent>%?)"
    )


_WITH_POINT, _WITH_COMMA = _pattern(".", ","), _pattern(",", ".")


class Numbers(NamedTuple):
    """A column read as numbers. `values` is NaN for a cell that is `blank`, `ambiguous` or text."""

    values: Floats
    blank: Bools
    ambiguous: Bools


def parse_numbers(cells: Iterable[Any], decimal: str | None = None) -> Numbers:
    """Read one column as numbers. "1.234" is read as its other cells suggest, or by `decimal`."""
    codes, distinct = pd.factorize(np.fromiter(cells, dtype=object), use_na_sentinel=False)
    readings = _readings_of(distinct)
    point, comma = readings.T
    shown = _marks_shown(readings)
    mark = next(iter(shown)) if len(shown) == 1 else None if shown else decimal
    twofold = ~np.isnan(point) & ~np.isnan(comma) & (point != comma)
    values = np.where(np.isnan(point) | (twofold & (mark == ",")), comma, point)
    ambiguous = twofold & (mark is None)
    values[ambiguous] = np.nan
    blank = [not cell.strip() if isinstance(cell, str) else pd.isna(cell) for cell in distinct]
    return Numbers(values[codes], np.array(blank, dtype=bool)[codes], ambiguous[codes])


def decimal_mark(cells: Iterable[Any]) -> str | None:
    """The decimal mark that these cells use, if they show one and only one."""
    shown = _marks_shown(_readings_of(set(cells)))
    return shown.pop() if len(shown) == 1 else None


def is_number(text: str) -> bool:
    """Whether the text is a number with either decimal mark."""
    return not all(map(math.isnan, _readings(text)))


def _readings_of(cells: Iterable[Any]) -> Floats:
    return np.array([_readings(cell) for cell in cells], dtype=float).reshape(-1, 2)


def _marks_shown(readings: Floats) -> set[str]:
    """The decimal marks without which some cell would be no number."""
    point, comma = ~np.isnan(readings.T)
    return {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}


def _readings(cell: Any) -> tuple[float, float]:
    """The cell's value if the decimal mark is a point, and if it is a comma; NaN for none."""
    if not isinstance(cell, str):
        value = float(cell) if isinstance(cell, (Real, np.bool_)) else math.nan
        return value, value
    text = cell.strip().translate(_SAME_MARKS)
    return _value(_WITH_POINT.fullmatch(text)), _value(_WITH_COMMA.fullmatch(text))


def _value(match: re.Match[str] | None) -> float:
    if match is None:
        return math.nan
    whole = match["whole"].replace(match["mark"], "") if match["mark"] else match["whole"]
    value = float(f"{match['sign']}{whole}.{match['part'] or 0}{match['power'] or ''}")
    return value / 100 if match["percent"] else value
