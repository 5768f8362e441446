"""What a move costs, and the bookkeeping of making one.

A move is a short list of transfers, each of one patient to a new nurse. Work is counted in steps
of the innermost loops.
"""

from __future__ import annotations

import math
from typing import Any

from ...assignment.problem import NOBODY
from ...shared.compiled import inner, kernel, subroutine
from ..score import driving_min
from .state import Model, State

_TRANSFER_WORK = 30
_CHANGE_MIN = 1e-7  # so that nobody leaves their nurse for no gain at all

_driving_min = inner(driving_min)


@inner
def way_min(model: Model, one: Any, other: Any) -> float:
    """The driving between two patients, or a patient and a base, as `Roads.driving_min` has it."""
    km = math.sqrt((one.x - other.x) ** 2 + (one.y - other.y) ** 2 + (one.z - other.z) ** 2)
    if len(model.pace) == 0:
        return model.minutes_per_km * km
    minutes, centres_km = (
        model.table_min[one.unit, other.unit],
        model.table_km[one.unit, other.unit],
    )
    if km < centres_km:
        return minutes * km / centres_km
    return minutes + (model.pace[one.unit] + model.pace[other.unit]) / 2 * (km - centres_km)


@inner
def may_have(model: Model, patient: int, nurse: int) -> bool:
    """Whether the rules let the patient have that nurse. Anyone may be left over."""
    who = model.patients[patient]
    return nurse == model.nobody or nurse == who.held or model.allowed[who.group, nurse]


@inner
def set_transfer(state: State, position: int, patient: int, nurse: int) -> None:
    """Write one transfer of the move under trial."""
    state.move[position, 0], state.move[position, 1] = patient, nurse


@subroutine
def _to_visits_min(model: Model, state: State, patient: int, nurse: int) -> float:
    who, total = model.patients[patient], 0.0
    for place in range(state.size[nurse]):
        other = model.patients[state.members[nurse, place]]
        total += other.visits * way_min(model, who, other)
    state.tally[0].work += state.size[nurse]
    return total


@inner
def _add_patient(model: Model, week: Any, nurse: int, patient: int, sign: int) -> None:
    """Add a patient to the sums of a week, or take them off, but for the ways between patients."""
    who, base = model.patients[patient], model.nurses[nurse]
    week.care_min += sign * who.care_min
    week.visits += sign * who.visits
    week.from_base_min += sign * who.visits * base.has_base * way_min(model, base, who)


@inner
def _finish(model: Model, week: Any, nurse: int) -> None:
    days = model.nurses[nurse].days
    driving = _driving_min(week.visits, week.from_base_min, week.between_min, days)
    week.travel_min = driving + model.stop_min * week.visits


@inner
def _share(model: Model, week: Any, nurse: int) -> float:
    return (week.care_min + week.travel_min) / model.nurses[nurse].contract_min


@inner
def _overrun_min(model: Model, week: Any, nurse: int) -> float:
    return max(week.care_min + week.travel_min - model.nurses[nurse].limit_min, 0.0)


@inner
def _is_change(model: Model, patient: int, nurse: int) -> int:
    held = model.patients[patient].held
    return int(held != NOBODY and held != nurse)


@inner
def _sign(state: State, position: int, nurse: int) -> int:
    """1 if that transfer brings the nurse a patient, -1 if it takes one, and otherwise 0."""
    return int(state.move[position, 1] == nurse) - int(state.plan[state.move[position, 0]] == nurse)


@inner
def _touch(model: Model, state: State, nurse: int) -> None:
    tally = state.tally[0]
    for slot in range(tally.touched):
        if state.touched[slot] == nurse:
            return
    if nurse != model.nobody:
        state.touched[tally.touched] = nurse
        tally.touched += 1


@subroutine
def _try_week(model: Model, state: State, slot: int, length: int) -> None:
    """Work out the week that a touched nurse has after the move."""
    nurse = state.touched[slot]
    state.trial[slot] = state.weeks[nurse]
    week = state.trial[slot]
    for position in range(length):
        sign = _sign(state, position, nurse)
        if sign == 0:
            continue
        patient = state.move[position, 0]
        who, to_visits = model.patients[patient], state.to_own_min[patient]
        if sign > 0:
            to_visits = _to_visits_min(model, state, patient, nurse)
        for earlier in range(position):
            other = model.patients[state.move[earlier, 0]]
            to_visits += _sign(state, earlier, nurse) * other.visits * way_min(model, who, other)
        week.between_min += 2 * sign * who.visits * to_visits
        _add_patient(model, week, nurse, patient, sign)
    _finish(model, week, nurse)


@subroutine
def _rise_in_unevenness(model: Model, state: State) -> float:
    tally, shares, rise = state.tally[0], state.shares, 0.0
    free = tally.free_gap
    for slot in range(tally.touched):
        nurse = state.touched[slot]
        old, new = shares[nurse], _share(model, state.trial[slot], nurse)
        for peer in range(model.nobody):
            wider = max(abs(new - shares[peer]), free) - max(abs(old - shares[peer]), free)
            rise += model.gap_weights[nurse, peer] * wider
        shares[nurse] = new
    for slot in range(tally.touched):
        nurse = state.touched[slot]
        shares[nurse] = _share(model, state.weeks[nurse], nurse)
    tally.work += tally.touched * model.nobody
    return rise


@subroutine
def cost_of_move(model: Model, state: State, length: int, cutoff: float) -> float:
    """The rise in the objective, with the prices of overruns and of care that is left over.

    It is infinite for a move that spends too many changes, or is known not to stay below `cutoff`.
    """
    tally = state.tally[0]
    tally.touched, changes, left_over = 0, tally.changes, 0.0
    for position in range(length):
        patient, taker = state.move[position, 0], state.move[position, 1]
        giver = state.plan[patient]
        changes += _is_change(model, patient, taker) - _is_change(model, patient, giver)
        left_over += _sign(state, position, model.nobody) * model.patients[patient].care_seconds
        _touch(model, state, giver)
        _touch(model, state, taker)
    if changes > model.max_changes:
        return math.inf
    tally.work += length * _TRANSFER_WORK
    rise, overrun, least_unevenness = _CHANGE_MIN * (changes - tally.changes), 0.0, 0.0
    for slot in range(tally.touched):
        _try_week(model, state, slot, length)
        nurse = state.touched[slot]
        old, new = state.weeks[nurse], state.trial[slot]
        rise += new.travel_min - old.travel_min
        overrun += _overrun_min(model, new, nurse) - _overrun_min(model, old, nurse)
        least_unevenness += state.slopes[nurse] * (_share(model, new, nurse) - state.shares[nurse])
    rise += tally.overrun_price * overrun + tally.left_over_price * left_over
    if rise + least_unevenness >= cutoff:  # unevenness is convex, so never below its tangent
        return math.inf
    return rise + _rise_in_unevenness(model, state)


@inner
def _side(gap: float, free: float) -> int:
    return int(gap > free) - int(gap < -free)


@subroutine
def _set_share(model: Model, state: State, nurse: int, new: float) -> None:
    old, free = state.shares[nurse], state.tally[0].free_gap
    for peer in range(model.nobody):
        theirs = state.shares[peer]
        turn = _side(new - theirs, free) - _side(old - theirs, free)
        if turn:
            state.slopes[nurse] += turn * model.gap_weights[nurse, peer]
            state.slopes[peer] -= turn * model.gap_weights[nurse, peer]
    state.shares[nurse] = new
    state.tally[0].work += model.nobody


@subroutine
def _spread(model: Model, state: State, patient: int, nurse: int, sign: int) -> None:
    """Count a patient who comes or goes in the ways of the nurse's others, and they in theirs."""
    who, total = model.patients[patient], 0.0
    for place in range(state.size[nurse] if nurse != model.nobody else 0):
        member = state.members[nurse, place]
        way = way_min(model, who, model.patients[member])
        state.to_own_min[member] += sign * who.visits * way
        total += model.patients[member].visits * way
        state.tally[0].work += 1
    state.to_own_min[patient] = total


@inner
def _join(model: Model, state: State, patient: int, nurse: int) -> None:
    _spread(model, state, patient, nurse, 1)
    state.plan[patient], state.place[patient] = nurse, state.size[nurse]
    state.members[nurse, state.size[nurse]] = patient
    state.size[nurse] += 1
    state.tally[0].changes += _is_change(model, patient, nurse)


@inner
def _leave(model: Model, state: State, patient: int) -> None:
    nurse = state.plan[patient]
    state.size[nurse] -= 1
    last = state.members[nurse, state.size[nurse]]
    state.members[nurse, state.place[patient]], state.place[last] = last, state.place[patient]
    _spread(model, state, patient, nurse, -1)
    state.tally[0].changes -= _is_change(model, patient, nurse)


@subroutine
def make_move(model: Model, state: State, length: int) -> None:
    """Make the move whose cost was the last to be asked for."""
    for position in range(length):
        _leave(model, state, state.move[position, 0])
        _join(model, state, state.move[position, 0], state.move[position, 1])
    for slot in range(state.tally[0].touched):
        nurse = state.touched[slot]
        state.weeks[nurse] = state.trial[slot]
        _set_share(model, state, nurse, _share(model, state.weeks[nurse], nurse))


@subroutine
def set_free_gap(model: Model, state: State, free: float) -> None:
    """Change the gap that costs nothing, and with it the slopes."""
    state.tally[0].free_gap = free
    for nurse in range(model.nobody):
        state.slopes[nurse] = 0
        for peer in range(model.nobody):
            side = _side(state.shares[nurse] - state.shares[peer], free)
            state.slopes[nurse] += side * model.gap_weights[nurse, peer]


@kernel
def recount(model: Model, state: State, free_gap: float) -> None:
    """Work out all of the state from its plan. This counts as no work."""
    tally = state.tally[0]
    work, tally.changes = tally.work, 0
    for nurse in range(model.nobody + 1):
        state.size[nurse] = 0
    for patient in range(len(state.plan)):
        _join(model, state, patient, state.plan[patient])
    for nurse in range(model.nobody):
        week = state.weeks[nurse]
        week.care_min = week.visits = week.from_base_min = week.between_min = 0.0
        for place in range(state.size[nurse]):
            patient = state.members[nurse, place]
            _add_patient(model, week, nurse, patient, 1)
            week.between_min += model.patients[patient].visits * state.to_own_min[patient]
        _finish(model, week, nurse)
        state.shares[nurse] = _share(model, week, nurse)
    set_free_gap(model, state, free_gap)
    tally.work = work
