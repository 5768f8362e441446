"""From the search's best plan to a proof, a bound, or a proof that no plan exists."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ....common.travel_models import TravelModel
from ...shared.arrays import Ints
from ...shared.cp_sat import Budget
from ..problem import Problem
from ..score import Score, better, meets_bound, score
from ..solution import Solution
from .bounds import simple_bound
from .candidates import MOST_LISTED_UNITS, Candidates, list_all
from .centres import spread_bound
from .compact import solve_assignment, suits_assignment
from .limits import DistrictKinds, Limits
from .partition import solve_partition
from .sat import PlanAndBound

_TIGHTENING = 1e-7
_MOST_TIGHTENINGS = 20


class NoPlan(Enum):
    """Why the prover has no plan to give."""

    IMPOSSIBLE = auto()
    UNDECIDED = auto()


@dataclass(frozen=True)
class Reach:
    """How large a model is worth building."""

    candidates: int
    choices: int
    unlisted: bool  # whether to go on, with the compact model, where no list can be made
    centred_units: int = 0  # up to this many, goal 0 is bounded by pricing its centres


@dataclass(frozen=True)
class Prover:
    problem: Problem
    reach: Reach
    budget: Budget

    def has_a_model(self) -> bool:
        """A first guess, made before there is a plan whose objective rules candidates out."""
        small = DistrictKinds.of(self.problem).shared.sum() <= MOST_LISTED_UNITS
        return bool(small or (self.reach.unlisted and suits_assignment(self.problem)))

    def improve(self, best: Score) -> Solution:
        """For a plan that meets the rules and the tolerance."""
        problem = self.problem
        bound = simple_bound(problem, best.objective)
        if not self._closes(bound, best) and (answer := self.ask(problem, best)):
            if answer.plan is not None:
                found = score(problem, answer.plan)
                best = found if better(found.rank, best.rank) else best
            # A model that rules out the plan in hand has gone wrong, and its bound is not trusted.
            if answer.bound <= best.objective * (1 + 1e-7) + 1e-7:
                bound = max(bound, answer.bound)
        if len(problem.units) <= self.reach.centred_units and not self._closes(bound, best):
            bound = max(bound, spread_bound(best, self.budget))
        proved = self._closes(bound, best)
        # That nothing is below zero is true, but no news.
        return Solution(best, min(bound, best.objective) if proved or bound > 0 else None, proved)

    def find(self, problem: Problem) -> Score | NoPlan:
        """A plan that meets the rules and the tolerance."""
        answer = self.ask(problem, None)
        if answer is None:
            return NoPlan.UNDECIDED
        if answer.plan is None:
            return NoPlan.UNDECIDED if answer.bound < np.inf else NoPlan.IMPOSSIBLE
        found = score(problem, answer.plan)
        return NoPlan.UNDECIDED if found.breaches or found.tolerance_missed else found

    def best_balanced(self, best: Score) -> Score:
        """Where the tolerance cannot be met: tighten a wider one until no plan is left."""
        for _ in range(_MOST_TIGHTENINGS):
            wider = self.problem.but(tolerance=best.max_deviation_pct / 100 - _TIGHTENING)
            found = self.find(wider)
            if isinstance(found, NoPlan):
                break
            best = score(self.problem, found.plan)
        return best

    def ask(self, problem: Problem, start: Score | None) -> PlanAndBound | None:
        """None where no model is within reach."""
        if self.budget.is_spent:
            return None
        plan, objective = (start.plan, start.objective) if start else (None, np.inf)
        sets = complete_list(problem, objective, self.reach.candidates)
        if sets is not None:
            return solve_partition(problem, sets, plan, objective, self.budget, self.reach.choices)
        if self.reach.unlisted and suits_assignment(problem):
            return solve_assignment(problem, plan, objective, self.budget)
        return None

    def _closes(self, bound: float, best: Score) -> bool:
        return meets_bound(self.problem.goal, best.objective, bound, best.workload_min.sum())


def complete_list(
    problem: Problem, objective: float, most: int, units: Ints | None = None
) -> Candidates | None:
    """Every district of `units` that a plan with at most that objective could have."""
    teams = DistrictKinds.of(problem)
    limits = Limits.of(problem, teams, objective)
    most_min = limits.workload_min(teams.shares, limits.mean_min)[1][teams.shares > 0].max()
    most //= 10 if problem.rules.contiguous else 1  # these take longer to list
    most //= {TravelModel.NEAREST_UNIT: 4, TravelModel.TOUR: 20}.get(problem.travel.model, 1)
    sets = list_all(
        problem, np.flatnonzero(teams.shared) if units is None else units, most_min, most
    )
    if sets is None or not problem.reserved:
        return sets
    oversize = teams.locks == np.array([each.district for each in problem.reserved])[:, None]
    return Candidates(np.vstack([sets.bits, Candidates.of(oversize).bits]), sets.units)
