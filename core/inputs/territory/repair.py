"""Valid polygons from whatever a layer holds."""

from __future__ import annotations

import numpy as np
import shapely
from pyproj import CRS

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Ints, Shapes

_HEMISPHERES = shapely.box([0, 180], -90, [180, 360], 90)  # east and west, on longitudes to 360


def valid_polygons(shapes: Shapes, crs: CRS | None, names: list[str], reporter: Reporter) -> Shapes:
    """A repaired copy of the shapes. A feature that covers no ground is refused."""
    shapes, has_more = shapes.copy(), shapely.get_coordinate_dimension(shapes) > 2
    shapes[has_more] = shapely.force_2d(shapes[has_more])
    if crs is not None and crs.is_geographic:
        _cut_at_date_line(shapes, names, reporter)
    broken = ~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)
    mixed = shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    for row in np.flatnonzero(broken | mixed):
        shapes[row] = polygons_of(shapely.make_valid(shapes[row], method="structure"))
    if (missing := ~(shapely.area(shapes) > 0)).any():
        raise InputError(
            tr(
                "There is no polygon geometry for {units}. Draw or delete those features, or "
                "select the others.",
                units=short_list(names[row] for row in np.flatnonzero(missing)),
            )
        )
    if broken.any():
        reporter.warn(
            tr(
                "Invalid polygons were repaired for this run: {units}. The layer is unchanged.",
                units=short_list(names[row] for row in np.flatnonzero(broken)),
            )
        )
    return shapes


def polygons_of(shape: shapely.Geometry) -> shapely.Geometry:
    """The part of any geometry that has area."""
    parts, _ = single_parts(np.array([shape]))
    return shapely.union_all(parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON])


def single_parts(shapes: Shapes) -> tuple[Shapes, Ints]:
    """The points, lines and polygons, however deep in collections, and the shape that has each."""
    parts, owner = shapely.get_parts(shapes, return_index=True)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, within = shapely.get_parts(parts, return_index=True)
        owner = owner[within]
    return parts, owner


def _cut_at_date_line(shapes: Shapes, names: list[str], reporter: Reporter) -> None:
    """Cut in two, in place, each polygon that crosses the 180th meridian.

    An edge from 179° to -179° goes the short way, not round the world.
    """
    west, _, east, _ = shapely.bounds(shapes).T
    crossing = []
    for row in np.flatnonzero((east - west > 180) & (west >= -180) & (east <= 180)):
        rings = shapely.get_rings(single_parts(shapes[[row]])[0])
        if any(_leaps(ring) for ring in rings):
            whole = shapely.transform(shapes[row], lambda xy: xy + np.outer(xy[:, 0] < 0, [360, 0]))
            halves = shapely.intersection(shapely.make_valid(whole), _HEMISPHERES)
            halves[1] = shapely.transform(halves[1], lambda xy: xy - [360, 0])
            shapes[row] = polygons_of(shapely.geometrycollections(halves))
            crossing.append(names[row])
    if crossing:
        reporter.guess(
            tr(
                "These polygons are read as crossing the 180th meridian: {units}.",
                units=short_list(crossing),
            )
        )


def _leaps(ring: shapely.Geometry) -> bool:
    return bool((np.abs(np.diff(shapely.get_coordinates(ring)[:, 0])) > 180).any())
