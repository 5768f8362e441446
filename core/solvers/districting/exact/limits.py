"""What any plan must meet if it is to be valid, and as good as one in hand."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....common.goals import Goal
from ....common.travel_models import TravelModel
from ...shared.arrays import Bools, Floats, Ints
from ..numbering import kinds_of_district
from ..parts import usable_links
from ..problem import SLACK, Problem
from ..workload import lone_workloads_min


@dataclass(frozen=True)
class DistrictKinds:
    """Districts by kind: those of one kind are interchangeable."""

    kinds: Ints  # one a district
    examples: Ints  # one district of each kind
    counts: Ints
    shares: Floats  # 0 for an oversize district
    further: Floats  # (kinds, fields, 2): the least and the most
    locks: Ints  # one a unit, with oversize districts locked too
    shared: Bools  # the units outside oversize districts

    @classmethod
    def of(cls, problem: Problem) -> DistrictKinds:
        kinds, shares, locks = (
            kinds_of_district(problem),
            problem.shares.copy(),
            problem.locks.copy(),
        )
        shared = np.ones(len(locks), dtype=bool)
        for each in problem.reserved:
            kinds[each.district], shares[each.district] = kinds.max() + 1, 0
            locks[each.members], shared[each.members] = each.district, False
        _, examples, kinds, counts = np.unique(
            kinds, return_index=True, return_inverse=True, return_counts=True
        )
        further = np.zeros((len(examples), len(problem.rules.further), 2))
        for field, rule in enumerate(problem.rules.further):
            targets = rule.amounts[shared].sum() * shares[examples] / shares.sum()
            further[:, field] = np.outer(targets, 1 + np.array([-1, 1]) * (rule.tolerance + SLACK))
        return cls(kinds, examples, counts, shares[examples], further, locks, shared)

    @property
    def total_share(self) -> float:
        return float(self.shares @ self.counts)


@dataclass(frozen=True)
class Limits:
    objective: float
    is_a_sum: bool  # whether the objective is a sum of one term a district
    tolerance: float
    deviation_min: float
    trip_min: float
    ceiling_min: float
    mean_min: tuple[float, float]  # the least and the most workload of one share

    @classmethod
    def of(cls, problem: Problem, teams: DistrictKinds, objective: float) -> Limits:
        """`objective` is that of the plan in hand, or infinite."""
        goal, weight = problem.goal, problem.balance_weight
        is_a_sum = goal in (Goal.COMPACT, Goal.CUT_BORDERS) or problem.seeks_least_travel
        objective = objective * (1 + SLACK) + SLACK
        deviation = trip = np.inf
        if goal == Goal.LONGEST_TRIP:
            trip = objective
        elif goal == Goal.BALANCE_AND_TRIP:
            deviation = objective / weight if weight > 0 else np.inf
            trip = objective / (1 - weight) if weight < 1 else np.inf
        elif goal in (Goal.RANGE, Goal.LARGEST_DEVIATION):
            deviation = objective
        elif not is_a_sum:
            deviation = objective / 2  # deviations add up to zero, so half are of the other sign
        least, most = (each[teams.shared].sum() for each in unit_workloads_min(problem))
        if problem.travel_cap_min is not None:
            most = min(most, problem.units.care_min.sum() + problem.travel_cap_min * (1 + SLACK))
        return cls(
            objective=objective,
            is_a_sum=is_a_sum,
            tolerance=problem.tolerance + SLACK if problem.has_tolerance else np.inf,
            deviation_min=deviation,
            trip_min=trip,
            ceiling_min=(problem.rules.ceiling_min or np.inf) * (1 + SLACK),
            mean_min=(least / teams.total_share, most / teams.total_share),
        )

    @property
    def bounds_workload(self) -> bool:
        return min(self.tolerance, self.deviation_min) < np.inf

    def workload_min(self, shares: Floats, mean_min: tuple[float, float]) -> tuple[Floats, Floats]:
        """The least and the most workload of a district with each share."""
        low, high = (np.where(shares > 0, shares, 1) * mean for mean in mean_min)
        least = np.maximum(low * max(1 - self.tolerance, 0), low - self.deviation_min)
        most = np.minimum(high + self.deviation_min, high * (1 + min(self.tolerance, 1e9)))
        most = np.where(shares > 0, most * (1 + 1e-12), np.inf)
        return np.where(shares > 0, least * (1 - 1e-12), 0), np.minimum(most, self.ceiling_min)


def unit_workloads_min(problem: Problem) -> tuple[Floats, Floats]:
    """For each unit two amounts, between whose sums the workload of any district lies."""
    units, travel, alone = problem.units, problem.travel, lone_workloads_min(problem)
    everyone = np.arange(len(units))
    if travel.model == TravelModel.NONE or (
        not units.visits.any() and travel.model == TravelModel.AREA
    ):
        return alone, alone
    if travel.model == TravelModel.AREA:  # a geometric mean is at most the arithmetic one
        ratio = np.sqrt(units.visits.sum() / units.area_km2.sum())
        rounds = travel.round_factor * (units.area_km2 * ratio + units.visits / ratio) / 2
        return alone, units.care_min + rounds
    minutes = problem.minutes(everyone, everyone)
    if travel.model in (TravelModel.PAIRWISE, TravelModel.PAIRWISE_IN_ROW_ORDER):
        return alone, alone + units.visits * minutes.sum(axis=1)
    if travel.model == TravelModel.NEAREST_UNIT and problem.rules.contiguous:
        links, farthest = usable_links(problem), np.zeros(len(units))
        np.maximum.at(farthest, links, minutes[links[:, 0], links[:, 1], None])
        return alone, alone + travel.days * farthest
    return alone, alone + travel.days * minutes.max(axis=1)
