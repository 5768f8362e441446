"""Which district of one plan is which of another, and how much the two plans differ."""

from __future__ import annotations

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..districting.problem import Problem
from ..shared.arrays import Floats, Ints


def shared(plan: Ints, other: Ints, weights: Floats, shape: tuple[int, int]) -> Floats:
    """The weight that each district of one plan has in each of the other's. -1 is in none."""
    table, placed = np.zeros(shape), (plan >= 0) & (other >= 0)
    np.add.at(table, (plan[placed], other[placed]), weights[placed])
    return table


def by_ground(problem: Problem, plan: Ints, model: Ints) -> Ints:
    """The plan, with each district numbered as the one of `model` that has most of its ground."""
    table = shared(plan, model, problem.masses, (problem.districts,) * 2)
    return linear_sum_assignment(table, maximize=True)[1][plan]


def difference(problem: Problem, plan: Ints, other: Ints) -> float:
    """The share of visits that change district between two plans, however they are numbered."""
    table = shared(plan, other, problem.weights, (problem.districts,) * 2)
    kept = table[linear_sum_assignment(table, maximize=True)].sum()
    return max(float(1 - kept / problem.weights.sum()), 0.0)
