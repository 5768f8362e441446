"""The fastest route between every two stops."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ...solvers.shared.arrays import Floats, Ints
from .attach import Stops
from .streets import Streets


class Routes(NamedTuple):
    """The trip from each unit (the row) to each other; infinite where there is no route."""

    minutes: Floats
    km: Floats


class _Arcs(NamedTuple):
    """The directed graph that routes are found in, as one entry an arc."""

    tail: Ints
    head: Ints
    minutes: Floats
    km: Floats


def fastest_routes(
    streets: Streets, stops: Stops, access_kmh: float | None, progress: Callable[[float], None]
) -> Routes:
    """The fastest route between every two units, by Dijkstra's algorithm.

    With `access_kmh`, the stretches between the centres and their stops count too.
    """
    attached = np.flatnonzero(stops.segment >= 0)
    nodes, km, pace, at = _cut(streets, stops.segment[attached], stops.along[attached])
    arcs, at = _between_junctions(nodes, km, pace, at)
    count = int(max(arcs.tail.max(), arcs.head.max())) + 1
    graph = csr_array((arcs.minutes, (arcs.tail, arcs.head)), shape=(count, count))
    minutes, lengths = np.full((2, len(stops.segment), len(stops.segment)), np.inf)
    for done, (unit, start) in enumerate(zip(attached, at, strict=True), 1):
        times, previous = dijkstra(graph, indices=start, return_predecessors=True)
        minutes[unit, attached] = times[at]
        lengths[unit, attached] = _km_along(arcs, previous)[at]
        progress(done / len(attached))
    lengths[np.isinf(minutes)] = np.inf
    if access_kmh:
        access_km = stops.access_km[:, None] + stops.access_km
        minutes, lengths = minutes + access_km * 60 / access_kmh, lengths + access_km
    np.fill_diagonal(minutes, 0)
    return Routes(minutes, lengths)


def _cut(streets: Streets, segment: Ints, along: Floats) -> tuple[Ints, Floats, Floats, Ints]:
    """The segments with a new node at each stop: their nodes, km and pace, and the stops' nodes."""
    count = len(streets.km)
    inner = (along > 0) & (along < 1)
    places, place = np.unique(np.column_stack([segment, along])[inner], axis=0, return_inverse=True)
    at = streets.nodes[segment, (along >= 1).astype(int)]
    at[inner] = streets.node_count + place.ravel()
    # Each piece starts at the start of a segment or at a stop, and runs to the next of these.
    parent = np.concatenate([np.arange(count), places[:, 0].astype(np.int64)])
    start = np.concatenate([np.zeros(count), places[:, 1]])
    tail = np.concatenate([streets.nodes[:, 0], streets.node_count + np.arange(len(places))])
    order = np.lexsort([start, parent])
    parent, start, tail = parent[order], start[order], tail[order]
    last = np.diff(parent, append=-1) != 0
    head = np.where(last, streets.nodes[parent, 1], np.roll(tail, -1))
    share = np.where(last, 1, np.roll(start, -1)) - start
    return np.column_stack([tail, head]), streets.km[parent] * share, streets.pace[parent], at


def _between_junctions(nodes: Ints, km: Floats, pace: Floats, at: Ints) -> tuple[_Arcs, Ints]:
    """One arc for each run of segments with no junction or stop: most vertices are only bends."""
    junction = np.bincount(nodes.ravel()) != 2
    junction[at] = True
    tail, head = nodes.T
    goes_on = (tail[1:] == head[:-1]) & ~junction[tail[1:]]
    firsts = np.flatnonzero(np.append(True, ~goes_on))
    lasts = np.append(firsts[1:], len(km)) - 1
    kept, ends = np.unique(np.append(tail[firsts], head[lasts]), return_inverse=True)
    minutes = np.add.reduceat(km[:, None] * pace, firsts).T.ravel()
    both = _Arcs(ends, np.roll(ends, len(firsts)), minutes, np.tile(np.add.reduceat(km, firsts), 2))
    # Of several arcs between two nodes only the fastest counts: a sparse matrix would add them up.
    order = np.lexsort([both.km, both.minutes])
    order = order[np.isfinite(both.minutes[order])]
    _, fastest = np.unique(both.tail[order] * len(kept) + both.head[order], return_index=True)
    return _Arcs._make(column[order[fastest]] for column in both), np.searchsorted(kept, at)


def _km_along(arcs: _Arcs, previous: Ints) -> Floats:
    """The length of each node's route, by steps back along the tree that double each time."""
    taken = previous[arcs.head] == arcs.tail
    km = np.zeros(len(previous))
    km[arcs.head[taken]] = arcs.km[taken]
    back = np.where(previous < 0, np.arange(len(previous)), previous)
    while (step := km[back]).any():
        km += step
        back = back[back]
    return km
