"""A first plan: every district in one piece, and locks and groups kept where a way is found."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from ...shared.arrays import Floats, Ints, Records
from ...shared.compiled import kernel
from ...shared.graphs import adjacency, chained, members_of, within
from .coarsen import coarse_labels, contract
from .problem_data import Graph, ProblemData

# A path that crosses another block merges the two: a last resort, which saves free nodes.
_CROSSING_COST, _CHANCE_TO_AVOID_CROSSING = 1000.0, 0.9
_LEAST_STEP_COST = 0.2  # each node on a path costs from this to 1, at random
_LOAD_NOISE = 0.5  # half the plans share out districts among parts by loads blurred this much
_TAKEN_LOAD = 0.1  # in spacing seeds, a node that has a district counts for this share of its load


def first_plan(data: ProblemData, rng: np.random.Generator, near: Ints | None = None) -> Ints:
    """A plan to start from: as close to `near` as can be, or else grown from random seeds.

    It needs at least as many districts as parts, and no more districts than nodes.
    """
    block = _blocks(data, rng, _CROSSING_COST if rng.random() < _CHANCE_TO_AVOID_CROSSING else 0.0)
    if block.max() + 1 < len(data.teams):
        block = _blocks(data, rng, 0.0)
    if block.max() + 1 < len(data.teams):
        block = np.arange(len(block))
    coarse = contract(data, block) if block.max() + 1 < len(block) else data
    nodes = coarse.nodes
    plan = np.full(len(nodes), -1) if near is None else coarse_labels(near, block)
    plan[plan >= len(data.teams)] = -1
    plan = _main_pieces(coarse, np.where(nodes.lock >= 0, nodes.lock, plan))
    _seed_districts(coarse, plan, rng)
    plan = _main_pieces(coarse, plan)
    _grow(nodes, coarse.links, np.maximum(data.teams.share, 1e-9), plan)
    for part in np.unique(nodes.part[plan < 0]):  # out of reach, where contiguity is not asked for
        there = nodes.part == part
        plan[there & (plan < 0)] = plan[there].max()
    return plan[block]


def _pairs(graph: Graph) -> Ints:
    return np.column_stack([graph.edges.one, graph.edges.other]).astype(np.int64)


def _blocks(data: ProblemData, rng: np.random.Generator, crossing: float) -> Ints:
    """Number the sets of nodes that must share a district, with the paths that join each up."""
    nodes, count = data.nodes, len(data.nodes)
    if nodes.lock.max() < 0 and nodes.group.max() < 0:
        return np.arange(count)
    sets = [m for by in (nodes.lock, nodes.group) for m in members_of(by, by.max() + 1) if len(m)]
    chains = chained(sets)
    block = _components(count, within(chains, nodes.part))
    if not data.spec[0].contiguous:
        return block
    links = _pairs(data.links)
    piece = _components(count, within(links, block))
    split = np.flatnonzero(np.bincount(block[np.unique(piece, return_index=True)[1]]) > 1)
    for label in rng.permutation(split):
        _join_up(nodes, links, block, label, rng, crossing)
    return _components(count, within(links, block))


def _join_up(
    nodes: Records,
    links: Ints,
    block: Ints,
    label: int,
    rng: np.random.Generator,
    crossing: float,
) -> None:
    """Add to a block the cheapest paths between its pieces, and the blocks that they cross."""
    while (inside := block == label).any():
        piece = _components(len(block), links[inside[links].all(axis=1)])
        joined = piece == piece[inside.argmax()]
        lock, current = nodes.lock[inside].max(), nodes.current[inside.argmax()]
        cost = rng.uniform(_LEAST_STEP_COST, 1, len(block)) + (nodes.current != current)
        cost = np.where(np.bincount(block)[block] > 1, cost / 10 + crossing, cost)
        cost[inside] = 1e-6
        barred = np.isin(block, block[(nodes.lock >= 0) & (nodes.lock != lock) & (lock >= 0)])
        usable = links[~(barred & ~inside)[links].any(axis=1)]
        distance, previous, _ = dijkstra(
            adjacency(len(block), usable, cost[usable].sum(axis=1)),
            indices=np.flatnonzero(joined),
            return_predecessors=True,
            min_only=True,
        )
        distance[joined | ~inside] = np.inf
        if np.isinf(distance[node := distance.argmin()]):
            return
        while not joined[node]:
            block[block == block[node]], node = label, previous[node]


def _main_pieces(data: ProblemData, plan: Ints) -> Ints:
    """Keep of each district the piece with its locks, or else with most visits."""
    if plan.max() < 0:
        return plan
    nodes = data.nodes
    if data.spec[0].contiguous:
        piece = _components(len(plan), within(_pairs(data.links), plan))
    else:
        piece = np.unique(nodes.part * (plan.max() + 2) + plan, return_inverse=True)[1]
    worth = np.bincount(piece, nodes.mass + (nodes.lock == plan) * nodes.mass.sum())
    main = np.full(plan.max() + 2, -1)
    order = np.argsort(worth[piece], kind="stable")
    main[plan[order]] = piece[order]
    return np.where(main[plan] == piece, plan, -1)


def _seed_districts(data: ProblemData, plan: Ints, rng: np.random.Generator) -> None:
    """Give each district that has no node one, in the part that is shortest of districts."""
    nodes, shares = data.nodes, data.teams.share
    loads = np.bincount(nodes.part, nodes.load_min) + 1e-9
    loads *= rng.lognormal(0, rng.choice([0, _LOAD_NOISE]), len(loads))
    room = np.bincount(nodes.part)
    part_of = np.full(len(shares), -1)
    part_of[plan[plan >= 0]] = nodes.part[plan >= 0]
    bare = len(loads) - len(np.unique(part_of[part_of >= 0]))
    locked = np.isin(np.arange(len(shares)), nodes.lock)
    for district in np.lexsort([rng.random(len(shares)), locked]):
        shares_its_part = part_of[district] >= 0 and (part_of == part_of[district]).sum() > 1
        if bare > (part_of < 0).sum() and shares_its_part:  # it is needed elsewhere
            part_of[district], plan[plan == district] = -1, -1
    new = rng.permutation(np.flatnonzero(part_of < 0))
    served = np.bincount(part_of[part_of >= 0], shares[part_of >= 0] + 1e-12, len(loads))
    served = served.astype(float)
    room -= np.bincount(part_of[part_of >= 0], minlength=len(loads))
    for district in new:
        need = np.where(served > 0, loads / (served + shares[district] / 2), loads * 1e30)
        part_of[district] = part = np.where(room > 0, need, -1).argmax()
        served[part] += shares[district] + 1e-12
        room[part] -= 1
    for part in np.unique(part_of[new]):
        districts = new[part_of[new] == part]
        plan[_seeds(nodes, plan, part, len(districts), rng)] = districts


def _seeds(nodes: Records, plan: Ints, part: int, count: int, rng: np.random.Generator) -> Ints:
    """Nodes at even steps of load along a path through the part, none a district's last."""
    free = nodes.part == part
    by_lock = np.argsort(nodes.lock < 0, kind="stable")
    labels, places = np.unique(plan[by_lock], return_index=True)
    free[by_lock[places[labels >= 0]]] = False
    if (free & (nodes.lock < 0)).sum() >= count:
        free &= nodes.lock < 0
    path = np.flatnonzero(free)
    path = path[KDTree(np.column_stack([nodes.x, nodes.y, nodes.z])[path], leafsize=2).indices]
    loads = nodes.load_min[path] + 1e-9
    loads = np.cumsum(
        np.minimum(loads, loads.sum() / count) * np.where(plan[path] < 0, 1, _TAKEN_LOAD)
    )
    steps = (np.arange(count) + rng.random(count)) * loads[-1] / count
    places = np.maximum.accumulate(np.searchsorted(loads, steps) - np.arange(count))
    return path[np.minimum(places, len(path) - count) + np.arange(count)]


@kernel
def _grow(nodes: Records, links: Graph, shares: Floats, plan: Ints) -> None:
    """Give out the free nodes: the lightest district takes the one longest beside it."""
    count = len(shares)
    loads, following = np.zeros(count), np.full(len(links.arcs), -1)
    front, back = np.full(count, -1), np.full(count, -1)  # each district's queue of arcs
    taken = list(np.flatnonzero(plan >= 0))
    while True:
        while taken:
            node = taken.pop()
            district = plan[node]
            loads[district] += nodes[node].load_min / shares[district]
            for arc in range(links.first[node], links.first[node + 1]):
                if front[district] < 0:
                    front[district] = arc
                else:
                    following[back[district]] = arc
                back[district] = arc
        lightest = -1
        for district in range(count):
            if front[district] >= 0 and (lightest < 0 or loads[district] < loads[lightest]):
                lightest = district
        if lightest < 0:
            return
        while front[lightest] >= 0 and not taken:
            node, front[lightest] = links.arcs[front[lightest]].head, following[front[lightest]]
            if plan[node] < 0:
                plan[node] = lightest
                taken.append(node)


def _components(count: int, pairs: Ints) -> Ints:
    """As `graphs.components`. On a small map, SciPy's checks would take a fifth of a task."""
    return _union_find(count, np.ascontiguousarray(pairs, np.int64))


@kernel
def _union_find(count: int, pairs: Ints) -> Ints:
    leader = np.arange(count)
    for pair in range(len(pairs)):
        one, other = pairs[pair, 0], pairs[pair, 1]
        while leader[one] != one:
            leader[one] = leader[leader[one]]
            one = leader[one]
        while leader[other] != other:
            leader[other] = leader[leader[other]]
            other = leader[other]
        leader[max(one, other)] = min(one, other)
    parts, found = np.empty(count, np.int64), 0
    for node in range(count):  # a node's leader comes before it
        parts[node] = found if leader[node] == node else parts[leader[node]]
        found += leader[node] == node
    return parts
