"""Exact covers: sets of districts that hold each unit once, by Knuth's Algorithm X on bits.

With few districts and a tight tolerance, this goes through thousands of candidates in a moment,
where a solver that leans on the linear relaxation finds no plan at all.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...shared.arrays import Floats, Ints
from ...shared.compiled import inner, kernel

_KEPT_COVERS = 16
_WORK_A_BRANCH = 50  # beside that of its sets


def cheapest_covers(
    bits: Any,
    units: int,
    kinds: Ints,
    counts: Ints,
    costs: Floats,
    most: float,
    work: float,
    stop: Ints,
) -> tuple[Ints, bool]:
    """The cheapest covers found that cost under `most`, and whether all were tried.

    `bits` has a row of bytes for each set. A cover takes `counts` of each of their `kinds`, and is
    given as their rows. No cost is below zero. Setting `stop[0]` ends the search.
    """
    order = np.argsort(costs, kind="stable")
    words = np.zeros((len(bits), -(-units // 64) * 8), np.uint8)
    words[:, : bits.shape[1]] = bits[order]
    covers = np.full((_KEPT_COVERS, counts.sum()), -1)
    sets = words.view("<i8"), units, kinds[order], counts.copy(), costs[order]
    is_done = _search(*sets, float(most), int(work), stop, covers)
    return order[covers[covers[:, 0] >= 0]], is_done


@kernel
def _search(
    words: Ints,
    units: int,
    kinds: Ints,
    wanted: Ints,
    costs: Floats,
    most: float,
    work: int,
    stop: Ints,
    covers: Ints,
) -> bool:
    """Depth first, always for the unit that fewest sets still hold. Sets come cheapest first."""
    size, found = covers.shape[1], 0
    chosen, tried, spent = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size + 1)
    covered = np.zeros((size + 1, words.shape[1]), np.int64)
    fitting = [np.arange(len(costs))]
    branches = [_of_rarest_unit(words, units, fitting[0], covered[0])]
    while len(branches) > 0 and work > 0 and not stop[0]:
        depth, rows = len(branches) - 1, branches[-1]
        if tried[depth] == len(rows) or spent[depth] + costs[rows[tried[depth]]] >= most:
            fitting.pop()
            branches.pop()
            tried[depth] = 0
            if depth > 0:
                wanted[kinds[chosen[depth - 1]]] += 1
            continue
        row = rows[tried[depth]]
        chosen[depth], tried[depth] = row, tried[depth] + 1
        spent[depth + 1] = spent[depth] + costs[row]
        for word in range(words.shape[1]):
            covered[depth + 1, word] = covered[depth, word] | words[row, word]
        if depth + 1 == size:
            if _holds_all(covered[size], units):
                for place in range(size):
                    covers[found % len(covers), place] = chosen[place]
                most, found = float(spent[size]), found + 1
            continue
        wanted[kinds[row]] -= 1
        rest, count = np.empty(len(fitting[-1]), np.int64), 0
        for other in fitting[-1]:
            if spent[depth + 1] + costs[other] >= most:
                break
            shared, work = 0, work - words.shape[1]
            for word in range(words.shape[1]):
                shared |= words[row, word] & words[other, word]
            if shared == 0 and wanted[kinds[other]] > 0:
                rest[count], count = other, count + 1
        work -= count * units // 4 + units + _WORK_A_BRANCH
        fitting.append(rest[:count])
        branches.append(_of_rarest_unit(words, units, rest[:count], covered[depth + 1]))
    return len(branches) == 0


@kernel
def _of_rarest_unit(words: Ints, units: int, rows: Ints, covered: Ints) -> Ints:
    """Those `rows` that hold the uncovered unit which fewest of them hold."""
    rarest, fewest = 0, len(rows) + 1
    for unit in range(units):
        if fewest > 0 and not _holds(covered, unit):
            holders = 0
            for row in rows:
                holders += words[row, unit >> 6] >> (unit & 63) & 1
            if holders < fewest:
                rarest, fewest = unit, holders
    holding, count = np.empty(len(rows), np.int64), 0
    for row in rows:
        if _holds(words[row], rarest):
            holding[count], count = row, count + 1
    return holding[:count]


@inner
def _holds(words: Ints, unit: int) -> int:
    return words[unit >> 6] >> (unit & 63) & 1


@inner
def _holds_all(words: Ints, units: int) -> bool:
    count = 0
    for unit in range(units):
        count += _holds(words, unit)
    return count == units
