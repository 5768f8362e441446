"""A polygon layer as units with measures and neighbours."""

from __future__ import annotations

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from .. import fields
from ..arrays import Floats, Ints, Shapes
from ..errors import InputError
from ..reporter import Reporter
from ..words import tr
from .borders import Borders, shared_borders
from .ground import Ground
from .neighbours import Links, NeighbourRules, find_links
from .repair import valid_polygons

MOST_UNITS = 250_000


@dataclass(frozen=True)
class Territory:
    """Units are ordered by where they lie, so that no result depends on the order of the rows."""

    layer: gpd.GeoDataFrame
    ground: Ground
    row_names: list[str]  # one a row of the layer; all that follows is one a unit
    rows: Ints  # the row of the layer that each unit comes from
    ids: list[str]
    names: list[str]
    shapes: Shapes  # valid, in the layer's CRS
    points: Floats  # (units, 3), km: see `Ground.in_space`
    map_xy: Floats  # (units, 2), metres east and north on the equal-area map
    area_km2: Floats
    borders: Borders
    links: Links

    def __len__(self) -> int:
        return len(self.rows)

    def texts(self, field: str) -> list[str]:
        cells = fields.texts(self.layer, field)
        return [cells[row] for row in self.rows]

    def rates(self, field: str, *, empty: float | None = None) -> Floats:
        """A number that holds for all of a row's ground, such as an access level."""
        return fields.amounts(self.layer, field, self.row_names, empty=empty)[self.rows]

    def amounts(self, field: str, *, empty: float | None = None) -> Floats:
        """A quantity, such as minutes of care."""
        return self.rates(field, empty=empty)


def build_territory(
    layer: pd.DataFrame,
    id_field: str | None = None,
    name_field: str | None = None,
    rules: NeighbourRules | None = None,
    reporter: Reporter | None = None,
) -> Territory:
    rules, reporter = rules or NeighbourRules(), reporter or Reporter()
    _check_size(layer)
    row_ids, row_names = identify(layer, id_field, name_field)
    shapes = valid_polygons(layer.geometry.to_numpy(), row_names, reporter)
    ground = Ground(layer)
    flat = ground.flat(shapes)
    centres = shapely.centroid(flat)
    map_xy, area_km2 = shapely.get_coordinates(centres), shapely.area(flat) / 1e6
    rows = np.lexsort([row_ids, area_km2, map_xy[:, 0], -map_xy[:, 1]])
    shapes, names = shapes[rows], [row_names[row] for row in rows]
    borders = shared_borders(shapes, ground, rules.snap_m)
    return Territory(
        layer=layer,
        ground=ground,
        row_names=row_names,
        rows=rows,
        ids=[row_ids[row] for row in rows],
        names=names,
        shapes=shapes,
        points=ground.in_space(shapely.get_coordinates(ground.unflat(centres[rows]))),
        map_xy=map_xy[rows],
        area_km2=area_km2[rows],
        borders=borders,
        links=find_links(shapes, flat[rows], borders, names, rules, reporter),
    )


def identify(
    layer: pd.DataFrame, id_field: str | None, name_field: str | None
) -> tuple[list[str], list[str]]:
    """For each row, its key for tables and its name for messages."""
    given = fields.texts(layer, name_field) if name_field else [""] * len(layer)
    ids = fields.keys(layer, id_field, given)
    fallback = ids if id_field else [tr("feature {id}", id=key) for key in ids]
    return ids, [name or other for name, other in zip(given, fallback, strict=True)]


def _check_size(layer: pd.DataFrame) -> None:
    name = layer.attrs.get("name", "")
    if not isinstance(layer, gpd.GeoDataFrame):
        raise InputError(tr("{layer} has no geometry. Choose a layer of polygons.", layer=name))
    if len(layer) == 0:
        raise InputError(tr("{layer} has no features, or none is selected.", layer=name))
    if len(layer) > MOST_UNITS:
        raise InputError(
            tr(
                "{layer} has {count} units, and the limit is {most}. Use larger units, or a part "
                "of the territory.",
                layer=name,
                count=len(layer),
                most=MOST_UNITS,
            )
        )
