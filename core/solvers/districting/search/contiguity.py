"""Whether a district is still in one piece, looking no further than it must."""

from __future__ import annotations

from ...shared.compiled import inner
from .model import Model
from .state import State


@inner
def is_whole(model: Model, state: State, district: int, flips: int) -> bool:
    """For a district that was whole before the first `flips` of `state.flips`.

    It is whole if the nodes that joined, and those beside the ones that left, reach each other.
    A flood spreads from each of them in step, so a cut costs only the size of its smaller side.
    """
    links, slots, queue, totals = model.links, state.slots, state.queue, state.totals[0]
    totals.stamp += 1
    tail = 0
    for place in range(flips):
        flip = state.flips[place]
        if flip.target == district:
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
            if slots[beside].mark != totals.stamp:
                slots[beside].mark, slots[beside].leader = totals.stamp, flood
                slots[flood].pending += 1
                queue[tail], tail = beside, tail + 1
                continue
            other = _flood_of(state, beside)
            if other != flood:
                slots[other].leader = flood
                slots[flood].pending += slots[other].pending
                floods -= 1
        slots[flood].pending -= 1
        if slots[flood].pending == 0:
            break
    totals.work += head // 2
    return floods <= 1


@inner
def _start_flood(state: State, node: int, tail: int) -> int:
    slot, stamp = state.slots[node], state.totals[0].stamp
    if slot.mark == stamp:
        return tail
    slot.mark, slot.leader, slot.pending = stamp, node, 1
    state.queue[tail] = node
    return tail + 1


@inner
def _flood_of(state: State, node: int) -> int:
    while state.slots[node].leader != node:
        node = state.slots[node].leader
    return node
