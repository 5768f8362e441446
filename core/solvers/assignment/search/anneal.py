"""Simulated annealing, which gives each loop of the tabu search a better start."""

from __future__ import annotations

import math

from ...shared.compiled import kernel
from ...shared.random_generator import random_int, random_uniform
from .moves import (
    AWAY,
    FLIP,
    SWAP,
    THREE_SWAP,
    draw_member,
    draw_move,
    draw_nurse,
    draw_partner,
    fits_rule,
)
from .objective import evaluate_move, make_move, set_transfer
from .state import TabuModel, TabuState

# Each move is chosen by a roll from 0 to 15. These are the first roll of each kind; 0 is a
# three-swap. In a chain, the nurse who takes a patient passes another on.
_TWO_FOR_ONE_FROM, _SWAP_FROM, _FLIP_FROM, _CHAIN_FROM, _ROLLS = 1, 4, 9, 14, 16
# The few patients who are away decide the travel load, so half of the moves look for one.
_DRAWS_FOR_AWAY = 12


@kernel
def anneal(model: TabuModel, state: TabuState, temperature: float, until_work: int) -> None:
    """Try random moves at one temperature, and accept them by the Metropolis rule."""
    tally, count = state.tally[0], len(state.plan)
    while tally.work < until_work and not state.halt[0]:
        patient = random_int(state.random_state, count)
        roll = random_int(state.random_state, _ROLLS)
        for _ in range(_DRAWS_FOR_AWAY * random_int(state.random_state, 2)):
            if fits_rule(model, state, AWAY, patient):
                break
            patient = random_int(state.random_state, count)
        move = THREE_SWAP if roll == 0 else SWAP if roll < _FLIP_FROM else FLIP
        length = draw_move(model, state, move, patient, False)
        if length == 0:
            continue
        giver, taker = state.plan[patient], state.move[0, 1]
        if _TWO_FOR_ONE_FROM <= roll < _SWAP_FROM:
            other = draw_partner(model, state, taker, giver)
            if other >= 0 and other != state.move[1, 0]:
                set_transfer(state, 2, other, giver)
                length = 3
        elif roll >= _CHAIN_FROM and state.size[taker]:
            other = draw_member(state, taker)
            third = draw_nurse(model, state, other)
            if third != taker:
                set_transfer(state, 1, other, third)
                length = 2
        cutoff = tally.value - temperature * math.log(random_uniform(state.random_state))
        if evaluate_move(model, state, length, cutoff) < cutoff:
            make_move(model, state, 0, length)
