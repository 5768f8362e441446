"""Small tables that refer to units: finding their columns, and the units that they name."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
import pandas as pd

from .. import fields
from ..arrays import Ints
from ..errors import InputError
from ..territory.territory import Territory
from ..words import some, tr


def column_named(table: pd.DataFrame, *names: str) -> str | None:
    """The first of `names` that the table has, in any letter case."""
    columns = {str(column).strip().lower(): column for column in table.columns}
    return next((columns[name] for name in names if name in columns), None)


def units_named(territory: Territory, table: pd.DataFrame, column: str) -> Ints:
    """The unit whose id is in each cell; -1 for an empty one."""
    known = {"": -1} | {key: unit for unit, key in enumerate(territory.ids)}
    keys = fields.texts(table, column)
    if unknown := [key for key in dict.fromkeys(keys) if key not in known]:
        raise InputError(
            tr(
                "Column {column} of {table} names {keys}, which no unit has as its id. Unit ids "
                "look like {example}; check the id field.",
                column=column,
                table=table.attrs["name"],
                keys=some(unknown),
                example=territory.ids[0],
            )
        )
    return np.array([known[key] for key in keys], dtype=np.int64)


def pairs_named(territory: Territory, table: pd.DataFrame) -> Ints:
    """The pairs of units in the columns from_id and to_id, or else in the first two."""
    own = ("fid", table.active_geometry_name if isinstance(table, gpd.GeoDataFrame) else None)
    named = [column_named(table, "from_id"), column_named(table, "to_id")]
    columns = [c for c in named if c] if all(named) else [c for c in table.columns if c not in own]
    if len(columns) < 2:
        raise InputError(
            tr(
                "{table} needs two columns of unit ids, from_id and to_id.",
                table=table.attrs["name"],
            )
        )
    pairs = np.column_stack([units_named(territory, table, column) for column in columns[:2]])
    pairs = pairs[(pairs >= 0).any(axis=1)]
    if (odd := (pairs < 0).any(axis=1) | (pairs[:, 0] == pairs[:, 1])).any():
        raise InputError(
            tr(
                "Each row of {table} must name two different units, but {units} has no partner.",
                table=table.attrs["name"],
                units=territory.names[pairs[odd][0].max()],
            )
        )
    return np.unique(np.sort(pairs, axis=1), axis=0)
