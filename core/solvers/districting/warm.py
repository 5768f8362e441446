"""A small problem that calls every kernel of this package."""

from __future__ import annotations

import numpy as np

from ...common.goals import Goal
from ...common.travel_models import TravelModel
from ..shared.options import Options, Solver
from .periods.horizon import Horizon
from .periods.search import search_periods
from .problem import Problem, Travel, Units
from .search.breakout import in_long_trips
from .search.build import build_data
from .search.cover import cheapest_covers
from .search.v_cycle import ranked_plan
from .solution import Watch
from .solve import solve


def warm() -> None:
    """Solve tiny problems, so that every kernel is compiled or loaded."""
    for count, goal, model in (
        (400, Goal.COMPACT, TravelModel.AREA),
        (6, Goal.RANGE, TravelModel.TOUR),
    ):
        row, ones = np.arange(count), np.ones(count)
        points = np.outer(row, np.ones(3)).astype(float)
        links = np.column_stack([row[:-1], row[1:]])
        units = Units([str(unit) for unit in row], ones, ones, ones, points, links, row)
        solve(Problem(units, 2, goal, travel=Travel(model)), Options(Solver.SEARCH, effort=0.001))
    solve(Problem(units, 2, Goal.RANGE), Options(Solver.DOGAN))
    data = build_data(Problem(units, 2, Goal.LONGEST_TRIP))
    in_long_trips(data, ranked_plan(data, row // 3, np.ones(1, np.uint64)).state, 1.0)
    one = np.ones(1, np.int64)
    cheapest_covers(np.ones((1, 1), np.uint8), 1, one - 1, one, np.zeros(1), 1.0, 1, one - 1)
    horizon, halves = Horizon.of([Problem(units, 2)] * 2, 1), np.array([row // 3] * 2)
    search_periods(horizon, halves, Options(effort=0.001), Watch())
