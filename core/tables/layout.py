"""Where the table is on a sheet: under its titles, and above its footnotes."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Bools, Ints
from ..errors import InputError
from ..words import some, tr
from .cells import Cells, Sheet
from .header import find_header
from .numbers import decimal_mark

_TOTAL = re.compile(r"(grand |sub-?|sous[- ])?tota(l|al|le|les|ux)\b|sum\W*$", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"[#*©†(\[]|(sources?|fuentes?|quelle|not[ae]s?)\b|.*:(\s|$|//)|(\S+\s+){7}", re.IGNORECASE
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\xad]")
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([=@+-].*)""", re.DOTALL)
_SAMPLE_CELLS = 50_000


class NoTableError(InputError):
    def __init__(self, name: str) -> None:
        super().__init__(tr("{table} is empty.", table=name))


def table_in(sheet: Sheet, expected: Collection[str]) -> pd.DataFrame:
    cells = _tidied(sheet.cells)
    filled = cells != ""
    if not filled.any():
        raise NoTableError(sheet.name)
    header = find_header(cells, filled, expected)
    rows = np.flatnonzero(filled.any(axis=1))
    rows = rows[rows > header.last]
    rows = rows[~(cells[rows] == cells[header.last]).all(axis=1)]  # repeated on each page
    aside = _footnotes(cells, filled, rows) | _totals(cells, filled, rows)
    body = rows[~aside]
    _check_widths(sheet, filled, body, header.first, header.last)
    used = np.flatnonzero(filled[body].any(axis=0) | [bool(name) for name in header.names])
    names = _distinct(header.names, used)
    values = np.where(filled, cells, np.array(None))[np.ix_(body, used)]
    table = pd.DataFrame(values, index=body + 1, columns=names, dtype=object)
    notes = list(sheet.notes)
    if aside.any():
        notes.append(
            tr(
                "Totals and footnotes of {table} were left out, in these rows: {rows}.",
                table=sheet.name,
                rows=some(rows[aside] + 1),
            )
        )
    mark = decimal_mark(cells[rows[: max(2, _SAMPLE_CELLS // cells.shape[1])]].ravel())
    if (mark, sheet.separator) == (".", ";"):  # semicolons speak for a decimal comma
        mark = None
    table.attrs = {"name": sheet.name, "fields": names, "decimal": mark, "notes": notes}
    return table


def _tidied(cells: Cells) -> Cells:
    def tidy(cell: Any) -> Any:
        if not isinstance(cell, str):
            return cell
        if not cell.isascii():
            cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
        cell = cell.strip()
        kept = _KEPT_AS_TEXT.fullmatch(cell)  # how a CSV tells a spreadsheet not to calculate
        return kept[1] or kept[2] or "" if kept else cell

    codes, distinct = pd.factorize(cells.ravel(), use_na_sentinel=False)
    return np.array([tidy(cell) for cell in distinct], dtype=object)[codes].reshape(cells.shape)


def _footnotes(cells: Cells, filled: Bools, rows: Ints) -> Bools:
    """Closing rows that read as remarks. A row of data that lacks its other cells is not one."""
    counts = filled[rows].sum(axis=1)
    notes = np.zeros(len(rows), dtype=bool)
    usual = np.median(counts) if len(rows) else 0
    start = len(rows)
    while start > 0 and counts[start - 1] < usual:
        start -= 1
    for k in range(start, len(rows)):
        first = str(cells[rows[k], filled[rows[k]].argmax()])
        remark, follows = bool(_FOOTNOTE.match(first)), k > 0 and notes[k - 1]
        set_apart = k > 0 and rows[k] > rows[k - 1] + 1
        if counts[k] == 1:
            notes[k] = remark or follows or (set_apart and len(first.split()) > 2)
        else:
            notes[k] = remark and (follows or set_apart)
    return notes


def _totals(cells: Cells, filled: Bools, rows: Ints) -> Bools:
    codes, labels = pd.factorize(cells[rows, filled[rows].argmax(axis=1)])
    return np.array([bool(_TOTAL.match(str(label))) for label in labels], dtype=bool)[codes]


def _check_widths(sheet: Sheet, filled: Bools, body: Ints, first: int, last: int) -> None:
    """A row that runs past the header has a separator inside a value, and its cells are shifted."""
    if sheet.widths is None:
        return
    width = max(sheet.widths[first : last + 1])
    if (long := body[filled[body, width:].any(axis=1)]).size:
        raise InputError(
            tr(
                "Row {row} of {table} has more cells than the header in row {header}. Put values "
                "that contain '{separator}' in quotation marks, or name every column.",
                row=long[0] + 1,
                table=sheet.name,
                header=last + 1,
                separator=sheet.separator,
            )
        )


def _distinct(names: list[str], used: Ints) -> list[str]:
    """Columns with no name are numbered as QGIS numbers them, and so are those that share one."""
    counts = Counter(names[column] for column in used)
    return [
        names[k] if names[k] and counts[names[k]] == 1 else f"{names[k] or 'field'}_{k + 1}"
        for k in used
    ]
