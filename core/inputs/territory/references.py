"""Finding the units whose ids a user's table names, such as teams' bases or pairs of units."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Ints
from ..tables import fields
from ..tables.columns import column_named, refuse_ambiguous
from ..tables.frames import own_columns
from ..tables.keys import UNKNOWN, Keys
from ..tables.provenance import name_of
from .territory import Territory


def warn_of_feature_ids(territory: Territory, table: pd.DataFrame, reporter: Reporter) -> None:
    """Warn that a table's ids are read as feature ids, if no id field is chosen.

    In a table that people type, their codes 1, 2, 3 would pass for other units' feature ids.
    """
    if not territory.id_field:
        reporter.warn(
            tr(
                "No id field (ID_FIELD) is chosen, so the units in {table} are read as feature "
                "ids. If they are codes from a field, choose that field.",
                table=name_of(table),
            )
        )


def are_names(territory: Territory, cells: list[str]) -> bool:
    """Whether cells give units by name: none is an id, and some are names."""
    by_id, by_name = (Keys(keys).find_all(cells) for keys in (territory.ids, territory.names))
    return bool((by_id < 0).all() and (by_name >= 0).any())


def units_named(territory: Territory, table: pd.DataFrame, column: str) -> Ints:
    """The unit whose id is in each cell; -1 for an empty one."""
    return ids_named(territory.ids, fields.texts(table, column), table, column)


def ids_named(ids: list[str], keys: list[str], table: pd.DataFrame, column: str) -> Ints:
    """The position in `ids` of each key, which came from a column; -1 for an empty one."""
    found = Keys(ids).find_all(keys)
    if unknown := dict.fromkeys(keys[k] for k in np.flatnonzero(found == UNKNOWN) if keys[k]):
        raise InputError(
            tr(
                "Column {column} of {table} names {keys}, which no unit has as its id. Unit ids "
                "look like {example}; check the id field.",
                column=column,
                table=name_of(table),
                keys=short_list(unknown),
                example=ids[0],
            )
        )
    refuse_ambiguous(found, keys, table)
    return found


def pairs_named(territory: Territory, table: pd.DataFrame) -> Ints:
    """The pairs of units in the columns from_id and to_id, or else in the first two."""
    named = [column_named(table, "from_id"), column_named(table, "to_id")]
    columns = (
        [c for c in named if c] if all(named) else [c for c in own_columns(table) if c != "fid"]
    )
    if len(columns) < 2:
        raise InputError(
            tr(
                "{table} needs two columns of unit ids, from_id and to_id.",
                table=name_of(table),
            )
        )
    pairs = np.column_stack([units_named(territory, table, column) for column in columns[:2]])
    if ((first := Keys(territory.ids).find_all(map(str, columns[:2]))) >= 0).all():
        pairs = np.vstack([first, pairs])  # a list with no header
    pairs = pairs[(pairs >= 0).any(axis=1)]
    if (odd := (pairs < 0).any(axis=1) | (pairs[:, 0] == pairs[:, 1])).any():
        raise InputError(
            tr(
                "Each row of {table} must name two different units, but {units} has no partner.",
                table=name_of(table),
                units=territory.names[pairs[odd][0].max()],
            )
        )
    return np.unique(np.sort(pairs, axis=1), axis=0)
