"""Trying a move: apply it, see what it costs, and commit it or undo it."""

from __future__ import annotations

from typing import Any, NamedTuple

from ...shared.compiled import inner
from .contiguity import is_whole
from .incremental import move_back, move_node, update_borders, update_workload
from .objective import district_cost, shared_cost
from .problem_data import ProblemData
from .state import PlanState


class AppliedMove(NamedTuple):
    """A move that is neither committed nor undone yet."""

    flips: int
    districts: int  # how many of `state.touched`
    rise: float  # of the energy
    cut: float  # the totals before the move
    travel_min: float


@inner
def apply_move(data: ProblemData, state: PlanState, params: Any, flips: int) -> AppliedMove:
    """Make the first `flips` of `state.flips`, and measure the change in energy."""
    totals = state.totals[0]
    cut, travel, rise = totals.cut, totals.travel_min, -shared_cost(data, state, params)
    touched = 0
    for place in range(flips):
        flip = state.flips[place]
        touched = _save(state, flip.target, _save(state, flip.source, touched))
        move_node(data, state, flip.node, flip.target, params.trip_scale)
    for place in range(touched):
        district = state.touched[place]
        update_workload(data, state, district)
        state.districts[district].cost = district_cost(data, state, params, district)
        rise += state.districts[district].cost - state.saved[place].cost
    totals.work += flips
    totals.tried += 1
    return AppliedMove(flips, touched, rise + shared_cost(data, state, params), cut, travel)


@inner
def is_valid(data: ProblemData, state: PlanState, move: AppliedMove) -> bool:
    """Whether the move leaves no district empty, or in pieces."""
    for place in range(move.districts):
        if state.districts[state.touched[place]].members == 0:
            return False
    if data.spec[0].contiguous:
        # A single node is only ever offered to a district that it touches.
        for place in range(1 if move.flips == 1 else move.districts):
            if not is_whole(data, state, state.touched[place], move.flips):
                return False
    return True


@inner
def commit_move(data: ProblemData, state: PlanState, move: AppliedMove) -> None:
    """Keep a move, by bringing the list of borders up to date."""
    for place in range(move.flips):
        update_borders(data, state, state.flips[place].node)
    state.totals[0].work += 2 * move.flips


@inner
def undo_move(data: ProblemData, state: PlanState, params: Any, move: AppliedMove) -> None:
    """Put back the plan and every figure as they were before a move."""
    spec, totals = data.spec[0], state.totals[0]
    for place in range(move.flips - 1, -1, -1):
        flip = state.flips[place]
        if spec.has_rules or spec.lists_members:
            move_back(data, state, flip.node, flip.source, params.trip_scale)
        state.plan[flip.node] = flip.source
    for place in range(move.districts):
        district = state.touched[place]
        state.saved[place].first = state.districts[district].first
        state.districts[district] = state.saved[place]
    totals.cut, totals.travel_min = move.cut, move.travel_min


@inner
def _save(state: PlanState, district: int, touched: int) -> int:
    """Copy a district's figures, unless that is done, and give the new number of copies."""
    for place in range(touched):
        if state.touched[place] == district:
            return touched
    state.touched[touched], state.saved[touched] = district, state.districts[district]
    return touched + 1
