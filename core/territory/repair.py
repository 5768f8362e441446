"""Valid polygons from whatever a layer holds."""

from __future__ import annotations

import numpy as np
import shapely

from ..arrays import Shapes
from ..errors import InputError
from ..reporter import Reporter
from ..words import some, tr


def valid_polygons(shapes: Shapes, names: list[str], reporter: Reporter) -> Shapes:
    """A repaired copy. A feature that covers no ground is an error."""
    shapes = shapely.force_2d(shapes)
    broken = ~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)
    mixed = shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    for row in np.flatnonzero(broken | mixed):
        shapes[row] = polygons_of(shapely.make_valid(shapes[row], method="structure"))
    if (missing := ~(shapely.area(shapes) > 0)).any():
        raise InputError(
            tr(
                "There is no polygon geometry for {units}. Draw or delete those features, or "
                "select the others.",
                units=some(names[row] for row in np.flatnonzero(missing)),
            )
        )
    if broken.any():
        reporter.warn(
            tr(
                "Invalid polygons were repaired for this run: {units}. The layer is unchanged.",
                units=some(names[row] for row in np.flatnonzero(broken)),
            )
        )
    return shapes


def polygons_of(shape: shapely.Geometry) -> shapely.Geometry:
    """The part of any geometry that has area."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.union_all(parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON])
