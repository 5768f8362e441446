"""The only definition of a plan's figures: workloads, deviations, distances and moves."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..shared.arrays import Bools, Floats, Ints
from ..shared.graphs import components, members_of, within
from . import workload
from .base_problem import BaseProblem
from .rank import SLACK


@dataclass(frozen=True, eq=False)
class Figures:
    """The measures of one plan, each worked out when it is first asked for.

    Arrays hold one figure a district. Oversize districts are left out of the figures of balance.
    """

    problem: BaseProblem
    plan: Ints

    @cached_property
    def members(self) -> list[Ints]:
        """Each district's units, in rising order."""
        return members_of(self.plan, self.problem.districts)

    def total(self, amounts: Floats) -> Floats:
        """Any quantity of the units, summed by district."""
        return np.bincount(self.plan, amounts, self.problem.districts).astype(float)

    @cached_property
    def care_min(self) -> Floats:
        """The time spent with patients."""
        return self.total(self.problem.units.care_min)

    @property
    def indirect_min(self) -> Floats:
        """The time spent on records and meetings."""
        return self.care_min * self.problem.indirect

    @cached_property
    def travel_min(self) -> Floats:
        """The time spent travelling, by the problem's estimate."""
        problem = self.problem
        return np.array(
            [
                workload.travel_min(problem, each, problem.base_of(j))
                for j, each in enumerate(self.members)
            ]
        )

    @cached_property
    def workload_min(self) -> Floats:
        """Care, indirect work and travel together."""
        return self.care_min + self.indirect_min + self.travel_min

    @property
    def fte(self) -> Floats:
        """The full-time people that the workload takes, with fractions."""
        return self.workload_min / (self.problem.travel.day_min * self.problem.travel.days)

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
        """The workload that each district would have in a perfectly balanced plan."""
        return self.targets(self.workload_min)

    @cached_property
    def deviation_pct(self) -> Floats:
        """How far each workload is above its target, in per cent of it."""
        return 100 * self.relative(self.workload_min)

    @cached_property
    def _deviations_min(self) -> Floats:
        return (self.workload_min - self.target_min)[~self.oversize]

    @property
    def range_min(self) -> float:
        """The gap between the highest and the lowest deviation from a target."""
        return float(np.ptp(self._deviations_min))

    @property
    def largest_deviation_min(self) -> float:
        """How far from its target the furthest district is."""
        return float(np.abs(self._deviations_min).max())

    @property
    def total_deviation_min(self) -> float:
        """The sum of all deviations from the targets, without their signs."""
        return float(np.abs(self._deviations_min).sum())

    @property
    def max_deviation_pct(self) -> float:
        """The largest deviation, above or below, in per cent of its target."""
        return float(np.abs(self.deviation_pct[~self.oversize]).max())

    @property
    def tolerance_missed(self) -> bool:
        """Whether the goal has a tolerance, and a district lies outside it."""
        limit = 100 * (self.problem.tolerance + SLACK)
        return self.problem.has_tolerance and self.max_deviation_pct > limit

    @cached_property
    def pieces(self) -> Ints:
        """The number of connected pieces in each district."""
        piece = components(len(self.plan), within(self.problem.units.links, self.plan))
        first_units = np.unique(piece, return_index=True)[1]
        return np.bincount(self.plan[first_units], minlength=self.problem.districts)

    @cached_property
    def diameter_km(self) -> Floats:
        """The longest road distance between two units of each district."""
        return np.array([workload.diameter_km(self.problem, each) for each in self.members])

    @cached_property
    def longest_trip_min(self) -> float:
        """The longest trip between two units of any one district."""
        return max(workload.longest_trip_min(self.problem, each) for each in self.members)

    @cached_property
    def cut_borders(self) -> int:
        """The number of pairs of neighbours that lie in different districts."""
        links = self.problem.units.links
        return len(links) - len(within(links, self.plan))

    @cached_property
    def border_km(self) -> float:
        """The length of all borders between districts."""
        ends = self.plan[self.problem.units.links]
        return float(self.problem.border_km[ends[:, 0] != ends[:, 1]].sum())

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
        """The share of all visits that have left their current district."""
        return float(self.problem.weights[self.moved].sum() / self.problem.weights.sum())
