"""What any plan must meet if it is to be valid, and as good as one in hand."""

from __future__ import annotations

from dataclasses import dataclass
from typing import assert_never

import numpy as np

from ...shared.arrays import Floats, Ints
from ..numbering import kinds_of_district
from ..problem import SLACK, Problem
from .candidates import Choices
from .goals import (
    Imbalance,
    LargestCost,
    SumOfCosts,
    form_of,
    most_deviation_min,
)
from .sat import TICKS
from .travel import unit_workloads_min


@dataclass(frozen=True)
class DistrictKinds:
    """Districts by kind: those of one kind are interchangeable."""

    of_district: Ints  # each district's kind
    examples: Ints  # one district of each kind
    counts: Ints
    shares: Floats  # 0 for an oversize district
    further: Floats  # (kinds, fields, 2): the least and the most

    @classmethod
    def of(cls, problem: Problem) -> DistrictKinds:
        """Sort a problem's districts into kinds. Each oversize one is a kind of its own."""
        kinds, shares = kinds_of_district(problem), problem.balanced_shares
        for each in problem.reserved:
            kinds[each.district] = kinds.max() + 1
        _, examples, kinds, counts = np.unique(
            kinds, return_index=True, return_inverse=True, return_counts=True
        )
        further = np.zeros((len(examples), len(problem.rules.further), 2))
        for field, rule in enumerate(problem.rules.further):
            targets = rule.amounts[problem.balanced_units].sum() * shares[examples] / shares.sum()
            further[:, field] = np.outer(targets, 1 + np.array([-1, 1]) * (rule.tolerance + SLACK))
        return cls(kinds, examples, counts, shares[examples], further)

    @property
    def total_share(self) -> float:
        """The sum of all districts' shares."""
        return float(self.shares @ self.counts)

    def plan_of(self, chosen: Choices) -> Ints:
        """The plan made of one choice for each district."""
        by_kind = chosen.sets[np.argsort(chosen.kind, kind="stable")]
        return np.argsort(self.of_district, kind="stable")[by_kind.members().argmax(axis=0)]


@dataclass(frozen=True)
class Cutoffs:
    """The most that each figure can be in such a plan. Each is infinite where nothing limits it."""

    objective: float
    tolerance: float
    deviation_min: float
    peak: float  # see `Choices.peak`
    ceiling_min: float
    mean_min: tuple[float, float]  # the least and the most workload of one share

    @classmethod
    def of(cls, problem: Problem, kinds: DistrictKinds, objective: float) -> Cutoffs:
        """The cutoffs for beating a plan of that objective, which is infinite if there is none."""
        objective = objective * (1 + SLACK) + SLACK
        deviation = peak = np.inf
        match form := form_of(problem):
            case SumOfCosts():
                pass
            case LargestCost():
                peak = objective
            case Imbalance(measure, weight):
                if weight > 0:
                    deviation = most_deviation_min(measure, objective / weight)
                if weight < 1:
                    peak = objective / (1 - weight)
            case _:
                assert_never(form)
        least, most = (each[problem.balanced_units].sum() for each in unit_workloads_min(problem))
        if problem.travel_cap_min is not None:
            most = min(most, problem.service_min.sum() + problem.travel_cap_min * (1 + SLACK))
        return cls(
            objective=objective,
            tolerance=problem.tolerance + SLACK if problem.has_tolerance else np.inf,
            deviation_min=deviation,
            peak=peak,
            ceiling_min=(problem.rules.ceiling_min or np.inf) * (1 + SLACK),
            mean_min=(least / kinds.total_share, most / kinds.total_share),
        )

    @property
    def bounds_workload(self) -> bool:
        """Whether a workload can be too far from its target."""
        return min(self.tolerance, self.deviation_min) < np.inf

    def most_deviation_ticks(self, per_minute: float) -> int:
        """The upper end for a variable that holds a deviation."""
        return int(min(self.deviation_min * (per_minute or 1), 4 * TICKS)) + 1

    def workload_min(self, shares: Floats, mean_min: tuple[float, float]) -> tuple[Floats, Floats]:
        """The least and the most workload of a district with each share."""
        low, high = (np.where(shares > 0, shares, 1) * mean for mean in mean_min)
        least = np.maximum(low * max(1 - self.tolerance, 0), low - self.deviation_min)
        most = np.minimum(high + self.deviation_min, high * (1 + min(self.tolerance, 1e9)))
        most = np.where(shares > 0, most * (1 + 1e-12), np.inf)
        return np.where(shares > 0, least * (1 - 1e-12), 0), np.minimum(most, self.ceiling_min)
