"""The one way in: a problem and options in, a plan that the scorer has checked out."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ...common.goals import Goal
from ..shared.arrays import Ints
from ..shared.cp_sat import Budget
from ..shared.deadline import Deadline
from ..shared.options import Options, Solver
from .dogan import solve_by_phases
from .hybrid import proof_is_tried, search_and_prove
from .infeasibility import RulesError, check_possible, not_found
from .least_change import SHARE_FOR_TIES, tidied, unchanged
from .numbering import in_stable_order
from .oversize_numbers import over_all_numbers
from .problem import Problem
from .reach import beyond_their_bases
from .recombining import search_and_recombine
from .score import score
from .solution import Solution, Watch

_MOST_PAIRS_APART = 100_000  # each move of a base's unit, or of one beyond it, reads its pairs
_TIME_OF_A_TRY = 0.7  # of what is left, where another try may have to follow


def solve(
    problem: Problem,
    options: Options | None = None,
    watch: Watch | None = None,
    starts: Sequence[Ints] = (),
) -> Solution:
    """Find the best plan for a problem's goal. Raises `RulesError` if the hard rules are not met.

    The result is at least as good as each of `starts` that meets them.
    """
    deadline, watch = Deadline(options or Options()), watch or Watch()
    check_possible(problem)
    if not problem.seeks_least_travel:
        return solve_objective(problem, deadline.share(), watch, starts)
    least = solve_objective(problem, deadline.part(0.5, work=0.5), watch.between(0, 0.5), starts)
    balanced = balance_within_allowance(
        least, problem.allowance, deadline.part(1, work=0.5), watch.between(0.5, 1), starts
    )
    if problem.allowance > 0:
        return balanced
    # Balance has only broken ties, so the figure to give, and to bound, is travel.
    return Solution(score(problem, balanced.score.plan), least.lower_bound, balanced.proved)


def solve_within_reach(
    problem: Problem, options: Options, watch: Watch, starts: Sequence[Ints] = ()
) -> Solution:
    """As `solve`, giving no unit to a team whose base is too far for a day, if that can be done."""
    deadline, far = Deadline(options), beyond_their_bases(problem)
    if 0 < len(far) <= _MOST_PAIRS_APART:
        rules = replace(
            problem.rules, apart=np.unique(np.vstack([problem.rules.apart, far]), axis=0)
        )
        # An oversize district may leave its neighbours to a base that is too far from them.
        for settled in (problem.reserved, ()) if problem.reserved else ((),):
            with suppress(RulesError):  # the plan without the pairs then shows the base at fault
                near = replace(problem, rules=rules, settled=settled)
                found = solve(near, deadline.share(_TIME_OF_A_TRY), watch, starts)
                as_asked = replace(found.score.problem, rules=problem.rules)
                return replace(found, score=score(as_asked, found.score.plan))
    return solve(problem, deadline.share(), watch, starts)


def solve_objective(
    problem: Problem, options: Options, watch: Watch, starts: Sequence[Ints] = ()
) -> Solution:
    """Minimise one objective: search, prove where that is in reach, number the districts, check."""
    if problem.goal != Goal.LEAST_CHANGE or options.solver == Solver.DOGAN:
        solution = _by_solver(problem, options, watch, starts)
    elif today := unchanged(problem):
        return today
    else:
        solution = _least_change(problem, options, watch, starts)
        again = partial(_least_change, options=options, watch=Watch(watch.stop), starts=())
        has_time = not (options.seconds or watch.stop.is_set())
        solution = over_all_numbers(solution, again if has_time else None)
        problem = solution.score.problem
    checked = score(problem, in_stable_order(problem, solution.score.plan))
    if checked.breaks_rules:
        raise not_found(checked)
    return replace(solution, score=checked)


def _least_change(
    problem: Problem, options: Options, watch: Watch, starts: Sequence[Ints]
) -> Solution:
    share, deadline = 1 - SHARE_FOR_TIES, Deadline(options)
    solution = _by_solver(problem, deadline.share(share), watch.between(0, share), starts)
    if deadline.has_passed:
        return solution
    rest = deadline.part(1, work=SHARE_FOR_TIES)
    rest = min(rest, options.part(SHARE_FOR_TIES), key=lambda each: each.seconds or 0)
    best = tidied(solution.score, rest, watch.between(share, 1))
    return replace(solution, score=best)


def _by_solver(
    problem: Problem, options: Options, watch: Watch, starts: Sequence[Ints]
) -> Solution:
    budget = Budget(options.effort, Deadline(options).at, options.seed, watch.stop)
    if options.solver == Solver.DOGAN:
        return Solution(score(problem, solve_by_phases(problem, options, watch)[-1].plan))
    if proof_is_tried(problem, options):
        return search_and_prove(problem, options, watch, starts, budget)
    return Solution(search_and_recombine(problem, options, watch, starts, budget))


def solve_least_travel(
    problem: Problem, options: Options, watch: Watch, starts: Sequence[Ints] = ()
) -> Solution:
    """Solve TRAVEL_THEN_BALANCE for its first objective alone, which is total travel."""
    deadline = Deadline(options)
    check_possible(problem)
    return solve_objective(problem, deadline.share(), watch, starts)


def balance_within_allowance(
    least: Solution, allowance: float, options: Options, watch: Watch, starts: Sequence[Ints] = ()
) -> Solution:
    """Solve TRAVEL_THEN_BALANCE for its second objective, given the plan of least travel.

    The cap on travel rests on that plan, so the result is proved only if both are.
    """
    cap = least.score.objective * (1 + allowance)
    problem = replace(least.score.problem, allowance=allowance, travel_cap_min=cap)
    solution = solve_objective(problem, options, watch, [least.score.plan, *starts])
    return replace(solution, proved=solution.proved and least.proved)
