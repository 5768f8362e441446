"""The types of the neighbour graph: a link between two units, and the rules that make links."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain
from typing import Literal, NamedTuple

import numpy as np

from ...solvers.shared.arrays import Ints, Shapes

Pair = tuple[int, int]  # the smaller number first
LinkKind = Literal[
    "border",
    "gap",  # the borders come within the snapping distance
    "overlap",
    "corner",
    "detached",  # a bridge to a part that touches nothing
    "user",
]


class Link(NamedTuple):
    """That two units are neighbours: the length of their common border, and the reason."""

    border_m: float
    kind: LinkKind


Links = dict[Pair, Link]


@dataclass(frozen=True, eq=False)
class NeighbourRules:
    """The user's choices of what makes units neighbours, and their changes to the links.

    Pairs are rows of the layer, so that they still hold when a row is split into tracts.
    """

    corners: bool = False
    snap_m: float = 1.0
    link_detached: bool = True
    min_border_m: float = 0.0
    barriers: Shapes | None = None  # lines, in the layer's CRS
    given: frozenset[Pair] | None = None  # the whole graph, in place of the map's
    added: frozenset[Pair] = frozenset()
    removed: frozenset[Pair] = frozenset()


def pair(one: int, other: int) -> Pair:
    """Two units as the key of their link."""
    return (int(one), int(other)) if one < other else (int(other), int(one))


def pairs_of(links: Links) -> Ints:
    """The two ends of each link, as an array of shape (links, 2)."""
    return np.fromiter(chain.from_iterable(links), np.int64).reshape(-1, 2)
