"""A move over a span of periods: proposed in one of them, and copied to the others."""

from __future__ import annotations

from ...shared.arrays import Records
from ...shared.compiled import inner, subroutine
from ...shared.random_generator import random_int
from ..search.apply import AppliedMove, apply_move, commit_move, is_valid, undo_move
from ..search.moves import propose_flips, propose_recom
from .stack import Stack, data_in, state_in


@subroutine
def propose_span(stack: Stack, swap_chance: float, recom: bool) -> tuple[int, int, int]:
    """Propose a move in one period, and copy it to a span of periods around that.

    It gives the span's first period, the one after its last, and the changes of district that it
    adds. Each period's flips are left in its state. An empty span is no move.
    """
    periods, random_state = len(stack.specs), stack.states.random_state[0]
    origin = random_int(random_state, periods)
    data, state = data_in(stack, origin), state_in(stack, origin)
    if recom and state.totals[0].borders > 0:
        flips = propose_recom(data, state)
    else:
        flips = propose_flips(data, state, swap_chance)
    first, end = 0, periods
    if stack.max_changes > 0:  # a span that stops short of both ends costs two changes, so is rarer
        if random_int(random_state, 2) == 0:
            first = random_int(random_state, origin + 1)
        if random_int(random_state, 2) == 0:
            end -= random_int(random_state, periods - origin)
    added = 0
    for place in range(flips):
        flip = state.flips[place]
        before, after = _changes(stack, flip.node, flip.target, first, end)
        if after > stack.max_changes:
            return 0, 0, 0
        added += after - before
    stack.pending[origin].flips = flips
    for period in range(first, end):
        if flips == 0 or (period != origin and not _copy_flips(stack, origin, period)):
            return 0, 0, 0
    return first, end, added


@subroutine
def apply_span(stack: Stack, settings: Records, first: int, end: int) -> float:
    """Apply the move in each period of its span, and give the rise of the energy."""
    rise = 0.0
    for period in range(first, end):
        pending = stack.pending[period]
        move = apply_move(
            data_in(stack, period), state_in(stack, period), settings[period], pending.flips
        )
        pending.districts, pending.cut = move.districts, move.cut
        pending.travel_min = move.travel_min
        rise += move.rise
    return rise


@subroutine
def settle_span(stack: Stack, settings: Records, first: int, end: int, wanted: bool) -> bool:
    """Keep the move if it is wanted, and valid in every period, or else take it back."""
    for period in range(first, end):
        if wanted:
            wanted = is_valid(
                data_in(stack, period), state_in(stack, period), _applied(stack, period)
            )
    for period in range(first, end):
        data, state = data_in(stack, period), state_in(stack, period)
        if wanted:
            commit_move(data, state, _applied(stack, period))
        else:
            undo_move(data, state, settings[period], _applied(stack, period))
    return wanted


@inner
def _applied(stack: Stack, period: int) -> AppliedMove:
    pending = stack.pending[period]
    return AppliedMove(pending.flips, pending.districts, 0.0, pending.cut, pending.travel_min)


@inner
def _changes(stack: Stack, node: int, target: int, first: int, end: int) -> tuple[int, int]:
    """A node's changes of district, now and if it were in `target` over the span."""
    plans, before, after = stack.states.plan, 0, 0
    for period in range(1, len(plans)):
        earlier, later = plans[period - 1, node], plans[period, node]
        before += earlier != later
        after += (target if first < period <= end else earlier) != (
            target if first <= period < end else later
        )
    return before, after


@inner
def _copy_flips(stack: Stack, origin: int, period: int) -> bool:
    """Copy the move to a period. False if a district is out of reach there.

    `is_valid` takes that on trust.
    """
    shared, plan, flips = stack.shared, stack.states.plan[period], stack.states.flips
    count = 0
    for place in range(stack.pending[origin].flips):
        node, target = flips[origin, place].node, flips[origin, place].target
        if plan[node] != target:
            if stack.parts[period, target] != shared.nodes[node].part:
                return False
            copy = flips[period, count]
            copy.node, copy.source, copy.target = node, plan[node], target
            stack.joined[target] = not shared.spec[0].contiguous
            count += 1
    stack.pending[period].flips = count
    for place in range(count):
        copy = flips[period, place]
        for arc in range(shared.links.first[copy.node], shared.links.first[copy.node + 1]):
            if plan[shared.links.arcs[arc].head] == copy.target:
                stack.joined[copy.target] = True
    reached = True
    for place in range(count):
        reached = reached and stack.joined[flips[period, place].target]
    return reached
