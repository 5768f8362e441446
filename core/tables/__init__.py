"""Tables as people save them: CSV in any dialect, and the sheets of a workbook."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from ..errors import InputError
from ..words import tr
from .delimited import read_delimited
from .layout import table_in
from .workbook import is_workbook, read_workbook

MOST_BYTES = 300_000_000


def read_table(
    path: str | Path,
    sheet: str | None = None,
    *,
    columns: Collection[str] = (),
    keys: Collection[str] = (),
    encoding: str | None = None,
) -> pd.DataFrame:
    """The table in a file, without its titles, footnotes, empty rows and rows called "Total".

    Cells are text as written, numbers where a workbook holds numbers, and None where empty:
    `core.fields` reads them. The index is the row's number in a spreadsheet. `attrs` has the
    table's `name`, its `fields`, its `file`, and `notes` that tell the user what was decided; for
    a workbook also its `sheet` and all `sheets`.

    `columns` and `keys` are names and cells that the caller expects. They are not required, but
    settle which sheet, which header row and which code page is meant.
    """
    path = Path(path)
    data = _contents(path)
    if is_workbook(data):
        table = read_workbook(data, path.name, sheet, columns)
    else:
        table = table_in(read_delimited(data, path.name, encoding, [*columns, *keys]), columns)
    table.attrs["file"] = str(path)
    return table


def _contents(path: Path) -> bytes:
    try:
        if (size := path.stat().st_size) > MOST_BYTES:
            raise InputError(
                tr(
                    "{table} takes {size:,.0f} MB, and the limit is {most:,.0f} MB. Keep only the "
                    "rows of your territory.",
                    table=path.name,
                    size=size / 1e6,
                    most=MOST_BYTES / 1e6,
                )
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            tr("{path} cannot be read: {why}", path=path, why=error.strerror)
        ) from error
