"""CP-SAT in whole numbers, without a false proof: the parts that both models share.

A tick is the unit in which a figure is rounded to a whole number.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...shared.arrays import Floats, Ints
from ...shared.cp_sat import Budget, PlanAndBound, new_solver, rounded_down
from ...shared.cp_sat_in_time import status_and_bound

TICKS = 10**12  # to the largest total of a quantity
_LARGEST_WHOLE_NUMBER = 2**62


class Interval(NamedTuple):
    """Two whole-number expressions, in ticks, that the true figure lies between."""

    low: Any
    high: Any


class DistrictLoad(NamedTuple):
    """A district's workload and what it is held against. The district exists if `used` is true."""

    workload: Interval
    target: Interval
    least: Any  # the ends of the tolerance, rounded outwards
    most: Any
    used: Any


class ScaledObjective(NamedTuple):
    """An expression that is at most the true objective, in `ticks` to its unit."""

    expression: Any
    ticks: float


def new_model() -> Any:
    """An empty model. OR-Tools is slow to load, so that waits until one is needed."""
    from ortools.sat.python import cp_model

    return cp_model.CpModel()


def total_of(variables: Sequence[Any]) -> Any:
    """The sum of many variables."""
    return rounded_down(variables, np.ones(len(variables)))


def ticks_per(total: float) -> float:
    """The ticks to a unit, for a quantity whose total is at most this."""
    return TICKS / (total or 1.0)


def add_at_most(model: Any, variables: Sequence[Any], amounts: Floats, most: float) -> None:
    """Limit a weighted sum of Boolean variables, rounding so that no true solution is lost."""
    scale = ticks_per(max(float(np.abs(amounts).max(initial=0)), abs(most)))
    model.add(rounded_down(variables, amounts * scale) <= int(np.ceil(most * scale)))


def add_tolerance(model: Any, loads: list[DistrictLoad]) -> None:
    """Keep each workload within the ends of its tolerance."""
    for load in loads:
        model.add(load.workload.high >= load.least).only_enforce_if(load.used)
        model.add(load.workload.low <= load.most).only_enforce_if(load.used)


def solve_model(
    model: Any,
    objective: ScaledObjective,
    cutoff: float,
    budget: Budget,
    read_plan: Callable[[Any], Ints],
) -> PlanAndBound:
    """Minimise an objective, among the plans that are no worse than `cutoff`."""
    from ortools.sat.python import cp_model

    expression, ticks = objective
    if cutoff * ticks < _LARGEST_WHOLE_NUMBER:  # costs that are only rounding have countless ticks
        model.add(expression <= int(np.ceil(cutoff * ticks)))
    model.minimize(expression)
    solver = new_solver(budget)
    status, bound = status_and_bound(solver, model, budget)
    if status == cp_model.INFEASIBLE:
        return PlanAndBound(None, np.inf)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(model.validate())
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return PlanAndBound(read_plan(solver) if found else None, bound / ticks)
