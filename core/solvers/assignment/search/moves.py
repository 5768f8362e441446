"""The paper's eight rules for choosing a patient, and the parts of its five moves."""

from __future__ import annotations

import math

from ...shared.compiled import inner, subroutine
from ...shared.random_generator import random_int
from .objective import fair_share, is_allowed, set_transfer
from .state import CASES, KNAPSACK_ITEMS, KNAPSACK_TICKS, TRAVEL, VISITS, TabuModel, TabuState

# The patients that a rule picks from:
#   ANY                       all
#   VISITS_OVER, CASES_OVER   those of a nurse with too many visits, or too many of their category
#   AWAY, FAR                 those outside their nurse's own units, or over a step from them
#   TRAVEL_OVER               those AWAY whose nurse travels too much
#   ANY_OVER                  those of VISITS_OVER, CASES_OVER or AWAY
#   HEAVY                     those with more visits than the mean of their category
ANY, VISITS_OVER, CASES_OVER, AWAY, FAR, TRAVEL_OVER, ANY_OVER, HEAVY = RULES = range(8)

# A flip gives a patient to another nurse. In a swap one comes back, and in a multi-swap several.
# The THREE_ moves go round three nurses. EVERY_MOVE stands for any of the five, drawn at random.
FLIP, SWAP, THREE_SWAP, MULTI_SWAP, THREE_MULTI_SWAP, EVERY_MOVE = MOVES = range(6)

NEAR = 8  # a patient's nearest nurses, with whom most moves are tried
_ANY_NURSE_ODDS = 8  # one draw in this many is from all nurses, however far
_MOST_SAMPLED = 8  # patients compared, to find one to send back
_ONE_STEP = math.e * (1 + 1e-9)  # the travel load of a visit one step away
# The knapsack counts loads in quarters, which is exact for whole visits of the paper's heaviness.
_TICKS_A_LOAD, _LIGHTEST_VISIT = 4.0, 0.75


@inner
def fits_rule(model: TabuModel, state: TabuState, rule: int, patient: int) -> bool:
    """Whether the patient is among those that the rule picks from."""
    who, nurse = model.patients[patient], state.plan[patient]
    travel = model.visit_travel[who.unit, nurse]
    if rule == ANY or (rule == HEAVY and who.heavy) or (rule == FAR and travel > _ONE_STEP):
        return True
    if travel > 1 and (rule == AWAY or rule == ANY_OVER):  # noqa: SIM109
        return True
    if rule == TRAVEL_OVER:
        return travel > 1 and state.load[nurse, TRAVEL] > fair_share(model, state, nurse, TRAVEL, 0)
    column, either = CASES + 2 * who.category, rule == ANY_OVER
    if (either or rule == VISITS_OVER) and (
        state.load[nurse, VISITS] > fair_share(model, state, nurse, VISITS, 0)
    ):
        return True
    return (
        (either or rule == CASES_OVER)
        and column < state.load.shape[1]
        and state.load[nurse, column] > math.ceil(fair_share(model, state, nurse, column, 0))
    )


@inner
def draw_nurse(model: TabuModel, state: TabuState, patient: int) -> int:
    """A nurse who may have the patient: usually one of the nearest, now and then any."""
    group = model.patients[patient].group
    count = model.choices[group]
    if random_int(state.random_state, _ANY_NURSE_ODDS):
        count = min(count, 2 + random_int(state.random_state, 2 * NEAR - 2))
    return model.nearest[group, random_int(state.random_state, count)]


@inner
def draw_member(state: TabuState, nurse: int) -> int:
    """One of the nurse's patients, at random. She must have some."""
    return state.members[nurse, random_int(state.random_state, state.size[nurse])]


@inner
def draw_partner(model: TabuModel, state: TabuState, giver: int, taker: int) -> int:
    """Of a few of the giver's patients, the one who best suits the taker; or -1."""
    chosen, least = -1, math.inf
    if state.size[giver]:
        for _ in range(1 + random_int(state.random_state, _MOST_SAMPLED)):
            patient = draw_member(state, giver)
            unit = model.patients[patient].unit
            further = model.visit_travel[unit, taker] - model.visit_travel[unit, giver]
            if further < least and is_allowed(model, patient, taker):
                chosen, least = patient, further
    return chosen


@inner
def _travel_saved(model: TabuModel, patient: int, giver: int, taker: int) -> float:
    who = model.patients[patient]
    return who.visits * (model.visit_travel[who.unit, giver] - model.visit_travel[who.unit, taker])


@subroutine
def add_knapsack(
    model: TabuModel, state: TabuState, length: int, giver: int, taker: int, only_savings: bool
) -> int:
    """Extend the move by a knapsack of the giver's patients, and give its new length.

    They save most travel with the taker, and together weigh no more than the move's first patient.
    Unless `only_savings`, profits are raised until all are positive, so the knapsack fills.
    """
    size, first = state.size[giver], model.patients[state.move[0, 0]]
    kind = model.type[state.plan[state.move[0, 0]]]
    room = first.visits * model.heaviness[first.category, kind]
    if size == 0 or room == 0:
        return length
    per_load = min(_TICKS_A_LOAD if room >= _LIGHTEST_VISIT else math.inf, KNAPSACK_TICKS / room)
    capacity = min(int(room * per_load + 1e-9), KNAPSACK_TICKS)
    items, offset, floor = min(size, KNAPSACK_ITEMS), random_int(state.random_state, size), 0.0
    if not only_savings:
        floor = math.inf
        for place in range(size):
            patient = state.members[giver, place]
            if is_allowed(model, patient, taker):
                floor = min(floor, _travel_saved(model, patient, giver, taker) - 1)
    for used in range(capacity + 1):
        state.profit[used], state.packed[used] = 0, 0
    for item in range(items):
        patient = state.members[giver, (offset + item) % size]
        who = model.patients[patient]
        load = who.visits * model.heaviness[who.category, kind]
        profit = _travel_saved(model, patient, giver, taker) - floor
        if profit > 0 and load <= room and is_allowed(model, patient, taker):
            weight = max(math.ceil(load * per_load - 1e-9), 0)
            for used in range(capacity, weight - 1, -1):
                if state.profit[used - weight] + profit > state.profit[used]:
                    state.profit[used] = state.profit[used - weight] + profit
                    state.packed[used] = state.packed[used - weight] | (1 << item)
    state.tally[0].work += items * (capacity + 16) >> 7
    for item in range(items):
        if state.packed[capacity] >> item & 1:
            set_transfer(state, length, state.members[giver, (offset + item) % size], taker)
            length += 1
    return length


@inner
def draw_move(
    model: TabuModel, state: TabuState, move: int, patient: int, only_savings: bool
) -> int:
    """Propose a random move of one kind for the patient. Gives its length, or 0 for none."""
    first, second = state.plan[patient], draw_nurse(model, state, patient)
    state.tally[0].work += 1
    if second == first:
        return 0
    set_transfer(state, 0, patient, second)
    if move == FLIP:
        return 1
    if move == MULTI_SWAP:
        return add_knapsack(model, state, 1, second, first, only_savings)
    third = first
    if move != SWAP:
        if state.size[second] == 0:
            return 0
        third = draw_nurse(model, state, draw_member(state, second))
        if third == first or third == second:  # noqa: SIM109
            return 0
    if move == THREE_MULTI_SWAP:
        length = add_knapsack(model, state, 1, second, third, only_savings)
        return add_knapsack(model, state, length, third, first, only_savings)
    other = draw_partner(model, state, second, third)
    if other < 0:
        return 0
    set_transfer(state, 1, other, third)
    if move == SWAP:
        return 2
    other = draw_partner(model, state, third, first)
    if other < 0:
        return 0
    set_transfer(state, 2, other, first)
    return 3
