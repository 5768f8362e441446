"""Which rows of a census table belong to which unit."""

from __future__ import annotations

import difflib
import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import fields
from ..arrays import Bools, Ints
from ..columns import refuse_ambiguous, required_column
from ..errors import InputError
from ..frames import own_columns
from ..tables.keys import Keys, folded
from ..values import Values
from ..words import some, tr

_LABELLED = re.compile(r"(\D+?)\W*(\d+)")


class Join(NamedTuple):
    """For each row of the table: its key, its unit or a negative number, and how it matched."""

    column: str
    field: str
    keys: list[str]
    units: Ints
    exact: Bools

    @property
    def matched(self) -> int:
        return len(np.unique(self.units[self.units >= 0]))


def join(layer: pd.DataFrame, table: pd.DataFrame, values: Values, counts: Collection[str]) -> Join:
    """The best match of the units' id or name with the key column, or with any but `counts`."""
    columns = [column for column in table.columns if column not in counts]
    if values["TABLE_KEY"]:
        columns = [required_column(table, values["TABLE_KEY"])]
    if not columns:
        raise InputError(
            tr("{table} has no column with the units' ids or names.", table=table.attrs["name"])
        )
    given = [field for field in (values["ID_FIELD"], values["NAME_FIELD"]) if field]
    joins = [
        _join(layer, field, table, column)
        for field in given or own_columns(layer)
        for column in columns
    ]
    best = max(joins, key=lambda one: one.matched, default=None)
    if best is None or not given:
        raise _no_id_field(best)
    for rival in joins:
        both = (rival.units >= 0) & (best.units >= 0)
        if rival.matched == best.matched > 0 and (rival.units != best.units)[both].any():
            raise InputError(
                tr(
                    "Columns {one} and {other} of {table} both match the units, but differently. "
                    "Choose the key column (TABLE_KEY).",
                    one=best.column,
                    other=rival.column,
                    table=table.attrs["name"],
                )
            )
    if best.matched < len(layer):
        refuse_ambiguous(best.units, best.keys, table)
    return best


def unmatched_words(
    layer: pd.DataFrame, table: pd.DataFrame, best: Join, missing: Ints, names: list[str]
) -> str:
    """Names the units with no row, and the spare key that is most like the first one's."""
    key = fields.texts(layer, best.field)[missing[0]]
    spare = [best.keys[row] for row in np.flatnonzero(best.units < 0)]
    words = tr(
        "{table} has no row for {count} of the {total} units: {units}. Field {field} was matched "
        "with column {column}.",
        table=table.attrs["name"],
        count=len(missing),
        total=len(layer),
        units=some((names[unit] for unit in missing), most=20),
        field=best.field,
        column=best.column,
    )
    if near := difflib.get_close_matches(key, dict.fromkeys(spare[:50_000]), 1, 0.7):
        words += " " + tr("The nearest to '{key}' is '{near}'.", key=key, near=near[0])
    return words


def _join(layer: pd.DataFrame, field: str, table: pd.DataFrame, column: str) -> Join:
    ids = fields.texts(layer, field)
    codes, cells = pd.factorize(table[column], use_na_sentinel=False)
    keys = [fields.text_of(cell) for cell in cells]
    units = Keys(ids).find_all(keys)
    if (units < 0).all():
        units = Keys(_without_label(ids)).find_all(_without_label(keys))
    exact = [unit >= 0 and ids[unit] == key for unit, key in zip(units, keys, strict=True)]
    by_row = np.array(keys, dtype=object)[codes].tolist()
    return Join(column, field, by_row, units[codes], np.array(exact, dtype=bool)[codes])


def _without_label(keys: list[str]) -> list[str]:
    """Makes "Comuna 7" into "7", where that is the word that most numbered keys start with."""
    parts = {key: match for key in dict.fromkeys(keys) if (match := _LABELLED.fullmatch(key))}
    labels = Counter(folded(match[1]) for match in parts.values())
    bare = {
        key: match[2] for key, match in parts.items() if labels[folded(match[1])] > len(parts) / 2
    }
    return [bare.get(key, key) for key in keys]


def _no_id_field(best: Join | None) -> InputError:
    words = tr("To join a table, choose the field with the units' id or name (ID_FIELD).")
    if best and best.matched:
        words += " " + tr(
            "Field {field} matches column {column} for {count} units.",
            field=best.field,
            column=best.column,
            count=best.matched,
        )
    return InputError(words)
