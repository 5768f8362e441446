"""Colours that tell neighbours apart, for people with and without colour blindness."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..solvers.shared.arrays import Ints

if TYPE_CHECKING:
    from networkx import Graph

# Okabe and Ito's palette, and a grey.
PALETTE = ("#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7", "#999999")

# Linear RGB as it looks with normal sight, with no red cones, and with no green (Machado, 2009).
_SIGHTS = np.array(
    [
        np.eye(3),
        [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
        [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    ]
)
_CLEARLY_DIFFERENT = 0.3
_ALL_DIFFERENT = 5  # the first so many colours are each clearly different from the others


def colours_for(
    count: int, neighbours: Ints, wanted: Mapping[int, str] | None = None, used: Sequence[str] = ()
) -> list[str]:
    """A colour for each of `count` things, far from those of its neighbours, and rarely reused.

    Things get the colour `wanted` for them, in that order, unless a neighbour has it. The others
    keep off those that an earlier map has `used`, if they can.
    """
    if count <= _ALL_DIFFERENT and not wanted:  # so that these keep theirs whatever their shapes
        return list(PALETTE[:count])
    import networkx as nx  # only now, or the search would wait for it

    graph = nx.empty_graph(count)
    graph.add_edges_from(pair for pair in neighbours.tolist() if pair[0] != pair[1])
    wishes = {thing: PALETTE.index(colour) for thing, colour in (wanted or {}).items()}
    while True:
        # In this order each meets few neighbours that already have a colour: five at most on a map.
        chosen = _chosen(graph, nx.coloring.strategy_smallest_last(graph, None), wishes, used)
        # Wishes can surround a thing with every colour. One of them then has to give way.
        clashing = {a for a in graph for b in graph[a] if chosen[a] == chosen[b]}
        near = nx.node_boundary(graph, clashing) | clashing
        if not (in_the_way := [thing for thing in wishes if thing in near]):
            return [PALETTE[chosen[thing]] for thing in range(count)]
        del wishes[in_the_way[-1]]


def _chosen(
    graph: Graph, order: Iterable[int], wishes: dict[int, int], used: Sequence[str]
) -> dict[int, int]:
    """Each thing's place in the palette."""
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in PALETTE]) / 255
    seen = np.clip(rgb**2.2 @ _SIGHTS.transpose(0, 2, 1), 0, 1) ** (1 / 2.2)
    contrast = np.linalg.norm(seen[:, :, None] - seen[:, None], axis=3).min(axis=0)
    chosen: dict[int, int] = {}
    for thing, colour in wishes.items():
        if all(chosen.get(other) != colour for other in graph[thing]):
            chosen[thing] = colour
    uses = np.array([used.count(colour) for colour in PALETTE])
    for thing in order:
        if thing not in chosen:
            beside = [chosen[other] for other in graph[thing] if other in chosen]
            apart = contrast[:, beside].min(axis=1, initial=_CLEARLY_DIFFERENT)
            stale = (uses > 0) & (len(graph) <= len(PALETTE))
            chosen[thing] = int(np.lexsort([uses, -apart, stale])[0])
            uses[chosen[thing]] += 1
    return chosen
