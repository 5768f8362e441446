"""A lower bound for compactness, on maps with too many possible districts to list.

Give each unit a price. A plan's spread is the sum of all prices, plus each district's spread less
its units' prices, and no district does better at that than the best load of part-units gathered
around any one centre. Column generation finds good prices; the bound holds for any.
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import linprog

from ....common.goals import Goal
from ...shared.arrays import Floats
from ...shared.cp_sat import Budget
from ..score import Score
from ..workload import spread
from .cutoffs import Cutoffs, DistrictKinds
from .travel import unit_workloads_min

_CENTRES, _FINE_CENTRES = 1000, 30_000  # for finding prices, and for the bound itself
_CENTRES_A_CHUNK = 2000
_NEAR_ENOUGH = 2e-3  # a gap between the master and the bound, as a share of the objective
_SPARE_COLUMNS, _COLUMNS_A_ROW = 200, 4  # kept in the master from pass to pass
_COLUMNS_A_PASS, _MOST_PASSES = 60, 120
_SMOOTHING = 0.8  # prices swing wildly unless each try stays this near the best so far


class _Pricing:
    """Finds the best district around each centre. Costs are shares of the objective in hand."""

    def __init__(self, best: Score, kinds: DistrictKinds, cutoffs: Cutoffs) -> None:
        problem, shared = best.problem, best.problem.balanced_units
        points = problem.units.points[shared] - problem.units.points[shared].mean(axis=0)
        # Flattening the map onto its main plane can only shorten distances.
        self.xy = points @ np.linalg.svd(points)[2][:2].T
        self.weights = problem.weights[shared] / problem.weights.sum() / best.objective
        self.lightest, self.heaviest = (each[shared] for each in unit_workloads_min(problem))
        least, most = cutoffs.workload_min(kinds.shares, cutoffs.mean_min)
        self.least, self.most = least[kinds.shares > 0].min(), most[kinds.shares > 0].max()

    def grid(self, count: int) -> tuple[Floats, float]:
        """Centres, and how much nearer to the visits the true centres between them can be."""
        low, high = self.xy.min(axis=0), self.xy.max(axis=0)
        step = max(np.sqrt(np.prod(high - low) / count), (high - low).max() / count * 8, 1e-9)
        axes = (np.arange(*ends, step) for ends in zip(low, high + step, strict=True))
        centres = np.stack(np.meshgrid(*axes), axis=2).reshape(-1, 2)
        return centres, float(self.weights.sum() * step**2 / 2)

    def districts(self, centres: Floats, prices: Floats) -> tuple[Floats, Floats]:
        """For each centre, the share of each unit in its best district, and the units' costs."""
        costs = self.weights * ((centres[:, None] - self.xy) ** 2).sum(axis=2)
        net = costs - prices
        taken = (net < 0).astype(float)
        for rows, loads, limit in (
            (taken @ self.heaviest < self.least, self.heaviest, self.least),
            (taken @ self.lightest > self.most, self.lightest, self.most),
        ):
            loads = np.maximum(loads, 1e-100)
            order = np.argsort(net[rows] / loads, axis=1)
            before = loads[order].cumsum(axis=1) - loads[order]
            filled = np.empty(order.shape)
            np.put_along_axis(filled, order, np.clip((limit - before) / loads[order], 0, 1), axis=1)
            taken[rows] = filled
        return taken, costs

    def values(self, centres: Floats, prices: Floats) -> Floats:
        """For each centre, the cost of its best district less its units' prices."""
        chunks = (
            self.districts(c, prices)
            for c in np.array_split(centres, 1 + len(centres) // _CENTRES_A_CHUNK)
        )
        return np.concatenate([(taken * (costs - prices)).sum(axis=1) for taken, costs in chunks])


def spread_bound(best: Score, budget: Budget) -> float:
    """A lower bound on the spread, given a valid plan; 0 for another goal, or with a table."""
    problem, kinds = best.problem, DistrictKinds.of(best.problem)
    by_straight_lines = problem.goal == Goal.COMPACT and problem.travel.minutes is None
    if not by_straight_lines or budget.is_spent or best.objective <= 0:
        return 0.0
    pricing = _Pricing(best, kinds, Cutoffs.of(problem, kinds, best.objective))
    balanced = np.flatnonzero(~best.oversize)
    spreads = np.array([spread(problem, each, j) for j, each in enumerate(best.members)])
    spreads /= problem.weights.sum() * best.objective
    columns = (best.plan[problem.balanced_units] == balanced[:, None]).astype(float)
    prices = _good_prices(pricing, columns, spreads[balanced], budget)
    centres, between = pricing.grid(_FINE_CENTRES)
    bound = prices.sum() + len(balanced) * pricing.values(centres, prices).min() - between
    return float(bound + spreads[best.oversize].sum() - 1e-9) * best.objective


def _good_prices(pricing: _Pricing, columns: Floats, costs: Floats, budget: Budget) -> Floats:
    """The units' prices that gave the highest bound, in column generation from a plan."""
    count, (centres, _) = len(columns), pricing.grid(_CENTRES)
    wanted = np.append(np.ones(columns.shape[1]), count)
    best, highest = np.zeros(columns.shape[1]), 0.0
    for _ in range(_MOST_PASSES):
        master = linprog(costs, A_eq=np.vstack([columns.T, np.ones(len(columns))]), b_eq=wanted)
        if budget.is_spent or not master.success or master.fun - highest < _NEAR_ENOUGH:
            break
        duals = master.eqlin.marginals
        prices = _SMOOTHING * best + (1 - _SMOOTHING) * duals[:-1]
        taken, unit_costs = pricing.districts(centres, prices)
        own = (taken * unit_costs).sum(axis=1)
        values = own - taken @ prices
        if (bound := prices.sum() + count * values.min()) > highest:
            best, highest = prices, bound
        gaining = np.flatnonzero(own - taken @ duals[:-1] - duals[-1] < -1e-9)
        gaining = gaining[np.argsort(values[gaining], kind="stable")]
        new = gaining[:: 1 + len(gaining) // (4 * _COLUMNS_A_PASS)][:_COLUMNS_A_PASS]
        room = _SPARE_COLUMNS + _COLUMNS_A_ROW * len(wanted)
        kept = np.argsort(costs - columns @ duals[:-1], kind="stable")[:room]
        kept = np.union1d(kept, np.flatnonzero(master.x > 0))
        columns, costs = np.vstack([columns[kept], taken[new]]), np.append(costs[kept], own[new])
    return best
