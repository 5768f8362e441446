"""The smallest change, where an oversize district could take another number.

The solvers hold such a district to one number, mostly its present one. That may not be the one
that moves fewest visits, so a proof or a bound must cover the others too.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, permutations

import numpy as np

from ...common.goals import Goal
from .base_problem import Reserved
from .exact.bounds import most_kept, simple_bound
from .exact.certificate import Certificate
from .infeasibility import RulesError
from .problem import Problem
from .rank import better
from .solution import Solution

_MOST_NUMBERINGS, _MOST_SOLVED = 500, 12
_FEW_UNITS = 30  # with more, other numberings are solved only to complete a proof


def over_all_numbers(first: Solution, solve: Callable[[Problem], Solution] | None) -> Solution:
    """The best of `first` and of the other numberings, with a bound that holds for them all.

    Without a way to `solve` those, they only lower the bound.
    """
    problem, best = first.score.problem, first.score
    if not best.is_feasible or not (others := list(islice(_others(problem), _MOST_NUMBERINGS))):
        return first
    bound = (first.lower_bound or 0.0) if len(others) < _MOST_NUMBERINGS else 0.0
    solves_left = _MOST_SOLVED if first.proved or len(problem.units) <= _FEW_UNITS else 0
    if first.lower_bound is None and not (solve and solves_left):
        return first
    bounded = [(simple_bound(each, np.inf), each) for each in others]
    for least, other in sorted(bounded, key=lambda pair: pair[0]):
        if solve and solves_left and least <= best.objective:
            solves_left -= 1
            with suppress(RulesError):
                found = solve(other)
                best = found.score if better(found.score.rank, best.rank) else best
                least = max(least, found.lower_bound or 0.0)
        bound = min(bound, least)
    if first.lower_bound is None:
        return Solution(best)
    known = Certificate(best, bound)
    return Solution(best, known.lower_bound, known.proved)


def has_other_numbers(problem: Problem) -> bool:
    """Whether the goal is the smallest change, and other numbers might make that smaller."""
    return problem.goal == Goal.LEAST_CHANGE and next(_others(problem), None) is not None


def _others(problem: Problem) -> Iterator[Problem]:
    """The problem with each other numbering that may move less. A team's size stays the same."""
    fixed = [each for each in problem.reserved if _must_stay(problem, each)]
    loose = [each for each in problem.reserved if each.unit not in {f.unit for f in fixed}]
    taken = [*problem.locks.tolist(), *(each.district for each in fixed)]
    given = [each.district for each in loose]
    free = np.flatnonzero(np.isin(problem.shares, problem.shares[given]))
    for numbers in map(list, permutations(np.setdiff1d(free, taken).tolist(), len(loose))):
        if numbers != given and (problem.shares[numbers] == problem.shares[given]).all():
            moved = (replace(each, district=j) for each, j in zip(loose, numbers, strict=True))
            yield replace(problem, settled=(*fixed, *moved))


def _must_stay(problem: Problem, reserved: Reserved) -> bool:
    """Whether it is locked, or keeps more visits under its number than any other district could."""
    if reserved.district in problem.locks:
        return True
    at_home = problem.weights * (problem.rules.current == reserved.district)
    own = at_home[reserved.members].sum()
    rivals = [at_home[each.members].sum() for each in problem.reserved if each is not reserved]
    rivals.append(most_kept(problem, reserved.district))
    return bool(own - (problem.weights[reserved.members].sum() - own) >= max(rivals))
