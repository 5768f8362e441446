"""The value of a move, and the bookkeeping of making one.

A move is a list of transfers, each of one patient to a new nurse, among at most three nurses.
Work is counted in moves tried; the other steps add about what they cost in that measure.
"""

from __future__ import annotations

import math

from ...shared.arrays import Floats, Ints
from ...shared.compiled import inner, kernel, subroutine
from ..problem import FULL_TIME, NOBODY
from .state import CASES, TRAVEL, VISITS, TabuModel, TabuState

BETTER = 1 - 1e-12  # an improvement is below the old value times this; a smaller gain is rounding


@inner
def fair_share(model: TabuModel, state: TabuState, nurse: int, column: int, totals: int) -> float:
    """A nurse's part of her type's total of one load.

    `totals` is the first row of `state.total` to use.
    """
    kind = model.type[nurse]
    return state.total[totals + kind, column] * model.share[nurse] / model.type_shares[kind]


@inner
def _cost(model: TabuModel, state: TabuState, nurse: int, row: int, totals: int) -> float:
    """A nurse's terms of the objective, with her loads taken from `row`."""
    visits = max(state.load[row, VISITS] - fair_share(model, state, nurse, VISITS, totals), 0.0)
    travel = max(state.load[row, TRAVEL] - fair_share(model, state, nurse, TRAVEL, totals), 0.0)
    cases = 0.0
    for category in range((state.load.shape[1] - CASES) >> 1):
        column = CASES + 2 * category
        count = state.load[row, column]
        if count > 0:
            excess = count - math.ceil(fair_share(model, state, nurse, column, totals))
            if excess > 0:
                heaviness = model.heaviness[category, model.type[nurse]]
                cases += excess * state.load[row, column + 1] / count * heaviness
    return (
        model.visit_weight * visits * visits
        + model.case_weight * cases * cases
        + model.travel_weight * travel * travel / len(model.type)
    )


@inner
def _mean_travel_cost(model: TabuModel, state: TabuState, totals: int) -> float:
    """The term of the objective for each type's travel load a full-time nurse."""
    cost = 0.0
    for kind in range(len(model.type_shares)):
        mean = state.total[totals + kind, TRAVEL] * FULL_TIME / model.type_shares[kind]
        cost += mean * mean
    return model.travel_weight * cost


@inner
def _add(model: TabuModel, loads: Floats, row: int, patient: int, nurse: int, sign: float) -> None:
    """Add to a row what the patient weighs with that nurse, or with a `sign` of -1 remove it."""
    who = model.patients[patient]
    visits = sign * who.visits
    loads[row, VISITS] += visits * model.heaviness[who.category, model.type[nurse]]
    loads[row, TRAVEL] += visits * model.visit_travel[who.unit, nurse]
    if loads.shape[1] > CASES:
        loads[row, CASES + 2 * who.category] += sign
        loads[row, CASES + 2 * who.category + 1] += visits


@inner
def _changes(model: TabuModel, patient: int, nurse: int) -> int:
    """1 if giving the patient to that nurse spends one of the changes, and else 0."""
    held = model.patients[patient].held
    return 1 if held != NOBODY and held != nurse else 0


@inner
def is_allowed(model: TabuModel, patient: int, nurse: int) -> bool:
    """Whether the nurse may have the patient."""
    return model.allowed[model.patients[patient].group, nurse]


@inner
def set_transfer(state: TabuState, position: int, patient: int, nurse: int) -> None:
    """Write one transfer of a move, without making it."""
    state.move[position, 0], state.move[position, 1] = patient, nurse


@inner
def _try_move(model: TabuModel, state: TabuState, length: int) -> tuple[int, int]:
    """Make the proposed move in the trial rows of the loads and the totals.

    Gives how many nurses it touches, and how many patients would then have left their nurse.
    """
    nurses, types, columns = len(model.type), len(model.type_shares), state.load.shape[1]
    for kind in range(types):
        for column in range(columns):
            state.total[types + kind, column] = state.total[kind, column]
    touched, changes = 0, state.tally[0].changes
    for step in range(length):
        patient = state.move[step, 0]
        for side in range(2):
            nurse, sign = (state.move[step, 1], 1) if side else (state.plan[patient], -1)
            slot = 0
            while slot < touched and state.touched[slot] != nurse:
                slot += 1
            if slot == touched:
                state.touched[slot] = nurse
                touched += 1
                for column in range(columns):
                    state.load[nurses + slot, column] = state.load[nurse, column]
            _add(model, state.load, nurses + slot, patient, nurse, sign)
            _add(model, state.total, types + model.type[nurse], patient, nurse, sign)
            changes += sign * _changes(model, patient, nurse)
    return touched, changes


@inner
def _untouched_bound(model: TabuModel, state: TabuState, touched: int) -> float:
    """A lower bound on the cost, after the move under trial, of the nurses that it leaves alone.

    Their visit and travel overloads are convex in their type's totals, so the tangent bounds them.
    That does not hold once a type's number of patients in a category changes.
    """
    nurses, types = len(model.type), len(model.type_shares)
    bound = state.tally[0].value - _mean_travel_cost(model, state, 0)
    for slot in range(touched):
        nurse = state.touched[slot]
        kind = model.type[nurse]
        bound -= state.cost[nurse]
        for column in range(CASES):
            growth = state.total[types + kind, column] - state.total[kind, column]
            bound += state.slope[nurse, column] * growth
    convex = True
    for kind in range(types):
        for column in range(CASES):
            growth = state.total[types + kind, column] - state.total[kind, column]
            bound -= state.slope[nurses + kind, column] * growth
        for column in range(CASES, state.load.shape[1], 2):
            convex &= state.total[types + kind, column] == state.total[kind, column]
    return max(bound, 0.0) if convex else 0.0


@inner
def evaluate_move(model: TabuModel, state: TabuState, length: int, cutoff: float) -> float:
    """The objective after the proposed move, or infinity if it is surely above `cutoff`.

    A move shifts the means, and so every nurse's overload. A bound on those of the nurses that it
    does not touch rules out most moves without visiting them.
    """
    tally, nurses, types = state.tally[0], len(model.type), len(model.type_shares)
    tally.work += 1
    touched, changes = _try_move(model, state, length)
    if changes > model.max_changes:
        return math.inf
    value = _mean_travel_cost(model, state, types)
    for slot in range(touched):
        value += _cost(model, state, state.touched[slot], nurses + slot, types)
    if value + _untouched_bound(model, state, touched) > cutoff:
        return math.inf
    tally.work += nurses >> 3
    first, second, last = state.touched[0], state.touched[1], state.touched[touched - 1]
    for nurse in range(nurses):
        if nurse != first and nurse != second and nurse != last:
            value += _cost(model, state, nurse, nurse, types)
    return value


@inner
def _assign(model: TabuModel, state: TabuState, patient: int, nurse: int) -> None:
    state.plan[patient], state.place[patient] = nurse, state.size[nurse]
    state.members[nurse, state.size[nurse]] = patient
    state.size[nurse] += 1
    state.tally[0].changes += _changes(model, patient, nurse)


@subroutine
def _recount(model: TabuModel, state: TabuState, nurse: int) -> None:
    """Add up a nurse's loads from scratch.

    Travel loads differ by so many powers of ten that running sums would drift.
    """
    for column in range(state.load.shape[1]):
        state.load[nurse, column] = model.fixed[nurse, column]
    for place in range(state.size[nurse]):
        _add(model, state.load, nurse, state.members[nurse, place], nurse, 1)


@subroutine
def _update_objective(model: TabuModel, state: TabuState) -> None:
    """Work out the totals, costs, slopes and objective from the nurses' loads."""
    nurses = len(model.type)
    for kind in range(len(model.type_shares)):
        state.slope[nurses + kind, VISITS] = state.slope[nurses + kind, TRAVEL] = 0
        for column in range(state.load.shape[1]):
            state.total[kind, column] = 0
    for nurse in range(nurses):
        for column in range(state.load.shape[1]):
            state.total[model.type[nurse], column] += state.load[nurse, column]
    value = _mean_travel_cost(model, state, 0)
    for nurse in range(nurses):
        kind = model.type[nurse]
        state.cost[nurse] = _cost(model, state, nurse, nurse, 0)
        value += state.cost[nurse]
        for column in range(CASES):
            weight = model.visit_weight if column == VISITS else model.travel_weight / nurses
            over = max(state.load[nurse, column] - fair_share(model, state, nurse, column, 0), 0.0)
            state.slope[nurse, column] = (
                2 * weight * over * model.share[nurse] / model.type_shares[kind]
            )
            state.slope[nurses + kind, column] += state.slope[nurse, column]
    state.tally[0].value = value


@subroutine
def make_move(model: TabuModel, state: TabuState, first: int, length: int) -> bool:
    """Make the move that starts at row `first`. Tells whether it gave the best plan so far."""
    tally = state.tally[0]
    for step in range(first, first + length):
        patient, nurse = state.move[step, 0], state.move[step, 1]
        old = state.plan[patient]
        state.size[old] -= 1
        last = state.members[old, state.size[old]]
        state.members[old, state.place[patient]], state.place[last] = last, state.place[patient]
        tally.changes -= _changes(model, patient, old)
        _assign(model, state, patient, nurse)
        _recount(model, state, old)
        _recount(model, state, nurse)
        state.unsettled[old] = state.unsettled[nurse] = True
    _update_objective(model, state)
    tally.work += 3 * length + (len(model.type) >> 2)
    if tally.value >= tally.best * BETTER:
        return False
    tally.best = tally.value
    for patient in range(len(state.plan)):
        state.best[patient] = state.plan[patient]
    return True


@kernel
def restore_best(model: TabuModel, state: TabuState) -> None:
    """Go back to the best plan."""
    tally = state.tally[0]
    tally.changes = 0
    for nurse in range(len(model.type)):
        state.size[nurse] = 0
    for patient in range(len(state.plan)):
        _assign(model, state, patient, state.best[patient])
    for nurse in range(len(model.type)):
        _recount(model, state, nurse)
    _update_objective(model, state)
    tally.best = tally.value
    tally.work += 100 + (len(state.plan) >> 3)


@kernel
def next_best(
    model: TabuModel, state: TabuState, patients: Ints, nurses: Ints, values: Floats
) -> None:
    """For each of those patients, fill in the best other nurse and the objective with her."""
    for patient in patients:
        group = model.patients[patient].group
        for rank in range(model.choices[group]):
            nurse = model.nearest[group, rank]
            if nurse != state.plan[patient]:
                set_transfer(state, 0, patient, nurse)
                value = evaluate_move(model, state, 1, values[patient])
                if value < values[patient]:
                    nurses[patient], values[patient] = nurse, value
