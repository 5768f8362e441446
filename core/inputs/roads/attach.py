"""Where each unit meets the roads."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ...solvers.shared.arrays import Floats, Ints, Shapes
from .streets import Streets


class Stops(NamedTuple):
    """For each unit: a segment, or -1; how far along it, from 0 to 1; and the way there."""

    segment: Ints
    along: Floats
    access_km: Floats
    main_share: float  # of all the roads' length, in the largest connected network


def attach(streets: Streets, shapes: Shapes, reach_m: float) -> Stops:
    """Each centre goes to the longest network within reach of its unit, never to a stray piece.

    `shapes` are on the equal-area map. A network is a part in which every place can be reached
    from every other, so a one-way street that leaves the map belongs to none.
    """
    network = _networks(streets)
    lines = shapely.linestrings(streets.ends)
    centres = shapely.centroid(shapes)

    def nearest(number: int, places: Shapes) -> Ints:
        own = np.flatnonzero(network == number)
        return own[shapely.STRtree(lines[own]).nearest(places)]

    # Most units are settled by the longest network's segment that is nearest to their centre.
    segment = nearest(0, centres) if (network == 0).any() else np.full(len(shapes), -1)
    unsure = np.flatnonzero((segment < 0) | ~shapely.dwithin(lines[segment], shapes, reach_m))
    if unsure.size:
        usable = np.flatnonzero(network >= 0)
        unit, near = shapely.STRtree(lines[usable]).query(shapes[unsure], "dwithin", reach_m)
        longest = pd.Series(network[usable[near]]).groupby(unsure[unit]).min()
        segment[unsure] = -1
        for number, units in longest.groupby(longest).groups.items():
            segment[units] = nearest(number, centres[units])
    return Stops(
        segment,
        shapely.line_locate_point(lines[segment], centres, normalized=True),
        shapely.distance(lines[segment], centres) / 1000,
        float(streets.km[network == 0].sum() / streets.km.sum()),
    )


def _networks(streets: Streets) -> Ints:
    """For each segment its strongly connected part, from 0 for the longest; -1 between two."""
    forward, backward = np.isfinite(streets.pace).T
    arcs = np.vstack([streets.nodes[forward], streets.nodes[backward, ::-1]])
    graph = csr_array((np.ones(len(arcs)), tuple(arcs.T)), shape=(streets.node_count,) * 2)
    count, parts = connected_components(graph, connection="strong")
    one, other = parts[streets.nodes].T
    km = np.bincount(one, streets.km * (one == other), count)
    rank = np.argsort(np.argsort(-km, kind="stable"))
    return np.where(one == other, rank[one], -1)
