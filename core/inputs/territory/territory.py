"""A polygon layer as units with measures and neighbours."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.reporter import Reporter
from ...common.threads import in_background
from ...solvers.shared.arrays import Bools, Floats, Ints, Shapes
from ..tables import fields
from ..tables.frames import check_features
from ..tables.provenance import name_of
from .borders import Borders, outlines_of, shared_borders
from .links import Links, NeighbourRules
from .parts import Part, parts_in, with_parts_named
from .point_units import kept_points
from .projection import Projection
from .repair import valid_polygons

MOST_UNITS = 250_000
_MOST_UNITS_FOR_ONE_THREAD = 3000  # PROJ has to search its database again for another


@dataclass(frozen=True)
class Territory:
    """The units of a map, with their measures and their neighbours.

    A unit is a row of the layer, or one tract of a row that was split. Units are ordered by where
    they lie, so that no result depends on the order of the rows.
    """

    layer: gpd.GeoDataFrame
    id_field: str | None  # without one, the ids are feature ids
    projection: Projection
    row_names: list[str]  # one a row of the layer; the arrays that follow have one a unit
    rows: Ints  # the row of the layer that each unit comes from
    ids: list[str]
    names: list[str]
    shapes: Shapes  # valid, in the layer's CRS
    points: Floats  # (units, 3), km: see `Projection.in_space`
    map_xy: Floats  # (units, 2), metres east and north on the equal-area map
    area_km2: Floats
    shares: Floats  # of the row's quantities: 1, unless the row was split
    borders: Borders
    rules: NeighbourRules
    links: Links = field(default_factory=dict)
    shared_out: tuple[str, ...] = ()  # the layer's fields that tracts take a share of
    carried: Mapping[str, Floats] = field(default_factory=dict)  # quantities from the tracts
    repeated: tuple[str, ...] = ()  # the layer's fields that each tract needs as they are
    parts: Mapping[int, Part] = field(default_factory=dict)  # by unit: tracts, cut now or earlier

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def is_tract(self) -> Bools:
        """Which units are only a part of their row."""
        return np.bincount(self.rows)[self.rows] > 1

    @cached_property
    def anchors(self) -> Floats:
        """Where links are drawn from, in the layer's CRS: the unit's point, or one inside it."""
        places = self.projection.unflat(shapely.points(self.map_xy))
        outside = ~shapely.contains(self.shapes, places)
        places[outside] = shapely.point_on_surface(self.shapes[outside])
        return shapely.get_coordinates(places)

    def texts(self, field: str) -> list[str]:
        """Each unit's cell of a field, as text."""
        cells = fields.texts(self.layer, field)
        return [cells[row] for row in self.rows]

    def amounts(self, field: str, *, empty: float | None = None) -> Floats:
        """A quantity, such as minutes of care, of which a tract has its share."""
        if field in self.carried:
            return self.carried[field]
        return (
            fields.amounts(self.layer, field, self.row_names, empty=empty)[self.rows] * self.shares
        )

    def roundness(self, plan: Ints, districts: int) -> Floats:
        """Each district's area as a share of the circle with its perimeter (Polsby-Popper)."""
        one, other = plan[self.borders.pairs].T
        inner_m = np.bincount(one, self.borders.length_m * (one == other), districts)
        outer_m = np.bincount(plan, self.borders.perimeter_m, districts) - 2 * inner_m
        outline_km = np.maximum(outer_m, 1e-9) / 1000
        return np.minimum(
            4 * np.pi * np.bincount(plan, self.area_km2, districts) / outline_km**2, 1
        )

    def placed_at(self, map_xy: Floats) -> Territory:
        """The same units, with other points."""
        return replace(self, map_xy=map_xy, points=_in_space(self.projection, map_xy))


def build_units(
    layer: pd.DataFrame,
    id_field: str | None,
    name_field: str | None,
    rules: NeighbourRules,
    reporter: Reporter,
) -> Territory:
    """A territory that has no links yet: `neighbours.linked` adds them."""
    _check_size(layer)
    row_ids, row_names = identify(layer, id_field, name_field)
    shapes = unit_shapes(layer, row_names, reporter)
    projection = Projection(layer)
    trace = partial(outlines_of, shapes, projection)
    tracing = in_background(trace) if len(shapes) > _MOST_UNITS_FOR_ONE_THREAD else None
    map_xy, area_km2 = unit_centres(layer, shapes, projection)
    outlines = tracing.result() if tracing else trace()
    rows = np.lexsort([np.array(row_ids), area_km2, map_xy[:, 0], -map_xy[:, 1]])
    parts = parts_in(layer, id_field, name_field)
    return Territory(
        layer=layer,
        id_field=id_field,
        projection=projection,
        row_names=row_names,
        rows=rows,
        ids=[row_ids[row] for row in rows],
        names=[row_names[row] for row in rows],
        shapes=shapes[rows],
        points=_in_space(projection, map_xy[rows]),
        map_xy=map_xy[rows],
        area_km2=area_km2[rows],
        shares=np.ones(len(rows)),
        borders=shared_borders(outlines.in_order(rows), projection, rules.snap_m),
        rules=rules,
        parts={unit: parts[row] for unit, row in enumerate(rows.tolist()) if row in parts},
    )


def unit_shapes(layer: gpd.GeoDataFrame, names: list[str], reporter: Reporter) -> Shapes:
    """The layer's polygons, repaired. A layer of lines is refused."""
    shapes = layer.geometry.to_numpy()
    if shapely.get_dimensions(shapes).max() == 1:
        raise InputError(
            tr(
                "{layer} holds lines, and units must be polygons. If they are borders, make "
                "polygons with 'Polygonize'.",
                layer=name_of(layer),
            )
        )
    return valid_polygons(shapes, layer.crs, names, reporter)


def unit_centres(
    layer: gpd.GeoDataFrame, shapes: Shapes, projection: Projection
) -> tuple[Floats, Floats]:
    """Like `centres_and_areas`, but the cell of a point is centred on that point."""
    map_xy, area_km2 = centres_and_areas(shapes, projection)
    points = kept_points(layer, shapes, projection)
    map_xy[~shapely.is_missing(points)] = shapely.get_coordinates(projection.flat(points))
    return map_xy, area_km2


def centres_and_areas(shapes: Shapes, projection: Projection) -> tuple[Floats, Floats]:
    """Centroids on the equal-area map, and km²."""
    flat = projection.flat(shapes)
    return shapely.get_coordinates(shapely.centroid(flat)), shapely.area(flat) / 1e6


def identify(
    layer: pd.DataFrame, id_field: str | None, name_field: str | None
) -> tuple[list[str], list[str]]:
    """For each row, its key for tables and its name for messages."""
    given = fields.texts(layer, name_field) if name_field else [""] * len(layer)
    ids = fields.keys(layer, id_field, given, _on_repeats(layer, id_field) if id_field else "")
    before, _, after = ("", "", "") if id_field else tr("feature {id}", id="|").partition("|")
    names = [name or before + key + after for name, key in zip(given, ids, strict=True)]
    return ids, with_parts_named(names, parts_in(layer, id_field, name_field))


def _on_repeats(layer: pd.DataFrame, id_field: str) -> str:
    """What the rows with one id are, and the way on; nothing if no id is repeated."""
    ids = pd.Series(fields.texts(layer, id_field))
    if not (repeated := ids[ids.duplicated()]).size:
        return ""
    first, second, *_ = layer.geometry.to_numpy()[ids == repeated.iloc[0]]
    if shapely.equals_exact(first, second, 0):
        return tr(
            "These rows have the same shape, as after a join with a row for each year or kind. "
            "Filter the layer to one row a unit."
        )
    return tr(
        "These rows have different shapes. If they are units, choose another id field. If they "
        "are the pieces of one, merge them with 'Aggregate', and add up only the fields that "
        "count each piece's own people."
    )


def _in_space(projection: Projection, map_xy: Floats) -> Floats:
    return projection.in_space(shapely.get_coordinates(projection.unflat(shapely.points(map_xy))))


def _check_size(layer: pd.DataFrame) -> None:
    check_features(layer)
    if len(layer) > MOST_UNITS:
        raise InputError(
            tr(
                "{layer} has {count:,} units, and the limit is {most:,}. Use larger units, or a "
                "part of the territory.",
                layer=name_of(layer),
                count=len(layer),
                most=MOST_UNITS,
            )
        )
