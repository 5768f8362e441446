"""Where each unit meets the roads."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Floats, Ints, Shapes
from ..tables.provenance import name_of
from .settings import RoadSettings
from .streets import Streets

_WELL_CONNECTED = 0.8  # of the roads' length in one network; less is warned of


class Stops(NamedTuple):
    """The place on the roads where each unit's trips start and end."""

    segment: Ints  # -1 where no road is within reach
    along: Floats  # the segment, from 0 to 1
    access_km: Floats  # from the unit's centre
    main_share: float  # of all the roads' length, in the largest connected network


def attach(streets: Streets, shapes: Shapes, centres: Shapes, reach_m: float) -> Stops:
    """Attach each centre to the longest network within reach of its unit, not to a stray piece.

    `shapes` are on the equal-area map. A network is a part in which every place can be reached
    from every other, so a one-way street that leaves the map belongs to none.
    """
    network = _networks(streets)
    lines = shapely.linestrings(streets.ends)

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


def check_stops(stops: Stops, names: list[str], settings: RoadSettings, reporter: Reporter) -> None:
    """Warn of units with no road and of roads in pieces. Refuse if no unit has a road."""
    if (roadless := stops.segment < 0).any():
        words = tr(
            "No connected road of {layer} comes within {km:g} km of {units}. Check the coordinate "
            "systems and the directions, or allow a further road (MAX_ACCESS).",
            layer=name_of(settings.roads),
            km=settings.max_access,
            units=short_list((names[unit] for unit in np.flatnonzero(roadless)), most=10),
        )
        if roadless.all():
            raise InputError(words)
        reporter.warn(words)
    furthest = int(np.where(roadless, -1, stops.access_km).argmax())
    reporter.info(
        tr(
            "The largest connected network has {share:.1f} % of the roads' length. The centre "
            "that is furthest from its road is that of {unit}, at {km:.2f} km.",
            share=100 * stops.main_share,
            unit=names[furthest],
            km=stops.access_km[furthest],
        )
    )
    if stops.main_share < _WELL_CONNECTED:
        reporter.warn(
            tr(
                "The roads are in several large pieces. If they should meet, close the gaps "
                "(ROAD_SNAP), or give crossing roads a common vertex with 'Split with lines'."
            )
        )
