"""The value of a move, and the bookkeeping of making one."""

from __future__ import annotations

import math

from ...shared.arrays import Floats, Ints
from ...shared.compiled import inner, kernel, subroutine
from ..problem import FULL_TIME, NOBODY
from .state import CASES, TRAVEL, VISITS, Model, State

BETTER = 1 - 1e-12  # a smaller gain is rounding


@inner
def fair_share(m: Model, s: State, nurse: int, column: int, totals: int) -> float:
    """`totals` is the first row of `s.total` to use."""
    kind = m.type[nurse]
    return s.total[totals + kind, column] * m.share[nurse] / m.staff[kind]


@inner
def _cost(m: Model, s: State, nurse: int, row: int, totals: int) -> float:
    visits = max(s.load[row, VISITS] - fair_share(m, s, nurse, VISITS, totals), 0.0)
    travel = max(s.load[row, TRAVEL] - fair_share(m, s, nurse, TRAVEL, totals), 0.0)
    cases = 0.0
    for category in range((s.load.shape[1] - CASES) >> 1):
        column = CASES + 2 * category
        count = s.load[row, column]
        if count > 0:
            excess = count - math.ceil(fair_share(m, s, nurse, column, totals))
            if excess > 0:
                heaviness = m.heaviness[category, m.type[nurse]]
                cases += excess * s.load[row, column + 1] / count * heaviness
    return (
        m.visit_weight * visits * visits
        + m.case_weight * cases * cases
        + m.travel_weight * travel * travel / len(m.type)
    )


@inner
def _mean_travel_cost(m: Model, s: State, totals: int) -> float:
    cost = 0.0
    for kind in range(len(m.staff)):
        mean = s.total[totals + kind, TRAVEL] * FULL_TIME / m.staff[kind]
        cost += mean * mean
    return m.travel_weight * cost


@inner
def _add(m: Model, loads: Floats, row: int, patient: int, nurse: int, sign: float) -> None:
    who = m.patients[patient]
    visits = sign * who.visits
    loads[row, VISITS] += visits * m.heaviness[who.category, m.type[nurse]]
    loads[row, TRAVEL] += visits * m.factor[who.unit, nurse]
    if loads.shape[1] > CASES:
        loads[row, CASES + 2 * who.category] += sign
        loads[row, CASES + 2 * who.category + 1] += visits


@inner
def _changes(m: Model, patient: int, nurse: int) -> int:
    held = m.patients[patient].held
    return 1 if held != NOBODY and held != nurse else 0


@inner
def may(m: Model, patient: int, nurse: int) -> bool:
    return m.allowed[m.patients[patient].group, nurse]


@inner
def propose(s: State, position: int, patient: int, nurse: int) -> None:
    s.move[position, 0], s.move[position, 1] = patient, nurse


@inner
def value_after(m: Model, s: State, length: int, cutoff: float) -> float:
    """The objective after the proposed move, or infinity if it is surely above `cutoff`.

    A move shifts the means, and so every nurse's overload. Those of the nurses that it does not
    touch are convex in the means, so their tangent rules out most moves without visiting them.
    """
    tally, nurses, types, columns = s.tally[0], len(m.type), len(m.staff), s.load.shape[1]
    tally.work += 1
    for kind in range(types):
        for column in range(columns):
            s.total[types + kind, column] = s.total[kind, column]
    touched, changes = 0, tally.changes
    for step in range(length):
        patient = s.move[step, 0]
        for side in range(2):
            nurse, sign = (s.move[step, 1], 1) if side else (s.plan[patient], -1)
            slot = 0
            while slot < touched and s.touched[slot] != nurse:
                slot += 1
            if slot == touched:
                s.touched[slot] = nurse
                touched += 1
                for column in range(columns):
                    s.load[nurses + slot, column] = s.load[nurse, column]
            _add(m, s.load, nurses + slot, patient, nurse, sign)
            _add(m, s.total, types + m.type[nurse], patient, nurse, sign)
            changes += sign * _changes(m, patient, nurse)
    if changes > m.most_changes:
        return math.inf

    value = _mean_travel_cost(m, s, types)
    others = tally.value - _mean_travel_cost(m, s, 0)
    for slot in range(touched):
        nurse = s.touched[slot]
        kind = m.type[nurse]
        value += _cost(m, s, nurse, nurses + slot, types)
        others -= s.cost[nurse]
        for column in range(CASES):
            growth = s.total[types + kind, column] - s.total[kind, column]
            others += s.slope[nurse, column] * growth
    convex = True
    for kind in range(types):
        for column in range(CASES):
            growth = s.total[types + kind, column] - s.total[kind, column]
            others -= s.slope[nurses + kind, column] * growth
        for column in range(CASES, columns, 2):
            convex &= s.total[types + kind, column] == s.total[kind, column]
    if value + (max(others, 0.0) if convex else 0.0) > cutoff:
        return math.inf

    tally.work += nurses >> 3
    first, second, last = s.touched[0], s.touched[1], s.touched[touched - 1]
    for nurse in range(nurses):
        if nurse != first and nurse != second and nurse != last:
            value += _cost(m, s, nurse, nurse, types)
    return value


@inner
def _enrol(m: Model, s: State, patient: int, nurse: int) -> None:
    s.plan[patient], s.place[patient] = nurse, s.size[nurse]
    s.members[nurse, s.size[nurse]] = patient
    s.size[nurse] += 1
    s.tally[0].changes += _changes(m, patient, nurse)


@subroutine
def _recount(m: Model, s: State, nurse: int) -> None:
    """From scratch: travel loads differ by so many powers of ten that running sums would drift."""
    for column in range(s.load.shape[1]):
        s.load[nurse, column] = m.fixed[nurse, column]
    for place in range(s.size[nurse]):
        _add(m, s.load, nurse, s.members[nurse, place], nurse, 1)


@subroutine
def _revalue(m: Model, s: State) -> None:
    nurses = len(m.type)
    for kind in range(len(m.staff)):
        s.slope[nurses + kind, VISITS] = s.slope[nurses + kind, TRAVEL] = 0
        for column in range(s.load.shape[1]):
            s.total[kind, column] = 0
    for nurse in range(nurses):
        for column in range(s.load.shape[1]):
            s.total[m.type[nurse], column] += s.load[nurse, column]
    value = _mean_travel_cost(m, s, 0)
    for nurse in range(nurses):
        kind = m.type[nurse]
        s.cost[nurse] = _cost(m, s, nurse, nurse, 0)
        value += s.cost[nurse]
        for column in range(CASES):
            weight = m.visit_weight if column == VISITS else m.travel_weight / nurses
            over = max(s.load[nurse, column] - fair_share(m, s, nurse, column, 0), 0.0)
            s.slope[nurse, column] = 2 * weight * over * m.share[nurse] / m.staff[kind]
            s.slope[nurses + kind, column] += s.slope[nurse, column]
    s.tally[0].value = value


@subroutine
def make_move(m: Model, s: State, first: int, length: int) -> bool:
    """Make the move that starts at row `first`. Tells whether it gave the best plan so far."""
    tally = s.tally[0]
    for step in range(first, first + length):
        patient, nurse = s.move[step, 0], s.move[step, 1]
        old = s.plan[patient]
        s.size[old] -= 1
        last = s.members[old, s.size[old]]
        s.members[old, s.place[patient]], s.place[last] = last, s.place[patient]
        tally.changes -= _changes(m, patient, old)
        _enrol(m, s, patient, nurse)
        _recount(m, s, old)
        _recount(m, s, nurse)
        s.unsettled[old] = s.unsettled[nurse] = True
    _revalue(m, s)
    tally.work += 3 * length + (len(m.type) >> 2)
    if tally.value >= tally.best * BETTER:
        return False
    tally.best = tally.value
    for patient in range(len(s.plan)):
        s.best[patient] = s.plan[patient]
    return True


@kernel
def restore(m: Model, s: State) -> None:
    """Go back to the best plan."""
    tally = s.tally[0]
    tally.changes = 0
    for nurse in range(len(m.type)):
        s.size[nurse] = 0
    for patient in range(len(s.plan)):
        _enrol(m, s, patient, s.best[patient])
    for nurse in range(len(m.type)):
        _recount(m, s, nurse)
    _revalue(m, s)
    tally.best = tally.value
    tally.work += 100 + (len(s.plan) >> 3)


@kernel
def next_best(m: Model, s: State, nurses: Ints, values: Floats) -> None:
    """For each patient, the best other nurse and the objective with her."""
    for patient in range(len(s.plan)):
        group = m.patients[patient].group
        for rank in range(m.choices[group]):
            nurse = m.nearest[group, rank]
            if nurse != s.plan[patient]:
                propose(s, 0, patient, nurse)
                value = value_after(m, s, 1, values[patient])
                if value < values[patient]:
                    nurses[patient], values[patient] = nurse, value
