"""Reading a table file: CSV in any dialect or a sheet of a workbook, plain or in a zip or gzip."""

from __future__ import annotations

import gzip
import zipfile
import zlib
from collections.abc import Collection
from pathlib import Path
from typing import IO

import pandas as pd

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.sources import TABLE_SUFFIXES, zipped
from .cells import Hints
from .choice import first_table, sheet_named
from .delimited import read_delimited
from .layout import table_in
from .provenance import amend_provenance
from .workbook import is_workbook, read_workbook

MOST_BYTES = 300_000_000

# A password, or a way of packing that Python lacks, is a RuntimeError.
_UNREADABLE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


def read_table(
    path: str | Path,
    sheet: str | None = None,
    *,
    columns: Collection[str] = (),
    keys: Collection[str] = (),
    encoding: str | None = None,
    records: bool = False,
) -> pd.DataFrame:
    """The table in a file, without its titles, empty rows, closing total and footnotes.

    Cells are text as written, numbers where a workbook holds numbers, and None where empty:
    the module `fields` reads them. The index is the row's number in a spreadsheet. The table's
    `Provenance` says where it came from, and accounts for what was decided in reading it.

    `columns` and `keys` are names and cells that the caller expects. They are not required, but
    settle which sheet, which header row and which code page is meant. In a table of `records`,
    such as patients, no row is left out for its text.
    """
    path, hints = Path(path), Hints(columns, keys, encoding, records)
    try:
        if path.suffix.lower() == ".zip":
            table = _in_zip(path, sheet, hints)
        else:
            with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
                table = _in_file(file, path.name, sheet, hints)
    except _UNREADABLE as error:
        why = getattr(error, "strerror", None) or error
        raise InputError(tr("{path} cannot be read: {why}", path=path, why=why)) from error
    amend_provenance(table, file=str(path))
    return table


def _in_zip(path: Path, sheet: str | None, hints: Hints) -> pd.DataFrame:
    """The table in a zip, whose files are chosen among like sheets.

    Beside other tables, a text file is a read-me.
    """
    members = zipped(path, TABLE_SUFFIXES)
    if not (sheet and sheet.lower().endswith(".txt")):
        members = [member for member in members if not member.lower().endswith(".txt")] or members
    with zipfile.ZipFile(path) as archive:

        def read(member: str, inner_sheet: str | None = None) -> pd.DataFrame:
            with archive.open(member) as file:
                table = _in_file(file, f"{path.name} ({member})", inner_sheet, hints)
            if len(members) > 1:
                amend_provenance(table, sheet=member, sheets=members)
            return table

        if len(members) == 1:
            return read(members[0], sheet)
        if not members:
            raise InputError(tr("{path} holds no CSV, XLSX or ODS table.", path=path.name))
        if sheet:
            return read(sheet_named(members, path.name, sheet))
        members.sort(key=lambda member: -archive.getinfo(member).file_size)  # data before metadata
        return first_table(members, read, path.name, hints.columns)


def _in_file(
    file: IO[bytes] | gzip.GzipFile, name: str, sheet: str | None, hints: Hints
) -> pd.DataFrame:
    data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise InputError(
            tr(
                "{table} is too large: the limit is {most:,.0f} MB. Keep only the rows of your "
                "territory.",
                table=name,
                most=MOST_BYTES / 1e6,
            )
        )
    if is_workbook(data):
        return read_workbook(data, name, sheet, hints)
    return table_in(read_delimited(data, name, hints), hints)
