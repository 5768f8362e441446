"""The one way in: a problem and options in, a plan that the scorer has checked out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..shared.arrays import Ints
from ..shared.options import Options
from .infeasibility import check_possible
from .problem import Problem
from .score import score
from .single_objective import solve_stage
from .solution import Solution, Watch


def solve(
    problem: Problem,
    options: Options | None = None,
    watch: Watch | None = None,
    starts: Sequence[Ints] = (),
) -> Solution:
    """Raises `RulesError` if the hard rules are not met.

    The result is at least as good as each of `starts` that meets them.
    """
    options, watch = options or Options(), watch or Watch()
    if not problem.seeks_least_travel:
        check_possible(problem)
        return solve_stage(problem, options, watch, starts)
    least = solve_least_travel(problem, options.part(0.5), watch.between(0, 0.5), starts)
    balanced = balance_within_allowance(
        least, problem.allowance, options.part(0.5), watch.between(0.5, 1), starts
    )
    if problem.allowance > 0:
        return balanced
    # Balance has only broken ties, so the figure to give, and to bound, is travel.
    return Solution(score(problem, balanced.score.plan), least.lower_bound, balanced.proved)


def solve_least_travel(
    problem: Problem, options: Options, watch: Watch, starts: Sequence[Ints] = ()
) -> Solution:
    """The first stage of goal 5, whose objective is total travel."""
    check_possible(problem)
    return solve_stage(problem, options, watch, starts)


def balance_within_allowance(
    least: Solution, allowance: float, options: Options, watch: Watch, starts: Sequence[Ints] = ()
) -> Solution:
    """The second stage of goal 5. Its cap rests on the first, so it is proved only if both are."""
    cap = least.score.objective * (1 + allowance)
    problem = replace(least.score.problem, allowance=allowance, travel_cap_min=cap)
    solution = solve_stage(problem, options, watch, [least.score.plan, *starts])
    return replace(solution, proved=solution.proved and least.proved)
