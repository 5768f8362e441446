"""Simulated annealing, which gives each loop of the tabu search a better start."""

from __future__ import annotations

import math

from ...shared.compiled import kernel
from ...shared.random_generator import random_int, random_uniform
from .moves import AWAY, FLIP, SWAP, THREE_SWAP, draw_move, fits, some_nurse, some_patient
from .objective import make_move, propose, value_after
from .state import Model, State


@kernel
def anneal(m: Model, s: State, temperature: float, until_work: int) -> None:
    tally, count = s.tally[0], len(s.plan)
    while tally.work < until_work:
        patient, roll = random_int(s.random_state, count), random_int(s.random_state, 16)
        for _ in range(
            12 * random_int(s.random_state, 2)
        ):  # the few who are away decide the travel load
            if fits(m, s, AWAY, patient):
                break
            patient = random_int(s.random_state, count)
        move = THREE_SWAP if roll == 0 else SWAP if roll < 9 else FLIP
        length = draw_move(m, s, move, patient, False)
        if length == 0:
            continue
        giver, taker = s.plan[patient], s.move[0, 1]
        if 0 < roll < 4:  # two patients come back for one
            other = some_patient(m, s, taker, giver)
            if other >= 0 and other != s.move[1, 0]:
                propose(s, 2, other, giver)
                length = 3
        elif roll > 13 and s.size[taker]:  # the taker passes a patient on
            other = s.members[taker, random_int(s.random_state, s.size[taker])]
            third = some_nurse(m, s, other)
            if third != taker:
                propose(s, 1, other, third)
                length = 2
        cutoff = tally.value - temperature * math.log(random_uniform(s.random_state))
        if value_after(m, s, length, cutoff) < cutoff:
            make_move(m, s, 0, length)
