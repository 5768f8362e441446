"""Columns as the bytes of a CSV file or a workbook. Text is never taken for a formula."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from ..common.writing.formats import sheet_name
from .results import Column

_FORMULA = re.compile(r"[=@\t\r]|[+-](?![\d.,]*$)")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NARROWEST, _WIDEST = 10, 50  # of a column, in characters


def escape_formula(cell: Any) -> Any:
    """A CSV cell, after an apostrophe if a spreadsheet would run it, as it would =1+1."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def as_csv(columns: Sequence[Column]) -> bytes:
    """A CSV file, in UTF-8 with the byte order mark by which Excel knows it."""
    text = io.StringIO()
    csv.writer(text).writerows(map(escape_formula, row) for row in _rows(columns))
    return text.getvalue().encode("utf-8-sig")


def as_xlsx(title: str, columns: Sequence[Column]) -> bytes:
    """A workbook of one sheet. Only the engine may call this, as it needs openpyxl."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet(sheet_name(title))
    sheet.freeze_panes = "A2"
    for place, column in enumerate(columns, 1):
        longest = max(len(cell) for cell in [column.alias, *column.values] if isinstance(cell, str))
        width = min(max(longest + 2, _NARROWEST), _WIDEST)
        sheet.column_dimensions[get_column_letter(place)].width = width

    def text(cell: str) -> Any:
        written = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", cell))
        written.data_type = "s"
        return written

    for row in _rows(columns):
        sheet.append([text(cell) if isinstance(cell, str) else cell for cell in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _rows(columns: Sequence[Column]) -> Iterator[list[Any]]:
    yield [column.alias for column in columns]
    for row in zip(*(column.values for column in columns)):
        yield [_rounded(cell) if isinstance(cell, float) else cell for cell in row]


def _rounded(value: float) -> float | None:
    return float(f"{value:.10g}") if math.isfinite(value) else None
