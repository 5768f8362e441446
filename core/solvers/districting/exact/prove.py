"""From the search's best plan to a proof, a bound, or a proof that no plan exists."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from ....common.goals import Goal
from ...shared.arrays import Ints
from ...shared.cp_sat import Budget, PlanAndBound
from ..problem import Problem
from ..score import Score, score
from ..solution import Solution
from .bounds import simple_bound
from .candidates import MOST_LISTED_UNITS, Candidates, list_sets
from .centres import SpreadSearch
from .certificate import Certificate
from .compact import solve_compact, suits_compact
from .covering import best_cover
from .cutoffs import Cutoffs, DistrictKinds
from .goals import Imbalance, form_of
from .partition import most_compact, solve_partition
from .travel import slowness

_TIGHTENING = 1e-7  # of a tolerance, to shut out the plan in hand
_MOST_TIGHTENINGS = 20
_MOST_COVERED = 20_000  # candidates
_SLOWNESS_OF_CONNECTED_SETS = 10  # they take about this many times longer to list
LEAST_EFFORT = 0.25  # however short the search, a proof gets this share of its usual work


class NoPlan(Enum):
    """Why the prover has no plan to give."""

    IMPOSSIBLE = auto()
    UNDECIDED = auto()


@dataclass(frozen=True)
class ModelLimits:
    """How large a model is worth building."""

    candidates: int
    choices: int
    unlisted: bool  # whether to go on, with the compact model, where no list can be made
    # The counted work on the centres of compact districts, before the list and after it.
    centre_seconds: tuple[float, float] | None = None


@dataclass(frozen=True)
class Prover:
    """Puts a problem to whichever model is within its limits."""

    problem: Problem
    limits: ModelLimits
    budget: Budget

    def has_a_model(self) -> bool:
        """Whether a model is likely to be within the limits.

        It is a guess, made before there is a plan whose objective rules candidates out.
        """
        small = self.problem.balanced_units.sum() <= MOST_LISTED_UNITS
        return bool(small or (self.limits.unlisted and suits_compact(self.problem)))

    @property
    def has_centres(self) -> bool:
        """Whether districts' centres will be searched, which needs a valid plan to start from."""
        return self.problem.goal == Goal.COMPACT and self.limits.centre_seconds is not None

    def improve(self, best: Score) -> Solution:
        """Prove a feasible plan optimal, or else find a better one, or bound it."""
        problem = self.problem
        if self.has_centres and self.limits.centre_seconds:
            return self._by_centres(best, *self.limits.centre_seconds)
        known = Certificate(best, simple_bound(problem, best.objective))
        if not known.proved and (answer := self._ask(problem, best)):
            known = known.with_answer(answer)
        if problem.goal.traits.uses_current_plan:  # which units with no visits, or no district, tie
            known = known.with_answer(PlanAndBound(self._tidiest(known.best), bound=0.0))
        if problem.border_price and not known.proved:  # its bound does not hold for the spread
            return Solution(known.best)
        return Solution(known.best, known.lower_bound, known.proved)

    def find(self, problem: Problem) -> Score | NoPlan:
        """Any plan that meets a problem's rules and tolerance, or why there is none to give."""
        answer = self._ask(problem, None)
        if answer is None:
            return NoPlan.UNDECIDED
        if answer.plan is None:
            return NoPlan.UNDECIDED if answer.bound < np.inf else NoPlan.IMPOSSIBLE
        found = score(problem, answer.plan)
        return found if found.is_feasible else NoPlan.UNDECIDED

    def best_balanced(self, best: Score) -> Score:
        """The plan nearest to a tolerance that cannot be met, found by tightening a wider one."""
        for _ in range(_MOST_TIGHTENINGS):
            wider = self.problem.but(tolerance=best.max_deviation_pct / 100 - _TIGHTENING)
            found = self.find(wider)
            if isinstance(found, NoPlan):
                break
            best = score(self.problem, found.plan)
        return best

    def _by_centres(self, best: Score, before: float, after: float) -> Solution:
        """As `improve`. The centres serve any map, and the list any rule and estimate of travel."""
        if self.budget.is_spent:
            return Solution(best)
        centres, deadline = SpreadSearch(best), self.budget.deadline
        centres.run(before, self.budget)
        known = Certificate(centres.best, centres.bound)
        half = replace(self.budget, deadline=deadline and (time.monotonic() + deadline) / 2)
        if not known.proved and (
            answer := replace(self, budget=half)._ask(self.problem, known.best)
        ):
            known = known.with_answer(answer)
        if not known.proved:
            centres.run(after if deadline is None else np.inf, self.budget)
            known = known.with_answer(PlanAndBound(centres.best.plan, centres.bound))
        if self.problem.border_price and not known.proved:
            known = Certificate(known.best, centres.bound)
        return Solution(known.best, known.lower_bound, known.proved)

    def _tidiest(self, best: Score) -> Ints | None:
        """The most compact plan that is as good, where every district can be listed."""
        if self.budget.is_spent:
            return None
        sets = complete_list(
            self.problem, best.objective, self.limits.candidates, budget=self.budget
        )
        return None if sets is None else most_compact(best, sets, self.budget, self.limits.choices)

    def _ask(self, problem: Problem, start: Score | None) -> PlanAndBound | None:
        """The answer of the first model that is within the limits, or None."""
        if self.budget.is_spent:
            return None
        plan, objective = (start.plan, start.objective) if start else (None, np.inf)
        sets = complete_list(problem, objective, self.limits.candidates, budget=self.budget)
        if sets is not None:
            if start and len(sets) <= _MOST_COVERED and isinstance(form_of(problem), Imbalance):
                # CP-SAT is slow to find a fine balance, and quick to prove one.
                start = best_cover(start, sets, self.budget).best
                plan, objective = start.plan, start.objective
            answer = solve_partition(
                problem, sets, plan, objective, self.budget, self.limits.choices
            )
            return answer if answer.plan is not None else replace(answer, plan=plan)
        if self.limits.unlisted and suits_compact(problem):
            return solve_compact(problem, plan, objective, self.budget)
        return None


def complete_list(
    problem: Problem,
    objective: float,
    most: int,
    units: Ints | None = None,
    budget: Budget | None = None,
) -> Candidates | None:
    """Every district of `units` that a plan with at most that objective could have.

    None if there are too many, or the budget is spent first.
    """
    units = np.flatnonzero(problem.balanced_units) if units is None else units
    if len(units) > MOST_LISTED_UNITS:
        return None
    kinds = DistrictKinds.of(problem)
    cutoffs = Cutoffs.of(problem, kinds, objective)
    most_min = cutoffs.workload_min(kinds.shares, cutoffs.mean_min)[1][kinds.shares > 0].max()
    most //= _SLOWNESS_OF_CONNECTED_SETS if problem.rules.contiguous else 1
    most //= slowness(problem.travel.model)
    sets = list_sets(problem, units, most_min, most, budget)
    if sets is None or not problem.reserved:
        return sets
    locks = problem.locks_with_oversize
    oversize = locks == np.array([each.district for each in problem.reserved])[:, None]
    return Candidates(np.vstack([sets.bits, Candidates.of(oversize).bits]), sets.units, budget)
