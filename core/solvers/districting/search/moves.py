"""Proposals. Each writes its flips to `state.flips` and returns how many; 0 is no move."""

from __future__ import annotations

import numpy as np

from ...shared.compiled import inner, subroutine
from ...shared.random_generator import random_int, random_uniform
from .model import Model
from .state import State

_LOOKS_FOR_PARTNER = 40


@inner
def propose_flips(model: Model, state: State, swaps: float) -> int:
    """A node crosses a border; at times a second node then leaves the district that it joins."""
    spec, plan = model.spec[0], state.plan
    anywhere = not spec.contiguous and (
        state.totals[0].borders == 0 or random_int(state.random_state, 2) == 0
    )
    if anywhere:
        node, beside = (
            random_int(state.random_state, len(plan)),
            random_int(state.random_state, len(plan)),
        )
        if plan[node] == plan[beside] or model.nodes[node].part != model.nodes[beside].part:
            return 0
    else:
        node, beside = _across_a_border(model, state)
    source, target = plan[node], plan[beside]
    _write(state, 0, node, target)
    if spec.has_rules:
        if model.nodes[node].lock == source:
            return 0
        if model.nodes[node].group >= 0:
            return _with_its_group(model, state)
    if random_uniform(state.random_state) >= swaps:
        return 1
    if anywhere:
        _write(state, 1, beside, source)
        return 2
    for _ in range(_LOOKS_FOR_PARTNER):
        partner, beyond = _across_a_border(model, state)
        if plan[beyond] == target:
            partner, beyond = beyond, partner
        if plan[partner] == target and beyond != node:
            _write(state, 1, partner, plan[beyond])
            state.totals[0].work += 2
            return 2
    state.totals[0].work += 4
    return 1


@subroutine
def propose_redraw(model: Model, state: State) -> int:
    """Merge two neighbouring districts, and cut a random spanning tree of them in two."""
    node, beside = _across_a_border(model, state)
    one, other = state.plan[node], state.plan[beside]
    slots, flips = state.slots, state.flips
    count = _grow_tree(model, state, node, other)
    for place in range(count - 1, 0, -1):
        slot = slots[flips[place].node]
        slots[slot.parent].subtree_min += slot.subtree_min
    shares = model.teams[one].share, model.teams[other].share
    wanted = slots[node].subtree_min * shares[1] / (shares[0] + shares[1])
    rest = slots[node].subtree_min - wanted
    branch, miss = flips[1 + random_int(state.random_state, count - 1)].node, np.inf
    turned = random_int(state.random_state, 2) == 0
    if random_int(state.random_state, 8) > 0:  # mostly the most even cut, but any cut can come up
        for place in range(1, count):
            load = slots[flips[place].node].subtree_min
            if min(abs(load - wanted), abs(load - rest)) < miss:
                branch, miss = flips[place].node, min(abs(load - wanted), abs(load - rest))
                if shares[0] != shares[1]:
                    turned = abs(load - rest) < abs(load - wanted)
    trunk_district, branch_district = (other, one) if turned else (one, other)
    changed = 0
    for place in range(count):  # parents come first, and `leader` takes each node's new district
        member = flips[place].node
        inherited = trunk_district if place == 0 else slots[slots[member].parent].leader
        slots[member].leader = branch_district if member == branch else inherited
        if slots[member].leader != state.plan[member]:
            _write(state, changed, member, slots[member].leader)
            changed += 1
    state.totals[0].work += 2 * count
    return changed


@inner
def _grow_tree(model: Model, state: State, root: int, other: int) -> int:
    """List the nodes of the root's district and `other` in `state.flips`, each after its parent."""
    links, slots, frontier, totals = model.links, state.slots, state.queue, state.totals[0]
    totals.stamp += 1
    one, count, waiting = state.plan[root], 0, 1
    frontier[0], slots[root].mark = root, totals.stamp
    while waiting > 0:
        place, waiting = random_int(state.random_state, waiting), waiting - 1
        node, frontier[place] = frontier[place], frontier[waiting]
        state.flips[count].node, count = node, count + 1
        slots[node].subtree_min, slots[node].pending = model.nodes[node].load_min, -1
        for arc in range(links.first[node], links.first[node + 1]):
            beside = links.arcs[arc].head
            slot = slots[beside]
            if state.plan[beside] != one and state.plan[beside] != other:
                continue
            if slot.mark != totals.stamp:
                slot.mark, slot.parent, slot.pending = totals.stamp, node, 1
                frontier[waiting], waiting = beside, waiting + 1
            elif slot.pending > 0:  # still waiting: any neighbour in the tree may be its parent
                slot.pending += 1
                if random_int(state.random_state, slot.pending) == 0:
                    slot.parent = node
    return count


@inner
def _with_its_group(model: Model, state: State) -> int:
    """Extend the first flip to all that its node is tied to."""
    ties, totals, target = model.ties, state.totals[0], state.flips[0].target
    totals.stamp += 1
    state.slots[state.flips[0].node].mark = totals.stamp
    done, count = 0, 1
    while done < count:
        node, done = state.flips[done].node, done + 1
        for arc in range(ties.first[node], ties.first[node + 1]):
            mate = ties.arcs[arc].head
            if ties.arcs[arc].weight < 0 and state.slots[mate].mark != totals.stamp:
                state.slots[mate].mark = totals.stamp
                if state.plan[mate] != target and model.nodes[mate].part == model.nodes[node].part:
                    _write(state, count, mate, target)
                    count += 1
    return count


@inner
def _across_a_border(model: Model, state: State) -> tuple[int, int]:
    draw = random_int(state.random_state, 2 * state.totals[0].borders)
    edge = model.links.edges[state.borders[draw >> 1]]
    return (edge.one, edge.other) if draw & 1 else (edge.other, edge.one)


@inner
def _write(state: State, place: int, node: int, target: int) -> None:
    flip = state.flips[place]
    flip.node, flip.source, flip.target = node, state.plan[node], target
