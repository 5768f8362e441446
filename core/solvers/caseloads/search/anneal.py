"""The kernels that choose moves: at random, or the best for one patient."""

from __future__ import annotations

import math

from ...shared.arrays import Floats, Ints
from ...shared.compiled import inner, kernel, subroutine
from ...shared.random_generator import random_int, random_uniform
from .moves import cost_of_move, make_move, may_have, set_free_gap, set_transfer, way_min
from .state import Model, State

# A move's kind is a roll from 0 to 15, and these are the first roll of each. Below them, one
# patient goes to another nurse. In a chain, the nurse who takes a patient passes another on.
_SWAP_FROM, _TWO_FOR_ONE_FROM, _CHAIN_FROM, _ROLLS = 6, 11, 13, 16
# A new nurse is that of a neighbour, but for so many draws of 64.
_NOBODY_BELOW, _HELD_BELOW, _ANY_BELOW, _NURSE_ROLLS = 1, 3, 8, 64
_MOST_SAMPLED = 6  # patients compared, to find one to send back
_NEARBY = 4  # neighbours whose nurses are compared, in a hurry
_DRAW_WORK = 8
_GAIN_MIN = 1e-9  # a smaller gain is rounding


@inner
def _draw_nurse(model: Model, state: State, patient: int) -> int:
    """A nurse whom the patient may have, which can be their own."""
    who, roll = model.patients[patient], random_int(state.random_state, _NURSE_ROLLS)
    if roll < _NOBODY_BELOW:
        return model.nobody
    if who.held >= 0 and (roll < _HELD_BELOW or (roll % 2 and state.plan[patient] != who.held)):
        return who.held
    if roll >= _ANY_BELOW or model.choice_counts[who.group] == 0:
        rank = random_int(state.random_state, model.neighbours.shape[1])
        nurse = state.plan[model.neighbours[patient, rank]]
        if nurse != model.nobody and may_have(model, patient, nurse):
            return nurse
        if roll % 2 or model.choice_counts[who.group] == 0:
            return state.plan[patient]
    return model.choices[who.group, random_int(state.random_state, model.choice_counts[who.group])]


@inner
def _draw_member(model: Model, state: State, nurse: int) -> int:
    """One of the nurse's patients who may move, or -1."""
    if model.max_changes == 0 and 2 * len(model.movable) < len(state.plan):  # few of hers may
        for _ in range(min(len(model.movable), 2 * model.nobody)):
            patient = model.movable[random_int(state.random_state, len(model.movable))]
            state.tally[0].work += 1
            if state.plan[patient] == nurse:
                return patient
    elif state.size[nurse]:
        patient = state.members[nurse, random_int(state.random_state, state.size[nurse])]
        if model.max_changes or model.patients[patient].held < 0:
            return patient
    return -1


@subroutine
def _draw_partner(model: Model, state: State, patient: int, taker: int) -> int:
    """Of a few of the taker's patients, the nearest to those whom `patient` leaves, or -1."""
    giver, chosen, least = state.plan[patient], -1, math.inf
    anchor = state.members[giver, random_int(state.random_state, state.size[giver])]
    for _ in range(1 + random_int(state.random_state, _MOST_SAMPLED)):
        state.tally[0].work += _DRAW_WORK
        other = _draw_member(model, state, taker)
        if other < 0:
            break
        way = way_min(model, model.patients[anchor], model.patients[other])
        if way < least and may_have(model, other, giver):
            chosen, least = other, way
    return chosen


@inner
def _draw_move(model: Model, state: State) -> int:
    """Propose a random move. Gives its length, or 0 for none."""
    patient = model.movable[random_int(state.random_state, len(model.movable))]
    giver, taker = state.plan[patient], _draw_nurse(model, state, patient)
    if taker == giver:
        return 0
    set_transfer(state, 0, patient, taker)
    roll = random_int(state.random_state, _ROLLS)
    if roll < _SWAP_FROM:
        return 1
    if roll >= _CHAIN_FROM:
        other = _draw_member(model, state, taker)
        third = taker if other < 0 else _draw_nurse(model, state, other)
        if third == taker:
            return 1
        set_transfer(state, 1, other, third)
        return 2
    other = _draw_partner(model, state, patient, taker)
    if other < 0:
        return 1
    set_transfer(state, 1, other, giver)
    if roll >= _TWO_FOR_ONE_FROM:
        second = _draw_partner(model, state, patient, taker)
        if second >= 0 and second != other:
            set_transfer(state, 2, second, giver)
            return 3
    return 2


@kernel
def anneal(model: Model, state: State, temperature: float, free_gap: float, until: int) -> None:
    """Try random moves until that much work is done, and accept them by the Metropolis rule."""
    set_free_gap(model, state, free_gap)
    while state.tally[0].work < until:
        state.tally[0].work += _DRAW_WORK
        length = _draw_move(model, state)
        if length:
            cutoff = -temperature * math.log(random_uniform(state.random_state))
            if cost_of_move(model, state, length, cutoff) < cutoff:
                make_move(model, state, length)


@subroutine
def _best_other(model: Model, state: State, patient: int, cutoff: float) -> tuple[int, float]:
    """The nurse to whom the patient would best go, and the cost; -1 if none is below `cutoff`."""
    chosen = -1
    for nurse in range(model.nobody):
        if nurse != state.plan[patient] and may_have(model, patient, nurse):
            set_transfer(state, 0, patient, nurse)
            cost = cost_of_move(model, state, 1, cutoff)
            if cost < cutoff:
                chosen, cutoff = nurse, cost
    return chosen, cutoff


@subroutine
def _best_nearby(model: Model, state: State, patient: int) -> int:
    """Of the nurses of the nearest few who have one, the best to go to; -1 if none is a gain."""
    chosen, cutoff, last, seen = -1, -_GAIN_MIN, -1, 0
    for rank in range(model.neighbours.shape[1]):
        nurse = state.plan[model.neighbours[patient, rank]]
        if nurse in (model.nobody, state.plan[patient]) or not may_have(model, patient, nurse):
            continue
        if nurse != last and nurse != chosen:
            set_transfer(state, 0, patient, nurse)
            cost = cost_of_move(model, state, 1, cutoff)
            if cost < cutoff:
                chosen, cutoff = nurse, cost
        last, seen = nurse, seen + 1
        if seen >= _NEARBY and chosen >= 0:
            break
    return chosen


@kernel
def improve_each(model: Model, state: State, patients: Ints, hurried: bool) -> int:
    """Give each of the patients in turn their best nurse, or none. Gives how many moved.

    If `hurried`, a neighbour's nurse will do.
    """
    moved = 0
    for patient in patients:
        nurse = _best_nearby(model, state, patient) if hurried else -1
        if nurse < 0:
            nurse, _ = _best_other(model, state, patient, -_GAIN_MIN)
        taker = model.nobody if nurse < 0 else nurse
        set_transfer(state, 0, patient, taker)
        if taker != state.plan[patient] and cost_of_move(model, state, 1, 0.0) < -_GAIN_MIN:
            make_move(model, state, 1)
            moved += 1
    return moved


@kernel
def next_best(
    model: Model, state: State, patients: Ints, cutoff: float, nurses: Ints, rises: Floats
) -> None:
    """Fill in those patients' next-best nurse and the cost of going to her, if below `cutoff`."""
    for patient in patients:
        nurses[patient], rises[patient] = _best_other(model, state, patient, cutoff)
