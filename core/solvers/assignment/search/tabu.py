"""The steps of the paper's figure 3: exploring a neighbourhood, and intensifying."""

from __future__ import annotations

import math

from ...shared.compiled import inner, kernel
from ...shared.random_generator import random_int
from .moves import EVERY_MOVE, MULTI_SWAP, NEAR, draw_move, fits
from .objective import BETTER, make_move, may, propose, value_after
from .state import Model, State

_SAMPLE = 96  # moves compared in one iteration; the paper compares the whole neighbourhood


@inner
def _is_tabu(s: State, length: int) -> bool:
    """A move is free as soon as one of its transfers is."""
    free = False
    for step in range(length):
        free |= s.tabu[s.move[step, 0], s.move[step, 1]] <= s.tally[0].iteration
    return not free


@inner
def _forbid_return(m: Model, s: State, patient: int, taker: int, until: int) -> None:
    """Neither the patient nor an equivalent one of the taker's may go to the giver."""
    who, giver = m.patients[patient], s.plan[patient]
    s.tabu[patient, giver] = until
    for place in range(s.size[taker]):
        other = m.patients[s.members[taker, place]]
        if other.category == who.category and other.visits == who.visits:
            s.tabu[s.members[taker, place], giver] = until


@kernel
def explore(m: Model, s: State, rule: int, move: int, diversify: bool, until_work: int) -> None:
    """Make the best move that is not tabu, until the best plan has long not improved.

    To `diversify` is to make a fixed number of multi-swaps that look only at travel.
    """
    tally, count, chosen = s.tally[0], len(s.plan), len(s.move) // 2
    fitting = 0
    for patient in range(count):
        fitting += fits(m, s, rule, patient)
    tenure = int(2 * math.sqrt(fitting * (len(m.type) - 1)))
    patience, idle = tenure // 2 if diversify else tenure, 0
    while idle < patience and tally.work < until_work:
        tally.iteration += 1
        tally.chosen_value, tally.chosen_length = math.inf, 0
        for _ in range(min(_SAMPLE, 4 * fitting)):
            patient, misses = random_int(s.random_state, count), 0
            while misses < 4 * count // fitting and not fits(m, s, rule, patient):
                patient, misses = random_int(s.random_state, count), misses + 1
            tally.work += misses >> 3
            kind = random_int(s.random_state, EVERY_MOVE) if move == EVERY_MOVE else move
            if diversify:
                kind = MULTI_SWAP + random_int(s.random_state, 2)
            length = draw_move(m, s, kind, patient, diversify) if fits(m, s, rule, patient) else 0
            if length == 0:
                continue
            cutoff = tally.chosen_value
            if _is_tabu(s, length):
                cutoff = min(cutoff, tally.best * BETTER)
            value = value_after(m, s, length, cutoff)
            if value < cutoff:
                tally.chosen_value, tally.chosen_length = value, length
                for step in range(length):
                    propose(s, chosen + step, s.move[step, 0], s.move[step, 1])
        idle += 1
        for step in range(chosen, chosen + tally.chosen_length):
            _forbid_return(m, s, s.move[step, 0], s.move[step, 1], tally.iteration + tenure)
        if tally.chosen_length and make_move(m, s, chosen, tally.chosen_length) and not diversify:
            idle = 0


@kernel
def intensify(m: Model, s: State, until_work: int) -> bool:
    """Make the flips, and the swaps with near nurses, that lower the objective.

    Only nurses whose patients changed are looked at. Tells whether none is left.
    """
    tally, settled = s.tally[0], False
    while not settled:
        settled = True
        for giver in range(len(m.type)):
            if not s.unsettled[giver]:
                continue
            if tally.work >= until_work:
                return False
            s.unsettled[giver] = settled = False
            place = 0
            while place < s.size[giver]:
                _improve(m, s, s.members[giver, place])
                place += 1
    return True


@inner
def _improve(m: Model, s: State, patient: int) -> None:
    giver, group = s.plan[patient], m.patients[patient].group
    cutoff = s.tally[0].value * BETTER
    for rank in range(m.choices[group]):
        taker = m.nearest[group, rank]
        if taker == giver:
            continue
        propose(s, 0, patient, taker)
        for place in range(-1, min(s.size[taker], 256) if rank < NEAR else 0):
            length = 1
            if place >= 0:
                if not may(m, s.members[taker, place], giver):
                    continue
                propose(s, 1, s.members[taker, place], giver)
                length = 2
            if value_after(m, s, length, cutoff) < cutoff:
                make_move(m, s, 0, length)
                return
