"""A cell as text, and a file's cells before anything is known of their layout."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
from numpy.typing import NDArray

from ...common.errors import InputError
from ...common.i18n import tr

MOST_CELLS = 20_000_000

Cells = NDArray[Any]  # a rectangle of text and numbers, with "" for an empty cell


class Hints(NamedTuple):
    """What the caller expects of a table, to settle doubts in reading it: see `read_table`."""

    columns: Collection[str]
    keys: Collection[str]
    encoding: str | None
    records: bool


@dataclass
class Sheet:
    """The raw cells of a CSV file or of one sheet, and what was noted in reading them."""

    name: str
    cells: Cells
    separator: str | None = None  # of a text file
    widths: list[int] | None = None  # how many cells each line of a text file has
    hidden: list[int] = field(default_factory=list)  # rows, from 0
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def text_of(cell: Any) -> str:
    """A cell as text: 7.0 is "7", "007" stays, and an empty cell is ""."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, int):
        return str(cell)
    if pd.isna(cell):
        return ""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def check_size(name: str, cells: int) -> None:
    """Refuse a table that has more cells than memory can be expected to hold."""
    if cells > MOST_CELLS:
        raise InputError(
            tr(
                "{table} has more than {most:,} cells, which is the limit. Keep only the rows and "
                "columns that you need.",
                table=name,
                most=MOST_CELLS,
            )
        )
