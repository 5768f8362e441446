"""Contiguity: the links between polygons that share a border or a corner, or that overlap."""

from __future__ import annotations

import numpy as np
import shapely

from ...solvers.shared.arrays import Ints, Shapes
from .borders import SHORTEST_BORDER_M, SHORTEST_IN_SNAPS, Borders
from .corners import sharing_a_vertex
from .links import Link, LinkKind, Links, NeighbourRules
from .projection import Projection

# Half the outline of a patch, squared, is under this many times its area; that of a strip is not.
_PATCH_RATIO = 6
# An overlap of less than this share of the smaller polygon is a flaw of drawing.
_SLIGHT_SHARE = 0.05


def touching(
    shapes: Shapes, borders: Borders, projection: Projection, rules: NeighbourRules
) -> Links:
    """The links that the map itself gives, by the `rules` for corners and for short borders.

    Each measured border is one. Pairs with no such border, but with a junction in common or a loose
    edge in reach, get a closer look.
    """
    shapes = projection.unwrapped(shapes)
    kinds: list[LinkKind] = ["gap" if gap else "border" for gap in borders.gap.tolist()]
    measured = map(Link, borders.length_m.tolist(), kinds)
    links: Links = dict(zip(zip(*borders.pairs.T.tolist(), strict=True), measured, strict=True))
    reach = rules.snap_m / projection.metres_per_unit().mean()
    found = np.vstack([sharing_a_vertex(*borders.junctions), _near(shapes, borders.loose, reach)])
    pairs = {(a, b) for a, b in np.sort(found, axis=1).tolist() if a != b}
    new = sorted(each for each in pairs if each not in links)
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
    for short in [pair for pair, link in links.items() if link.border_m < rules.min_border_m]:
        del links[short]
    return links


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
