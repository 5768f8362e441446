"""A road layer as straight segments, with the minutes that each takes in either direction."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Floats, Ints
from ..tables.frames import check_features
from ..tables.provenance import name_of
from ..territory.projection import Projection, shapes_in
from ..territory.repair import single_parts
from .junctions import NEAR_MISS_M, joined
from .settings import RoadSettings
from .traffic import for_cars, read_pace

MOST_VERTICES = 10_000_000


@dataclass(frozen=True)
class Streets:
    """The road network, as straight segments.

    Segments follow each other along their lines. Those that meet share a node.
    """

    ends: Floats  # (segments, 2, 2), metres on the equal-area map
    nodes: Ints  # (segments, 2)
    km: Floats
    pace: Floats  # (segments, 2): minutes a km forwards and backwards; infinite where forbidden

    @cached_property
    def node_count(self) -> int:
        """How many nodes there are. They are numbered from 0."""
        return int(self.nodes.max()) + 1


def read_streets(settings: RoadSettings, projection: Projection, reporter: Reporter) -> Streets:
    """The roads that cars may use, joined where they meet."""
    roads = settings.roads
    check_size(roads)
    roads = roads[for_cars(roads, reporter)]
    parts, row_of_part = single_parts(shapes_in(roads, projection.crs))
    lines = (shapely.get_dimensions(parts) == 1) & (shapely.length(parts) > 0)
    if not lines.any():
        raise InputError(tr("{layer} has no lines. Choose a layer of roads.", layer=name_of(roads)))
    xy, line = shapely.get_coordinates(parts[lines], return_index=True)
    xy, line, node, near_misses = joined(xy, line, projection.metres_per_unit(), settings.road_snap)
    _report(roads, row_of_part[lines], near_misses, reporter)
    starts = np.flatnonzero((line[:-1] == line[1:]) & (xy[:-1] != xy[1:]).any(axis=1))
    flat, space = (
        shapely.get_coordinates(projection.flat(shapely.linestrings(xy))),
        projection.in_space(xy),
    )
    vertices = np.column_stack([starts, starts + 1])
    return Streets(
        ends=flat[vertices],
        nodes=node[vertices],
        km=np.linalg.norm(space[starts + 1] - space[starts], axis=1),
        pace=read_pace(roads, settings, reporter)[row_of_part[lines][line[starts]]],
    )


def _report(roads: pd.DataFrame, used: Ints, near_misses: int, reporter: Reporter) -> None:
    if (unused := np.setdiff1d(np.arange(len(roads)), used)).size:
        reporter.warn(
            tr(
                "These features of {layer} have no line, and were left out: {features}.",
                layer=name_of(roads),
                features=short_list(roads.index[unused]),
            )
        )
    if near_misses:
        reporter.warn(
            tr(
                "Ends of roads that are within {metres:g} m of another road, but do not meet it: "
                "{count:,}. If they should, close the gaps (ROAD_SNAP).",
                metres=NEAR_MISS_M,
                count=near_misses,
            )
        )


def check_size(roads: pd.DataFrame) -> None:
    """Refuse a layer that is empty, or too large to route on."""
    check_features(roads)
    if (count := shapely.get_num_coordinates(roads.geometry.to_numpy()).sum()) > MOST_VERTICES:
        raise InputError(
            tr(
                "{layer} has {count:,} vertices, and the limit is {most:,}. Clip it to the "
                "territory, or keep only the roads that cars use.",
                layer=name_of(roads),
                count=count,
                most=MOST_VERTICES,
            )
        )
