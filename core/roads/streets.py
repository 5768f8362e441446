"""A road layer as straight segments, with the minutes that each takes in either direction."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from .. import fields
from ..arrays import Floats, Ints
from ..errors import InputError
from ..frames import check_features
from ..graphs import components
from ..reporter import Reporter
from ..tables.numbers import parse_numbers
from ..territory.ground import Ground, shapes_in
from ..values import Values
from ..words import some, tr

MOST_VERTICES = 10_000_000

_FORWARD, _BACKWARD, _BOTH = range(3)
_KM_A_MILE = 1.609344


@dataclass(frozen=True)
class Streets:
    """Segments follow each other along their lines. Those that meet share a node."""

    ends: Floats  # (segments, 2, 2), metres on the equal-area map
    nodes: Ints  # (segments, 2)
    km: Floats
    pace: Floats  # (segments, 2): minutes a km forwards and backwards; infinite where forbidden

    @cached_property
    def node_count(self) -> int:
        return int(self.nodes.max()) + 1


def read_streets(values: Values, ground: Ground, reporter: Reporter) -> Streets:
    roads = values["ROADS"]
    _check_size(roads)
    parts, row_of_part = shapely.get_parts(shapes_in(roads, ground.crs), return_index=True)
    lines = shapely.get_dimensions(parts) == 1
    xy, line = shapely.get_coordinates(parts[lines], return_index=True)
    starts = np.flatnonzero((line[:-1] == line[1:]) & (xy[:-1] != xy[1:]).any(axis=1))
    if starts.size == 0:
        raise InputError(
            tr("{layer} has no lines. Choose a layer of roads.", layer=roads.attrs["name"])
        )
    flat = shapely.get_coordinates(ground.flat(shapely.linestrings(xy)))
    node = pd.factorize(xy[:, 0] + 1j * xy[:, 1])[0].astype(np.int64)
    if values["ROAD_SNAP"]:
        node = _snapped(node, flat, line, values["ROAD_SNAP"])
    space = ground.in_space(xy)
    direction = _directions(roads, values, reporter)
    allowed = np.column_stack([direction != _BACKWARD, direction != _FORWARD])
    pace = np.where(allowed, 60 / _speeds(roads, values, reporter)[:, None], np.inf)
    vertices = np.column_stack([starts, starts + 1])
    return Streets(
        ends=flat[vertices],
        nodes=node[vertices],
        km=np.linalg.norm(space[starts + 1] - space[starts], axis=1),
        pace=pace[row_of_part[lines][line[starts]]],
    )


def _check_size(roads: pd.DataFrame) -> None:
    check_features(roads)
    if (count := shapely.get_num_coordinates(roads.geometry.to_numpy()).sum()) > MOST_VERTICES:
        raise InputError(
            tr(
                "{layer} has {count:,} vertices, and the limit is {most:,}. Clip it to the "
                "territory, or keep only the roads that cars use.",
                layer=roads.attrs["name"],
                count=count,
                most=MOST_VERTICES,
            )
        )


def _snapped(node: Ints, flat: Floats, line: Ints, metres: float) -> Ints:
    """The nodes, once each line's ends have joined the nearest vertex of each line nearby."""
    ends = np.flatnonzero((np.diff(line, prepend=-1) != 0) | (np.diff(line, append=-1) != 0))
    near = KDTree(flat[ends]).sparse_distance_matrix(KDTree(flat), metres, output_type="ndarray")
    near = near[line[ends[near["i"]]] != line[near["j"]]]
    near = near[np.argsort(near["v"], kind="stable")]
    _, nearest = np.unique(near["i"] * len(line) + line[near["j"]], return_index=True)
    pairs = np.column_stack([node[ends[near["i"][nearest]]], node[near["j"][nearest]]])
    return components(int(node.max()) + 1, pairs)[node]


def _speeds(roads: pd.DataFrame, values: Values, reporter: Reporter) -> Floats:
    field, usual = values["SPEED_FIELD"], values["DEFAULT_SPEED"]
    if not field:
        return np.full(len(roads), usual)
    texts = [text.lower() for text in fields.texts(roads, field)]
    speeds = parse_numbers((re.sub("(km/?h|kph|mph)$", "", text) for text in texts), ".").values
    speeds[[text.endswith("mph") for text in texts]] *= _KM_A_MILE
    known = np.isfinite(speeds) & (speeds > 0)
    if not known.all():
        reporter.warn(
            tr(
                "{field} gives no speed for {count:,} of the {total:,} roads (the first is "
                "'{value}'), so they count as {speed:g} km/h.",
                field=field,
                count=(~known).sum(),
                total=len(roads),
                value=texts[known.argmin()],
                speed=usual,
            )
        )
    return np.where(known, speeds, usual)


def _directions(roads: pd.DataFrame, values: Values, reporter: Reporter) -> Ints:
    field = values["DIRECTION_FIELD"]
    given = [values["VALUE_FORWARD"], values["VALUE_BACKWARD"], values["VALUE_BOTH"]]
    marks = {mark.strip().casefold(): way for way, mark in enumerate(given) if mark}
    if bool(field) != bool(marks) or len(marks) < sum(map(bool, given)):
        raise InputError(
            tr(
                "One-way streets need the direction field (DIRECTION_FIELD), and a different "
                "value of it for each direction (VALUE_FORWARD, VALUE_BACKWARD, VALUE_BOTH)."
            )
        )
    texts = fields.texts(roads, field) if field else [""] * len(roads)
    ways = [marks.get(text.casefold(), values["DEFAULT_DIRECTION"]) for text in texts]
    found = {text.casefold() for text in texts}
    if absent := [mark for mark in given if mark and mark.strip().casefold() not in found]:
        reporter.warn(
            tr(
                "No road has {marks} in {field}. Its values are {found}.",
                marks=some(absent),
                field=field,
                found=some(filter(None, dict.fromkeys(texts)), most=8),
            )
        )
    return np.array(ways, dtype=np.int64)
