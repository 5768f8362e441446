"""The table on one sheet of an XLSX, XLS or ODS workbook."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...common.errors import InputError
from ...common.i18n import tr
from .cells import Hints, Sheet, check_size
from .choice import first_table, sheet_named
from .hidden import hidden_rows
from .layout import table_in
from .provenance import amend_provenance

_MOST_XML_BYTES = 1_000_000_000


def is_workbook(data: bytes) -> bool:
    """Whether the bytes begin as a zip does (XLSX, ODS) or as an XLS file does."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(data: bytes, name: str, sheet: str | None, hints: Hints) -> pd.DataFrame:
    """The table on the `sheet` that is named, or else on the likeliest of the visible ones."""

    def read(title: str) -> pd.DataFrame:
        raw = _sheet(book, name, title)
        raw.hidden = hidden_rows(data, title, len(raw.cells))
        table = table_in(raw, hints)
        amend_provenance(table, sheet=title, sheets=book.sheet_names)
        return table

    try:
        book = CalamineWorkbook.from_filelike(_without_line_breaks(data))
        if sheet:
            return read(sheet_named(book.sheet_names, name, sheet))
        titles = [
            each.name
            for each in book.sheets_metadata
            if each.typ == SheetTypeEnum.WorkSheet and each.visible == SheetVisibleEnum.Visible
        ]
        return first_table(titles, read, name, hints.columns)
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(
            tr(
                "{table} cannot be opened as a workbook ({why}). Save it again as XLSX, ODS or "
                "CSV, without a password.",
                table=name,
                why=error,
            )
        ) from error


def _without_line_breaks(data: bytes) -> io.BytesIO:
    """The workbook as calamine accepts it: QGIS saves ODS with a line break after each cell."""
    if not data.startswith(b"PK"):
        return io.BytesIO(data)
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w") as new:
        if sum(member.file_size for member in old.infolist()) > _MOST_XML_BYTES:
            raise zipfile.BadZipFile(tr("it takes more than 1 GB when unpacked"))
        if "content.xml" not in old.namelist():
            return io.BytesIO(data)
        for member in old.namelist():
            new.writestr(member, re.sub(rb">\s*\n\s*<", b"><", old.read(member)))
    return io.BytesIO(packed.getvalue())


def _sheet(book: CalamineWorkbook, name: str, title: str) -> Sheet:
    if len(book.sheet_names) > 1:
        name = f"{name} ({title})"
    sheet = book.get_sheet_by_name(title)
    last_row, last_column = sheet.end or (0, 0)
    check_size(name, (last_row + 1) * (last_column + 1))
    rows = [list(map(_plain, row)) for row in sheet.to_python(skip_empty_area=False)]
    cells = np.array(rows or [[]], dtype=object)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
        # A label holds for each row that it spans. A count must not be repeated.
        inside = top < cells.shape[0] and left < cells.shape[1]
        if inside and (isinstance(cells[top, left], str) or not any(cells[top, :left])):
            cells[top : bottom + 1, left] = cells[top, left]
    return Sheet(name, cells)


def _plain(cell: Any) -> Any:
    """A cell as text or a number; a date is written with the year first."""
    if type(cell) in (str, float, int):
        return cell
    return cell.isoformat() if isinstance(cell, date) else str(cell)
