"""The problem of several periods, and the figures of its plans. Plans are one row a period."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import linear_sum_assignment

from ...shared.arrays import Floats, Ints
from ..numbering import in_stable_order, kinds_of_district
from ..problem import Problem
from ..score import TIE_WEIGHT, Score, better, score


@dataclass(frozen=True, eq=False)
class Horizon:
    """The periods differ only in their demand and, for goal 5, in their caps on travel."""

    periods: tuple[Problem, ...]
    max_changes: int

    @classmethod
    def of(cls, periods: Sequence[Problem], max_changes: int) -> Horizon:
        """Districts keep their numbers, so the period with most oversize ones sets them for all."""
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
        return [score(*each) for each in zip(self.horizon.periods, self.plans, strict=True)]

    @cached_property
    def changes(self) -> Ints:
        """How many times each unit changes district."""
        return np.count_nonzero(np.diff(self.plans, axis=0), axis=0)

    @property
    def objective(self) -> float:
        return sum(each.objective for each in self.scores)

    @property
    def breaks_rules(self) -> bool:
        return self.rank[0] > 0

    @property
    def tolerance_missed(self) -> bool:
        return any(each.tolerance_missed for each in self.scores)

    @cached_property
    def rank(self) -> tuple[float, ...]:
        """As `Score.rank` over all periods, with fewer changes before compactness in a tie."""
        ranks = np.array([each.rank for each in self.scores])
        breaches, _, misses, objective, tie = ranks.sum(axis=0).tolist()
        breaches += np.count_nonzero(self.changes > self.horizon.max_changes)
        return breaches, ranks[:, 1].max(), misses, objective, self.changes.sum(), tie

    def or_better(self, plans: Ints) -> History:
        other = History(self.horizon, plans)
        return other if better(other.rank, self.rank) else self

    def in_stable_order(self) -> History:
        """Numbered as the first period's plan would be on its own."""
        first, number = self.plans[0], np.arange(self.horizon.mean.districts)
        number[first] = in_stable_order(self.horizon.periods[0], first)
        return History(self.horizon, number[self.plans])


def matched(problem: Problem, plan: Ints, other: Ints, weights: Floats | None = None) -> Ints:
    """`plan`, numbered so that most visits, or `weights`, are in the district of `other`."""
    count, kinds = problem.districts, kinds_of_district(problem)
    shared = np.zeros((count, count))
    weights = problem.weights if weights is None else weights
    np.add.at(shared, (plan, other), weights + TIE_WEIGHT * weights.mean())
    allowed = np.where(kinds[:, None] == kinds, shared, -np.inf)
    return np.asarray(linear_sum_assignment(allowed, maximize=True)[1][plan])
