"""Search, then prove where that is asked for or quick."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ...common.reporter import Reporter
from ..shared.deadline import Deadline
from ..shared.options import Options, Solver
from .problem import Problem
from .score import Score, score
from .search.run import search

_PROVED = 1e-5  # the relative gap to a true bound that counts as none
# Up to so many patients and sets of them, a proof is tried without being asked for.
_QUICK_PATIENTS, _QUICK_SETS = 8, 1000
MOST_PAIRS = 100_000  # of a patient and a nurse, in CP-SAT
_QUICK_WORK, _FULL_WORK = 0.2, 30.0  # in CP-SAT's own measure
_SEARCH_SHARE = 0.3  # of the time limit, where a proof is to follow


@dataclass(frozen=True)
class Solution:
    """The best plan found, with what is proved of it.

    `lower_bound` is on the objective of plans that leave no more care over than this one.
    """

    score: Score
    lower_bound: float | None = None
    leaves_least: bool = False  # no plan leaves less care over

    @property
    def is_optimal(self) -> bool:
        """Whether it is proved that no plan is better."""
        bound, objective = self.lower_bound, self.score.objective
        return self.leaves_least and bound is not None and bound >= objective * (1 - _PROVED)

    @property
    def status(self) -> str:
        """The word for it that the algorithm returns."""
        return "optimal" if self.is_optimal else "feasible"


def solve(problem: Problem, options: Options, reporter: Reporter) -> Solution:
    """Assign the patients. The plan overruns a limit only if those who keep their nurse must."""
    deadline = Deadline(options)
    if not len(rows := np.flatnonzero(problem.movable)):
        only = score(problem, problem.held)
        return Solution(only, only.objective, leaves_least=True)
    candidates = problem.options(rows).sum(axis=0)
    exact = options.solver == Solver.EXACT and candidates.sum() <= MOST_PAIRS
    is_small = len(rows) <= _QUICK_PATIENTS and (2**candidates).sum() <= _QUICK_SETS
    proving = exact or (options.solver == Solver.AUTOMATIC and is_small)
    best = search(problem, deadline.share(_SEARCH_SHARE if proving else 1), reporter)
    if not proving or best.overrun_min.any():
        return Solution(best, leaves_least=not best.left_over.any())
    work = options.effort * (_FULL_WORK if exact else _QUICK_WORK)
    return prove(best, work, deadline.at, options.seed, reporter)


def prove(
    start: Score, work: float, deadline: float | None, seed: int, reporter: Reporter
) -> Solution:
    """Improve with CP-SAT on a plan that keeps the limits, and bound the objective."""
    from ..shared.cp_sat import Budget, PlanAndBound  # OR-Tools takes a while to load
    from ..shared.cp_sat_in_time import SpentError
    from .exact import CaseloadModel

    def better(known: Score, answer: PlanAndBound) -> Score:
        if answer.plan is None:
            return known
        return min(known, score(known.problem, answer.plan), key=lambda each: each.rank)

    best, least_left_over, bound = start, 0.0, 0.0
    budget = Budget(work / 2 if start.left_over.any() else work, deadline, seed, reporter.stop)
    with suppress(SpentError):
        model = CaseloadModel(start, budget)
        if start.left_over.any():
            halfway = deadline and (time.monotonic() + deadline) / 2
            answer = model.least_left_over(replace(budget, deadline=halfway))
            best, least_left_over = better(best, answer), answer.bound
        answer = model.least_objective(best.rank.left_over, budget)
        best = better(best, answer)
        bound = float(np.clip(answer.bound, 0, best.objective))
    return Solution(best, bound, leaves_least=best.rank.left_over <= least_left_over)
