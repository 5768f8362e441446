"""From a problem to the arrays that the kernels read."""

from __future__ import annotations

import numpy as np

from ....common.goals import Goal
from ...shared.arrays import Floats, Ints, Records
from ...shared.graphs import chained
from ..parts import are_usable, parts_of
from ..problem import SLACK, Problem
from ..rounds import own_squares
from ..workload import fixed_workloads_min, least_workloads_min, nearest_min
from .moves import LEAP_CHANCE
from .problem_data import ARC, EDGE, NODE, SPEC, TEAM, Graph, ProblemData, table
from .road_map import road_points
from .travel import choose_scans


def build_data(problem: Problem) -> ProblemData:
    """The finest level of a problem, in which each node is one unit."""
    nodes, teams = _nodes(problem), table(problem.districts, TEAM)
    teams.share = problem.balanced_shares
    teams.base = -1 if problem.bases is None else problem.bases
    teams.centre = teams["base"]
    bases = nodes[teams["base"]]  # as an attribute, `base` is NumPy's own
    for axis in ("x", "y", "z", "road_x", "road_y", "road_z"):
        teams[axis] = bases[axis]
    further = np.array([each.amounts for each in problem.rules.further], dtype=float)
    further = np.ascontiguousarray(further.reshape(-1, len(problem.units)).T)
    usable = are_usable(problem)
    links = problem.units.links[usable]
    return ProblemData(
        spec=_spec(problem),
        nodes=nodes,
        links=_graph(len(problem.units), links, _border_weights(problem)[usable]),
        pair_rules=_pair_rules(problem),
        teams=teams,
        further=further,
        further_limits=_further_limits(problem, further, teams.share),
        minutes=_square(problem.travel.minutes),
        km=_square(problem.travel.km),
    )


def _border_weights(problem: Problem) -> Floats:
    """What each link counts for when it is cut. The mean is 1."""
    km = problem.border_km
    return km / km.mean() if problem.border_price else np.ones(len(km))


def _graph(count: int, pairs: Ints, weights: Floats) -> Graph:
    edges = table(len(pairs), EDGE)
    edges.one, edges.other = pairs.T
    tails = pairs.T.ravel()
    order = np.argsort(tails, kind="stable")
    arcs = table(len(tails), ARC)
    arcs.head = pairs.T[::-1].ravel()[order]
    arcs.edge = np.tile(np.arange(len(pairs)), 2)[order]
    arcs.weight = np.tile(weights, 2)[order]
    return Graph(np.searchsorted(tails[order], np.arange(count + 1)), arcs, edges)


def cut_price(problem: Problem) -> float:
    """What a link of the mean length adds to the objective when it is cut."""
    return problem.border_price and float(problem.border_price * problem.border_km.mean())


def is_by_table(problem: Problem) -> bool:
    """Whether the goal is spread, and a travel table measures it."""
    return problem.goal == Goal.COMPACT and problem.travel.minutes is not None


def _spec(problem: Problem) -> Records:
    rules, travel = problem.rules, problem.travel
    specs = table(1, SPEC)
    spec = specs[0]
    spec.goal, spec.travel = problem.goal, travel.model
    spec.round_factor, spec.days = travel.round_factor, travel.days
    spec.minutes_per_km, spec.detour = travel.minutes_per_straight_km, travel.detour
    spec.day_min, spec.driving_scale = travel.day_min, travel.scale
    spec.tolerance, spec.balance_weight = problem.tolerance, problem.balance_weight
    spec.total_weight = problem.weights.sum()
    spec.cut_price = cut_price(problem)
    spec.leap_chance = LEAP_CHANCE
    # With half the scorer's slack, a plan that passes here passes there, however sums round.
    spec.max_km, spec.ceiling_min, spec.travel_cap_min = (
        np.inf if limit is None else limit * (1 + SLACK / 2)
        for limit in (rules.max_distance_km, rules.ceiling_min, problem.travel_cap_min)
    )
    capped = rules.max_moved is not None and rules.current is not None
    spec.max_moved = ((rules.max_moved or 0) + SLACK / 2) * spec.total_weight if capped else np.inf
    spec.contiguous, spec.has_tolerance = rules.contiguous, problem.has_tolerance
    spec.seeks_travel = problem.seeks_least_travel
    spec.tracks_trips = problem.goal.traits.uses_longest_trip
    spec.by_table = is_by_table(problem)
    rounds_by_table = travel.model.traits.starts_at_base and travel.minutes is not None
    spec.tracks_spread = spec.by_table or rounds_by_table
    choose_scans(spec)
    spec.has_rules = bool(
        problem.counts_moves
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
    nodes.service_min = problem.service_min
    nodes.visits, nodes.area_km2 = units.visits, units.area_km2
    nodes.load_min = least_workloads_min(problem)
    nodes.fixed_min = fixed_workloads_min(problem)
    if problem.travel.model.traits.chains_units:
        nodes.load_min += problem.travel.days * nearest_min(problem, everyone)
    nodes.weight = problem.weights
    nodes.mass = problem.masses
    points = units.points - np.average(units.points, axis=0, weights=nodes.mass)
    nodes.x, nodes.y, nodes.z = points.T
    nodes.moment_x, nodes.moment_y, nodes.moment_z = points.T * nodes.mass
    nodes.moment_squared = (points**2).sum(axis=1) * nodes.mass
    if is_by_table(problem):
        nodes.road_x, nodes.road_y, nodes.road_z = road_points(problem).T
    nodes.own_squares = own_squares(problem) * nodes.mass
    nodes.units, nodes.site, nodes.row = 1, everyone, units.rows
    nodes.part, nodes.lock = parts_of(problem), problem.locks_with_oversize
    nodes.current = -1 if rules.current is None else rules.current
    nodes.group = -1 if rules.groups is None else rules.groups
    return nodes


def _pair_rules(problem: Problem) -> Graph:
    apart = problem.rules.apart
    pairs = np.vstack([apart, chained(problem.rules.group_members)])
    return _graph(len(problem.units), pairs, np.where(np.arange(len(pairs)) < len(apart), 1, -1))


def _further_limits(problem: Problem, further: Floats, shares: Floats) -> Floats:
    targets = np.outer(shares / shares.sum(), further[problem.balanced_units].sum(axis=0))
    tolerances = np.array([each.tolerance + SLACK / 2 for each in problem.rules.further])
    typical = np.broadcast_to(further.mean(axis=0) + 1e-12, targets.shape)
    most = np.where(targets > 0, targets * (1 + tolerances), np.inf)
    least = np.where(targets > 0, targets * (1 - tolerances), -np.inf)
    return np.stack([least, most, typical], axis=2)


def _square(values: Floats | None) -> Floats:
    if values is None:
        return np.zeros((0, 0))
    return np.require(values, float, ["C", "W"])  # a read-only array would be compiled for anew
