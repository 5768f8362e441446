"""Smaller levels of the same problem: nodes merged, or left out."""

from __future__ import annotations

import numpy as np

from ...shared.arrays import Floats, Ints, Records
from ...shared.compiled import kernel
from ...shared.random_generator import RandomState, random_int, random_uniform
from .problem_data import ARC, EDGE, NODE, Graph, ProblemData, add_sums, straight_km, table
from .travel import with_surrogate

_RATING_NOISE = 0.5  # a pair's rating is raised by up to this share, so that each cycle differs
_RADIUS_SHRINKING = 0.8  # the far sides of two nodes are seldom in line


def contract(data: ProblemData, into: Ints) -> ProblemData:
    """The level in which node v is part of node `into[v]`, or with -1 is left out."""
    count, kept = int(into.max()) + 1, into >= 0
    if count < kept.sum():
        data = with_surrogate(data)
    nodes, further = table(count, NODE), np.zeros((count, data.further.shape[1]))
    _merge_nodes(data.nodes, data.further, into, nodes, further)
    return data._replace(
        nodes=nodes,
        links=_contracted(data.links, into, count),
        pair_rules=_contracted(data.pair_rules, into, count),
        further=further,
    )


def coarse_labels(labels: Ints, into: Ints) -> Ints:
    """For each coarse node, the label of one of its nodes."""
    coarse = np.empty(into.max() + 1, np.int64)
    coarse[into] = labels
    return coarse


@kernel
def match(
    nodes: Records, links: Graph, kinds: Ints, most_min: float, random_state: RandomState
) -> Ints:
    """Heavy-edge matching: the coarse node that each node goes into.

    Neighbours of one kind are paired off, those first that share much border for their size.
    """
    order, into, count = np.arange(len(nodes)), np.full(len(nodes), -1), 0
    for place in range(len(order)):
        other = random_int(random_state, place + 1)
        order[place], order[other] = order[other], order[place]
    mate = np.full(len(nodes), -1)
    for place in range(len(order)):
        node = order[place]
        if mate[node] >= 0:
            continue
        this, best = nodes[node], 0.0
        mate[node] = node
        for arc in range(links.first[node], links.first[node + 1]):
            beside = links.arcs[arc].head
            that = nodes[beside]
            alike = kinds[beside] == kinds[node] and that.lock == this.lock
            alike = alike and that.current == this.current and that.group == this.group
            if mate[beside] < 0 and alike and this.load_min + that.load_min <= most_min:
                rating = (
                    (links.arcs[arc].weight ** 2 + 1e-9)
                    / that.units
                    * (1 + random_uniform(random_state) * _RATING_NOISE)
                )
                if rating > best:
                    mate[node], best = beside, rating
        mate[mate[node]] = node
    for node in range(len(nodes)):  # numbered in order, so that neighbours stay near in memory
        if into[node] < 0:
            into[node] = into[mate[node]] = count
            count += 1
    return into


@kernel
def _merge_nodes(
    fine: Records, fine_further: Floats, into: Ints, nodes: Records, further: Floats
) -> None:
    for node in range(len(fine)):
        if into[node] < 0:
            continue
        part, whole = fine[node], nodes[into[node]]
        for field in range(further.shape[1]):
            further[into[node], field] += fine_further[node, field]
        if whole.units == 0:
            nodes[into[node]] = part
            continue
        apart, share = straight_km(part, whole), part.units / (part.units + whole.units)
        whole.radius_km = max(whole.radius_km + apart * share, part.radius_km + apart * (1 - share))
        whole.radius_km *= _RADIUS_SHRINKING
        whole.x += (part.x - whole.x) * share
        whole.y += (part.y - whole.y) * share
        whole.z += (part.z - whole.z) * share
        if part.weight > whole.weight:
            whole.site, whole.current = part.site, part.current
        whole.lock = max(whole.lock, part.lock)
        add_sums(part, whole, 1)
        whole.load_min += part.load_min
        whole.units += part.units
        whole.weight += part.weight


def _contracted(graph: Graph, into: Ints, count: int) -> Graph:
    first, arcs = np.zeros(count + 1, np.int64), np.empty(len(graph.arcs), ARC).view(np.recarray)
    edges = np.empty(len(graph.edges), EDGE).view(np.recarray)
    found = _merge_arcs(graph, into, Graph(first, arcs, edges)) if len(edges) else 0
    return Graph(first, arcs[: 2 * found], edges[:found])


@kernel
def _merge_arcs(fine: Graph, into: Ints, coarse: Graph) -> int:
    """Fill in the coarse graph, and return its number of edges."""
    count = len(coarse.first) - 1
    latest, earlier = np.full(count, -1), np.full(len(into), -1)  # each coarse node's fine ones
    for node in range(len(into)):
        if into[node] >= 0:
            earlier[node], latest[into[node]] = latest[into[node]], node
    arc_to, arcs, edges = np.full(count, -1), 0, 0
    for tail in range(count):
        node = latest[tail]
        while node >= 0:
            for arc in range(fine.first[node], fine.first[node + 1]):
                head = into[fine.arcs[arc].head]
                if head < 0 or head == tail:
                    continue
                if arc_to[head] < coarse.first[tail]:
                    arc_to[head], arcs = arcs, arcs + 1
                    coarse.arcs[arc_to[head]].head, coarse.arcs[arc_to[head]].weight = head, 0
                coarse.arcs[arc_to[head]].weight += fine.arcs[arc].weight
            node = earlier[node]
        coarse.first[tail + 1] = arcs
        for arc in range(coarse.first[tail], arcs):
            head = coarse.arcs[arc].head
            if head > tail:
                coarse.edges[edges].one, coarse.edges[edges].other = tail, head
                coarse.arcs[arc].edge, edges = edges, edges + 1
                continue
            for twin in range(coarse.first[head], coarse.first[head + 1]):
                if coarse.arcs[twin].head == tail:
                    coarse.arcs[arc].edge = coarse.arcs[twin].edge
    return edges
