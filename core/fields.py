"""The cells of one field as keys, labels, amounts or dates, with errors that name the rows."""

from __future__ import annotations

from collections import Counter
from datetime import date

import numpy as np
import pandas as pd

from .arrays import Bools, Floats
from .errors import InputError
from .tables.cells import text_of as text_of
from .tables.dates import parse_dates
from .tables.numbers import parse_numbers
from .words import some, tr


def texts(frame: pd.DataFrame, field: str) -> list[str]:
    return [text_of(cell) for cell in frame[field].tolist()]


def place(frame: pd.DataFrame, row: int) -> str:
    """Where the user finds a row that has no name."""
    if "file" in frame.attrs:
        return tr("row {number}", number=frame.index[row])
    return tr("feature {id}", id=frame.index[row])


def keys(frame: pd.DataFrame, field: str | None, names: list[str] | None = None) -> list[str]:
    """A different, non-empty key for each row: from `field`, or else the feature id."""
    if field is None:
        return [text_of(key) for key in frame.index]
    found = texts(frame, field)
    places = [
        names[row] if names and names[row] else place(frame, row) for row in range(len(frame))
    ]
    if "" in found:
        raise InputError(
            tr(
                "The id field {field} is empty for {rows}. Fill it in, or choose another field.",
                field=field,
                rows=some(p for p, key in zip(places, found, strict=True) if not key),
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
    numbers = _numbers(frame, field, names, empty)
    if (wrong := ~np.isfinite(numbers) | (numbers < 0)).any():
        raise InputError(
            tr(
                "{field} must hold numbers of zero or more, but does not for {rows} (the first is "
                "'{value}').",
                field=field,
                rows=_named(names, wrong),
                value=frame[field].iloc[wrong.argmax()],
            )
        )
    return numbers


def percentages(
    frame: pd.DataFrame, field: str, names: list[str], *, empty: float | None = None
) -> Floats:
    """Like `amounts`, but of either sign. Both "2" and "2 %" are 2."""
    numbers = _numbers(frame, field, names, empty)
    if (wrong := ~np.isfinite(numbers)).any():
        raise InputError(
            tr(
                "{field} must hold percentages, but does not for {rows} (the first is '{value}').",
                field=field,
                rows=_named(names, wrong),
                value=frame[field].iloc[wrong.argmax()],
            )
        )
    return numbers * [100 if text.endswith(("%", "％")) else 1 for text in texts(frame, field)]


def _named(names: list[str], rows: Bools) -> str:
    return some(names[row] for row in np.flatnonzero(rows))


def _numbers(frame: pd.DataFrame, field: str, names: list[str], empty: float | None) -> Floats:
    cells = frame[field]
    numbers, blank, ambiguous = parse_numbers(cells, frame.attrs.get("decimal"))

    if ambiguous.any():
        row = int(ambiguous.argmax())
        raise ambiguous_number(frame, field, names[row], cells.iloc[row])
    if blank.any() and empty is None:
        raise InputError(
            tr(
                "{field} has no value for {rows}. Fill them in, or tick 'Treat empty values as "
                "zero'.",
                field=field,
                rows=_named(names, blank),
            )
        )
    numbers[blank] = empty
    return numbers


def ambiguous_number(frame: pd.DataFrame, field: str, row: str, text: str) -> InputError:
    words = tr(
        "{field} is '{value}' for {row}, which is ambiguous: the mark may separate thousands or "
        "decimals. Write it as {whole} or as {fraction}, or store the column as numbers.",
        field=field,
        value=text,
        row=row,
        whole=text.replace(".", "").replace(",", ""),
        fraction=f"{text.strip()}0",
    )
    if parameter := frame.attrs.get("decimal_parameter"):
        words += " " + tr("Or choose the decimal mark ({name}).", name=parameter)
    return InputError(words)


def dates(frame: pd.DataFrame, field: str, names: list[str]) -> list[date | None]:
    """The day in each cell, and None for an empty one."""
    cells = texts(frame, field)
    days, ambiguous = parse_dates(cells)
    if any(ambiguous):
        row = ambiguous.index(True)
        raise InputError(
            tr(
                "{field} is '{value}' for {row}, which is ambiguous: the day or the month may come "
                "first. Write dates with the year first, as in 2024-12-31.",
                field=field,
                value=cells[row],
                row=names[row],
            )
        )
    if wrong := [row for row, day in enumerate(days) if cells[row] and day is None]:
        raise InputError(
            tr(
                "{field} must hold dates such as 2024-12-31, but does not for {rows} (the first is "
                "'{value}').",
                field=field,
                rows=some(names[row] for row in wrong),
                value=cells[wrong[0]],
            )
        )
    return days
