"""The least spread that a plan can have, bounded or proved by branching on districts' centres."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...centres.model import Model
from ...centres.search import Search
from ...shared.arrays import Floats, Ints
from ...shared.cp_sat import Budget
from ..rank import precision
from ..score import Score, score
from ..workload import inertia, spread
from .cutoffs import DistrictKinds
from .sites import model_and_plans

_WORK_A_SECOND = 1e9


class SpreadSearch:
    """Closes in on the least spread, from a valid plan. `best` is the best plan that it has met.

    The model knows the tolerance, the ceiling, contiguity, locks and zones, and travel between two
    limits. The scorer refuses each plan that it lets through against another rule.
    """

    def __init__(self, best: Score) -> None:
        problem = best.problem
        self.best, self._least, self._scale = best, best.spread, best.spread
        # With a cap on change, each order of the districts would have to be tried.
        self._problem = problem.but(rules=replace(problem.rules, max_moved=None))
        self._kinds = DistrictKinds.of(self._problem)
        self._shared = np.flatnonzero(problem.balanced_units)
        oversize = sum(spread(problem, each.members, each.district) for each in problem.reserved)
        self._oversize = oversize / problem.weights.sum()
        self._search = None
        if self._least > self._oversize and (made := model_and_plans(best, self._kinds)):
            self._low, self._most = made[0].low, made[0].most
            points, weights = problem.units.points, problem.weights
            squares = sum(inertia(points[each], weights[each]) for each in best.members)
            prices = self._first_prices(made[0])
            self._search = Search(*made, prices, squares / weights.sum(), self._cutoff, self._offer)

    @property
    def bound(self) -> float:
        """What no valid plan's spread is below."""
        return float(
            self._oversize + (max(self._search.bound, 0) * self._scale if self._search else 0)
        )

    def run(self, seconds: float, budget: Budget) -> None:
        """Do counted work that takes about so long, unless a proof or the deadline comes first."""
        if search := self._search:
            until = search.work + seconds * _WORK_A_SECOND
            search.run(lambda: search.work > until or budget.is_spent)

    @property
    def _cutoff(self) -> float:
        """What a plan must cost less than to be better by more than rounding."""
        return float(self._least - precision(self._least) / 2 - self._oversize) / self._scale

    def _first_prices(self, model: Model) -> Floats:
        """Prices at which the districts in hand all gain alike, and least by their far units."""
        plan, prices = self.best.plan[self._shared], np.zeros(len(self._shared))
        points, districts = np.column_stack([model.x, model.y]), np.unique(plan)
        for units in (np.flatnonzero(plan == district) for district in districts):
            weights = model.weights[units]
            shares = weights / (weights.sum() or 1)
            if len(model.table):
                table = model.table[np.ix_(units, units)] ** 2
                squares = table[(table @ weights).argmin()]
            else:
                squares = ((points[units] - shares @ points[units]) ** 2).sum(axis=1)
            prices[units] = weights * squares / 2 + shares / len(districts)
        return prices

    def _offer(self, groups: Ints, kinds: Ints) -> float:
        """Have the scorer judge a plan of the model's, and give the cutoff."""
        if (np.bincount(groups, self._low, len(kinds)) > self._most[kinds]).any():
            return self._cutoff
        of_district, numbers = self._kinds.of_district, np.empty(len(kinds), np.int64)
        districts = np.flatnonzero(self._kinds.shares[of_district] > 0)
        numbers[kinds.argsort(kind="stable")] = districts[
            of_district[districts].argsort(kind="stable")
        ]
        plan = self._problem.locks_with_oversize
        plan[self._shared] = numbers[groups]
        found = score(self._problem, plan)
        if not found.tolerance_missed and found.spread < self._least and found.is_feasible:
            self._least, self.best = found.spread, self.best.or_better(plan)
        return self._cutoff
