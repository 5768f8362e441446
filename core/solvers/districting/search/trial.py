"""Trying a move: make it, see what it costs, and keep it or take it back."""

from __future__ import annotations

from typing import Any, NamedTuple

from ...shared.compiled import inner
from .contiguity import is_whole
from .energy import district_cost, shared_cost
from .figures import redraw_borders, shift, weigh
from .model import Model
from .state import State


class Trial(NamedTuple):
    flips: int
    districts: int  # how many of `state.touched`
    rise: float  # of the energy
    cut: float  # the totals before the move
    travel_min: float


@inner
def make(model: Model, state: State, dials: Any, flips: int) -> Trial:
    totals = state.totals[0]
    cut, travel, rise = totals.cut, totals.travel_min, -shared_cost(model, state, dials)
    touched = 0
    for place in range(flips):
        flip = state.flips[place]
        touched = _save(state, flip.target, _save(state, flip.source, touched))
        shift(model, state, flip.node, flip.target, dials.per_trip)
    for place in range(touched):
        district = state.touched[place]
        weigh(model, state, district)
        state.districts[district].cost = district_cost(model, state, dials, district)
        rise += state.districts[district].cost - state.saved[place].cost
    totals.work += flips
    totals.tried += 1
    return Trial(flips, touched, rise + shared_cost(model, state, dials), cut, travel)


@inner
def is_valid(model: Model, state: State, trial: Trial) -> bool:
    """No district is left empty, or in pieces."""
    for place in range(trial.districts):
        if state.districts[state.touched[place]].members == 0:
            return False
    if model.spec[0].contiguous:
        # A single node is only ever offered to a district that it touches.
        for place in range(1 if trial.flips == 1 else trial.districts):
            if not is_whole(model, state, state.touched[place], trial.flips):
                return False
    return True


@inner
def keep(model: Model, state: State, trial: Trial) -> None:
    for place in range(trial.flips):
        redraw_borders(model, state, state.flips[place].node)
    state.totals[0].work += 2 * trial.flips


@inner
def take_back(model: Model, state: State, dials: Any, trial: Trial) -> None:
    spec, totals = model.spec[0], state.totals[0]
    for place in range(trial.flips - 1, -1, -1):
        flip = state.flips[place]
        if spec.has_rules or spec.scans_pairs:  # these keep figures outside the districts
            shift(model, state, flip.node, flip.source, dials.per_trip)
        state.plan[flip.node] = flip.source
    for place in range(trial.districts):
        district = state.touched[place]
        state.saved[place].first = state.districts[district].first
        state.districts[district] = state.saved[place]
    totals.cut, totals.travel_min = trial.cut, trial.travel_min


@inner
def _save(state: State, district: int, touched: int) -> int:
    for place in range(touched):
        if state.touched[place] == district:
            return touched
    state.touched[touched], state.saved[touched] = district, state.districts[district]
    return touched + 1
