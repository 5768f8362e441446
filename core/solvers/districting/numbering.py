"""Which district gets which number."""

from __future__ import annotations

import numpy as np
import scipy  # its packages load when first used, and few plans need `optimize`

from ..shared.arrays import Ints
from .problem import Problem


def kinds_of_district(problem: Problem, *, may_move_less: bool = False) -> Ints:
    """A number for each district; those with the same one can trade places at no cost.

    With `may_move_less`, the caller will make no trade that adds to the change.
    """
    own = np.isin(np.arange(problem.districts), problem.locks)
    if problem.rules.current is not None and problem.counts_moves:
        held = [each.district for each in problem.reserved]
        own |= np.isin(
            np.arange(problem.districts), held if may_move_less else problem.rules.current
        )
    marks = np.column_stack([problem.shares, np.where(own, np.arange(problem.districts), -1)])
    return np.unique(marks, axis=0, return_inverse=True)[1].ravel()


def in_stable_order(problem: Problem, plan: Ints, kinds: Ints | None = None) -> Ints:
    """The same plan, numbered so that it does not depend on how it was found.

    Districts keep today's numbers as far as can be; the others follow the order of the units.

    Units run from north to south, and a district stands where its visits do on average.
    Only districts of the same of `kinds` trade places, if those are given.
    """
    count, current = problem.districts, problem.rules.current
    weights = problem.masses
    totals = np.bincount(plan, weights, count) + 1e-300
    places = np.bincount(plan, weights * np.arange(len(plan)), count) / totals
    kept = np.zeros((count, count))
    if current is not None:
        known = (current >= 0) & (current < count)
        np.add.at(kept, (plan[known], current[known]), weights[known])
    kinds = kinds_of_district(problem, may_move_less=True) if kinds is None else kinds
    number = np.arange(count)
    for kind in np.unique(kinds):
        labels = np.flatnonzero(kinds == kind)
        in_order = labels[np.argsort(places[labels], kind="stable")]
        if current is not None:
            gains = kept[np.ix_(in_order, labels)]
            labels = labels[scipy.optimize.linear_sum_assignment(gains, maximize=True)[1]]
        number[in_order] = labels
    return number[plan]
