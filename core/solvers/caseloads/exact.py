"""The model in CP-SAT.

A nurse who could be given only a few patients chooses among all the sets of them, each with its
true load. For any other, a linear floor stands in for her travel. Less travel never raises the
objective, and every rounding is downwards, so the bound is true.
"""

from __future__ import annotations

import itertools
import math
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ..assignment.problem import NOBODY
from ..shared.arrays import Floats, Ints
from ..shared.cp_sat import Budget, PlanAndBound, new_solver, rounded_down
from ..shared.cp_sat_in_time import in_budget, status_and_bound
from ..shared.graphs import members_of
from .score import (
    ROUNDING_MIN,
    Score,
    Sums,
    driving_min,
    from_base_min,
    sums_of,
    to_visits_min,
    travel_min,
)

_MOST_LISTED, _MOST_SETS = 12, 30_000  # candidates of one nurse, and sets of all nurses
_TICKS = 1e9  # to the largest share of a contract, and to the largest travel
_LARGEST = 1e18  # leaves sums room in 64 bits


class _Week(NamedTuple):
    """A nurse's week as a constant and a term for each of some Boolean variables."""

    variables: list[Any]
    travel_min: Floats  # the constant comes first
    load_min: Floats
    is_one_of: bool  # only one of the variables is true

    def largest(self, figures: Floats) -> float:
        """The most that such a constant and terms can add up to."""
        return float(figures[0] + (figures[1:].max() if self.is_one_of else figures[1:].sum()))


class CaseloadModel:
    """The plans that keep every limit, with one variable for each patient and possible nurse."""

    def __init__(self, start: Score, budget: Budget) -> None:
        """Raises `SpentError` if the budget is spent before the model is built."""
        self._problem = problem = start.problem
        self._start, self._model = start, cp_model.CpModel()
        self._rows = rows = np.flatnonzero(problem.movable)
        self._options = options = problem.options(rows)
        self._joins = joins = np.empty(options.shape, dtype=object)
        joins[options] = [
            self._model.new_bool_var("") for _ in in_budget(budget, range(options.sum()))
        ]
        left_over = [self._model.new_bool_var("") for _ in rows]
        for own, allowed, none in in_budget(budget, zip(joins, options, left_over, strict=True)):
            self._model.add_exactly_one([*own[allowed], none])
        for row, nurse in in_budget(budget, np.argwhere(options)):
            self._model.add_hint(joins[row, nurse], bool(start.plan[rows[row]] == nurse))
        if len(kept := np.flatnonzero(problem.held[rows] != NOBODY)):
            staying = sum(joins[kept, problem.held[rows[kept]]])
            self._model.add(staying >= len(kept) - (problem.max_changes or 0))
        self._left_over = rounded_down(left_over, problem.care_seconds[rows].astype(float))
        fixed = members_of(np.where(problem.movable, NOBODY, problem.held), len(problem.nurses))
        counts = options.sum(axis=0)
        most = _MOST_LISTED
        while most and (2 ** counts[counts <= most]).sum() > _MOST_SETS:
            most -= 1
        self._weeks = [
            (self._by_sets if counts[nurse] <= most else self._by_floor)(nurse, caseload)
            for nurse, caseload in in_budget(budget, enumerate(fixed))
        ]

    def least_left_over(self, budget: Budget) -> PlanAndBound:
        """The plan found with the least care left over, and a bound on that, in seconds."""
        # On a copy, as CP-SAT may still be reading it when the model is added to.
        return self._minimise(self._model.clone(), self._left_over, 1.0, budget)

    def least_objective(self, left_over: int, budget: Budget) -> PlanAndBound:
        """The best plan found that leaves no more care over, and a bound on the objective."""
        problem, model, weeks = self._problem, self._model, self._weeks
        model.add(self._left_over <= left_over)
        shares = [
            week.load_min / c for week, c in zip(weeks, problem.nurses.contract_min, strict=True)
        ]
        travels = [week.travel_min for week in weeks]
        share_ticks, share = self._totals(shares)
        travel_ticks, travel = self._totals(travels)
        weights = np.triu(problem.gap_weights)
        ticks = _LARGEST / _TICKS / (weights.sum() / share_ticks + len(weeks) / travel_ticks)
        terms = [math.floor(ticks / travel_ticks) * each for each in travel]
        free = math.ceil(problem.free_gap * share_ticks) + len(self._rows) + 1  # and all rounding
        for one, other in in_budget(budget, np.argwhere(weights > 0)):
            gap = model.new_int_var(0, int(_TICKS) + 1, "")
            model.add(gap >= share[one] - share[other] - free)
            model.add(gap >= share[other] - share[one] - free)
            terms.append(math.floor(weights[one, other] * ticks / share_ticks) * gap)
        return self._minimise(model, sum(terms), ticks, budget)

    def _totals(self, figures: list[Floats]) -> tuple[float, list[Any]]:
        """The ticks to 1 of a figure, and for each nurse a variable that is at most hers."""
        ticks = _TICKS / max(*map(_Week.largest, self._weeks, figures), 1e-3)
        totals = [self._model.new_int_var(0, int(_TICKS) + 1, "") for _ in figures]
        for total, week, each in zip(totals, self._weeks, figures, strict=True):
            terms = rounded_down(week.variables, each[1:] * ticks)
            self._model.add(total == terms + math.floor(each[0] * ticks))
        return ticks, totals

    def _minimise(self, model: Any, objective: Any, ticks: float, budget: Budget) -> PlanAndBound:
        model.minimize(objective)
        solver = new_solver(budget)
        status, bound = status_and_bound(solver, model, budget)
        if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):  # the start is in the model
            return PlanAndBound(None, 0.0)
        plan = None
        if status != cp_model.UNKNOWN:
            plan = self._start.plan.copy()
            plan[self._rows] = NOBODY
            for row, nurse in np.argwhere(self._options):
                if solver.value(self._joins[row, nurse]):
                    plan[self._rows[row]] = nurse
        return PlanAndBound(plan, bound / ticks)

    def _candidates(self, nurse: int, fixed: Ints) -> tuple[Ints, list[Any], Floats]:
        """Those whom she could be given, their variables, and the `Sums` that each would add."""
        problem, offered = self._problem, self._options[:, nurse]
        rows = self._rows[offered]
        visits = problem.patients.visits[rows]
        added = Sums(
            problem.patients.care_min[rows],
            visits,
            visits * from_base_min(problem, nurse, rows),
            2 * visits * to_visits_min(problem, rows, fixed),
        )
        return rows, self._joins[offered, nurse].tolist(), np.column_stack(added)

    def _by_sets(self, nurse: int, fixed: Ints) -> _Week:
        problem, model = self._problem, self._model
        rows, joins, added = self._candidates(nurse, fixed)
        sets = np.array(list(itertools.product((0.0, 1.0), repeat=len(rows))))
        sums = Sums(*(sums_of(problem, nurse, fixed) + sets @ added).T)
        homes, visits = problem.patients.homes.take(rows), sets * problem.patients.visits[rows]
        among = (visits @ problem.roads.between(homes, homes) * visits).sum(axis=1)
        sums = sums._replace(between_min=sums.between_min + among)
        travel = travel_min(problem, sums, problem.nurses.days[nurse])
        load = sums.care_min + travel
        fits = load <= problem.nurses.limit_min[nurse] + ROUNDING_MIN
        chosen = np.array([model.new_bool_var("") for _ in range(fits.sum())], dtype=object)
        model.add_exactly_one(chosen.tolist())
        for join, within in zip(joins, sets[fits].T > 0, strict=True):
            model.add(join == cp_model.LinearExpr.sum(chosen[within].tolist()))
        return _Week(chosen.tolist(), np.append(0, travel[fits]), np.append(0, load[fits]), True)

    def _by_floor(self, nurse: int, fixed: Ints) -> _Week:
        """The ways among new patients are left out, and the others count at their lowest rate.

        As visits grow, each rate may rise and then falls, so it is lowest at one end.
        """
        problem = self._problem
        _, joins, added = self._candidates(nurse, fixed)
        sums = Sums(*np.vstack([sums_of(problem, nurse, fixed), added]).T)
        ends, days = np.array([sums.visits[0], sums.visits.sum()]), problem.nurses.days[nurse]
        travel = (
            problem.stop_min * sums.visits
            + driving_min(ends, 1, 0, days).min() * sums.from_base_min
            + driving_min(ends, 0, 1, days).min() * sums.between_min
        )
        load, limit = sums.care_min + travel, problem.nurses.limit_min[nurse] + ROUNDING_MIN
        if load.sum() > limit:
            ticks = _TICKS / load.sum()
            room = math.ceil((limit - load[0]) * ticks)
            self._model.add(rounded_down(joins, load[1:] * ticks) <= room)
        return _Week(joins, travel, load, False)
