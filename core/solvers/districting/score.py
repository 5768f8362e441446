"""The only definition of every figure of a plan. Solvers propose; this judges."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.goals import Goal
from ..shared.arrays import Bools, Floats, Ints
from ..shared.graphs import components, members_of, within
from . import workload
from .breaches import Breach, find_breaches
from .problem import SLACK, Problem

# In tie-breaks every unit weighs at least this share of the mean, so that empty ones count too.
TIE_WEIGHT = 1e-6


def score(problem: Problem, plan: Ints) -> Score:
    return Score(problem, np.array(plan, dtype=np.int64))


@dataclass(frozen=True, eq=False)
class Score:
    """Arrays hold one figure a district. Each is worked out when it is first asked for."""

    problem: Problem
    plan: Ints

    @cached_property
    def members(self) -> list[Ints]:
        return members_of(self.plan, self.problem.districts)

    def total(self, amounts: Floats) -> Floats:
        """Any quantity of the units, summed by district."""
        return np.bincount(self.plan, amounts, self.problem.districts).astype(float)

    @cached_property
    def care_min(self) -> Floats:
        return self.total(self.problem.units.care_min)

    @cached_property
    def travel_min(self) -> Floats:
        return np.array([workload.travel_min(self.problem, each) for each in self.members])

    @cached_property
    def workload_min(self) -> Floats:
        return self.care_min + self.travel_min

    @cached_property
    def oversize(self) -> Bools:
        """The districts that hold just an oversize unit and what it encloses."""
        flags = np.zeros(self.problem.districts, dtype=bool)
        for each in self.problem.reserved:
            district = self.plan[each.unit]
            flags[district] |= np.array_equal(self.members[district], each.members)
        return flags

    def targets(self, totals: Floats) -> Floats:
        """Each team's share of what the districts that are not oversize hold between them."""
        shares, balanced = self.problem.shares, ~self.oversize
        return shares * totals[balanced].sum() / shares[balanced].sum()

    def relative(self, totals: Floats) -> Floats:
        """How far each total is from its target, as a fraction of it."""
        targets = self.targets(totals)
        return np.divide(totals - targets, targets, out=np.zeros(len(totals)), where=targets > 0)

    @cached_property
    def target_min(self) -> Floats:
        return self.targets(self.workload_min)

    @cached_property
    def deviation_pct(self) -> Floats:
        return 100 * self.relative(self.workload_min)

    @cached_property
    def _deviations_min(self) -> Floats:
        return (self.workload_min - self.target_min)[~self.oversize]

    @property
    def range_min(self) -> float:
        return float(np.ptp(self._deviations_min))

    @property
    def total_deviation_min(self) -> float:
        return float(np.abs(self._deviations_min).sum())

    @property
    def max_deviation_pct(self) -> float:
        return float(np.abs(self.deviation_pct[~self.oversize]).max())

    @property
    def tolerance_missed(self) -> bool:
        limit = 100 * (self.problem.tolerance + SLACK)
        return self.problem.has_tolerance and self.max_deviation_pct > limit

    @cached_property
    def pieces(self) -> Ints:
        piece = components(len(self.plan), within(self.problem.units.links, self.plan))
        first_units = np.unique(piece, return_index=True)[1]
        return np.bincount(self.plan[first_units], minlength=self.problem.districts)

    @cached_property
    def diameter_km(self) -> Floats:
        return np.array([workload.diameter_km(self.problem, each) for each in self.members])

    @cached_property
    def longest_trip_min(self) -> float:
        return max(workload.longest_trip_min(self.problem, each) for each in self.members)

    @cached_property
    def cut_borders(self) -> int:
        links = self.problem.units.links
        return len(links) - len(within(links, self.plan))

    @cached_property
    def spread(self) -> float:
        """The mean squared distance of a visit from its district's centre."""
        spreads = (workload.spread(self.problem, each, j) for j, each in enumerate(self.members))
        return float(sum(spreads) / self.problem.weights.sum())

    @cached_property
    def moved(self) -> Bools:
        """The units that have left their current district."""
        current = self.problem.rules.current
        if current is None:
            return np.zeros(len(self.plan), dtype=bool)
        return (current >= 0) & (current != self.plan)

    @property
    def moved_share(self) -> float:
        return float(self.problem.weights[self.moved].sum() / self.problem.weights.sum())

    @cached_property
    def objective(self) -> float:
        problem = self.problem
        largest = float(np.abs(self._deviations_min).max())
        match problem.goal:
            case Goal.COMPACT:
                return self.spread
            case Goal.RANGE:
                return self.range_min
            case Goal.LARGEST_DEVIATION:
                return largest
            case Goal.BALANCE_AND_TRIP:
                weight = problem.balance_weight
                return weight * largest + (1 - weight) * self.longest_trip_min
            case Goal.LONGEST_TRIP:
                return self.longest_trip_min
            case Goal.CUT_BORDERS:
                return float(self.cut_borders)
            case _ if problem.seeks_least_travel:
                return float(self.travel_min.sum())
            case _:
                return self.total_deviation_min

    @cached_property
    def breaches(self) -> list[Breach]:
        """The hard rules that the plan breaks."""
        return find_breaches(self)

    @cached_property
    def rank(self) -> tuple[float, ...]:
        """Rules, worst and total miss of the tolerance, goal, compactness: see `better`."""
        problem = self.problem
        weights = problem.weights + TIE_WEIGHT * problem.weights.mean()
        points = problem.units.points
        tie = sum(workload.inertia(points[each], weights[each]) for each in self.members)
        misses = np.abs(self.deviation_pct[~self.oversize]) / 100 - problem.tolerance
        misses = np.where((misses > SLACK) & problem.has_tolerance, misses, 0)
        tie /= problem.weights.sum()
        return len(self.breaches), misses.max(), misses.sum(), self.objective, tie


def better(rank: tuple[float, ...], other: tuple[float, ...]) -> bool:
    """Whether `rank` comes first, with differences that are only rounding taken as ties."""
    for mine, theirs in zip(rank, other, strict=True):
        if abs(mine - theirs) > _precision(min(abs(mine), abs(theirs))):
            return mine < theirs
    return False


def meets_bound(goal: Goal, objective: float, bound: float, workload_min: float) -> bool:
    """Whether a lower bound proves an objective optimal, to the precision of `better`.

    That is a billionth of the objective or, for a goal in minutes, of all the workload.
    """
    in_minutes = goal not in (Goal.COMPACT, Goal.CUT_BORDERS, Goal.LONGEST_TRIP)
    return bool(objective - bound <= _precision(workload_min if in_minutes else objective))


def _precision(scale: float) -> float:
    """It is never 0, since a figure of 0 comes out as 1e-25 on some systems."""
    return SLACK * (scale + 0.1)
