"""The cheapest district of whole units in one piece round one site, by depth-first search."""

from __future__ import annotations

from ..shared.compiled import inner, subroutine
from .model import FREE, IN, OUT, Model, Rows

_WHOLE, _HOPELESS = -1, -2  # in place of a unit to branch on
_WORK_A_STEP = 25


@subroutine
def cheapest_whole(
    model: Model, rows: Rows, least: float, most: float, limit: float, steps: int
) -> tuple[float, int]:
    """The least net cost below `limit`, or else `limit`, and the steps left: under 0 if too few.

    It keeps to `rows.trial`, and writes each better district that it finds to `rows.share`.
    """
    drops, count = _line_up(rows)
    depth = 0
    while steps >= 0:
        steps -= 1
        rows.work[0] += _WORK_A_STEP
        cost, low, high = rows.sums[depth, 0], rows.sums[depth, 1], rows.sums[depth, 2]
        if cost >= limit:
            unit = _HOPELESS
        elif low > most:
            unit = _last_needed(rows, True, 0, drops, low - most, limit - cost)
        elif high < least:
            unit = _last_needed(rows, False, drops, count, least - high, limit - cost)
        else:
            unit = _to_connect(model, rows)
        if unit == _WHOLE:
            limit = cost
            for each in range(len(rows.net)):
                rows.share[each] = rows.taken[each]
        if unit >= 0:  # first with that unit turned from its cheaper side, and later not
            sign = -1 if rows.taken[unit] else 1
            rows.path[depth], rows.trial[unit], rows.taken[unit] = unit, sign, sign > 0
            depth += 1
            rows.sums[depth, 0] = cost + sign * rows.net[unit]
            rows.sums[depth, 1] = low + sign * rows.low[unit]
            rows.sums[depth, 2] = high + sign * rows.high[unit]
            continue
        while depth and rows.taken[rows.path[depth - 1]] == (rows.net[rows.path[depth - 1]] < 0):
            depth -= 1
            rows.trial[rows.path[depth]] = FREE
        if depth == 0:
            break
        unit = rows.path[depth - 1]
        rows.trial[unit], rows.taken[unit] = -rows.trial[unit], not rows.taken[unit]
        for figure in range(3):
            rows.sums[depth, figure] = rows.sums[depth - 1, figure]
    return limit, steps


@inner
def _line_up(rows: Rows) -> tuple[int, int]:
    """Take what is in or gains. List the free units to drop, then those to add, cheapest first."""
    cost = low = high = 0.0
    for unit in range(len(rows.net)):
        stand = rows.trial[unit]
        rows.taken[unit] = stand == IN or (stand == FREE and rows.net[unit] < 0)
        if rows.taken[unit]:
            cost, low, high = cost + rows.net[unit], low + rows.low[unit], high + rows.high[unit]
    rows.sums[0, 0], rows.sums[0, 1], rows.sums[0, 2] = cost, low, high
    count = first = 0
    for taken in (1, 0):
        first = count
        for unit in range(len(rows.net)):
            load = rows.low[unit] if taken else rows.high[unit]
            if rows.trial[unit] == FREE and rows.taken[unit] == taken and load > 0:
                key, place = abs(rows.net[unit]) / load, count
                while place > first and rows.keys[place - 1] > key:
                    rows.keys[place], rows.order[place] = (
                        rows.keys[place - 1],
                        rows.order[place - 1],
                    )
                    place -= 1
                rows.keys[place], rows.order[place] = key, unit
                count += 1
    rows.work[0] += 15 * len(rows.net) + count * count // 2
    return first, count


@inner
def _last_needed(rows: Rows, drops: bool, first: int, end: int, excess: float, room: float) -> int:
    """The unit of which a part must be turned to be rid of the excess, at a cost under `room`."""
    for place in range(first, end):
        unit = rows.order[place]
        if rows.trial[unit] == FREE:
            if rows.keys[place] * excess >= room:
                break
            load = rows.low[unit] if drops else rows.high[unit]
            if load >= excess:
                return int(unit)
            excess, room = excess - load, room - abs(rows.net[unit])
    return _HOPELESS


@inner
def _to_connect(model: Model, rows: Rows) -> int:
    """A free unit on which it hangs whether the units that are taken come to be in one piece."""
    if len(model.starts) == 0:
        return _WHOLE
    rows.work[0] += 12 * len(rows.net)
    for unit in range(len(rows.net)):
        rows.seen[unit] = 0
    root = _firmest_unseen(rows)
    if root < 0:
        return _WHOLE
    _flood(model, rows, root)
    stray = _firmest_unseen(rows)
    if stray < 0:
        return _WHOLE
    if rows.trial[stray] == FREE:
        return stray
    return _flood(model, rows, stray)  # both pieces must stay, so this one must grow


@subroutine
def _firmest_unseen(rows: Rows) -> int:
    """Of the units taken and not yet seen, one that must be in, or else the one that gains most."""
    firmest = -1
    for unit in range(len(rows.net)):
        if rows.taken[unit] and not rows.seen[unit]:
            if rows.trial[unit] == IN:
                return unit
            if firmest < 0 or rows.net[unit] < rows.net[firmest]:
                firmest = unit
    return firmest


@subroutine
def _flood(model: Model, rows: Rows, start: int) -> int:
    """See the piece that holds a unit, and give the cheapest free unit beside it."""
    rows.queue[0], rows.seen[start], waiting, cheapest = start, 1, 1, _HOPELESS
    while waiting:
        waiting -= 1
        unit = rows.queue[waiting]
        for link in range(model.starts[unit], model.starts[unit + 1]):
            other = model.neighbours[link]
            if not rows.taken[other]:
                is_cheaper = cheapest < 0 or rows.net[other] < rows.net[cheapest]
                if rows.trial[other] != OUT and is_cheaper:
                    cheapest = other
            elif not rows.seen[other]:
                rows.queue[waiting], rows.seen[other] = other, 1
                waiting += 1
    return cheapest
