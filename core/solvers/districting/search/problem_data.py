"""A problem as the kernels see it. A node is one unit or, on a coarser level, several."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...shared.arrays import Floats, Ints, Records
from ...shared.compiled import inner


def record(**kinds: str) -> np.dtype:
    """A structured type, from the names of its fields listed by their kind."""
    fields = [(name, kind) for kind, names in kinds.items() for name in names.split()]
    return np.dtype(fields, align=True)


def table(count: int | tuple[int, int], dtype: np.dtype) -> Records:
    """An array of records that are all zero, whose fields read as attributes."""
    return np.zeros(count, dtype).view(np.recarray)


# What adds up from units to a node, and from nodes to a district: see `add_sums`. `fixed_min` is
# the workload that no district changes. The moments are of `mass`, about the map's middle, and
# `own_squares` is mass times `rounds.own_squares`.
SUMS = (
    "fixed_min service_min visits area_km2 "
    "mass moment_x moment_y moment_z moment_squared own_squares"
)
NODE = record(
    # `load_min` guesses the node's whole workload; `weight` is as `Problem.weights`.
    # `road_x` and the next two are its place on the map that `road_map.py` draws from a table.
    # `trip_weight` is added for each long trip that it is an end of: see breakout.py.
    f8=f"{SUMS} load_min units weight x y z radius_km road_x road_y road_z trip_weight",
    # `site` is its row in the travel tables, `row` its place in the layer's order, and `part` as
    # `parts_of`. `lock`, `current` and `group` are as in `Rules`.
    i4="site row part lock current group",
)
ARC = record(f8="weight", i4="head edge")
EDGE = record(i4="one other")
SPEC = record(
    f8="round_factor days minutes_per_km detour tolerance balance_weight total_weight "
    "day_min driving_scale cut_price "
    # Without contiguity: how often a flip is to any district, and not just across a border.
    "leap_chance "
    # The limits of the hard rules, infinite where there is none.
    "max_km ceiling_min max_moved travel_cap_min",
    i4="goal travel",
    # `by_table` is for the goal of spread by a table. The rest switch on figures that take time.
    b1="contiguous has_tolerance seeks_travel by_table "
    "lists_members scans_pairs sums_pairs tracks_trips tracks_spread has_rules",
)
# The place is the base's, and an oversize district has no share. Spread is measured from `centre`:
# the base, a site that is pinned for a while, or with -1 the district's own centre.
TEAM = record(f8="share x y z road_x road_y road_z", i4="base centre")
LEAST, MOST, TYPICAL = range(3)  # the last axis of `further_limits`


class Graph(NamedTuple):
    """A graph in compressed rows: node v's arcs are `arcs[first[v]:first[v + 1]]`."""

    first: Ints
    arcs: Records
    edges: Records


class ProblemData(NamedTuple):
    """One level of a problem, in arrays that no kernel changes."""

    spec: Records  # one record, of all that is a single number
    nodes: Records
    links: Graph  # weight: the borders between two nodes, by length if that has a price
    pair_rules: Graph  # weight: above zero to keep two nodes apart, below to keep them together
    teams: Records
    further: Floats  # (nodes, fields)
    further_limits: Floats  # (districts, fields, 3): least, most, and a typical unit's amount
    minutes: Floats  # empty without a table
    km: Floats


@inner
def straight_km(one: Any, other: Any) -> float:
    """The distance between two nodes' centres, as the crow flies."""
    return np.sqrt((one.x - other.x) ** 2 + (one.y - other.y) ** 2 + (one.z - other.z) ** 2)


@inner
def minutes_between(data: ProblemData, one: Any, other: Any) -> float:
    """The driving time between two nodes, by the table if there is one."""
    if len(data.minutes):
        return data.minutes[one.site, other.site]
    return straight_km(one, other) * data.spec[0].minutes_per_km


@inner
def add_sums(part: Any, whole: Any, sign: int) -> None:
    """Add a node's `SUMS` to those of a district or a coarser node, or with -1 take them out."""
    whole.fixed_min += sign * part.fixed_min
    whole.service_min += sign * part.service_min
    whole.visits += sign * part.visits
    whole.area_km2 += sign * part.area_km2
    whole.mass += sign * part.mass
    whole.moment_x += sign * part.moment_x
    whole.moment_y += sign * part.moment_y
    whole.moment_z += sign * part.moment_z
    whole.moment_squared += sign * part.moment_squared
    whole.own_squares += sign * part.own_squares


@inner
def clear_sums(whole: Any) -> None:
    """Set all `SUMS` to zero."""
    whole.fixed_min = whole.service_min = whole.visits = whole.area_km2 = whole.mass = 0.0
    whole.moment_x = whole.moment_y = whole.moment_z = whole.moment_squared = 0.0
    whole.own_squares = 0.0
