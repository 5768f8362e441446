"""Search, then prove where that is asked for or quick."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ...common.reporter import Reporter
from ..shared.deadline import Deadline
from ..shared.options import Options, Solver
from .problem import Problem
from .score import Score, score
from .search.run import search
from .start import nearest_nurses

_PROVED = 1e-6  # the relative gap to a true bound that counts as none
_QUICK_PAIRS = 150  # of a patient and a nurse: up to here, a proof is tried without being asked for
_QUICK_WORK, _FULL_WORK = 0.1, 30.0  # in CP-SAT's own measure
_SEARCH_SHARE = 0.2  # of the time limit, where a proof is to follow
_MUCH_BETTER = 0.9  # times the objective: worth building the model again for


@dataclass(frozen=True)
class Solution:
    """The best plan found, with a bound on the objective where one was proved."""

    score: Score
    lower_bound: float | None = None

    @property
    def is_optimal(self) -> bool:
        """Whether the bound proves that no plan is better."""
        bound = self.lower_bound
        return bound is not None and bound >= self.score.objective * (1 - _PROVED)

    @property
    def status(self) -> str:
        """The word for it that the algorithm returns."""
        return "optimal" if self.is_optimal else "feasible"


def solve(problem: Problem, options: Options, reporter: Reporter) -> Solution:
    """Assign the patients. Every patient without a nurse must be allowed at least one."""
    deadline = Deadline(options)
    plan, rows = nearest_nurses(problem), problem.movable.nonzero()[0]
    pairs = int(problem.allowed(rows).sum())
    if pairs == len(rows):  # there is no other assignment
        only = score(problem, plan)
        return Solution(only, only.objective)
    exact = options.solver == Solver.EXACT
    quick = options.solver == Solver.AUTOMATIC and pairs <= _QUICK_PAIRS
    proving = exact or (quick and not problem.weights.cases)
    seconds = deadline.share(_SEARCH_SHARE if proving else 1).seconds
    plan = search(
        problem, plan, reporter, seed=options.seed, effort=options.effort, seconds=seconds
    )
    best = score(problem, plan)
    if best.objective == 0:
        return Solution(best, 0.0)
    if not proving:
        return Solution(best)
    work = options.effort * (_FULL_WORK if exact else _QUICK_WORK)
    return prove(best, work, deadline.at, options.seed, reporter)


def prove(
    start: Score, work: float, deadline: float | None, seed: int, reporter: Reporter
) -> Solution:
    """Improve on `start` with CP-SAT, and bound the objective."""
    from ..shared.cp_sat import Budget  # OR-Tools takes a while to load
    from .exact import solve_exactly

    budget, solution = Budget(work, deadline, seed, reporter.stop), Solution(start)
    while solution.score.objective > 0 and not budget.is_spent:
        before = solution.score
        answer = solve_exactly(before, budget)
        if answer.plan is not None:
            found = score(before.problem, answer.plan)
            solution = replace(solution, score=min(before, found, key=lambda s: s.objective))
        if 0 < answer.bound <= solution.score.objective * (1 + _PROVED):
            bound = max(answer.bound, solution.lower_bound or 0)
            solution = replace(solution, lower_bound=min(bound, solution.score.objective))
        # The model's precision follows the objective to beat, so a much better one sharpens it.
        if solution.is_optimal or solution.score.objective > _MUCH_BETTER * before.objective:
            break
    return replace(solution, lower_bound=0.0) if solution.score.objective == 0 else solution
