"""Colours that tell neighbours apart, for people with and without colour blindness."""

from __future__ import annotations

import networkx as nx
import numpy as np

from ..solvers.shared.arrays import Ints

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


def colours_for(count: int, neighbours: Ints) -> list[str]:
    """A colour for each of `count` things, far from those of its neighbours, and rarely reused."""
    graph = nx.empty_graph(count)
    graph.add_edges_from(pair for pair in neighbours.tolist() if pair[0] != pair[1])
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in PALETTE]) / 255
    seen = np.clip(rgb**2.2 @ _SIGHTS.transpose(0, 2, 1), 0, 1) ** (1 / 2.2)
    contrast = np.linalg.norm(seen[:, :, None] - seen[:, None], axis=3).min(axis=0)
    chosen: dict[int, int] = {}
    uses = [0] * len(PALETTE)
    # In this order each meets few neighbours that already have a colour: five at most on a map.
    for thing in nx.coloring.strategy_smallest_last(graph, None):
        beside = [chosen[other] for other in graph[thing] if other in chosen]
        apart = contrast[:, beside].min(axis=1, initial=_CLEARLY_DIFFERENT)
        spent = np.array(uses)
        fresh = (spent == 0) if count <= len(PALETTE) else np.ones(len(PALETTE), dtype=bool)
        chosen[thing] = int(np.lexsort([spent, -apart, ~fresh])[0])
        uses[chosen[thing]] += 1
    return [PALETTE[chosen[thing]] for thing in range(count)]
