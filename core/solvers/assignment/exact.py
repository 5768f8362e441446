"""The model without case load, in CP-SAT.

Every rounding is downwards, so the model's objective is never above the true one and its bound
is true. Leaving out the case load only lowers it further, so the bound holds with that too.
CP-SAT takes only whole numbers, so loads are counted in ticks.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ..shared.arrays import Floats, Ints
from ..shared.cp_sat import Budget, PlanAndBound, new_solver, rounded_down
from ..shared.cp_sat_in_time import SpentError, in_budget, status_and_bound
from ..shared.graphs import members_of
from .problem import FULL_TIME, NOBODY, Problem
from .score import Score, score_of_staying

_ROOT_TICKS = 3e7  # to the square root of the objective to beat
_FINE = 256  # loads are summed in this many parts of a tick
_TANGENTS = 40  # under each square, for the linear relaxation
_FEW_PAIRS = 200  # up to here, branching is quicker than a close relaxation
_LARGEST = 2e17  # leaves sums room in 64 bits


def solve_exactly(start: Score, budget: Budget) -> PlanAndBound:
    """The best plan found that is no worse than `start`, case load aside, and a lower bound."""
    ceiling = start.objective * (1 + 1e-9)
    try:
        counts = _CountVariables(start, ceiling, budget)
        model, large = counts.model, len(counts.most) > _FEW_PAIRS
        ticks = _minimise_squares(start.problem, counts, ceiling, _TANGENTS if large else 0)
    except SpentError:
        return PlanAndBound(None, 0.0)
    solver = new_solver(budget)
    if large:  # the bound comes from the whole linear relaxation, solved to the end
        solver.parameters.root_lp_iterations = 100_000
        solver.parameters.add_lp_constraints_lazily = False
    status, bound = status_and_bound(solver, model, budget)
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):  # `start` satisfies the model
        return PlanAndBound(None, 0.0)
    plan = None if status == cp_model.UNKNOWN else counts.plan(solver)
    return PlanAndBound(plan, bound / ticks**2)


class _CountVariables:
    """How many of each class of interchangeable patients go to each nurse: one variable a pair."""

    def __init__(self, start: Score, ceiling: float, budget: Budget) -> None:
        problem, self._start, self._budget = start.problem, start.plan, budget
        nurses, rows = problem.nurses, np.flatnonzero(problem.movable)
        free = problem.patients.only(rows)
        traits = np.column_stack([free.unit, free.category, free.visits, problem.held[rows]])
        _, first, label = np.unique(traits, axis=0, return_index=True, return_inverse=True)
        self._members = [rows[members] for members in members_of(label, len(first))]
        sizes, classes = np.bincount(label), free.only(first)
        travel = classes.visits[:, None] * np.exp(nurses.steps.T[classes.unit])
        allowed = problem.allowed(rows[first])
        allowed &= _least_travel_cost(problem, np.where(allowed, travel, np.inf), sizes) <= ceiling
        self._class, self.nurse = np.nonzero(allowed)
        heaviness = problem.categories.heaviness[:, nurses.type][classes.category]
        self.visit_load = (classes.visits[:, None] * heaviness)[allowed]
        self.travel_load, self.most = travel[allowed], sizes[self._class]

        self.model = model = cp_model.CpModel()
        self._counts = np.empty(len(self.most), dtype=object)
        self._counts[:] = [
            model.new_int_var(0, most, "") for most in in_budget(budget, self.most.tolist())
        ]
        for pairs, members in zip(members_of(self._class, len(first)), self._members, strict=True):
            model.add(sum(self._counts[pairs]) == len(members))
            for pair in in_budget(budget, pairs):
                hint = int((start.plan[members] == self.nurse[pair]).sum())
                model.add_hint(self._counts[pair], hint)
        held = problem.held[rows[first]][self._class]
        if (leaving := (held != NOBODY) & (held != self.nurse)).any():
            model.add(sum(self._counts[leaving]) <= problem.max_changes)

    def sum(self, pairs: Any, amounts: Floats, fixed: float) -> Any:
        """A variable that is at most `fixed` plus the amounts of those pairs."""
        if self._budget.is_spent:
            raise SpentError
        most = int(amounts[pairs] @ self.most[pairs] * (1 + 1e-9) + fixed) + 1
        total = self.model.new_int_var(0, most, "")
        terms = rounded_down(self._counts[pairs].tolist(), amounts[pairs])
        self.model.add(total == terms + int(fixed))
        return total

    def plan(self, solver: Any) -> Ints:
        """The plan that the solver's counts stand for."""
        plan = self._start.copy()
        counts = [solver.value(count) for count in self._counts]
        plan[np.concatenate(self._members)] = np.repeat(self.nurse, counts)
        return plan


def _least_travel_cost(problem: Problem, travel: Floats, sizes: Ints) -> Floats:
    """For each class and nurse, a floor under the objective of any plan that pairs them."""
    types = problem.nurses.type
    fixed = score_of_staying(problem, ~problem.movable).travel_load
    per_load, nearest = FULL_TIME / problem.type_shares, travel.min(axis=1)
    kinds = np.arange(len(per_load))
    # A class that only one type of nurse may have adds at least its nearest nurse's travel.
    bound_to = np.column_stack([np.isinf(travel[:, types != k]).all(axis=1) for k in kinds])
    least = np.bincount(types, fixed, len(kinds)) + (nearest * sizes) @ bound_to
    extra = np.where(np.isinf(travel), 0, travel - nearest[:, None] * bound_to[:, types])
    rise = per_load[types] ** 2 * extra * (2 * least[types] + extra)
    return problem.weights.travel * (((least * per_load) ** 2).sum() + rise)


class _Load(NamedTuple):
    """A load whose overloads the objective squares."""

    root_weight: float  # the square root of the weight of those squares
    each: Floats  # of one patient, by pair of `_CountVariables`
    fixed: Floats  # by nurse: that of the patients who stay


def _minimise_squares(
    problem: Problem, counts: _CountVariables, ceiling: float, tangents: int
) -> float:
    """Give the model its objective, of at most `ceiling`. Gives the ticks to its square root."""
    nurses, weights, staff = problem.nurses, problem.weights, problem.type_shares
    model, staying = counts.model, score_of_staying(problem, ~problem.movable)
    visits = _Load(math.sqrt(weights.visits), counts.visit_load, staying.visit_load)
    travel = _Load(math.sqrt(weights.travel / len(nurses)), counts.travel_load, staying.travel_load)
    common = math.gcd(*nurses.share.tolist())
    largest = max(w * (each @ counts.most + fixed.sum()) for w, each, fixed in (visits, travel))
    ticks = min(
        min(_ROOT_TICKS, math.sqrt(_LARGEST / len(nurses))) / math.sqrt(ceiling),
        _LARGEST / (_FINE * max(largest, math.sqrt(ceiling)) * (staff.max() / common + 1)),
    )
    top = int(ticks * math.sqrt(ceiling)) + 1
    squares = []

    def add_square(fine: Any, per_tick: int) -> None:
        """Add the square of `fine / per_tick`, rounded down, where that is positive."""
        root, square = model.new_int_var(0, top, ""), model.new_int_var(0, top * top, "")
        model.add(per_tick * root + per_tick - 1 >= fine)
        model.add_multiplication_equality(square, [root, root])
        for at in np.geomspace(top / 300 + 1, top, tangents).astype(int).tolist():
            model.add(square >= 2 * at * root - at * at)
        squares.append(square)

    for balanced in (visits, travel):
        weight, each, fixed = balanced
        if not weight:
            continue
        scale = weight * ticks * _FINE
        for kind in np.unique(nurses.type):
            team = np.flatnonzero(nurses.type == kind)
            loads = [counts.sum(counts.nurse == n, each * scale, fixed[n] * scale) for n in team]
            whole, total = int(staff[kind]) // common, sum(loads)
            lost = int(problem.movable.sum()) + len(team)  # the most that rounding took off
            for nurse, load in zip(team, loads, strict=True):
                share = int(nurses.share[nurse]) // common
                add_square(whole * load - share * (total + lost), whole * _FINE)
            if balanced is travel:  # the mean travel of a type counts too
                to_mean = math.sqrt(weights.travel) * ticks * _FINE * FULL_TIME / staff[kind]
                pairs = nurses.type[counts.nurse] == kind
                add_square(counts.sum(pairs, each * to_mean, fixed[team].sum() * to_mean), _FINE)
    model.add(sum(squares) <= math.ceil(ceiling * ticks**2))
    model.minimize(sum(squares))
    return ticks
