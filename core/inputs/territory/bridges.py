"""Bridges: the shortest links that join islands and other detached parts to the rest."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from ...solvers.shared.arrays import Floats, Ints, Shapes

_FIRST_REACH_M = 1000.0  # doubled until another part is in reach


class Bridge(NamedTuple):
    """A link across the gap between two parts. Bridges sort by their length."""

    length_m: float
    unit: int  # in the detached part
    other: int


def shortest_bridges(flat: Shapes, part: Ints) -> list[Bridge]:
    """The bridges of a minimum spanning tree over the parts, by Borůvka's method.

    `flat` has the units' shapes in metres, and `part` the connected part that each is in.
    """
    tree = shapely.STRtree(flat)
    bridges = []
    while (count := int(part.max()) + 1) > 1:
        largest = np.bincount(part).argmax()
        joined = np.arange(count)
        found = (_nearest(tree, part, each) for each in range(count) if each != largest)
        for bridge in sorted(found):
            mine, theirs = joined[part[[bridge.unit, bridge.other]]]
            if mine != theirs:
                joined[joined == mine] = theirs
                bridges.append(bridge)
        part = np.unique(joined, return_inverse=True)[1][part]
    return bridges


def _nearest(tree: shapely.STRtree, part: Ints, which: int) -> Bridge:
    """The shortest bridge from one part to any other, sought in ever wider boxes."""
    members = np.flatnonzero(part == which)
    shapes = tree.geometries[members]
    bounds: Floats = shapely.total_bounds(shapes)
    reach = _FIRST_REACH_M
    while True:
        near = np.sort(tree.query(shapely.box(*(bounds + reach * np.array([-1, -1, 1, 1])))))
        near = near[part[near] != which]
        if len(near):
            (mine, theirs), metres = shapely.STRtree(tree.geometries[near]).query_nearest(
                shapes, max_distance=reach, return_distance=True
            )
            if len(metres):
                ends = members[mine].tolist(), near[theirs].tolist()
                return min(map(Bridge, metres.tolist(), *ends))
        reach *= 2
