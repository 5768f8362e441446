"""A short closed tour, the same for the scorer and for both solvers."""

from __future__ import annotations

from ..shared.arrays import Floats, Ints
from ..shared.compiled import inner, kernel

_GAIN = 1e-9  # in minutes: a smaller one is rounding, and taking it could go on for ever
MOST_STOPS = 1000  # in one loop. Its table, and the time to find it, grow with the square of this


@kernel
def loop_length(stops: int) -> int:
    """The stops in each loop of a tour that has that many.

    A long tour is a chain of loops, as in Karp's partitioning: each takes the next units in their
    order, which is a strip of the map, and begins with the last unit of the one before.
    """
    loops = max(-((1 - stops) // (MOST_STOPS - 1)), 1)
    return max(1 - (1 - stops) // loops, 2)


@kernel
def short_tour(minutes: Floats, order: Ints) -> float:
    """The length of a tour through the first `len(order)` rows of a symmetric table.

    Farthest insertion, then 2-opt and single-stop moves until none gains. `order` is scratch.
    """
    count = len(order)
    if count < 2:
        return 0.0
    _insert_farthest_first(minutes, order)
    while count > 4 and (_two_opt(minutes, order) or _relocate(minutes, order)):
        pass
    length = minutes[order[count - 1], order[0]]
    for place in range(count - 1):
        length += minutes[order[place], order[place + 1]]
    return length


@inner
def _insert_farthest_first(minutes: Floats, order: Ints) -> None:
    count = len(order)
    for stop in range(count):
        order[stop] = stop
    # A stop's own cell, which a tour never uses, holds its distance to the tour so far.
    for stop in range(count):
        minutes[stop, stop] = minutes[0, stop] if stop else 0.0
    for size in range(1, count):
        farthest = size
        for place in range(size + 1, count):
            if minutes[order[place], order[place]] > minutes[order[farthest], order[farthest]]:
                farthest = place
        order[size], order[farthest] = order[farthest], order[size]
        stop = order[size]
        for place in range(size + 1, count):
            other = order[place]
            minutes[other, other] = min(minutes[other, other], minutes[stop, other])
        best, least = size, 1e300
        for place in range(size):
            before, after = order[place], order[(place + 1) % size]
            detour = minutes[before, stop] + minutes[stop, after] - minutes[before, after]
            if detour < least - _GAIN:
                best, least = place + 1, detour
        _move_stop(order, size, best)


@inner
def _two_opt(minutes: Floats, order: Ints) -> bool:
    count, improved = len(order), False
    for first in range(count - 2):
        for second in range(first + 2, count - (first == 0)):
            a, b = order[first], order[first + 1]
            c, d = order[second], order[(second + 1) % count]
            if minutes[a, c] + minutes[b, d] < minutes[a, b] + minutes[c, d] - _GAIN:
                low, high = first + 1, second
                while low < high:
                    order[low], order[high] = order[high], order[low]
                    low, high = low + 1, high - 1
                improved = True
    return improved


@inner
def _relocate(minutes: Floats, order: Ints) -> bool:
    count, improved = len(order), False
    for place in range(count):
        before, stop, after = order[place - 1], order[place], order[(place + 1) % count]
        saved = minutes[before, stop] + minutes[stop, after] - minutes[before, after]
        for gap in range(count):
            a, b = order[gap], order[(gap + 1) % count]
            if stop in (a, b):
                continue
            if minutes[a, stop] + minutes[stop, b] - minutes[a, b] < saved - _GAIN:
                _move_stop(order, place, gap + (gap < place))
                improved = True
                break
    return improved


@inner
def _move_stop(order: Ints, place: int, to: int) -> None:
    stop, step = order[place], 1 if to > place else -1
    for at in range(place, to, step):
        order[at] = order[at + step]
    order[to] = stop
