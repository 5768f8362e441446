"""Putting a sheet that GDAL wrote into an XLSX or ODS workbook, whose other sheets stay as is."""

from __future__ import annotations

import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from html import unescape
from pathlib import Path
from xml.parsers import expat

from . import xlsx
from .refusals import cannot_keep, chart_would_be_lost
from .splicing import Element, added, children, replaced

_CONTENT = "content.xml"  # the part that has all the sheets of an ODS file; XLSX has none
_MARK = "Care Districts"
_BEGINNINGS = (b"PK", b"\xd0\xcf")  # of a zip, and of a workbook that has a password
_NAMESPACES = "".join(
    f' xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
).encode()


def sheets_in(path: Path) -> list[str] | None:
    """The names of a workbook's sheets, or None if the file is no workbook."""
    with path.open("rb") as file:
        if file.read(2) not in _BEGINNINGS:
            return None
    with _refused_if_malformed():
        parts = _unpacked(path)
        if _CONTENT in parts:
            sheets = children(parts[_CONTENT], "spreadsheet", "table")
        else:
            sheets = xlsx.sheets(parts)
        return [sheet.attributes["name"] for sheet in sheets]


def own_mark(sheets: Iterable[str]) -> str:
    """The keywords by which a later run knows a workbook that was written whole, and its sheets."""
    return "/".join([_MARK, *sheets])  # no sheet's name has a slash


def is_own(path: Path) -> bool:
    """Whether a file is a workbook that a run wrote whole, to which no one has added a sheet."""
    if path.suffix.lower() != ".xlsx":
        return False
    with _refused_if_malformed():
        properties = _unpacked(path).get("docProps/core.xml", b"").decode()
    found = re.search(f">{_MARK}/([^<]*)<", properties)
    return found is not None and set(sheets_in(path) or ()) <= set(unescape(found[1]).split("/"))


def checked_row_count(draft: Path) -> int:
    """Count the rows of a draft's one sheet, reading every part of the file to its end."""
    rows = 0
    for name, content in _unpacked(draft).items():
        if name == _CONTENT:
            rows += len(children(content, "table", "table-row"))
        elif name.endswith((".xml", ".rels")):
            rows += len(children(content, "sheetData", "row"))
    return rows


def mend_ods(draft: Path) -> None:
    """Correct an ODS file that GDAL wrote.

    GDAL writes text that begins with "of:=" as a formula. It also writes line breaks between cells,
    which some readers refuse, and the engine's is one.
    """
    parts = _unpacked(draft)
    content = re.sub(
        rb'<table:table-cell table:formula="([^"]*)"/>',
        rb'<table:table-cell office:value-type="string"><text:p>\1</text:p></table:table-cell>',
        parts[_CONTENT],
    )
    parts[_CONTENT] = re.sub(rb"(?<!<text:p)>\n<", b"><", content)
    _pack(parts, draft)


def check_sheet(book: Path, name: str) -> None:
    """Check that a sheet of that name can be put in with no loss, or raise `UnusableFileError`."""
    with _refused_if_malformed():
        parts = _unpacked(book)
        (_old_ods_sheet if _CONTENT in parts else xlsx.old_part)(parts, name)


def put_sheet(book: Path, draft: Path, name: str, result: Path) -> None:
    """Write `book` to `result`, with the draft's sheet after the others or over its namesake."""
    with _refused_if_malformed():
        parts = _unpacked(book)
        put = _put_ods_sheet if _CONTENT in parts else xlsx.put_sheet
        put(parts, _unpacked(draft), name)
        _pack(parts, result)
        if name not in (sheets_in(result) or ()):
            raise cannot_keep()


def _put_ods_sheet(book: xlsx.Parts, draft: xlsx.Parts, name: str) -> None:
    (new,) = children(draft[_CONTENT], "spreadsheet", "table")
    sheet = draft[_CONTENT][new.start : new.end]
    # The book has other styles, and perhaps other prefixes.
    sheet = re.sub(rb' table:(default-cell-)?style-name="\w*"', b"", sheet)
    sheet = sheet.replace(b"<table:table", b"<table:table" + _NAMESPACES, 1)
    if old := _old_ods_sheet(book, name):
        book[_CONTENT] = replaced(book[_CONTENT], old, sheet)
    else:
        last = children(book[_CONTENT], "spreadsheet", "table")[-1]
        book[_CONTENT] = added(book[_CONTENT], last, sheet)


def _old_ods_sheet(book: xlsx.Parts, name: str) -> Element | None:
    sheets = children(book[_CONTENT], "spreadsheet", "table")
    old = next((each for each in sheets if each.attributes["name"] == name), None)
    if old and b"<draw:frame" in book[_CONTENT][old.start : old.end]:
        raise chart_would_be_lost(name)
    return old


@contextmanager
def _refused_if_malformed() -> Iterator[None]:
    try:
        yield
    except (LookupError, ValueError, RuntimeError, expat.ExpatError) as error:
        raise cannot_keep() from error


def _unpacked(path: Path) -> xlsx.Parts:
    try:
        with zipfile.ZipFile(path) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise ValueError(path) from error


def _pack(parts: xlsx.Parts, path: Path) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            packing = zipfile.ZIP_STORED if name == "mimetype" else zipfile.ZIP_DEFLATED
            archive.writestr(name, content, packing)
