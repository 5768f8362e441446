"""The table on one sheet of an XLSX, XLS or ODS workbook."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Collection
from contextlib import suppress
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ..errors import InputError
from ..words import some, tr
from .cells import Sheet, check_size
from .keys import Keys
from .layout import NoTableError, table_in

_MOST_XML_BYTES = 1_000_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(
    data: bytes, name: str, sheet: str | None, columns: Collection[str]
) -> pd.DataFrame:
    try:
        book = CalamineWorkbook.from_filelike(_without_line_breaks(data))
        if sheet:
            return _table(book, name, _sheet_named(book, name, sheet), columns)
        return _first_table(book, name, columns)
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
    """QGIS saves ODS with a line break after each cell, which calamine refuses."""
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


def _sheet_named(book: CalamineWorkbook, name: str, wanted: str) -> str:
    """The sheet with this name, or else with this number."""
    titles = book.sheet_names
    if (found := Keys(titles).find(wanted)) >= 0:
        return titles[found]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(titles):
        return titles[int(wanted) - 1]
    if len(near := [title for title in titles if wanted in title.split()]) == 1:
        return near[0]  # "2021" for "Population en 2021"
    raise InputError(
        tr(
            "{table} has no sheet called {sheet}. Its sheets are {sheets}.",
            table=name,
            sheet=wanted,
            sheets=some(titles, most=40),
        )
    )


def _first_table(book: CalamineWorkbook, name: str, columns: Collection[str]) -> pd.DataFrame:
    """The first sheet that has the expected columns, or else the first that is more than notes."""
    titles = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    best, best_merit = None, (-1, False)
    for title in titles:
        with suppress(NoTableError):
            table = _table(book, name, title, columns)
            found = int((Keys(list(table.columns)).find_all(columns) >= 0).sum())
            merit = (found, len(table) > 0 and len(table.columns) > 1)
            if merit > best_merit:
                best, best_merit = table, merit
            if merit == (len(columns), True):
                break
    if best is None:
        raise NoTableError(name)
    if len(titles) > 1:
        best.attrs["notes"].append(
            tr(
                "No sheet was chosen, so {table} was read. The workbook has {sheets}.",
                table=best.attrs["name"],
                sheets=some(titles),
            )
        )
    return best


def _table(book: CalamineWorkbook, name: str, title: str, columns: Collection[str]) -> pd.DataFrame:
    table = table_in(_sheet(book, name, title), columns)
    table.attrs |= {"sheet": title, "sheets": book.sheet_names}
    return table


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
    if type(cell) in (str, float, int):
        return cell
    return cell.isoformat() if isinstance(cell, date) else str(cell)
