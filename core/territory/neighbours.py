"""The neighbour graph: libpysal's contiguity, checked and completed by shared border length."""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import geopandas as gpd
import networkx as nx
import numpy as np
import shapely

from ..arrays import Floats, Ints, Shapes
from ..errors import InputError
from ..graphs import components
from ..reporter import Reporter
from ..words import some, tr
from .borders import Borders

_NAMED_BRIDGES = 20


@dataclass(frozen=True)
class NeighbourRules:
    corners: bool = False
    snap_m: float = 1.0
    link_detached: bool = True


@dataclass(frozen=True)
class Link:
    """`kind` is "border", "gap" (a border that was snapped), "corner" or "detached"."""

    border_m: float
    kind: str


Links = dict[tuple[int, int], Link]  # keyed by the two units, the smaller number first


def find_links(
    shapes: Shapes,
    flat: Shapes,
    borders: Borders,
    names: list[str],
    rules: NeighbourRules,
    reporter: Reporter,
) -> Links:
    measured = {
        (one, other): Link(length, "gap" if gap else "border")
        for (one, other), length, gap in zip(
            borders.pairs.tolist(), borders.length_m.tolist(), borders.gap.tolist(), strict=True
        )
    }
    links = {
        pair: Link(0.0, "corner") for pair in _touching(shapes) if rules.corners or pair in measured
    }
    links.update(measured)
    if closed := [pair for pair, link in links.items() if link.kind == "gap"]:
        reporter.info(
            tr(
                "Gaps or overlaps of up to {snap:g} m were closed between {pairs}.",
                snap=rules.snap_m,
                pairs=some(f"{names[one]} – {names[other]}" for one, other in closed),
            )
        )
    links.update(_bridges(flat, pairs_of(links), names, rules, reporter))
    return dict(sorted(links.items()))


def pairs_of(links: Links) -> Ints:
    return np.array(list(links), dtype=np.int64).reshape(-1, 2)


def _touching(shapes: Shapes) -> list[tuple[int, int]]:
    """The pairs that have a vertex in common."""
    from libpysal.graph import Graph  # two seconds to import, which an early error need not wait

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # islands are dealt with, by name, below
        adjacency = Graph.build_contiguity(gpd.GeoSeries(shapes), rook=False).adjacency
    return [(one, other) for one, other in adjacency.index if one < other]


def _bridges(
    flat: Shapes, pairs: Ints, names: list[str], rules: NeighbourRules, reporter: Reporter
) -> Links:
    """The shortest links that make the territory one piece."""
    part = components(len(flat), pairs)
    if part.max() == 0:
        return {}
    if not rules.link_detached:
        apart = np.flatnonzero(part != np.bincount(part).argmax())
        raise InputError(
            tr(
                "The territory is in {count} parts: no border leads from the largest to {units}. "
                "Allow detached parts to be linked, or add links of your own.",
                count=part.max() + 1,
                units=some(names[unit] for unit in apart),
            )
        )
    tree = shapely.STRtree(flat)
    bridges: list[tuple[float, int, int]] = []
    while part.max() > 0:  # Borůvka: every part but the largest reaches for its nearest
        largest = np.bincount(part).argmax()
        candidates = nx.Graph()
        found = [_nearest(tree, part, each) for each in range(part.max() + 1) if each != largest]
        for metres, one, other in sorted(found, reverse=True):
            candidates.add_edge(part[one], part[other], weight=metres, link=(metres, one, other))
        chosen = [data["link"] for *_, data in nx.minimum_spanning_edges(candidates)]
        bridges += chosen
        part = components(part.max() + 1, part[np.array([link[1:] for link in chosen])])[part]
    for metres, one, other in bridges[:_NAMED_BRIDGES]:
        reporter.warn(
            tr(
                "{unit} is in a detached part, and was linked to its nearest unit, {other}, "
                "{km:.2f} km away.",
                unit=names[one],
                other=names[other],
                km=metres / 1000,
            )
        )
    if len(bridges) > _NAMED_BRIDGES:
        reporter.warn(
            tr(
                "{count} more detached parts were linked. If they should touch, raise the "
                "snapping distance.",
                count=len(bridges) - _NAMED_BRIDGES,
            )
        )
    return {(min(pair), max(pair)): Link(0.0, "detached") for _, *pair in bridges}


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
