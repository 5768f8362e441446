"""Which polygons touch: libpysal's contiguity, completed where a map is imperfect."""

from __future__ import annotations

import warnings

import geopandas as gpd
import numpy as np
import shapely

from ..arrays import Ints, Shapes
from .borders import SHORTEST_IN_SNAPS, Borders
from .ground import Ground
from .links import Link, Links, NeighbourRules, Pair

# Half the outline of a patch, squared, is under this many times its area; that of a strip is not.
_PATCH = 6
# An overlap of less than this share of the smaller polygon is a flaw of drawing.
_SLIGHT = 0.05


def touching(shapes: Shapes, borders: Borders, ground: Ground, rules: NeighbourRules) -> Links:
    shapes = ground.unwrapped(shapes)
    exact = Link(0.0, "corner" if rules.corners else "border")
    links = dict.fromkeys(_sharing_vertices(shapes, rook=not rules.corners), exact)
    measured = {
        (one, other): Link(length, "gap" if gap else "border")
        for (one, other), length, gap in zip(
            borders.pairs.tolist(), borders.length_m.tolist(), borders.gap.tolist(), strict=True
        )
    }
    links.update(measured)
    reach = rules.snap_m / ground.metres_per_unit().mean()
    near = _near(shapes, borders.loose, reach, measured)
    if rules.corners:
        close = near[shapely.dwithin(*shapes[near.T], reach)]
        links.update(dict.fromkeys(close.tolist(), exact))
    links.update(_overlaps(shapes, near, ground, rules.snap_m))
    return {pair: link for pair, link in links.items() if link.border_m >= rules.min_border_m}


def _sharing_vertices(shapes: Shapes, *, rook: bool) -> list[Pair]:
    from libpysal.graph import Graph  # slow to import, which an early error need not wait for

    # A repeated vertex would pass for an edge.
    polygons = gpd.GeoSeries(shapely.remove_repeated_points(shapes))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # islands are reported later, by name
        adjacency = Graph.build_contiguity(polygons, rook=rook).adjacency
    return [(one, other) for one, other in adjacency.index.tolist() if one < other]


def _near(shapes: Shapes, loose: Ints, reach: float, known: Links) -> Ints:
    """The pairs that are not known yet, and whose boxes are close enough for them to touch."""
    boxes = shapely.box(*(shapely.bounds(shapes[loose]) + reach * np.array([-1, -1, 1, 1])).T)
    which, other = shapely.STRtree(shapes).query(boxes)
    pairs = np.unique(np.sort(np.column_stack([loose[which], other]), axis=1), axis=0).tolist()
    new = [(one, other) for one, other in pairs if one != other and (one, other) not in known]
    return np.array(new, dtype=np.int64).reshape(-1, 2)


def _overlaps(shapes: Shapes, pairs: Ints, ground: Ground, snap_m: float) -> Links:
    """Pairs with ground in common. Half its outline counts as their border."""
    pairs = pairs[shapely.relate_pattern(*shapes[pairs.T], "2********")]
    common = shapely.intersection(*shapes[pairs.T])
    flat = ground.flat(common)
    length_m = shapely.length(flat) / 2
    slight = shapely.area(common) < _SLIGHT * shapely.area(shapes[pairs.T]).min(axis=0)
    # Where four swollen polygons meet, the diagonal ones share a patch that the others cover too.
    holders = shapely.STRtree(shapes).query(shapely.point_on_surface(common), "intersects")[0]
    corner = (np.bincount(holders, minlength=len(pairs)) > 2) & (
        length_m**2 < _PATCH * shapely.area(flat)
    )
    real = ~(slight & (corner | (length_m <= max(SHORTEST_IN_SNAPS * snap_m, 1e-3))))
    return {
        (one, other): Link(length, "overlap")
        for (one, other), length in zip(pairs[real].tolist(), length_m[real].tolist(), strict=True)
    }
