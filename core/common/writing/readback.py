"""Whether a layer was written whole: each of its files to the end, and all its rows."""

from __future__ import annotations

import json
import struct
import zipfile
from collections.abc import Callable
from pathlib import Path
from xml.parsers import expat

from ..i18n import tr
from . import databases, workbooks
from .formats import is_database, is_workbook
from .refusals import UnusableFileError


def not_whole() -> UnusableFileError:
    """The error for a draft that was cut short."""
    return UnusableFileError(tr("what was written could not be read back whole."))


def check(draft: Path, layer: str, rows: int, count: Callable[[Path], int | None]) -> None:
    """Read a draft back, and raise `UnusableFileError` unless it has all its rows and parts."""
    try:
        found = _rows_in(draft, layer, count)
        if not all(map(_is_whole, draft.parent.iterdir())):
            raise not_whole()
    except (ValueError, KeyError, struct.error, expat.ExpatError, zipfile.BadZipFile) as error:
        raise not_whole() from error
    if found is not None and found != rows:
        raise UnusableFileError(
            tr(
                "the number of rows that could be read back is {found}, not {rows}.",
                found=found,
                rows=rows,
            )
        )


def _rows_in(draft: Path, layer: str, count: Callable[[Path], int | None]) -> int | None:
    """Count a draft's rows. Not with GDAL for a spreadsheet, whose header it only guesses at."""
    if not draft.exists():
        raise not_whole()
    if is_database(draft):
        return databases.checked_row_count(draft, layer)
    if is_workbook(draft):
        return max(workbooks.checked_row_count(draft) - 1, 0)
    if draft.suffix.lower() == ".csv":
        # Not `csv.reader`, which refuses long cells: a row ends at a line break outside quotes.
        outside_quotes = draft.read_bytes().split(b'"')[::2]
        return max(sum(piece.count(b"\n") for piece in outside_quotes) - 1, 0)
    return count(draft)


def _is_whole(path: Path) -> bool:
    """Whether a file is complete, by the length in its header or the way its text must end."""
    suffix = path.suffix.lower()
    if suffix in (".shp", ".shx"):
        (words,) = struct.unpack_from(">i", content := path.read_bytes(), 24)
        return len(content) == 2 * words
    if suffix == ".dbf":
        rows, header, width = struct.unpack_from("<IHH", content := path.read_bytes(), 4)
        return len(content) >= header + rows * width
    if suffix == ".prj":
        return 0 < (content := path.read_bytes()).count(b"[") == content.count(b"]")
    if suffix == ".cpg":
        return bool(path.read_bytes())
    if suffix in (".geojson", ".json"):
        json.loads(path.read_bytes())
    if suffix in (".qml", ".gml", ".kml", ".gpx", ".xsd"):
        expat.ParserCreate().Parse(path.read_bytes(), True)
    return True
