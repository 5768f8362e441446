"""A job's layers put on the map: tables by their coordinates, and units that are points."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import pandas as pd

from ..common.errors import InputError
from ..common.i18n import short_list, tr
from ..inputs.problem.teams import BASE_COLUMNS
from ..inputs.tables.columns import column_named
from ..inputs.tables.coordinates import CoordinateSettings, as_points, no_coordinates
from ..inputs.tables.fields import with_numbers
from ..inputs.tables.frames import check_rows
from ..inputs.tables.provenance import amend_provenance, provenance
from ..inputs.territory.point_units import as_cells, holds_points
from ..interface.parameters import Algorithm, Layer, Values


def on_the_map(algorithm: Algorithm, given: Values) -> dict[str, Any]:
    """The values, with points for each table that has coordinates, and cells for such units."""
    values, settings = dict(given), CoordinateSettings.of(given)
    declared = {p.name: p for p in algorithm.parameters if isinstance(p, Layer) and p.located}
    placed: list[pd.DataFrame] = []  # the first helps to read the others
    for name in ("INPUT", "PATIENTS", "TEAMS"):
        if name not in declared or (layer := values[name]) is None:
            continue
        if not isinstance(layer, gpd.GeoDataFrame):
            try:
                layer = as_points(layer, settings, next(iter(placed), None))
            except InputError as error:
                if name != "TEAMS" or values["INPUT"] is None or settings.xy_crs:
                    raise
                values[name] = _unplaced_teams(layer, error)
                continue
        if layer is not None:
            values[name] = layer
            placed.append(layer)
        elif declared[name].geometry:
            check_rows(values[name])
            raise no_coordinates(values[name])
    _check_columns(settings, placed)
    if "INPUT" in declared and holds_points(values["INPUT"]):
        units, identity = values["INPUT"], (values["ID_FIELD"], values["NAME_FIELD"])
        if provenance(units).file:
            units = with_numbers(units, identity)
        values["INPUT"] = as_cells(units, *identity)
    return values


def _unplaced_teams(table: pd.DataFrame, why: InputError) -> pd.DataFrame:
    """Teams can do without their coordinates. That is warned of, unless a column has the bases."""
    if column_named(table, *BASE_COLUMNS):
        return table
    warning = f"{why} " + tr("Until then, the teams have no base.")
    table = table.copy(deep=False)
    amend_provenance(table, warnings=[*provenance(table).warnings, warning])
    return table


def _check_columns(settings: CoordinateSettings, layers: list[pd.DataFrame]) -> None:
    """Refuse named columns that were passed over for a guess in every table."""
    tables = [layer for layer in layers if provenance(layer).coordinates]
    has_them = (all(column_named(table, name) for name in settings.columns) for table in tables)
    if tables and not any(has_them):
        raise InputError(
            tr(
                "No table has the columns {columns} (XY_COLUMNS). Separate the two with a "
                "semicolon.",
                columns=short_list(settings.columns),
            )
        )
