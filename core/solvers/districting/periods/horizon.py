"""The problem of several periods, and the figures of its plans. Plans are one row a period."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import linear_sum_assignment

from ...shared.arrays import Bools, Floats, Ints
from ..base_problem import TIE_WEIGHT
from ..numbering import in_stable_order, kinds_of_district
from ..problem import Problem
from ..rank import HistoryRank, Rank, better
from ..score import Score, score


@dataclass(frozen=True, eq=False)
class Horizon:
    """A problem for each period, and a cap on how often a unit changes district.

    The periods differ only in their demand and, for TRAVEL_THEN_BALANCE, in their caps on travel.
    """

    periods: tuple[Problem, ...]
    max_changes: int

    @classmethod
    def of(cls, periods: Sequence[Problem], max_changes: int) -> Horizon:
        """The horizon in which all periods have the same oversize districts.

        Districts keep their numbers, so the period with most oversize ones sets them for all.
        """
        reserved = max((period.reserved for period in periods), key=len)
        return cls(tuple(replace(period, settled=reserved) for period in periods), max_changes)

    @cached_property
    def mean(self) -> Problem:
        """One period with the mean demand, which is a good guess at a plan for all."""
        first, units = self.periods[0], [period.units for period in self.periods]
        care = np.mean([each.care_min for each in units], axis=0)
        visits = np.mean([each.visits for each in units], axis=0)
        return first.but(units=replace(first.units, care_min=care, visits=visits))

    def schedule(self, alone: Sequence[Ints], rng: np.random.Generator) -> Ints:
        """Plans within the cap, from one good plan a period: each is held for a span of periods."""
        count = len(self.periods)
        cuts = np.sort(1 + rng.permutation(count - 1)[: self.max_changes])
        plans: list[Ints] = []
        for span in np.split(np.arange(count), cuts):
            plan = alone[rng.choice(span)]
            plans += [matched(self.mean, plan, plans[-1]) if plans else plan] * len(span)
        return np.array(plans)

    def following(self, alone: Sequence[Ints]) -> Ints:
        """Each period's own plan where the cap still allows it, or else the one before."""
        plans, changes = [alone[0]], np.zeros(len(alone[0]), dtype=np.int64)
        for own in alone[1:]:
            spent = changes >= self.max_changes
            plan = matched(self.mean, own, plans[-1], np.where(spent, len(own), 1.0))
            moved = plan != plans[-1]
            allowed = not (moved & spent).any()
            plans.append(plan if allowed else plans[-1])
            changes += moved & allowed
        return np.array(plans)


@dataclass(frozen=True, eq=False)
class History:
    """A plan for each period of a horizon, as the scorer judges them."""

    horizon: Horizon
    plans: Ints

    @cached_property
    def scores(self) -> list[Score]:
        """Each period's plan, judged on its own."""
        return [score(*each) for each in zip(self.horizon.periods, self.plans, strict=True)]

    @cached_property
    def moved(self) -> Bools:
        """For each period and unit, whether it is in another district than the period before."""
        return np.asarray(np.diff(self.plans, axis=0, prepend=self.plans[:1]) != 0)

    @property
    def moved_pct(self) -> Floats:
        """For each period, the share of its visits that are in those units."""
        weights = np.array([problem.weights for problem in self.horizon.periods])
        return np.asarray(100 * (self.moved * weights).sum(axis=1) / weights.sum(axis=1))

    @cached_property
    def changes(self) -> Ints:
        """How many times each unit changes district."""
        return np.count_nonzero(self.moved, axis=0)

    @property
    def objective(self) -> float:
        """The sum of the periods' objectives."""
        return sum(each.objective for each in self.scores)

    @property
    def objective_scale(self) -> float:
        """The size of the figures that the objective is made from, which sets its precision."""
        return sum(each.objective_scale for each in self.scores)

    @property
    def breaks_rules(self) -> bool:
        """Whether a period has a breach, or a unit changes district too often."""
        return self.rank.breach > 0

    @property
    def tolerance_missed(self) -> bool:
        """Whether any period misses the tolerance."""
        return any(each.tolerance_missed for each in self.scores)

    @property
    def is_feasible(self) -> bool:
        """Whether the plans meet the hard rules and the tolerance throughout."""
        return not (self.breaks_rules or self.tolerance_missed)

    @cached_property
    def rank(self) -> HistoryRank:
        """What `better` compares histories by."""
        ranks = [each.rank for each in self.scores]
        total = Rank(*np.sum(ranks, axis=0).tolist())
        breach = total.breach + np.count_nonzero(self.changes > self.horizon.max_changes)
        worst_miss, changes = max(each.worst_miss for each in ranks), self.changes.sum()
        return HistoryRank(
            breach, worst_miss, total.total_miss, total.objective, changes, total.compactness
        )

    def or_better(self, plans: Ints) -> History:
        """The history of other plans if that is better, or else this one."""
        other = History(self.horizon, plans)
        return other if better(other.rank, self.rank) else self

    def in_stable_order(self) -> History:
        """The same plans, numbered as the first period's would be on its own."""
        first, number = self.plans[0], np.arange(self.horizon.mean.districts)
        problem = self.horizon.periods[0]  # less change in the first period may be more in another
        number[first] = in_stable_order(problem, first, kinds_of_district(problem))
        return History(self.horizon, number[self.plans])


def matched(problem: Problem, plan: Ints, other: Ints, weights: Floats | None = None) -> Ints:
    """`plan`, numbered so that most visits, or `weights`, are in the district of `other`."""
    count, kinds = problem.districts, kinds_of_district(problem)
    shared = np.zeros((count, count))
    weights = problem.weights if weights is None else weights
    np.add.at(shared, (plan, other), weights + TIE_WEIGHT * weights.mean())
    allowed = np.where(kinds[:, None] == kinds, shared, -np.inf)
    return np.asarray(linear_sum_assignment(allowed, maximize=True)[1][plan])
