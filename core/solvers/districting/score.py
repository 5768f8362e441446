"""The judge of every plan: its objective, its breaches and its rank. Solvers only propose."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import assert_never

import numpy as np

from ...common.goals import Goal
from ..shared.arrays import Ints
from .breaches import Breach, find_breaches
from .figures import Figures
from .problem import Problem
from .rank import SLACK, Rank, better
from .workload import inertia

__all__ = ["Rank", "Score", "better", "score"]


def score(problem: Problem, plan: Ints) -> Score:
    """Judge a copy of a plan."""
    return Score(problem, np.array(plan, dtype=np.int64))


@dataclass(frozen=True, eq=False)
class Score(Figures):
    """A plan's figures, and how it stands by the problem's goal and rules."""

    problem: Problem

    @cached_property
    def objective(self) -> float:
        """The figure that the goal minimises. Both solvers are held to this definition."""
        problem = self.problem
        match problem.goal:
            case Goal.COMPACT:
                return self.spread + problem.border_price * self.border_km
            case Goal.RANGE:
                return self.range_min
            case Goal.LARGEST_DEVIATION:
                return self.largest_deviation_min
            case Goal.BALANCE_AND_TRIP:
                weight = problem.balance_weight
                return weight * self.largest_deviation_min + (1 - weight) * self.longest_trip_min
            case Goal.LONGEST_TRIP:
                return self.longest_trip_min
            case Goal.TRAVEL_THEN_BALANCE if problem.seeks_least_travel:
                return float(self.travel_min.sum())
            case Goal.TRAVEL_THEN_BALANCE | Goal.TOTAL_DEVIATION:
                return self.total_deviation_min
            case Goal.CUT_BORDERS:
                return float(self.cut_borders)
            case Goal.LEAST_CHANGE:
                return self.moved_share
            case _:
                assert_never(problem.goal)

    @property
    def objective_scale(self) -> float:
        """The size of the figures that the objective is made from, which sets its precision."""
        from_workloads = self.problem.goal.traits.sums_workloads
        return float(self.workload_min.sum()) if from_workloads else self.objective

    @cached_property
    def breaches(self) -> list[Breach]:
        """The hard rules that the plan breaks."""
        return find_breaches(self)

    @property
    def breaks_rules(self) -> bool:
        """Whether the plan has any breach."""
        return bool(self.breaches)

    @property
    def is_feasible(self) -> bool:
        """Whether the plan meets the hard rules and the tolerance."""
        return not (self.breaks_rules or self.tolerance_missed)

    @cached_property
    def rank(self) -> Rank:
        """What `better` compares plans by."""
        problem = self.problem
        points, masses = problem.units.points, problem.masses
        compactness = sum(inertia(points[each], masses[each]) for each in self.members)
        compactness /= problem.weights.sum()
        misses = np.abs(self.deviation_pct[~self.oversize]) / 100 - problem.tolerance
        misses = np.where((misses > SLACK) & problem.has_tolerance, misses, 0)
        return Rank(len(self.breaches), misses.max(), misses.sum(), self.objective, compactness)

    def or_better(self, plan: Ints) -> Score:
        """The score of another plan if that is better, or else this one."""
        other = score(self.problem, plan)
        return other if better(other.rank, self.rank) else self
