"""CP-SAT in whole numbers, without a false proof: the parts that both models share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ....common.goals import Goal
from ...shared.arrays import Floats, Ints
from ...shared.cp_sat import Budget, new_solver, solve_until_stopped
from ..problem import Problem
from .limits import Limits

TICKS = 10**12  # to the largest total of a quantity


class Between(NamedTuple):
    """Two whole-number expressions, in ticks, that the true figure lies between."""

    low: Any
    high: Any


class Slot(NamedTuple):
    """A district, which exists if `used` is true."""

    workload: Between
    target: Between
    least: Any  # the ends of the tolerance, rounded outwards
    most: Any
    used: Any


@dataclass(frozen=True)
class PlanAndBound:
    """No plan within the limits is below `bound`; it is infinite where none exists."""

    plan: Ints | None
    bound: float


def ticks_per(total: float) -> float:
    return TICKS / (total or 1.0)


def rounded_down(variables: Sequence[Any], ticks: Floats) -> Any:
    """At most the true weighted sum of Boolean variables."""
    return cp_model.LinearExpr.weighted_sum(variables, np.floor(ticks).astype(np.int64).tolist())


def rounded_up(variables: Sequence[Any], ticks: Floats) -> Any:
    return cp_model.LinearExpr.weighted_sum(variables, np.ceil(ticks).astype(np.int64).tolist())


def add_at_most(model: Any, variables: Sequence[Any], amounts: Floats, most: float) -> None:
    scale = ticks_per(max(float(np.abs(amounts).max(initial=0)), abs(most)))
    model.add(rounded_down(variables, amounts * scale) <= int(np.ceil(most * scale)))


def add_tolerance(model: Any, slots: list[Slot]) -> None:
    for slot in slots:
        model.add(slot.workload.high >= slot.least).only_enforce_if(slot.used)
        model.add(slot.workload.low <= slot.most).only_enforce_if(slot.used)


def balance_objective(
    model: Any, problem: Problem, limits: Limits, slots: list[Slot], per_minute: float
) -> Any:
    """At most the true figure of a goal that is about deviations, in ticks."""
    most = int(min(limits.deviation_min * (per_minute or 1), 4 * TICKS)) + 1
    sums = problem.goal in (Goal.TOTAL_DEVIATION, Goal.TRAVEL_THEN_BALANCE)
    above = below = model.new_int_var(0, most, "")
    if problem.goal == Goal.RANGE:
        below = model.new_int_var(0, most, "")
    deviations = []
    for slot in slots:
        if sums:
            above = below = model.new_int_var(0, most, "")
            deviations.append(above)
        model.add(above >= slot.workload.low - slot.target.high).only_enforce_if(slot.used)
        model.add(below >= slot.target.low - slot.workload.high).only_enforce_if(slot.used)
    if sums:
        return sum(deviations)
    return above + below if problem.goal == Goal.RANGE else above


def solve_model(
    model: Any,
    objective: Any,
    ticks: float,
    limits: Limits,
    budget: Budget,
    read_plan: Callable[[Any], Ints],
) -> PlanAndBound:
    """`objective` is at most the true one, in `ticks` to its unit."""
    if np.isfinite(limits.objective):
        model.add(objective <= int(np.ceil(limits.objective * ticks)))
    model.minimize(objective)
    solver = new_solver(budget)
    status = solve_until_stopped(solver, model, budget.stop)
    if status == cp_model.INFEASIBLE:
        return PlanAndBound(None, np.inf)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(model.validate())
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return PlanAndBound(read_plan(solver) if found else None, solver.best_objective_bound / ticks)
