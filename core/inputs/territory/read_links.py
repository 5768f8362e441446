"""Reading the links that a user gives, as lines on the map or as a table of ids."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Ints
from ..tables import fields
from ..tables.columns import column_named
from ..tables.provenance import name_of
from .projection import shapes_in
from .references import pairs_named
from .territory import Territory


def read_links(territory: Territory, table: pd.DataFrame, reporter: Reporter) -> Ints:
    """The pairs of units that a layer of lines, or a table of ids, links.

    A line joins the units that its ends lie in, whatever its fields say.
    """
    if not isinstance(table, gpd.GeoDataFrame) or table.geometry.isna().all():
        return pairs_named(territory, table) if len(table) else np.empty((0, 2), dtype=np.int64)
    name = name_of(table)
    lines = shapes_in(table, territory.projection.crs)
    drawn = shapely.get_num_coordinates(lines) > 0
    if (shapely.get_dimensions(lines[drawn]) != 1).any():
        raise InputError(tr("{layer} must hold lines, or be a table of ids.", layer=name))
    xy, line = shapely.get_coordinates(lines[drawn], return_index=True)
    starts = np.flatnonzero(np.diff(line, prepend=-1))
    ends = np.roll(starts, -1) - 1
    tree = shapely.STRtree(territory.shapes)
    unit_of = {key: unit for unit, key in enumerate(territory.ids)}
    pairs = np.full((len(table), 2), -1)
    for side, (field, vertices) in enumerate((("from_id", starts), ("to_id", ends))):
        column = column_named(table, field)
        keys = fields.texts(table, column) if column else [""] * len(table)
        named = np.array([unit_of.get(key, -1) for key in keys])
        which, unit = tree.query(shapely.points(xy[vertices]), "intersects")
        rows = np.flatnonzero(drawn)[which]
        # Where units overlap, the one that is named wins, and then the smallest.
        order = np.lexsort([-territory.area_km2[unit], unit == named[rows]])
        pairs[rows[order], side] = unit[order]
        pairs[~drawn, side] = named[~drawn]
    stray = (pairs < 0).any(axis=1) | (pairs[:, 0] == pairs[:, 1])
    if stray.any():
        text = tr(
            "These lines of {layer} do not run from one unit to another, and cannot be used: "
            "{lines}.",
            layer=name,
            lines=short_list(fields.place(table, int(row)) for row in np.flatnonzero(stray)),
        )
        if stray.all():
            raise InputError(text)
        reporter.warn(text)
    return pairs[~stray]
