"""Proposals. Each writes its flips to `state.flips` and returns how many; 0 is no move."""

from __future__ import annotations

import numpy as np

from ...shared.compiled import inner, subroutine
from ...shared.random_generator import random_int, random_uniform
from .problem_data import ProblemData
from .state import PlanState

LEAP_CHANCE = 0.5  # unless a cycle sets another: see `SPEC`
_LOOKS_FOR_PARTNER = 40  # borders drawn, to find the second flip of a swap
_ANY_CUT_ONE_IN = 8  # ReCom mostly takes the most even cut, but any cut can come up


@inner
def propose_flips(data: ProblemData, state: PlanState, swap_chance: float) -> int:
    """A flip or a swap.

    A node crosses a border; at times a second node then leaves the district that it joins.
    """
    spec, plan = data.spec[0], state.plan
    anywhere = not spec.contiguous and (
        state.totals[0].borders == 0 or random_uniform(state.random_state) < spec.leap_chance
    )
    if anywhere:
        node, beside = (
            random_int(state.random_state, len(plan)),
            random_int(state.random_state, len(plan)),
        )
        if plan[node] == plan[beside] or data.nodes[node].part != data.nodes[beside].part:
            return 0
    else:
        node, beside = _across_a_border(data, state)
    source, target = plan[node], plan[beside]
    _write(state, 0, node, target)
    if spec.has_rules:
        if data.nodes[node].lock == source:
            return 0
        if data.nodes[node].group >= 0:
            return _with_its_group(data, state)
    if random_uniform(state.random_state) >= swap_chance:
        return 1
    if anywhere:
        _write(state, 1, beside, source)
        return 2
    for _ in range(_LOOKS_FOR_PARTNER):
        partner, beyond = _across_a_border(data, state)
        if plan[beyond] == target:
            partner, beyond = beyond, partner
        if plan[partner] == target and beyond != node:
            _write(state, 1, partner, plan[beyond])
            state.totals[0].work += 2
            return 2
    state.totals[0].work += 4
    return 1


@subroutine
def propose_recom(data: ProblemData, state: PlanState) -> int:
    """ReCom: merge two neighbouring districts, and cut a random spanning tree of them in two."""
    node, beside = _across_a_border(data, state)
    one, other = state.plan[node], state.plan[beside]
    nodes, flips = state.nodes, state.flips
    count = _grow_tree(data, state, node, other)
    for place in range(count - 1, 0, -1):
        entry = nodes[flips[place].node]
        nodes[entry.parent].subtree_min += entry.subtree_min
    shares = data.teams[one].share, data.teams[other].share
    wanted = nodes[node].subtree_min * shares[1] / (shares[0] + shares[1])
    rest = nodes[node].subtree_min - wanted
    branch, miss = flips[1 + random_int(state.random_state, count - 1)].node, np.inf
    turned = random_int(state.random_state, 2) == 0
    if random_int(state.random_state, _ANY_CUT_ONE_IN) > 0:
        for place in range(1, count):
            load = nodes[flips[place].node].subtree_min
            if min(abs(load - wanted), abs(load - rest)) < miss:
                branch, miss = flips[place].node, min(abs(load - wanted), abs(load - rest))
                if shares[0] != shares[1]:
                    turned = abs(load - rest) < abs(load - wanted)
    trunk_district, branch_district = (other, one) if turned else (one, other)
    changed = 0
    for place in range(count):  # parents come first, and `leader` takes each node's new district
        member = flips[place].node
        inherited = trunk_district if place == 0 else nodes[nodes[member].parent].leader
        nodes[member].leader = branch_district if member == branch else inherited
        if nodes[member].leader != state.plan[member]:
            _write(state, changed, member, nodes[member].leader)
            changed += 1
    state.totals[0].work += 2 * count
    return changed


@inner
def _grow_tree(data: ProblemData, state: PlanState, root: int, other: int) -> int:
    """List the nodes of the root's district and `other` in `state.flips`, each after its parent."""
    links, nodes, frontier, totals = data.links, state.nodes, state.queue, state.totals[0]
    totals.stamp += 1
    one, count, waiting = state.plan[root], 0, 1
    frontier[0], nodes[root].mark = root, totals.stamp
    while waiting > 0:
        place, waiting = random_int(state.random_state, waiting), waiting - 1
        node, frontier[place] = frontier[place], frontier[waiting]
        state.flips[count].node, count = node, count + 1
        nodes[node].subtree_min, nodes[node].pending = data.nodes[node].load_min, -1
        for arc in range(links.first[node], links.first[node + 1]):
            beside = links.arcs[arc].head
            entry = nodes[beside]
            if state.plan[beside] != one and state.plan[beside] != other:
                continue
            if entry.mark != totals.stamp:
                entry.mark, entry.parent, entry.pending = totals.stamp, node, 1
                frontier[waiting], waiting = beside, waiting + 1
            elif entry.pending > 0:  # still waiting: any neighbour in the tree may be its parent
                entry.pending += 1
                if random_int(state.random_state, entry.pending) == 0:
                    entry.parent = node
    return count


@inner
def _with_its_group(data: ProblemData, state: PlanState) -> int:
    """Extend the first flip to all that its node is tied to."""
    pair_rules, totals, target = data.pair_rules, state.totals[0], state.flips[0].target
    totals.stamp += 1
    state.nodes[state.flips[0].node].mark = totals.stamp
    done, count = 0, 1
    while done < count:
        node, done = state.flips[done].node, done + 1
        for arc in range(pair_rules.first[node], pair_rules.first[node + 1]):
            mate = pair_rules.arcs[arc].head
            if pair_rules.arcs[arc].weight < 0 and state.nodes[mate].mark != totals.stamp:
                state.nodes[mate].mark = totals.stamp
                if state.plan[mate] != target and data.nodes[mate].part == data.nodes[node].part:
                    _write(state, count, mate, target)
                    count += 1
    return count


@inner
def _across_a_border(data: ProblemData, state: PlanState) -> tuple[int, int]:
    """Two neighbours in different districts, at random."""
    draw = random_int(state.random_state, 2 * state.totals[0].borders)
    edge = data.links.edges[state.borders[draw >> 1]]
    return (edge.one, edge.other) if draw & 1 else (edge.other, edge.one)


@inner
def _write(state: PlanState, place: int, node: int, target: int) -> None:
    flip = state.flips[place]
    flip.node, flip.source, flip.target = node, state.plan[node], target
