"""Links between units, and what the user can say about them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...solvers.shared.arrays import Ints, Shapes

Pair = tuple[int, int]  # the smaller number first


class Link(NamedTuple):
    """`kind` is "border", "gap" (snapped), "overlap", "corner", "detached" or "user"."""

    border_m: float
    kind: str


Links = dict[Pair, Link]


@dataclass(frozen=True, eq=False)
class NeighbourRules:
    """Pairs are rows of the layer, so that they still hold when a row is split into tracts."""

    corners: bool = False
    snap_m: float = 1.0
    link_detached: bool = True
    min_border_m: float = 0.0
    barriers: Shapes | None = None  # lines, in the layer's CRS
    given: frozenset[Pair] | None = None  # the whole graph, in place of the map's
    added: frozenset[Pair] = frozenset()
    removed: frozenset[Pair] = frozenset()


def pair(one: int, other: int) -> Pair:
    return (int(one), int(other)) if one < other else (int(other), int(one))


def pairs_of(links: Links) -> Ints:
    return np.array(list(links), dtype=np.int64).reshape(-1, 2)
