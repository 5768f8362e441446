"""Columns as the bytes of a CSV file or a workbook. Text is never taken for a formula."""

from __future__ import annotations

import csv
import io
import math
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..common.writing.formats import sheet_name
from ..common.writing.workbooks import own_mark
from .results import Column

_FORMULA = re.compile(r"[=@\t\r]|[+-](?![\d.,]*$)")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NARROWEST, _WIDEST, _MARGIN = 15, 50, 4  # of a column, in characters; its filter takes some
_LINE_PT = 15


def escape_formula(cell: Any) -> Any:
    """A CSV cell, after an apostrophe if a spreadsheet would run it, as it would =1+1."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def as_csv(columns: Sequence[Column]) -> bytes:
    """A CSV file, in UTF-8 with the byte order mark by which Excel knows it."""
    text = io.StringIO()
    csv.writer(text).writerows(map(escape_formula, row) for row in _rows(columns))
    return text.getvalue().encode("utf-8-sig")


def as_xlsx(sheets: Mapping[str, Sequence[Column]]) -> bytes:
    """A workbook with these sheets. Only the engine may call this, as it needs openpyxl."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    book.properties.creator, book.properties.keywords = None, own_mark(map(sheet_name, sheets))
    for title, columns in sheets.items():
        sheet = book.create_sheet(sheet_name(title))
        _lay_out(sheet, columns)
        _fill(sheet, columns)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _lay_out(sheet: Any, columns: Sequence[Column]) -> None:
    """Fit the columns to their cells and to the paper, under a header that stays and filters."""
    from openpyxl.utils import get_column_letter

    header_lines = 1
    for place, column in enumerate(columns, 1):
        texts = [*column.alias.split(), *(cell for cell in column.values if isinstance(cell, str))]
        width = min(max([_NARROWEST, *(len(text) + _MARGIN for text in texts)]), _WIDEST)
        sheet.column_dimensions[get_column_letter(place)].width = width
        header_lines = max(header_lines, len(textwrap.wrap(column.alias, width - _MARGIN)))
    sheet.row_dimensions[1].height = _LINE_PT * header_lines + 4
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(columns[0].values) + 1}"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight, sheet.page_setup.orientation = 0, "landscape"


def _fill(sheet: Any, columns: Sequence[Column]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill

    # A row is written at once, so one cell can serve its whole column: styling each is slow.
    header, body = ([WriteOnlyCell(sheet) for _ in columns] for _ in range(2))
    for column, heading, cell in zip(columns, header, body):
        heading.font, heading.fill = Font("Calibri", 11, b=True), PatternFill("solid", "E1E6EA")
        side = "left" if column.kind == "text" else "right"
        heading.alignment = Alignment(side, "top", wrap_text=True, indent=1)
        cell.alignment, cell.number_format = Alignment(side, indent=1), _number_format(column)
    for number, row in enumerate(_rows(columns)):
        cells = body if number else header
        for cell, value in zip(cells, row):
            if isinstance(value, str):
                cell.value, cell.data_type = _NOT_IN_XML.sub(" ", value), "s"
            else:
                cell.value = value
        sheet.append(cells)


def _number_format(column: Column) -> str:
    """Text stays text when it is edited. Small amounts get a second decimal."""
    if column.kind != "float":
        return "@" if column.kind == "text" else "General"
    is_small = any(isinstance(cell, float) and 0 < abs(cell) < 1 for cell in column.values)
    return "#,##0.00" if is_small else "#,##0.0"


def _rows(columns: Sequence[Column]) -> Iterator[list[Any]]:
    yield [column.alias for column in columns]
    for row in zip(*(column.values for column in columns)):
        yield [_rounded(cell) if isinstance(cell, float) else cell for cell in row]


def _rounded(value: float) -> float | None:
    return float(f"{value:.10g}") if math.isfinite(value) else None
