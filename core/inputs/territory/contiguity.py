"""Contiguity: the links between polygons that share a border or a corner, or that overlap."""

from __future__ import annotations

import warnings

import geopandas as gpd
import numpy as np
import shapely

from ...solvers.shared.arrays import Ints, Shapes
from .borders import SHORTEST_BORDER_M, SHORTEST_IN_SNAPS, Borders
from .links import Link, Links, NeighbourRules
from .projection import Projection

# Half the outline of a patch, squared, is under this many times its area; that of a strip is not.
_PATCH_RATIO = 6
# An overlap of less than this share of the smaller polygon is a flaw of drawing.
_SLIGHT_SHARE = 0.05


def touching(
    shapes: Shapes, borders: Borders, projection: Projection, rules: NeighbourRules
) -> Links:
    """The links that the map itself gives, by the `rules` for corners and for short borders.

    Each measured border is one. Pairs with no such border, but with a common vertex or a loose edge
    in reach, get a closer look.
    """
    shapes = projection.unwrapped(shapes)
    lengths, gaps = borders.length_m.tolist(), borders.gap.tolist()
    links = {
        (one, other): Link(length, "gap" if gap else "border")
        for (one, other), length, gap in zip(borders.pairs.tolist(), lengths, gaps, strict=True)
    }
    reach = rules.snap_m / projection.metres_per_unit().mean()
    found = np.vstack([_sharing_a_vertex(shapes), _near(shapes, borders.loose, reach)])
    new = sorted({(a, b) for a, b in np.sort(found, axis=1).tolist() if a != b} - links.keys())
    doubtful = np.array(new, dtype=np.int64).reshape(-1, 2)
    doubtful = doubtful[shapely.dwithin(*shapes[doubtful.T], reach)]
    common = shapely.intersection(*shapely.boundary(shapes[doubtful.T]))
    for (one, other), length in zip(
        doubtful.tolist(), shapely.length(projection.flat(common)).tolist(), strict=True
    ):
        if length > SHORTEST_BORDER_M:
            links[one, other] = Link(length, "border")
        elif rules.corners:
            links[one, other] = Link(0.0, "corner")
    links.update(_overlaps(shapes, doubtful, projection, rules.snap_m))
    return {pair: link for pair, link in links.items() if link.border_m >= rules.min_border_m}


def _sharing_a_vertex(shapes: Shapes) -> Ints:
    """The pairs of polygons with a common vertex: libpysal's queen contiguity.

    libpysal visits each vertex in Python, so it is given only those where borders end.
    """
    from libpysal.graph import Graph  # slow to import, which an early error need not wait for

    xy, owner = shapely.get_coordinates(shapes, return_index=True)
    _, place, counts = np.unique(xy @ [1, 1j], return_inverse=True, return_counts=True)
    uses = counts[place]
    ends = (uses > 2) | ((uses == 2) & ((np.roll(uses, 1) == 1) | (np.roll(uses, -1) == 1)))
    first = np.flatnonzero(np.diff(owner, prepend=-1))
    ends[first] = ends[first + 1] = True  # a line needs two
    outlines = gpd.GeoSeries(shapely.linestrings(xy[ends], indices=owner[ends]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # islands are reported later, by name
        adjacency = Graph.build_contiguity(outlines, rook=False).adjacency
    return np.asarray(adjacency.index.to_frame(), dtype=np.int64)


def _near(shapes: Shapes, loose: Ints, reach: float) -> Ints:
    """Polygons with a loose edge, each with those whose boxes are within reach of its own."""
    boxes = shapely.box(*(shapely.bounds(shapes[loose]) + reach * np.array([-1, -1, 1, 1])).T)
    which, other = shapely.STRtree(shapes).query(boxes)
    return np.column_stack([loose[which], other])


def _overlaps(shapes: Shapes, pairs: Ints, projection: Projection, snap_m: float) -> Links:
    """Links for the pairs with ground in common. Half its outline counts as their border."""
    pairs = pairs[shapely.relate_pattern(*shapes[pairs.T], "2********")]  # interiors share area
    common = shapely.intersection(*shapes[pairs.T])
    flat = projection.flat(common)
    length_m = shapely.length(flat) / 2
    slight = shapely.area(common) < _SLIGHT_SHARE * shapely.area(shapes[pairs.T]).min(axis=0)
    # Where four swollen polygons meet, the diagonal ones share a patch that the others cover too.
    holders = shapely.STRtree(shapes).query(shapely.point_on_surface(common), "intersects")[0]
    corner = (np.bincount(holders, minlength=len(pairs)) > 2) & (
        length_m**2 < _PATCH_RATIO * shapely.area(flat)
    )
    short = length_m <= max(SHORTEST_IN_SNAPS * snap_m, SHORTEST_BORDER_M)
    real = ~(slight & (corner | short))
    return {
        (one, other): Link(length, "overlap")
        for (one, other), length in zip(pairs[real].tolist(), length_m[real].tolist(), strict=True)
    }
