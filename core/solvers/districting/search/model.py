"""A problem as the kernels see it. A node is one unit or, on a coarser level, several."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....common.goals import Goal
from ....common.travel_models import TravelModel
from ...shared.arrays import Floats, Ints, Records
from ...shared.graphs import members_of
from ..parts import parts_of, usable_links
from ..problem import SLACK, Problem
from ..score import TIE_WEIGHT
from ..workload import lone_workloads_min, nearest_min


def record(**kinds: str) -> np.dtype:
    """A structured type, from the names of its fields listed by their kind."""
    fields = [(name, kind) for kind, names in kinds.items() for name in names.split()]
    return np.dtype(fields, align=True)


def table(count: int, dtype: np.dtype) -> Records:
    return np.zeros(count, dtype).view(np.recarray)


NODE = record(
    # Sums over the node's units. `fixed_min` is the part of the workload that no district changes;
    # `load_min` guesses the whole of it; the moments are of `weight`, about the map's middle.
    f8="fixed_min visits area_km2 weight moment_x moment_y moment_z moment_squared "
    "care_min load_min units stake x y z radius_km",
    # `site` is its row in the travel tables; `home` its current district; `row` its place in order.
    i4="site row part lock home group",
)
ARC = record(i4="head edge weight")
EDGE = record(i4="one other")
SPEC = record(
    f8="round_factor days minutes_per_km detour tolerance balance_weight total_weight "
    "max_km ceiling_min max_moved travel_cap_min",
    i4="goal travel",
    b1="contiguous has_tolerance seeks_travel scans_pairs tracks_trips by_table has_rules",
)
TEAM = record(f8="share", i4="base")  # an oversize district has no share


class Graph(NamedTuple):
    """Node v's arcs are `arcs[first[v]:first[v + 1]]`."""

    first: Ints
    arcs: Records
    edges: Records


class Model(NamedTuple):
    spec: Records  # one record
    nodes: Records
    links: Graph  # weight: the borders between two nodes
    ties: Graph  # weight: above zero to keep two nodes apart, below to keep them together
    teams: Records
    further: Floats  # (nodes, fields)
    further_limits: Floats  # (districts, fields, 3): least, most, and a typical unit's amount
    minutes: Floats  # empty without a table
    km: Floats


def build_model(problem: Problem) -> Model:
    teams = table(problem.districts, TEAM)
    teams.share = problem.shares
    teams.share[[each.district for each in problem.reserved]] = 0
    teams.base = -1 if problem.bases is None else problem.bases
    further = np.array([each.amounts for each in problem.rules.further], dtype=float)
    further = np.ascontiguousarray(further.reshape(-1, len(problem.units)).T)
    links = usable_links(problem)
    return Model(
        spec=_spec(problem),
        nodes=_nodes(problem),
        links=graph_of(len(problem.units), links, np.ones(len(links))),
        ties=_ties(problem),
        teams=teams,
        further=further,
        further_limits=_further_limits(problem, further, teams.share),
        minutes=_square(problem.travel.minutes),
        km=_square(problem.travel.km),
    )


def with_stand_in(model: Model) -> Model:
    """For travel between neighbouring units: each is charged the trip to its nearest of all."""
    if model.spec[0].travel not in (TravelModel.NEAREST_UNIT, TravelModel.TOUR):
        return model
    spec, nodes = model.spec.copy(), model.nodes.copy()
    spec.travel, nodes.fixed_min = TravelModel.NONE, nodes.load_min
    spec.scans_pairs = spec[0].tracks_trips or spec[0].by_table or spec[0].max_km < np.inf
    return model._replace(spec=spec, nodes=nodes)


def graph_of(count: int, pairs: Ints, weights: Floats) -> Graph:
    edges = table(len(pairs), EDGE)
    edges.one, edges.other = pairs.T
    tails = pairs.T.ravel()
    order = np.argsort(tails, kind="stable")
    arcs = table(len(tails), ARC)
    arcs.head = pairs.T[::-1].ravel()[order]
    arcs.edge = np.tile(np.arange(len(pairs)), 2)[order]
    arcs.weight = np.tile(weights, 2)[order]
    return Graph(np.searchsorted(tails[order], np.arange(count + 1)), arcs, edges)


def _spec(problem: Problem) -> Records:
    rules, travel = problem.rules, problem.travel
    specs = table(1, SPEC)
    spec = specs[0]
    spec.goal, spec.travel = problem.goal, travel.model
    spec.round_factor, spec.days = travel.round_factor, travel.days
    spec.minutes_per_km, spec.detour = travel.minutes_per_straight_km, travel.detour
    spec.tolerance, spec.balance_weight = problem.tolerance, problem.balance_weight
    spec.total_weight = problem.weights.sum()
    spec.max_km, spec.ceiling_min, spec.travel_cap_min = (
        np.inf if limit is None else limit * (1 + SLACK / 2)
        for limit in (rules.max_distance_km, rules.ceiling_min, problem.travel_cap_min)
    )
    capped = rules.max_moved is not None and rules.current is not None
    spec.max_moved = ((rules.max_moved or 0) + SLACK / 2) * spec.total_weight if capped else np.inf
    spec.contiguous, spec.has_tolerance = rules.contiguous, problem.has_tolerance
    spec.seeks_travel = problem.seeks_least_travel
    spec.tracks_trips = problem.goal in (Goal.BALANCE_AND_TRIP, Goal.LONGEST_TRIP)
    spec.by_table = problem.goal == Goal.COMPACT and travel.minutes is not None
    spec.scans_pairs = (
        travel.model > TravelModel.AREA
        or spec.tracks_trips
        or spec.by_table
        or spec.max_km < np.inf
    )
    spec.has_rules = bool(
        capped
        or len(rules.apart)
        or rules.further
        or rules.groups is not None
        or (problem.locks >= 0).any()
        or min(spec.max_km, spec.ceiling_min, spec.travel_cap_min) < np.inf
    )
    return specs


def _nodes(problem: Problem) -> Records:
    units, rules, everyone = problem.units, problem.rules, np.arange(len(problem.units))
    nodes = table(len(units), NODE)
    nodes.care_min, nodes.visits, nodes.area_km2 = units.care_min, units.visits, units.area_km2
    nodes.load_min = lone_workloads_min(problem)
    nodes.fixed_min = units.care_min if problem.travel.model == TravelModel.AREA else nodes.load_min
    if problem.travel.model in (TravelModel.NEAREST_UNIT, TravelModel.TOUR):
        nodes.load_min += problem.travel.days * nearest_min(problem, everyone)
    nodes.stake = problem.weights
    nodes.weight = problem.weights + TIE_WEIGHT * problem.weights.mean()
    points = units.points - np.average(units.points, axis=0, weights=nodes.weight)
    nodes.x, nodes.y, nodes.z = points.T
    nodes.moment_x, nodes.moment_y, nodes.moment_z = points.T * nodes.weight
    nodes.moment_squared = (points**2).sum(axis=1) * nodes.weight
    nodes.units, nodes.site, nodes.row = 1, everyone, units.rows
    nodes.part, nodes.lock = parts_of(problem), problem.locks
    for each in problem.reserved:
        nodes.lock[each.members] = each.district
    nodes.home = -1 if rules.current is None else rules.current
    nodes.group = -1 if rules.groups is None else rules.groups
    return nodes


def _ties(problem: Problem) -> Graph:
    groups, apart = problem.rules.groups, problem.rules.apart
    chains = [
        np.column_stack([members[:-1], members[1:]])
        for members in ([] if groups is None else members_of(groups, groups.max() + 1))
    ]
    pairs = np.vstack([apart, *chains])
    return graph_of(len(problem.units), pairs, np.where(np.arange(len(pairs)) < len(apart), 1, -1))


def _further_limits(problem: Problem, further: Floats, shares: Floats) -> Floats:
    shared = np.ones(len(further), dtype=bool)
    for each in problem.reserved:
        shared[each.members] = False
    targets = np.outer(shares / shares.sum(), further[shared].sum(axis=0))
    tolerances = np.array([each.tolerance + SLACK / 2 for each in problem.rules.further])
    typical = np.broadcast_to(further.mean(axis=0) + 1e-12, targets.shape)
    most = np.where(targets > 0, targets * (1 + tolerances), np.inf)
    least = np.where(targets > 0, targets * (1 - tolerances), -np.inf)
    return np.stack([least, most, typical], axis=2)


def _square(values: Floats | None) -> Floats:
    if values is None:
        return np.zeros((0, 0))
    return np.require(values, float, ["C", "W"])  # a read-only array would be compiled for anew
