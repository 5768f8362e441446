"""The cells of one field as keys, labels, amounts or dates, with errors that name the rows.

Throughout, `names` has what messages call each row.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from datetime import date

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr, trn
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Bools, Floats
from .cells import text_of as text_of
from .dates import parse_dates
from .frames import own_columns
from .numbers import parse_numbers
from .provenance import name_of, provenance, set_provenance
from .symbols import is_withheld, without_flag


def texts(frame: pd.DataFrame, field: str) -> list[str]:
    """Each cell as text, with "" for an empty one."""
    return [text_of(cell) for cell in frame[field].tolist()]


def place(frame: pd.DataFrame, row: int) -> str:
    """Where the user finds a row that has no name."""
    if provenance(frame).file:
        return tr("row {number}", number=frame.index[row])
    return tr("feature {id}", id=frame.index[row])


def with_rows(frame: pd.DataFrame, names: list[str], which: Bools) -> list[str]:
    """The names of some rows and, in a file, their numbers."""
    return [
        f"{names[row]} ({place(frame, row)})"
        if provenance(frame).file and place(frame, row) not in names[row]
        else names[row]
        for row in np.flatnonzero(which).tolist()
    ]


def first_is(frame: pd.DataFrame, cell: object) -> str:
    """What follows a list of rows to quote the first one's cell; nothing if it may not be shown."""
    return quoted_first(cell) if shown(frame, cell) == str(cell) else ""


def quoted_first(cell: object) -> str:
    """The same for a cell that is nobody's secret."""
    return " " + tr("(the first is '{value}')", value=str(cell))


def shown(frame: pd.DataFrame, cell: object) -> str:
    """A cell as a message may quote it: of a patient's, only a number or a code, and no words."""
    if provenance(frame).confidential and re.search(r"[^\W\d]{3}", str(cell)):
        return tr("[not shown]")
    return str(cell)


def keys(
    frame: pd.DataFrame, field: str | None, names: list[str] | None = None, advice: str = ""
) -> list[str]:
    """A different, non-empty key for each row: from `field`, or else the feature id.

    `advice` follows the refusal of a repeated one.
    """
    if field is None:
        return [text_of(key) for key in frame.index]
    found = texts(frame, field)

    def rows_with(wanted: str) -> str:
        rows = (row for row, key in enumerate(found) if key == wanted)
        return short_list(names[row] if names and names[row] else place(frame, row) for row in rows)

    if "" in found:
        raise InputError(
            tr(
                "The id field {field} is empty for {rows}. Fill it in, or choose another field.",
                field=field,
                rows=rows_with(""),
            )
        )
    repeated = [key for key, count in Counter(found).items() if count > 1]
    if repeated:
        words = tr(
            "The id field {field} repeats {keys}: the first is on {rows}. Each row needs an id of "
            "its own.",
            field=field,
            keys=short_list(repeated),
            rows=rows_with(repeated[0]),
        )
        raise InputError(f"{words} {advice}".strip())
    return found


def amounts(
    frame: pd.DataFrame, field: str, names: list[str], *, empty: float | None = None
) -> Floats:
    """Each cell as a finite number of zero or more.

    Empty cells read as `empty`, or are refused without it.
    """
    numbers = _numbers(frame, field, names, empty)
    if (wrong := ~np.isfinite(numbers) | (numbers < 0)).any():
        raise InputError(
            tr(
                "In {table}, {field} must hold numbers of zero or more, but does not for {rows}. "
                "Correct that, or choose another column.",
                table=name_of(frame),
                field=field,
                rows=short_list(with_rows(frame, names, wrong))
                + first_is(frame, frame[field].iloc[wrong.argmax()]),
            )
        )
    return numbers


def amounts_or(
    usual: float, frame: pd.DataFrame, field: str, names: list[str], reporter: Reporter
) -> Floats:
    """Like `amounts`, with `usual` for an empty cell."""
    if (blank := np.array(texts(frame, field)) == "").any():
        # A plan keeps guesses, but no warnings, which may therefore name patients.
        (reporter.warn if provenance(frame).confidential else reporter.guess)(
            tr(
                "{field} is empty for {rows}, and counts as {usual:g}.",
                field=field,
                rows=_named(names, blank),
                usual=usual,
            )
        )
    return amounts(frame, field, names, empty=usual)


def counts(
    frame: pd.DataFrame, field: str, names: list[str], as_zero: bool, reporter: Reporter
) -> Floats:
    """Like `amounts`, for a statistics office's figures, which may be flagged or withheld.

    Cells that are withheld or empty are refused, unless they are to count `as_zero`.
    """
    written = texts(frame, field)
    bare = {text: "" if is_withheld(text) else without_flag(text) for text in set(written)}
    withheld = np.array([text != "" and bare[text] == "" for text in written], dtype=bool)
    blank = np.array([text == "" for text in written], dtype=bool)
    if withheld.any():
        words = trn(
            "{field} is withheld in {count:,} of the cells: {rows} (the first is '{value}').",
            "{field} is withheld in {count:,} of the cells: {rows} (the first is '{value}').",
            withheld.sum(),
            field=field,
            rows=_named(names, withheld),
            value=written[withheld.argmax()],
        )
        if not as_zero:
            way_out = tr("Put in your own estimates, or tick 'Treat empty values as zero'.")
            raise InputError(f"{words} {way_out}")
        reporter.warn(f"{words} {tr('They count as zero, so demand there is too low.')}")
    if blank.any() and as_zero:
        reporter.warn(
            tr(
                "{field} is empty for {rows}, and counts as zero.",
                field=field,
                rows=_named(names, blank),
            )
        )
    if flagged := next((text for text in written if bare[text] not in ("", text)), None):
        reporter.guess(
            tr(
                "Flags in {field} are passed over: '{value}' is read as {number}.",
                field=field,
                value=flagged,
                number=bare[flagged],
            )
        )
    cells = zip(frame[field].tolist(), written, strict=True)
    unflagged = [cell if bare[text] == text else bare[text] for cell, text in cells]
    plain = pd.DataFrame({field: unflagged}, frame.index, dtype=object)
    set_provenance(plain, provenance(frame))
    return amounts(plain, field, names, empty=0.0 if as_zero else None)


def with_numbers(table: pd.DataFrame, kept: Collection[str | None]) -> pd.DataFrame:
    """A table file with numbers in the columns that hold only those, as a layer would have them.

    Codes stay text: the `kept` columns, and those with a leading zero or very many digits.
    """
    typed = table.copy(deep=False)
    for name in (name for name in own_columns(table) if name not in kept):
        numbers, blank, _ = parse_numbers(table[name], provenance(table).decimal)
        has_zeros = any(re.match(r"0\d", text) for text in texts(table, name))
        if (np.abs(numbers[~blank]) < 2**31).all() and not has_zeros:
            kind = float if (numbers[~blank] % 1).any() else int
            cells = [None if np.isnan(number) else kind(number) for number in numbers]
            typed[name] = pd.Series(cells, table.index, object)
    return typed


def in_percent(frame: pd.DataFrame, field: str) -> Bools:
    """The cells with a sign for per cent, of which `amounts` has made fractions."""
    return np.array([bool({"%", "％"} & set(text)) for text in texts(frame, field)], dtype=bool)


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
                value=shown(frame, frame[field].iloc[wrong.argmax()]),
            )
        )
    return numbers * np.where(in_percent(frame, field), 100, 1)


def _named(names: list[str], rows: Bools) -> str:
    return short_list(names[row] for row in np.flatnonzero(rows))


def _numbers(frame: pd.DataFrame, field: str, names: list[str], empty: float | None) -> Floats:
    cells = frame[field]
    numbers, blank, ambiguous = parse_numbers(cells, provenance(frame).decimal)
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
    """The error for a cell such as "1,234", whose mark may be for thousands or for decimals."""
    words = tr(
        "{field} is '{value}' for {row}, which is ambiguous: the mark may separate thousands or "
        "decimals. Write it as {whole} or as {fraction}, or store the column as numbers.",
        field=field,
        value=text,
        row=row,
        whole=text.replace(".", "").replace(",", ""),
        fraction=f"{text.strip()}0",
    )
    if parameter := provenance(frame).decimal_parameter:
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
                "In {table}, {field} must hold dates such as 2024-12-31, but does not for {rows}. "
                "Correct that, or choose another column.",
                table=name_of(frame),
                field=field,
                rows=short_list(with_rows(frame, names, np.isin(range(len(cells)), wrong)))
                + first_is(frame, cells[wrong[0]]),
            )
        )
    return days
