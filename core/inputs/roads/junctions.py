"""Where roads meet: at a common vertex, or where one ends near another."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from ...solvers.shared.arrays import Floats, Ints
from ...solvers.shared.graphs import components

NEAR_MISS_M = 1.0

_HAIR_M = 1e-3  # coordinates that were reprojected or rounded differ by less


class Vertices(NamedTuple):
    """The roads' vertices, line after line. Those that meet share a node."""

    xy: Floats
    line: Ints
    node: Ints
    near_misses: int  # dead ends within `NEAR_MISS_M` of a road that they do not meet


def joined(xy: Floats, line: Ints, scale: Floats, snap_m: float) -> Vertices:
    """The lines' vertices, with one more wherever a line ends on the middle of another.

    `scale` turns `xy` into about metres: a projection would bend a road away from a junction.
    """
    reach = max(snap_m, _HAIR_M)
    node = _snapped(xy * scale, line, reach)
    end, segment, along, metres = _beside_segments(xy * scale, line, node, max(reach, NEAR_MISS_M))
    near = metres <= reach
    dead_end = np.bincount(node)[node[end]] == 1
    missed = len(np.setdiff1d(end[dead_end], end[near]))
    order = np.flatnonzero(near)[np.lexsort([along[near], segment[near]])]
    end, segment, along = end[order], segment[order], along[order, None]
    xy = np.insert(xy, segment + 1, xy[segment] * (1 - along) + xy[segment + 1] * along, axis=0)
    line = np.insert(line, segment + 1, line[segment])
    node = np.insert(node, segment + 1, node[end])
    twins = np.flatnonzero((line[:-1] == line[1:]) & (xy[:-1] == xy[1:]).all(axis=1))
    pairs = np.column_stack([node[twins], node[twins + 1]])  # ends that meet a road at one place
    return Vertices(xy, line, components(int(node.max()) + 1, pairs)[node], missed)


def _ends(line: Ints) -> Ints:
    """The first and the last vertex of each line."""
    return np.flatnonzero((np.diff(line, prepend=-1) != 0) | (np.diff(line, append=-1) != 0))


def _snapped(xy: Floats, line: Ints, metres: float) -> Ints:
    """The nodes, once each line's ends have joined the nearest vertex of each line nearby."""
    node, ends = pd.factorize(xy[:, 0] + 1j * xy[:, 1])[0].astype(np.int64), _ends(line)
    near = KDTree(xy[ends]).sparse_distance_matrix(KDTree(xy), metres, output_type="ndarray")
    near = near[line[ends[near["i"]]] != line[near["j"]]]
    near = near[np.argsort(near["v"], kind="stable")]
    _, nearest = np.unique(near["i"] * len(line) + line[near["j"]], return_index=True)
    pairs = np.column_stack([node[ends[near["i"][nearest]]], node[near["j"][nearest]]])
    return components(int(node.max()) + 1, pairs)[node]


def _beside_segments(
    xy: Floats, line: Ints, node: Ints, metres: float
) -> tuple[Ints, Ints, Floats, Floats]:
    """Ends near a line that they do not meet: the end, the first vertex of that line's nearest
    segment, how far along it from 0 to 1, and the distance.
    """
    ends = _ends(line)
    starts = np.flatnonzero((line[:-1] == line[1:]) & (xy[:-1] != xy[1:]).any(axis=1))
    segments = shapely.linestrings(np.stack([xy[starts], xy[starts + 1]], axis=1))
    points = shapely.points(xy[ends])
    which, near = shapely.STRtree(segments).query(points, "dwithin", metres)
    meetings = node * len(line) + line  # a node, and a line that passes through it
    wanted = node[ends[which]] * len(line) + line[starts[near]]
    apart = shapely.distance(points[which], segments[near])
    order = np.argsort(apart, kind="stable")
    order = order[~np.isin(wanted[order], meetings)]
    order = order[np.unique(wanted[order], return_index=True)[1]]
    which, near = which[order], near[order]
    along = shapely.line_locate_point(segments[near], points[which], normalized=True)
    return ends[which], starts[near], along, apart[order]
