"""Finding a table's columns by the names that people give them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .arrays import Ints
from .errors import InputError
from .frames import own_columns
from .tables.keys import AMBIGUOUS, Keys
from .words import some, tr


def column_named(table: pd.DataFrame, *names: str) -> str | None:
    """The first of `names` that the table has, whatever its case, accents and spaces."""
    columns = own_columns(table)
    found = Keys([str(column) for column in columns]).find_all(names)
    return next((columns[position] for position in found if position >= 0), None)


def required_column(table: pd.DataFrame, *names: str) -> str:
    if column := column_named(table, *names):
        return column
    raise InputError(
        tr(
            "{table} has no column called {column}. Its columns are {columns}.",
            table=table.attrs["name"],
            column=names[0],
            columns=some(own_columns(table), most=30),
        )
    )


def refuse_ambiguous(found: Ints, keys: list[str], table: pd.DataFrame) -> None:
    if unclear := dict.fromkeys(keys[k] for k in np.flatnonzero(found == AMBIGUOUS)):
        raise InputError(
            tr(
                "{table} names {keys}, which is ambiguous: more than one unit fits. Spell it "
                "exactly as the unit's id is spelled.",
                table=table.attrs["name"],
                keys=some(unclear),
            )
        )
