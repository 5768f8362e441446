"""The unit in which each point lies."""

from __future__ import annotations

import numpy as np
import shapely

from ...solvers.shared.arrays import Bools, Ints, Shapes


def by_precedence(shapes: Shapes) -> Ints:
    """The order in which polygons claim a point that several hold: the last one wins.

    That is the smallest, such as a town that is drawn on top of its county. The order of the rows
    plays no part.
    """
    return np.lexsort([*shapely.bounds(shapes).T, -shapely.area(shapes)])


def units_at(shapes: Shapes, points: Shapes) -> tuple[Ints, Bools]:
    """The polygon that holds each point, or -1, and whether the point is inside more than one."""
    order, tree = by_precedence(shapes), shapely.STRtree(points)
    ranks = np.full(len(points), -1)
    rank, point = tree.query(shapes[order], predicate="intersects")
    np.maximum.at(ranks, point, rank)
    holders = np.bincount(tree.query(shapes, predicate="contains")[1], minlength=len(points))
    return np.where(ranks >= 0, order[ranks], -1), holders > 1
