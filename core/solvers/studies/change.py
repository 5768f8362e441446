"""What change buys: the smallest change from today's plan for each of some tolerances."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..districting.problem import Problem
from ..districting.rank import precision
from ..districting.score import Score, score
from ..districting.solution import Watch
from ..shared.options import Options
from .frontier import frontier
from .pool import Pool
from .rows import Row
from .runs import Solve

_ROUND_PCT = (0.5, 1, 2, 3, 4, 5, 7.5, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 150, 200, 300, 500)
_MOST_STEPS = 7
_EFFORT_ON_THE_WAY = 0.25  # of that for the last step: a looser tolerance is easier to meet


def change_frontier(
    problem: Problem, today: Score, options: Options, pool: Pool, watch: Watch
) -> list[Row]:
    """Plans that move ever more and are ever evener, down to the problem's tolerance.

    The last row says why, if that is not met.
    """
    steps = _steps(100 * problem.tolerance, today.max_deviation_pct)
    lighter = replace(options, effort=options.effort * _EFFORT_ON_THE_WAY)
    runs = [Solve(problem, options, within_reach=True)]  # the longest goes first
    runs += [Solve(problem.but(tolerance=each / 100), lighter, within_reach=True) for each in steps]
    rows = frontier(runs, pool, watch)
    found = [(row, row.solution.score) for row in rows if row.solution]
    # Of plans that are as good as each other, the one whose own tolerance is tightest is kept.
    found.sort(key=lambda each: (round(each[1].moved_share, 9), _tightness(each[1])))
    kept: list[Row] = []
    evenest = today.max_deviation_pct if is_lawful_today(problem) else np.inf
    for row, plan in found:
        if plan.max_deviation_pct < evenest - precision(plan.max_deviation_pct):
            kept.append(row)
            evenest = plan.max_deviation_pct
    stopped = [row for row in rows if row.verdict == "stopped"]
    return kept + (stopped or [row for row in rows[:1] if not row.solution])


def _steps(tolerance_pct: float, today_pct: float) -> list[float]:
    """Round tolerances between the two, from the loosest."""
    between = [each for each in _ROUND_PCT if tolerance_pct < each < today_pct]
    places = np.linspace(len(between) - 1, 0, min(len(between), _MOST_STEPS - 1))
    return [between[place] for place in places.round().astype(int)]


def _tightness(plan: Score) -> tuple[float, bool, float]:
    return round(plan.max_deviation_pct, 9), plan.tolerance_missed, plan.problem.tolerance


def is_lawful_today(problem: Problem) -> bool:
    """Whether today's plan has all the units and districts, and meets the hard rules."""
    current = problem.rules.current
    if current is None or set(current.tolist()) != set(range(problem.districts)):
        return False
    return not score(problem, current).breaks_rules
