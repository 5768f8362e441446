"""The paper's eight rules for choosing a patient, and the parts of its five moves."""

from __future__ import annotations

import math

from ...shared.compiled import inner, subroutine
from ...shared.random_generator import random_int
from .objective import fair_share, may, propose
from .state import CASES, KNAPSACK_ITEMS, KNAPSACK_TICKS, TRAVEL, VISITS, Model, State

ANY, VISITS_OVER, CASES_OVER, AWAY, FAR, TRAVEL_OVER, ANY_OVER, HEAVY = RULES = range(8)
FLIP, SWAP, THREE_SWAP, MULTI_SWAP, THREE_MULTI_SWAP, EVERY_MOVE = MOVES = range(6)
NEAR = 8  # nurses
_ONE_STEP = math.e * (1 + 1e-9)


@inner
def fits(m: Model, s: State, rule: int, patient: int) -> bool:
    who, nurse = m.patients[patient], s.plan[patient]
    factor = m.factor[who.unit, nurse]
    if rule == ANY or (rule == HEAVY and who.heavy) or (rule == FAR and factor > _ONE_STEP):
        return True
    if factor > 1 and (rule == AWAY or rule == ANY_OVER):  # noqa: SIM109
        return True
    if rule == TRAVEL_OVER:
        return factor > 1 and s.load[nurse, TRAVEL] > fair_share(m, s, nurse, TRAVEL, 0)
    column, either = CASES + 2 * who.category, rule == ANY_OVER
    if (either or rule == VISITS_OVER) and (
        s.load[nurse, VISITS] > fair_share(m, s, nurse, VISITS, 0)
    ):
        return True
    return (
        (either or rule == CASES_OVER)
        and column < s.load.shape[1]
        and s.load[nurse, column] > math.ceil(fair_share(m, s, nurse, column, 0))
    )


@inner
def some_nurse(m: Model, s: State, patient: int) -> int:
    """One who may have the patient: usually one of the nearest, now and then any."""
    group = m.patients[patient].group
    count = m.choices[group]
    if random_int(s.random_state, 8):
        count = min(count, 2 + random_int(s.random_state, 2 * NEAR - 2))
    return m.nearest[group, random_int(s.random_state, count)]


@inner
def some_patient(m: Model, s: State, giver: int, taker: int) -> int:
    """Of a few of the giver's patients, the one who best suits the taker; or -1."""
    chosen, least = -1, math.inf
    if s.size[giver]:
        for _ in range(1 + random_int(s.random_state, 8)):
            patient = s.members[giver, random_int(s.random_state, s.size[giver])]
            unit = m.patients[patient].unit
            further = m.factor[unit, taker] - m.factor[unit, giver]
            if further < least and may(m, patient, taker):
                chosen, least = patient, further
    return chosen


@inner
def _travel_saved(m: Model, patient: int, giver: int, taker: int) -> float:
    who = m.patients[patient]
    return who.visits * (m.factor[who.unit, giver] - m.factor[who.unit, taker])


@subroutine
def add_knapsack(
    m: Model, s: State, length: int, giver: int, taker: int, only_savings: bool
) -> int:
    """Extend the move by the giver's patients who save most travel with the taker, and who
    together weigh no more than the move's first patient. Gives the new length.

    Unless `only_savings`, profits are raised until all are positive, so the knapsack fills.
    """
    size, first = s.size[giver], m.patients[s.move[0, 0]]
    kind = m.type[s.plan[s.move[0, 0]]]
    room = first.visits * m.heaviness[first.category, kind]
    if size == 0 or room == 0:
        return length
    per_load = min(4.0 if room >= 0.75 else math.inf, KNAPSACK_TICKS / room)
    capacity = min(int(room * per_load + 1e-9), KNAPSACK_TICKS)
    items, offset, floor = min(size, KNAPSACK_ITEMS), random_int(s.random_state, size), 0.0
    if not only_savings:
        floor = math.inf
        for place in range(size):
            if may(m, s.members[giver, place], taker):
                floor = min(floor, _travel_saved(m, s.members[giver, place], giver, taker) - 1)
    for used in range(capacity + 1):
        s.profit[used], s.packed[used] = 0, 0
    for item in range(items):
        patient = s.members[giver, (offset + item) % size]
        who = m.patients[patient]
        load = who.visits * m.heaviness[who.category, kind]
        profit = _travel_saved(m, patient, giver, taker) - floor
        if profit > 0 and load <= room and may(m, patient, taker):
            weight = max(math.ceil(load * per_load - 1e-9), 0)
            for used in range(capacity, weight - 1, -1):
                if s.profit[used - weight] + profit > s.profit[used]:
                    s.profit[used] = s.profit[used - weight] + profit
                    s.packed[used] = s.packed[used - weight] | (1 << item)
    s.tally[0].work += items * (capacity + 16) >> 7
    for item in range(items):
        if s.packed[capacity] >> item & 1:
            propose(s, length, s.members[giver, (offset + item) % size], taker)
            length += 1
    return length


@inner
def draw_move(m: Model, s: State, move: int, patient: int, only_savings: bool) -> int:
    """Propose a random move of one kind for the patient. Gives its length, or 0 for none."""
    first, second = s.plan[patient], some_nurse(m, s, patient)
    s.tally[0].work += 1
    if second == first:
        return 0
    propose(s, 0, patient, second)
    if move == FLIP:
        return 1
    if move == MULTI_SWAP:
        return add_knapsack(m, s, 1, second, first, only_savings)
    third = first
    if move != SWAP:
        if s.size[second] == 0:
            return 0
        third = some_nurse(m, s, s.members[second, random_int(s.random_state, s.size[second])])
        if third == first or third == second:  # noqa: SIM109
            return 0
    if move == THREE_MULTI_SWAP:
        length = add_knapsack(m, s, 1, second, third, only_savings)
        return add_knapsack(m, s, length, third, first, only_savings)
    other = some_patient(m, s, second, third)
    if other < 0:
        return 0
    propose(s, 1, other, third)
    if move == SWAP:
        return 2
    other = some_patient(m, s, third, first)
    if other < 0:
        return 0
    propose(s, 2, other, first)
    return 3
