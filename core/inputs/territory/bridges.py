"""The shortest links that make a territory one piece."""

from __future__ import annotations

import numpy as np
import shapely

from ...solvers.shared.arrays import Floats, Ints, Shapes


def shortest_bridges(flat: Shapes, part: Ints) -> list[tuple[float, int, int]]:
    """Metres and two units for each, by Borůvka's method: parts reach for their nearest."""
    tree = shapely.STRtree(flat)
    bridges = []
    while (count := int(part.max()) + 1) > 1:
        largest = np.bincount(part).argmax()
        joined = np.arange(count)
        found = (_nearest(tree, part, each) for each in range(count) if each != largest)
        for metres, one, other in sorted(found):
            mine, theirs = joined[part[[one, other]]]
            if mine != theirs:
                joined[joined == mine] = theirs
                bridges.append((metres, int(one), int(other)))
        part = np.unique(joined, return_inverse=True)[1][part]
    return bridges


def _nearest(tree: shapely.STRtree, part: Ints, which: int) -> tuple[float, int, int]:
    """The distance from one part to the nearest other, and the two units that it lies between."""
    members = np.flatnonzero(part == which)
    shapes = tree.geometries[members]
    bounds: Floats = shapely.total_bounds(shapes)
    reach = 1000.0
    while True:
        near = np.sort(tree.query(shapely.box(*(bounds + reach * np.array([-1, -1, 1, 1])))))
        near = near[part[near] != which]
        if len(near):
            (mine, theirs), metres = shapely.STRtree(tree.geometries[near]).query_nearest(
                shapes, max_distance=reach, return_distance=True
            )
            if len(metres):
                found = zip(metres.tolist(), members[mine], near[theirs], strict=True)
                return min(found)
        reach *= 2
