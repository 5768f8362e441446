"""The cells of one field as keys, labels or amounts, with errors that name the rows."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from .arrays import Bools, Floats
from .errors import InputError
from .words import some, tr


def text_of(cell: Any) -> str:
    """A cell as text: 7.0 is "7", "007" stays, and an empty cell is ""."""
    if isinstance(cell, str):
        return cell.strip()
    if pd.isna(cell):
        return ""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def texts(frame: pd.DataFrame, field: str) -> list[str]:
    return [text_of(cell) for cell in frame[field]]


def keys(frame: pd.DataFrame, field: str | None, names: list[str] | None = None) -> list[str]:
    """A different, non-empty key for each row: from `field`, or else the feature id."""
    if field is None:
        return [text_of(key) for key in frame.index]
    found = texts(frame, field)
    places = [
        names[row] if names and names[row] else tr("feature {id}", id=key)
        for row, key in enumerate(frame.index)
    ]
    if "" in found:
        raise InputError(
            tr(
                "The id field {field} is empty for {rows}. Fill it in, or choose another field.",
                field=field,
                rows=some(place for place, key in zip(places, found, strict=True) if not key),
            )
        )
    repeated = [key for key, count in Counter(found).items() if count > 1]
    if repeated:
        raise InputError(
            tr(
                "The id field {field} repeats {keys}: the first is on {rows}. Each row needs an id "
                "of its own.",
                field=field,
                keys=some(repeated),
                rows=some(p for p, key in zip(places, found, strict=True) if key == repeated[0]),
            )
        )
    return found


def amounts(
    frame: pd.DataFrame, field: str, names: list[str], *, empty: float | None = None
) -> Floats:
    """Finite numbers of zero or more. Empty cells read as `empty`, or are refused without it."""
    cells = frame[field]
    blank = np.array([text_of(cell) == "" for cell in cells], dtype=bool)
    numbers = np.array(pd.to_numeric(cells, errors="coerce"), dtype=float)

    def named(rows: Bools) -> str:
        return some(names[row] for row in np.flatnonzero(rows))

    if blank.any() and empty is None:
        raise InputError(
            tr(
                "{field} has no value for {rows}. Fill them in, or tick 'Treat empty values as "
                "zero'.",
                field=field,
                rows=named(blank),
            )
        )
    numbers[blank] = empty
    if (wrong := ~np.isfinite(numbers) | (numbers < 0)).any():
        raise InputError(
            tr(
                "{field} must hold numbers of zero or more, but does not for {rows} (the first is "
                "'{value}').",
                field=field,
                rows=named(wrong),
                value=cells.iloc[int(wrong.argmax())],
            )
        )
    return numbers
