"""The steps of the paper's figure 3: exploring a neighbourhood, and intensifying."""

from __future__ import annotations

import math

from ...shared.compiled import inner, kernel
from ...shared.random_generator import random_int
from .moves import EVERY_MOVE, MULTI_SWAP, NEAR, draw_move, fits_rule
from .objective import BETTER, evaluate_move, is_allowed, make_move, set_transfer
from .state import TabuModel, TabuState

_SAMPLE = 96  # moves compared in one iteration; the paper compares the whole neighbourhood
_DRAWS_A_PATIENT = 4  # at most, in one iteration, for each who fits the rule
_MOST_MISSES = 4  # times the draws that it takes on average to find a patient who fits the rule
_MOST_PARTNERS = 256  # of one nurse's patients, to try a swap with


@inner
def _is_tabu(state: TabuState, length: int) -> bool:
    """Whether the proposed move is tabu. It is free as soon as one of its transfers is."""
    free = False
    for step in range(length):
        free |= state.tabu[state.move[step, 0], state.move[step, 1]] <= state.tally[0].iteration
    return not free


@inner
def _forbid_return(
    model: TabuModel, state: TabuState, patient: int, taker: int, until: int
) -> None:
    """Make it tabu for the patient, or an equivalent one of the taker's, to go to the giver."""
    who, giver = model.patients[patient], state.plan[patient]
    state.tabu[patient, giver] = until
    for place in range(state.size[taker]):
        other = model.patients[state.members[taker, place]]
        if other.category == who.category and other.visits == who.visits:
            state.tabu[state.members[taker, place], giver] = until


@inner
def _choose_move(
    model: TabuModel, state: TabuState, rule: int, fitting: int, move: int, diversify: bool
) -> None:
    """Keep the best of a sample of moves as the chosen one. `fitting` patients fit the rule."""
    tally, count, chosen = state.tally[0], len(state.plan), len(state.move) // 2
    tally.chosen_value, tally.chosen_length = math.inf, 0
    most_misses = _MOST_MISSES * count // fitting
    for _ in range(min(_SAMPLE, _DRAWS_A_PATIENT * fitting)):
        patient, misses = random_int(state.random_state, count), 0
        while misses < most_misses and not fits_rule(model, state, rule, patient):
            patient, misses = random_int(state.random_state, count), misses + 1
        tally.work += misses >> 3
        kind = random_int(state.random_state, EVERY_MOVE) if move == EVERY_MOVE else move
        if diversify:
            kind = MULTI_SWAP + random_int(state.random_state, 2)
        if not fits_rule(model, state, rule, patient):
            continue
        length = draw_move(model, state, kind, patient, diversify)
        if length == 0:
            continue
        cutoff = tally.chosen_value
        if _is_tabu(state, length):  # the aspiration criterion: it must beat the best plan
            cutoff = min(cutoff, tally.best * BETTER)
        value = evaluate_move(model, state, length, cutoff)
        if value < cutoff:
            tally.chosen_value, tally.chosen_length = value, length
            for step in range(length):
                set_transfer(state, chosen + step, state.move[step, 0], state.move[step, 1])


@kernel
def explore(
    model: TabuModel, state: TabuState, rule: int, move: int, diversify: bool, until_work: int
) -> None:
    """Make the best move that is not tabu, until the best plan has long not improved.

    To `diversify` is to make a fixed number of multi-swaps that look only at travel.
    """
    tally, chosen = state.tally[0], len(state.move) // 2
    fitting = 0
    for patient in range(len(state.plan)):
        fitting += fits_rule(model, state, rule, patient)
    tenure = int(2 * math.sqrt(fitting * (len(model.type) - 1)))
    patience, idle = tenure // 2 if diversify else tenure, 0
    while idle < patience and tally.work < until_work and not state.halt[0]:
        tally.iteration += 1
        _choose_move(model, state, rule, fitting, move, diversify)
        length, until = tally.chosen_length, tally.iteration + tenure
        for step in range(chosen, chosen + length):
            _forbid_return(model, state, state.move[step, 0], state.move[step, 1], until)
        improved = length > 0 and make_move(model, state, chosen, length)
        idle = 0 if improved and not diversify else idle + 1


@kernel
def intensify(model: TabuModel, state: TabuState, until_work: int) -> bool:
    """Make the flips, and the swaps with near nurses, that lower the objective.

    Only nurses whose patients changed are looked at. Tells whether none is left.
    """
    tally, settled = state.tally[0], False
    while not settled:
        settled = True
        for giver in range(len(model.type)):
            if not state.unsettled[giver]:
                continue
            if tally.work >= until_work:
                return False
            state.unsettled[giver] = settled = False
            place = 0
            while place < state.size[giver] and not state.halt[0]:
                _improve(model, state, state.members[giver, place])
                place += 1
    return True


@inner
def _improve(model: TabuModel, state: TabuState, patient: int) -> None:
    """Make the patient's first flip or swap that lowers the objective, if there is one."""
    giver, group = state.plan[patient], model.patients[patient].group
    cutoff = state.tally[0].value * BETTER
    for rank in range(model.choices[group]):
        taker = model.nearest[group, rank]
        if taker == giver:
            continue
        set_transfer(state, 0, patient, taker)
        # Place -1 is the flip alone.
        for place in range(-1, min(state.size[taker], _MOST_PARTNERS) if rank < NEAR else 0):
            length = 1
            if place >= 0:
                if not is_allowed(model, state.members[taker, place], giver):
                    continue
                set_transfer(state, 1, state.members[taker, place], giver)
                length = 2
            if evaluate_move(model, state, length, cutoff) < cutoff:
                make_move(model, state, 0, length)
                return
