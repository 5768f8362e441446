"""Whether a district is still in one piece, looking no further than it must."""

from __future__ import annotations

from ...shared.compiled import inner
from .problem_data import ProblemData
from .state import PlanState


@inner
def is_whole(data: ProblemData, state: PlanState, district: int, flips: int) -> bool:
    """Whether a district that was whole before the first `flips` of `state.flips` still is.

    It is whole if the nodes that joined, and those beside the ones that left, reach each other. A
    flood spreads from each of them in step, so a cut costs only the size of its smaller side.
    """
    links, nodes, queue, totals = data.links, state.nodes, state.queue, state.totals[0]
    totals.stamp += 1
    tail = 0
    for place in range(flips):
        flip = state.flips[place]
        if flip.target == district:
            # In a swap, this flood would cross the whole district. It is enough to touch the rest.
            is_swap = flips == 2 and state.flips[1 - place].source == district
            if not (is_swap and _touches(data, state, flip.node, district)):
                tail = _start_flood(state, flip.node, tail)
        elif flip.source == district:
            for arc in range(links.first[flip.node], links.first[flip.node + 1]):
                if state.plan[links.arcs[arc].head] == district:
                    tail = _start_flood(state, links.arcs[arc].head, tail)
    floods, head = tail, 0
    while floods > 1:
        node, head = queue[head], head + 1
        flood = _flood_of(state, node)
        for arc in range(links.first[node], links.first[node + 1]):
            beside = links.arcs[arc].head
            if state.plan[beside] != district:
                continue
            if nodes[beside].mark != totals.stamp:
                nodes[beside].mark, nodes[beside].leader = totals.stamp, flood
                nodes[flood].pending += 1
                queue[tail], tail = beside, tail + 1
                continue
            other = _flood_of(state, beside)
            if other != flood:
                nodes[other].leader = flood
                nodes[flood].pending += nodes[other].pending
                floods -= 1
        nodes[flood].pending -= 1
        if nodes[flood].pending == 0:
            break
    totals.work += head // 2
    return floods <= 1


@inner
def _touches(data: ProblemData, state: PlanState, node: int, district: int) -> bool:
    links, touches = data.links, False
    for arc in range(links.first[node], links.first[node + 1]):
        touches |= state.plan[links.arcs[arc].head] == district
    return touches


@inner
def _start_flood(state: PlanState, node: int, tail: int) -> int:
    entry, stamp = state.nodes[node], state.totals[0].stamp
    if entry.mark == stamp:
        return tail
    entry.mark, entry.leader, entry.pending = stamp, node, 1
    state.queue[tail] = node
    return tail + 1


@inner
def _flood_of(state: PlanState, node: int) -> int:
    while state.nodes[node].leader != node:
        node = state.nodes[node].leader
    return node
