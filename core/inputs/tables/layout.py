"""Where the table is on a sheet, and what became of every row that is not in it."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.names import free_name
from ...solvers.shared.arrays import Bools, Ints
from .cells import Cells, Hints, Sheet
from .closing import ClosingRows
from .header import Header, find_header
from .keys import Keys
from .numbers import decimal_mark
from .provenance import Provenance, set_provenance

_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\xad]")
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([=@+-].*)""", re.DOTALL)
_SAMPLE_CELLS = 50_000  # from which the decimal mark is chosen


class NoTableError(InputError):
    """A sheet or file has no cells. Where there are several, the next is tried."""

    def __init__(self, name: str) -> None:
        super().__init__(tr("{table} is empty.", table=name))


def table_in(sheet: Sheet, hints: Hints) -> pd.DataFrame:
    """The table on a sheet, as `read_table` describes it."""
    cells = _tidied(sheet.cells)
    filled = cells != ""
    if not filled.any():
        raise NoTableError(sheet.name)
    header = find_header(cells, filled, hints.columns, records=hints.records)
    rows = _below_header(sheet, cells, filled, header, hints)
    body = _above_closing(sheet, ClosingRows(cells, filled, rows), rows, header, hints)
    _check_widths(sheet, filled, body, header)
    if (hidden := np.intersect1d(body, sheet.hidden)).size:
        sheet.warnings.append(
            tr(
                "Hidden or filtered rows of {table} count like the others: {rows}. To leave them "
                "out, delete them.",
                table=sheet.name,
                rows=_row_numbers(hidden),
            )
        )
    used = np.flatnonzero(filled[body].any(axis=0) | [bool(name) for name in header.names])
    names = _distinct_names(header.names, used)
    values = np.where(filled, cells, np.array(None))[np.ix_(body, used)]
    table = pd.DataFrame(values, index=body + 1, columns=names, dtype=object)
    mark = decimal_mark(cells[rows[: max(2, _SAMPLE_CELLS // cells.shape[1])]].ravel())
    if (mark, sheet.separator) == (".", ";"):  # semicolons speak for a decimal comma
        mark = None
    origin = Provenance(
        sheet.name, fields=names, notes=sheet.notes, warnings=sheet.warnings, decimal=mark
    )
    set_provenance(table, origin)
    return table


def _tidied(cells: Cells) -> Cells:
    """The cells without invisible characters, outer spaces and the quoting of formulas."""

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


def _below_header(sheet: Sheet, cells: Cells, filled: Bools, header: Header, hints: Hints) -> Ints:
    """The rows that are not empty, and are neither titles nor the header again on a new page."""
    rows = np.flatnonzero(filled.any(axis=1))
    if hints.records and header.below_data:
        raise InputError(
            tr(
                "{table} has data above its header, which is in row {row}. Move the header to the "
                "top.",
                table=sheet.name,
                row=header.first + 1,
            )
        )
    heading = rows <= header.last
    if filled[header.last].sum() > 1:
        heading |= (cells[rows] == cells[header.last]).all(axis=1)
    if heading.sum() > 1:
        sheet.notes.append(
            tr(
                "These rows of {table} were taken for titles and column names: {rows}.",
                table=sheet.name,
                rows=_row_numbers(rows[heading]),
            )
        )
    return rows[~heading]


def _above_closing(
    sheet: Sheet, closing: ClosingRows, rows: Ints, header: Header, hints: Hints
) -> Ints:
    """The rows without the total and footnotes.

    Of records, only a row that could not be used as one is left out.
    """
    left_out = closing_like = closing.footnotes | closing.total
    if hints.records:
        needed = Keys(header.names).find_all(hints.columns)
        left_out = closing.unfit_as_records(needed[needed >= 0].tolist())
    if left_out.any():
        (sheet.warnings if hints.records else sheet.notes).append(
            tr(
                "Totals and footnotes of {table} were left out, in these rows: {rows}.",
                table=sheet.name,
                rows=_row_numbers(rows[left_out]),
            )
        )
    if (closing.total & ~left_out).any() and closing.adds_up():
        raise InputError(
            tr(
                "Row {row} of {table} is called a total, and adds up the rows above it. Delete it, "
                "or give it another name if it is not a total.",
                row=_row_numbers(rows[closing.total]),
                table=sheet.name,
            )
        )
    if (kept := closing_like & ~left_out).any():
        sheet.warnings.append(
            tr(
                "These rows of {table} look like totals or footnotes, but count like the others: "
                "{rows}. Delete any that should not.",
                table=sheet.name,
                rows=_row_numbers(rows[kept]),
            )
        )
    return rows[~left_out]


def _row_numbers(rows: Ints) -> str:
    """A list of rows for a message, as a spreadsheet numbers them."""
    return short_list(rows + 1, most=10)


def _check_widths(sheet: Sheet, filled: Bools, body: Ints, header: Header) -> None:
    """Refuse a row that runs past the header: a separator inside a value has shifted its cells."""
    if sheet.widths is None:
        return
    width = max(sheet.widths[header.first : header.last + 1])
    if (long := body[filled[body, width:].any(axis=1)]).size:
        raise InputError(
            tr(
                "Row {row} of {table} has more cells than the header in row {header}. Put values "
                "that contain '{separator}' in quotation marks, or name every column.",
                row=long[0] + 1,
                table=sheet.name,
                header=header.last + 1,
                separator=sheet.separator,
            )
        )


def _distinct_names(names: list[str], used: Ints) -> list[str]:
    """A different name for each used column.

    Columns with no name are numbered as QGIS numbers them, and so are those that share one.
    """
    counts = Counter(names[column] for column in used)
    own = {name for name, count in counts.items() if name and count == 1}
    return [
        names[k] if names[k] in own else free_name(f"{names[k] or 'field'}_{k + 1}", own)
        for k in used
    ]
