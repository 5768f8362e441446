"""Sets of units that could be a district, held as rows of bits."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from ...shared.arrays import Bools, Floats, Ints
from ...shared.cp_sat import Budget
from ...shared.cp_sat_in_time import SpentError
from ...shared.graphs import adjacency
from ..parts import clashes, usable_links
from ..problem import Problem
from ..workload import least_workloads_min

MOST_LISTED_UNITS = 64  # a set is one machine word
_CHUNK_CELLS = 1_000_000
_REPEATS = 8  # about how many times a connected set is reached, from each of its subsets
_PROBES_A_UNIT, _SURELY = 50, 1.5  # no list is begun that is guessed this many times too long
_BYTES = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")


def end_if_spent(budget: Budget | None) -> None:
    """Raise `SpentError` if the run was stopped, or its deadline has passed."""
    if budget and budget.is_spent:
        raise SpentError


@dataclass(frozen=True)
class Candidates:
    """Many sets of the same map's units. With a `budget`, their sums call `end_if_spent`."""

    bits: Any  # (candidates, bytes)
    units: int
    budget: Budget | None = None

    @classmethod
    def of(cls, members: Bools) -> Candidates:
        """The sets in a table with a row for each set and a column for each unit."""
        return cls(np.packbits(members, axis=1, bitorder="little"), members.shape[1])

    @classmethod
    def of_plan(cls, plan: Ints) -> Candidates:
        """A plan's districts, in the order of their numbers."""
        return cls.of(plan == np.unique(plan)[:, None])

    @classmethod
    def union(cls, lists: list[Candidates]) -> Candidates:
        """The sets of several lists, each once."""
        bits = np.ascontiguousarray(np.vstack([each.bits for each in lists]))
        rows = np.unique(bits.view(f"V{bits.shape[1]}"))
        return cls(rows.view(np.uint8).reshape(len(rows), -1), lists[0].units)

    def __len__(self) -> int:
        return len(self.bits)

    def __getitem__(self, rows: Any) -> Candidates:
        if isinstance(rows, slice):
            return replace(self, bits=self.bits[rows])
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        return replace(self, bits=self.bits.take(rows, axis=0))  # far quicker than by index

    def members(self) -> Bools:
        """The table that `of` takes."""
        end_if_spent(self.budget)
        return np.unpackbits(self.bits, axis=1, count=self.units, bitorder="little").view(bool)

    def sum(self, amounts: Any) -> Floats:
        """Each candidate's total of a quantity, looked up eight units at a time."""
        padded = np.zeros(8 * self.bits.shape[1])
        padded[: self.units] = amounts
        total = np.zeros(len(self))
        for byte, eight in enumerate(padded.reshape(-1, 8)):
            end_if_spent(self.budget)
            if eight.any():
                total += (_BYTES @ eight)[self.bits[:, byte]]
        return total

    def each(self, figure: Callable[[Bools], Floats]) -> Floats:
        """A figure of each candidate, from the table of members, a chunk at a time."""
        size = max(1, _CHUNK_CELLS // self.units)
        chunks = (self[start : start + size] for start in range(0, len(self), size))
        return np.concatenate([np.zeros(0), *(figure(chunk.members()) for chunk in chunks)])

    def pair_sum(self, table: Floats) -> Floats:
        """The total of a table over all ordered pairs of members."""
        return self.each(lambda members: np.einsum("cu,cu->c", members @ table, members))

    def least_sum(self, table: Floats) -> Floats:
        """The least total, over the members, of any one member's column of a table."""
        return self.each(lambda members: np.where(members, members @ table, np.inf).min(axis=1))


@dataclass(frozen=True)
class Choices:
    """Candidates, each as one kind of district. All fields have one entry a choice."""

    sets: Candidates
    kind: Ints
    workload_min: Floats
    travel_min: Floats
    cost: Floats  # for a goal that adds up a cost of each district, or else 0
    peak: Floats  # for a goal that takes the largest of a cost, or else 0
    promise: Floats  # lower is more likely to be in a good plan

    def __len__(self) -> int:
        return len(self.kind)

    def __getitem__(self, rows: Any) -> Choices:
        return Choices(*(getattr(self, field.name)[rows] for field in fields(self)))


def list_sets(
    problem: Problem, units: Ints, most_min: float, most: int, budget: Budget | None
) -> Candidates | None:
    """Every set of `units` that is in one piece, if that is asked for, and holds no clash.

    Sets that are sure to weigh over `most_min` are left out. None if there are over `most`, or
    the budget is spent.
    """
    bit = np.uint64(1) << np.arange(len(units), dtype=np.uint64)
    links = adjacency(len(problem.units), usable_links(problem))[units][:, units].toarray() > 0
    beside, barred = (
        np.bitwise_or.reduce(t * bit, axis=1) for t in (links, clashes(problem, units))
    )
    alone = least_workloads_min(problem)[units]
    reach = beside if problem.rules.contiguous else np.full_like(bit, bit.sum())
    if 2 ** len(units) > most and _guessed_count(reach, barred, alone, most_min) > _SURELY * most:
        return None
    sets, loads = bit[alone <= most_min], alone[alone <= most_min]
    found, count = [sets], len(sets)
    while len(sets):  # each pass adds one unit to the sets of the last
        grown, grown_loads = [], []
        for unit in range(len(units)):
            if budget and budget.is_spent:
                return None
            fits = (sets & (barred[unit] | bit[unit]) == 0) & (loads + alone[unit] <= most_min)
            fits &= (sets & beside[unit] != 0) if problem.rules.contiguous else (sets < bit[unit])
            grown.append(sets[fits] | bit[unit])
            grown_loads.append(loads[fits] + alone[unit])
            if count + sum(map(len, grown)) / (_REPEATS if problem.rules.contiguous else 1) > most:
                return None
        sets, loads = np.concatenate(grown), np.concatenate(grown_loads)
        if problem.rules.contiguous:
            sets, first = np.unique(sets, return_index=True)
            loads = loads[first]
        found.append(sets)
        if (count := count + len(sets)) > most:
            return None
    bits = np.concatenate(found).astype("<u8").view(np.uint8).reshape(-1, 8)
    some = Candidates(bits[:, : -(-len(units) // 8)].copy(), len(units), budget)
    return _widened(some, units, len(problem.units))


def _guessed_count(reach: Any, barred: Any, alone: Floats, most_min: float) -> float:
    """About how many sets there are, by Knuth's method: a few grow at random from their first unit.

    Each stands for twice as many with each unit that it could both take and leave.
    """
    rng, one = np.random.default_rng(0), np.uint64(1)
    first = np.resize(np.arange(len(alone)), _PROBES_A_UNIT * len(alone))
    loads, counts, near = alone[first], (alone[first] <= most_min) * 1.0, reach[first]
    closed = barred[first] | ~np.uint64(0) >> (63 - first).astype(np.uint64)
    while (waiting := near & ~closed).any():
        bit = waiting & (~waiting + one)
        unit = np.log2(np.maximum(bit, one)).round().astype(int)
        fits = (bit > 0) & (loads + alone[unit] <= most_min)
        takes = fits & (rng.random(len(first)) < 0.5)
        loads, counts = loads + takes * alone[unit], counts * (1 + fits)
        near, closed = near | takes * reach[unit], closed | bit | takes * barred[unit]
    return float(counts.sum() / _PROBES_A_UNIT)


def _widened(some: Candidates, units: Ints, count: int) -> Candidates:
    """Sets of some `units`, as sets of all `count`."""
    if len(units) == count:
        return some
    bits = np.zeros((len(some), -(-count // 8)), np.uint8)
    for place, unit in enumerate(units.tolist()):
        bits[:, unit // 8] |= (some.bits[:, place // 8] >> place % 8 & 1) << unit % 8
    return Candidates(bits, count, some.budget)


def all_minutes(problem: Problem) -> Floats:
    """The table of travel times between all units."""
    everyone = np.arange(len(problem.units))
    return problem.minutes(everyone, everyone)


def by_unit(members: Bools) -> Iterator[tuple[int, Ints, Bools]]:
    """For each unit, the rows that hold it and a copy of them."""
    for unit in range(members.shape[1]):
        rows = np.flatnonzero(members[:, unit])
        yield unit, rows, members[rows]
