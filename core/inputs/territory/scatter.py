"""Random points inside units, to put on the map what is known only by its unit."""

from __future__ import annotations

import numpy as np
import shapely

from ...solvers.shared.arrays import Ints, Shapes

_TRIES = 30  # a point that misses its shape this often gets a fixed place inside it


def scattered(shapes: Shapes, units: Ints, seed: int = 0) -> Shapes:
    """A random point inside the shape of each of `units`."""
    rng = np.random.default_rng(seed)
    points, bounds = shapely.point_on_surface(shapes)[units], shapely.bounds(shapes)[units]
    waiting = np.arange(len(units))
    for _ in range(_TRIES):
        xy = rng.uniform(bounds[waiting, :2], bounds[waiting, 2:])
        inside = shapely.contains_xy(shapes[units[waiting]], *xy.T)
        points[waiting[inside]] = shapely.points(xy[inside])
        waiting = waiting[~inside]
    return points
