"""Dogan's one move, for his descent and his annealing: the heaviest district hands over a unit."""

from __future__ import annotations

import numpy as np

from ...shared.arrays import Floats, Ints
from ...shared.compiled import kernel, subroutine
from ...shared.random_generator import random_uniform
from .contiguity import is_whole
from .incremental import move_node, recompute, update_workload
from .objective import mean_min, rank_of
from .problem_data import ProblemData
from .state import PlanState

_MOST_FAILURES = 1000  # handovers that the descent may try in vain
# Annealing ends after so many plateaus in a row on which under that share of moves is accepted.
_COOLING, _FROZEN_SHARE, _FROZEN_PLATEAUS, _MOST_PLATEAUS = 0.96, 0.05, 10, 300


@kernel
def descend(data: ProblemData, state: PlanState, stop: Ints) -> None:
    """Hand over units while that lowers the range, first the one nearest in load to the gap."""
    recompute(data, state, 0.0)
    now, failures, improved = rank_of(data, state).objective, 0, True
    while improved:
        improved = False
        order = _lightest_first(data, state)
        donor, members = order[-1], np.flatnonzero(state.plan == order[-1])
        for taker in order[:-1]:
            gap = state.districts[donor].workload_min - state.districts[taker].workload_min
            misfits = np.array([abs(data.nodes[node].load_min - gap) for node in members])
            for node in members[_argsort(misfits)]:
                if (
                    improved
                    or stop[0]
                    or failures >= _MOST_FAILURES
                    or not _hand_over(data, state, node, taker)
                ):
                    continue
                then = rank_of(data, state).objective
                if then < now - 1e-9:
                    now, improved = then, True
                else:
                    _move(data, state, node, donor)
                    failures += 1


@kernel
def anneal_by_handovers(
    data: ProblemData, state: PlanState, temperature: float, plateau: int, best: Ints, stop: Ints
) -> None:
    """Anneal the range, and leave the best plan seen in `best`.

    Offer a random unit, other than the last two, to the lightest district that it touches.

    Dogan's donor is always the heaviest district, which stalls once that has nothing to spare. Then
    the next heaviest gives; and on every second plateau, all give in turn.
    """
    now = least = rank_of(data, state).objective
    last, before_last, frozen, turn = -1, -1, 0, 0
    for step in range(_MOST_PLATEAUS):
        accepted, in_turn = 0, step % 2 == 1
        for _ in range(plateau):
            if stop[0]:
                return
            order = _lightest_first(data, state)
            place = len(order) - 1 - turn % max(len(order) - 1, 1)
            donor, members, moved = order[place], np.flatnonzero(state.plan == order[place]), -1
            members = members[
                _argsort(np.array([random_uniform(state.random_state) for _ in members]))
            ]
            for taker in order[:place]:
                for node in members:
                    fresh = moved < 0 and node != last and node != before_last
                    if fresh and _hand_over(data, state, int(node), taker):
                        moved = int(node)
            last, before_last = moved, last
            turn = turn + 1 if in_turn or moved < 0 else 0
            if moved < 0:
                continue
            then = rank_of(data, state).objective
            if then >= now and random_uniform(state.random_state) > np.exp(
                (now - then) / temperature
            ):
                _move(data, state, moved, donor)
                continue
            now, accepted = then, accepted + 1
            if now < least - 1e-9:
                least, frozen = now, 0
                for unit in range(len(best)):
                    best[unit] = state.plan[unit]
        frozen = frozen + 1 if accepted < _FROZEN_SHARE * plateau else 0
        if frozen >= _FROZEN_PLATEAUS:
            return
        temperature *= _COOLING


@kernel
def _lightest_first(data: ProblemData, state: PlanState) -> Ints:
    mean, shares = mean_min(data, state), data.teams.share
    balanced = np.flatnonzero(shares > 0)
    off = np.array([state.districts[j].workload_min - shares[j] * mean for j in balanced])
    return balanced[_argsort(off)]


@kernel
def _argsort(values: Floats) -> Ints:
    """By insertion: the lists are short, and NumPy's sort takes seconds to compile."""
    order = np.arange(len(values))
    for start in range(1, len(order)):
        place = start
        while place > 0 and values[order[place]] < values[order[place - 1]]:
            order[place], order[place - 1] = order[place - 1], order[place]
            place -= 1
    return order


@subroutine
def _hand_over(data: ProblemData, state: PlanState, node: int, taker: int) -> bool:
    """Move a node if it touches the taker and leaves its own district whole."""
    links, donor, touches = data.links, state.plan[node], False
    for arc in range(links.first[node], links.first[node + 1]):
        touches |= state.plan[links.arcs[arc].head] == taker
    if not touches or state.districts[donor].members == 1:
        return False
    flip = state.flips[0]
    flip.node, flip.source, flip.target = node, donor, taker
    state.plan[node] = taker
    whole = is_whole(data, state, donor, 1)
    state.plan[node] = donor
    if whole:
        _move(data, state, node, taker)
    return whole


@subroutine
def _move(data: ProblemData, state: PlanState, node: int, target: int) -> None:
    source = state.plan[node]
    move_node(data, state, node, target, 0.0)
    update_workload(data, state, source)
    update_workload(data, state, target)
