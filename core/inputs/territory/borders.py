"""The length of border that each two polygons share, also on maps with slivers and gaps."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from ...solvers.shared.arrays import Bools, Floats, Ints, Shapes
from .projection import Projection, distinct

# Two edges face each other when they run in opposite directions, to within about 25 degrees.
_FACING_COSINE = -0.9
# Edges that only meet at a sharp corner stay within the snapping distance for a few times it.
SHORTEST_IN_SNAPS = 5
SHORTEST_BORDER_M = 1e-3  # polygons that share less only meet at a point
# Allowances for rounding: how far edges may be apart with no snapping, and without being a gap.
_LEAST_SNAP_M, _LEAST_GAP_M = 1e-6, 1e-4


class Borders(NamedTuple):
    """The pairs of polygons that share a border, with its length, and each polygon's perimeter."""

    pairs: Ints  # (pairs, 2), the smaller number first, sorted
    length_m: Floats
    gap: Bools  # the two borders run apart or across each other
    perimeter_m: Floats  # one a polygon
    loose: Ints  # the polygons with an edge that no other has
    # Each vertex at which more than three borders meet, once for each polygon there, and that
    # polygon. Only at these can two polygons with no loose edge meet and yet share no edge.
    junctions: tuple[Floats, Ints]


class _Edges(NamedTuple):
    """Straight pieces of outline, each with its polygon on the left."""

    start: Ints  # a vertex, by its number
    end: Ints
    owner: Ints  # the polygon
    length_m: Floats


class Outlines(NamedTuple):
    """The different vertices of some polygons, and the edges between them, polygon by polygon."""

    xy: Floats
    edges: _Edges
    polygons: int

    def in_order(self, order: Ints) -> Outlines:
        """What they would be for the polygons in this order, but for the vertices' numbers."""
        counts = np.bincount(self.edges.owner, minlength=self.polygons)
        moves = np.cumsum(counts)[order] - np.cumsum(counts[order])
        owner = np.arange(self.polygons).repeat(counts[order])
        was = np.arange(len(owner)) + moves[owner]
        start, end, _, length_m = self.edges
        return self._replace(edges=_Edges(start[was], end[was], owner, length_m[was]))


def outlines_of(shapes: Shapes, projection: Projection) -> Outlines:
    """The polygons' edges, each with its true length."""
    parts, part_owner = shapely.get_parts(projection.unwrapped(shapes), return_index=True)
    rings, ring_part = shapely.get_rings(parts, return_index=True)
    is_outer = np.diff(ring_part, prepend=-1) > 0
    is_reversed = shapely.is_ccw(rings) != is_outer
    coordinates, ring = shapely.get_coordinates(rings, return_index=True)
    xy, vertex = distinct(coordinates)
    at = np.flatnonzero((ring[:-1] == ring[1:]) & (vertex[:-1] != vertex[1:]))
    ring = ring[at]
    start, end = vertex[at + is_reversed[ring]], vertex[at + ~is_reversed[ring]]
    x, y, z = (axis[end] - axis[start] for axis in projection.in_space(xy).T)
    length_m = 1000 * np.sqrt(x * x + y * y + z * z)
    return Outlines(xy, _Edges(start, end, part_owner[ring_part][ring], length_m), len(shapes))


def shared_borders(outlines: Outlines, projection: Projection, snap_m: float) -> Borders:
    """Measure every shared border. Edges within `snap_m` of each other count as one.

    Identical edges are matched by sorting; only the few others need any geometry.
    """
    xy, edges, polygons = outlines
    first, second = _identical(edges, len(xy))
    loose = np.ones(len(edges.owner), dtype=bool)
    loose[first] = loose[second] = False
    near_pairs, near_m, near_gap = _facing(
        _Edges._make(part[loose] for part in edges), xy * projection.metres_per_unit(), snap_m
    )
    pairs = np.vstack([edges.owner[np.column_stack([first, second])], near_pairs])  # smaller first
    # Add up the edges of each pair of polygons: first the identical ones, then the near ones.
    codes, which = np.unique(pairs[:, 0] * polygons + pairs[:, 1], return_inverse=True)
    exact_m = np.bincount(which[: len(first)], edges.length_m[first], len(codes))
    length_m = exact_m + np.bincount(which[len(first) :], near_m, len(codes)).astype(float)
    gap = np.bincount(which[len(first) :], near_gap, len(codes)) > 0
    pairs = np.column_stack(np.divmod(codes, polygons))
    real = (exact_m > 0) | (length_m > np.where(gap, SHORTEST_IN_SNAPS * snap_m, SHORTEST_BORDER_M))
    real &= pairs[:, 0] != pairs[:, 1]
    perimeter_m = np.bincount(edges.owner, edges.length_m, polygons).astype(float)
    gap &= exact_m == 0
    unmatched = np.unique(edges.owner[loose])
    twins_at = np.bincount(np.append(edges.start[first], edges.end[first]), minlength=len(xy))
    crowded = (np.maximum(twins_at, np.bincount(edges.start, minlength=len(xy))) > 3)[edges.start]
    junctions = xy[edges.start[crowded]], edges.owner[crowded]
    return Borders(pairs[real], length_m[real], gap[real], perimeter_m, unmatched, junctions)


def _identical(edges: _Edges, vertices: int) -> tuple[Ints, Ints]:
    """The pairs of edges of which one is the other reversed."""
    ends = np.minimum(edges.start, edges.end) * vertices + np.maximum(edges.start, edges.end)
    order = np.argsort(ends, kind="stable")
    start, end = edges.start[order], edges.end[order]
    at = np.flatnonzero((start[:-1] == end[1:]) & (end[:-1] == start[1:]))
    twin = np.full(len(order), -1)
    twin[order[at]] = order[at + 1]
    first = np.flatnonzero(twin >= 0)  # so that no sum depends on the vertices' numbers
    return first, twin[first]


def _facing(edges: _Edges, xy: Floats, snap_m: float) -> tuple[Ints, Floats, Bools]:
    """The edges that face each other within `snap_m`: their owners, length, and whether apart.

    `xy` are the layer's own coordinates, scaled to about metres, because a projection would bend a
    long edge away from a vertex that lies on it.
    """
    reach = max(snap_m, _LEAST_SNAP_M)
    start, end = xy[edges.start], xy[edges.end]
    lines = shapely.linestrings(np.stack([start, end], axis=1))
    one, other = shapely.STRtree(lines).query(lines, predicate="dwithin", distance=reach)
    span = np.linalg.norm(end - start, axis=1)
    along = (end - start) / span[:, None]
    keep = edges.owner[one] < edges.owner[other]
    keep &= (along[one] * along[other]).sum(axis=1) < _FACING_COSINE
    one, other = one[keep], other[keep]

    # The other edge's ends, as distances along this edge and across it.
    across = along[one][:, ::-1] * [-1, 1]
    ends = np.stack([start[other], end[other]]) - start[one]
    (from_along, to_along), (from_across, to_across) = (
        (ends * axis).sum(axis=2) for axis in (along[one], across)
    )
    drift = np.where(np.abs(to_across - from_across) > 1e-12, to_across - from_across, 1e-12)
    within = np.clip((np.array([[-reach], [reach]]) - from_across) / drift, 0, 1)
    covered = np.clip(from_along + within * (to_along - from_along), 0, span[one])
    length_m = np.abs(covered[1] - covered[0]) / span[one] * edges.length_m[one]
    apart = (np.abs(from_across + within * drift).max(axis=0) > _LEAST_GAP_M) & (length_m > 0)
    return np.column_stack([edges.owner[one], edges.owner[other]]), length_m, apart
