"""What is known of a table beside its cells: where it came from, and how it was read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

_KEY = "provenance"


@dataclass(frozen=True)
class Provenance:
    """The record that travels with a frame, and with every selection of its rows or columns."""

    name: str = ""  # what messages call the table
    origin: str = ""  # its file and layer in words, where the name does not give them
    # Set if the engine read the file itself. QGIS then holds no rows for an output to extend.
    file: str | None = None
    sheet: str | None = None
    sheets: Sequence[str] = ()  # those that the file offers
    fields: Sequence[str] = ()  # all that the source has, of which the frame may hold only some
    notes: Sequence[str] = ()  # what was assumed in reading it
    warnings: Sequence[str] = ()  # what was left out, or may be a mistake
    decimal: str | None = None  # the decimal mark of its numbers, where that is known
    decimal_parameter: str | None = None  # the parameter by which the user can give that mark
    confidential: bool = False  # its cells may be patients', so messages do not quote them
    expected: Sequence[str] = ()  # columns that its header is likely to have
    coordinates: Sequence[str] = ()  # the columns that its points were made from
    is_drawn: bool = False  # its shapes are the engine's own: hexagons, or the cells of points
    cell_size_m: float | None = None  # of hexagons

    def __deepcopy__(self, memo: object) -> Provenance:
        """Return the record itself: it is frozen, and pandas would copy it at every operation."""
        return self


def provenance(table: pd.DataFrame | pd.Series) -> Provenance:
    """The record of a table; an empty one if it was never given one."""
    return table.attrs.get(_KEY, Provenance())


def set_provenance(table: pd.DataFrame, record: Provenance) -> None:
    """Give a table its record, in place of any that it had."""
    table.attrs = {_KEY: record}


def amend_provenance(table: pd.DataFrame, **changes: Any) -> None:
    """Change some fields of a table's record, and keep the others."""
    set_provenance(table, replace(provenance(table), **changes))


def name_of(table: pd.DataFrame | pd.Series) -> str:
    """What messages call a table."""
    return provenance(table).name


def origin_of(table: pd.DataFrame) -> str:
    """Where a table came from, for a report's sources."""
    return provenance(table).origin or name_of(table)
