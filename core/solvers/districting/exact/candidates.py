"""Sets of units that could be a district, held as rows of bits, and their figures."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....common.travel_models import TravelModel
from ...shared.arrays import Bools, Floats, Ints
from ...shared.graphs import adjacency
from ..parts import clashes, usable_links
from ..problem import Problem
from ..tour import short_tour
from ..workload import lone_workloads_min

MOST_LISTED_UNITS = 64  # a set is one machine word
_CHUNK_CELLS = 1_000_000
_BYTES = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")


@dataclass(frozen=True)
class Candidates:
    bits: Any  # (candidates, bytes)
    units: int

    @classmethod
    def of(cls, members: Bools) -> Candidates:
        return cls(np.packbits(members, axis=1, bitorder="little"), members.shape[1])

    @classmethod
    def of_plan(cls, plan: Ints) -> Candidates:
        return cls.of(plan == np.unique(plan)[:, None])

    @classmethod
    def union(cls, lists: list[Candidates]) -> Candidates:
        bits = np.ascontiguousarray(np.vstack([each.bits for each in lists]))
        rows = np.unique(bits.view(f"V{bits.shape[1]}"))
        return cls(rows.view(np.uint8).reshape(len(rows), -1), lists[0].units)

    def __len__(self) -> int:
        return len(self.bits)

    def __getitem__(self, rows: Any) -> Candidates:
        return Candidates(self.bits[rows], self.units)

    def members(self) -> Bools:
        return np.unpackbits(self.bits, axis=1, count=self.units, bitorder="little").view(bool)

    def sum(self, amounts: Any) -> Floats:
        """Each candidate's total of a quantity, looked up eight units at a time."""
        padded = np.zeros(8 * self.bits.shape[1])
        padded[: self.units] = amounts
        total = np.zeros(len(self))
        for byte, eight in enumerate(padded.reshape(-1, 8)):
            if eight.any():
                total += (_BYTES @ eight)[self.bits[:, byte]]
        return total

    def each(self, figure: Callable[[Bools], Floats]) -> Floats:
        """`figure` of the table of members, a chunk at a time."""
        size = max(1, _CHUNK_CELLS // self.units)
        chunks = (self[start : start + size] for start in range(0, len(self), size))
        return np.concatenate([np.zeros(0), *(figure(chunk.members()) for chunk in chunks)])

    def pair_sum(self, table: Floats) -> Floats:
        """The total of a table over all ordered pairs of members."""
        return self.each(lambda members: np.einsum("cu,cu->c", members @ table, members))


def list_all(problem: Problem, units: Ints, most_min: float, most: int) -> Candidates | None:
    """Every set of `units` that is in one piece, if that is asked for, and holds no clash.

    Sets that are sure to weigh over `most_min` are left out. None if there are over `most`.
    """
    if len(units) > MOST_LISTED_UNITS:
        return None
    bit = np.uint64(1) << np.arange(len(units), dtype=np.uint64)
    links = adjacency(len(problem.units), usable_links(problem))[units][:, units].toarray() > 0
    beside, barred = (
        np.bitwise_or.reduce(t * bit, axis=1) for t in (links, clashes(problem, units))
    )
    alone = lone_workloads_min(problem)[units]
    sets, loads = bit[alone <= most_min], alone[alone <= most_min]
    found, count = [sets], len(sets)
    while len(sets):  # each pass adds one unit to the sets of the last
        grown, grown_loads = [], []
        for unit in range(len(units)):
            fits = (sets & (barred[unit] | bit[unit]) == 0) & (loads + alone[unit] <= most_min)
            fits &= (sets & beside[unit] != 0) if problem.rules.contiguous else (sets < bit[unit])
            grown.append(sets[fits] | bit[unit])
            grown_loads.append(loads[fits] + alone[unit])
            if count + sum(map(len, grown)) / (8 if problem.rules.contiguous else 1) > most:
                return None
        sets, loads = np.concatenate(grown), np.concatenate(grown_loads)
        if problem.rules.contiguous:
            sets, first = np.unique(sets, return_index=True)
            loads = loads[first]
        found.append(sets)
        if (count := count + len(sets)) > most:
            return None
    bits = np.concatenate(found).astype("<u8").view(np.uint8).reshape(-1, 8)
    return _widened(
        Candidates(bits[:, : -(-len(units) // 8)], len(units)), units, len(problem.units)
    )


def _widened(some: Candidates, units: Ints, count: int) -> Candidates:
    if len(units) == count:
        return some
    bits = np.zeros((len(some), -(-count // 8)), np.uint8)
    for place, unit in enumerate(units.tolist()):
        bits[:, unit // 8] |= (some.bits[:, place // 8] >> place % 8 & 1) << unit % 8
    return Candidates(bits, count)


def travel_min(problem: Problem, candidates: Candidates) -> Floats:
    """As `workload.travel_min`, for many districts at once."""
    units, travel = problem.units, problem.travel
    if travel.model == TravelModel.NONE:
        return np.zeros(len(candidates))
    if travel.model == TravelModel.AREA:
        area, visits = candidates.sum(units.area_km2), candidates.sum(units.visits)
        return travel.round_factor * np.sqrt(area * visits)
    minutes = _all_minutes(problem)
    if travel.model == TravelModel.PAIRWISE:
        return candidates.pair_sum(units.visits[:, None] * minutes / 2)
    if travel.model == TravelModel.PAIRWISE_IN_ROW_ORDER:
        in_order = units.rows[:, None] < units.rows
        return candidates.pair_sum(units.visits[:, None] * minutes * in_order)

    def nearest(members: Bools) -> Floats:
        total = np.zeros(len(members))
        for unit, rows, others in _by_unit(members):
            others[:, unit] = False
            least = np.where(others, minutes[unit], np.inf).min(axis=1)
            total[rows] += np.where(np.isinf(least), 0, least)
        return total

    def tours(members: Bools) -> Floats:
        stops = (np.flatnonzero(row) for row in members)
        return np.array([short_tour(minutes[at[:, None], at], at.copy()) for at in stops])

    between = candidates.each(nearest if travel.model == TravelModel.NEAREST_UNIT else tours)
    return candidates.sum(lone_workloads_min(problem) - units.care_min) + travel.days * between


def longest_trip_min(problem: Problem, candidates: Candidates) -> Floats:
    minutes = _all_minutes(problem)

    def longest(members: Bools) -> Floats:
        trips = np.zeros(len(members))
        for unit, rows, others in _by_unit(members):
            trips[rows] = np.maximum(trips[rows], (others * minutes[unit]).max(axis=1))
        return trips

    return candidates.each(longest)


def spread(problem: Problem, candidates: Candidates, base: int) -> Floats:
    """Each candidate's part of goal 0's objective, for a team with that base or with -1."""
    weights, squares = problem.weights, _all_minutes(problem) ** 2
    if problem.travel.minutes is None:
        pairs = np.outer(weights, weights) * squares / problem.travel.minutes_per_straight_km**2
        total = candidates.pair_sum(pairs) / np.maximum(2 * candidates.sum(weights), 1e-300)
    elif base >= 0:
        total = candidates.sum(weights * squares[base])
    else:
        pulls = weights[:, None] * squares
        total = candidates.each(
            lambda members: np.where(members, members @ pulls, np.inf).min(axis=1)
        )
    return total / weights.sum()


def cut_borders(problem: Problem, candidates: Candidates) -> Floats:
    """Each border counts half for either side."""
    links = adjacency(len(problem.units), problem.units.links)
    inside = candidates.each(lambda members: ((members @ links) * members).sum(axis=1))
    return (candidates.sum(links.sum(axis=1)) - inside) / 2


def _all_minutes(problem: Problem) -> Floats:
    everyone = np.arange(len(problem.units))
    return problem.minutes(everyone, everyone)


def _by_unit(members: Bools) -> Iterator[tuple[int, Ints, Bools]]:
    """For each unit, the rows that hold it and a copy of them."""
    for unit in range(members.shape[1]):
        rows = np.flatnonzero(members[:, unit])
        yield unit, rows, members[rows]
