"""What change buys: the smallest change from today's plan for each of some tolerances."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..districting.problem import Problem
from ..districting.rank import SLACK, precision
from ..districting.score import Score, score
from ..districting.solution import Solution, Watch
from ..shared.arrays import Ints
from ..shared.deadline import Deadline
from ..shared.options import Options
from .frontier import frontier
from .pool import Pool
from .rows import Row
from .runs import Solve
from .way import on_the_way

_ROUND_PCT = (0.5, 1, 2, 3, 4, 5, 7.5, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 150, 200, 300, 500)
_MOST_STEPS = 7
_TIME_OF_THE_RUNS = 0.9  # of a limit. The rest is for the plans on the way to the last
_MOST_FOR_SPARING = 1.5  # times the smallest change, to leave no district worse off
_EFFORT_ON_THE_WAY = 0.25  # of that for the last step: a looser tolerance is easier to meet


def change_frontier(
    problem: Problem, today: Score, options: Options, pool: Pool, watch: Watch
) -> list[Row]:
    """Plans that move ever more and are ever evener, down to the problem's tolerance.

    All are judged by that tolerance. The last row says why, if there is no plan for it.
    """
    deadline = Deadline(options, watch.stop)
    steps = _steps(100 * problem.tolerance, today.max_deviation_pct)
    looser_problems = [problem.but(tolerance=each / 100) for each in steps]
    options = deadline.share(_TIME_OF_THE_RUNS)
    lighter = replace(options, effort=options.effort * _EFFORT_ON_THE_WAY)
    runs = [Solve(problem, options, within_reach=True)]  # the longest goes first
    runs += [Solve(each, lighter, within_reach=True) for each in looser_problems]
    last, *looser = rows = frontier(runs, pool, watch)
    found = [score(problem, row.solution.score.plan) for row in looser if row.solution]
    if last.solution:
        found = _sparing(last.solution.score, today, found, steps, deadline)
    solutions = [*filter(None, [last.solution]), *map(Solution, found)]
    solutions.sort(key=lambda each: _size(each.score))
    kept: list[Row] = []
    evenest = today.max_deviation_pct if is_lawful_today(problem) else np.inf
    for each in solutions:
        if (off := each.score.max_deviation_pct) < evenest - precision(off):
            kept.append(Row(each))
            evenest = off
    stopped = [row for row in rows if row.verdict == "stopped"]
    return kept + (stopped or ([] if last.solution else [last]))


def worse_off(plan: Score, today: Score) -> Ints:
    """The districts that their own moves take beyond the tolerance, and further than today."""
    current, count = plan.problem.rules.current, plan.problem.districts
    if current is None:
        return np.array([], dtype=np.int64)
    allowed = np.full(count, np.inf)  # a new district has nothing to be compared with
    stays = (current >= 0) & (current < count)
    allowed[current[stays]] = np.abs(today.deviation_pct)[today.plan[stays]]
    allowed = np.maximum(allowed, 100 * plan.problem.tolerance) + 100 * SLACK
    further = np.flatnonzero((np.abs(plan.deviation_pct) > allowed) & ~plan.oversize)
    changes = current != plan.plan
    return np.intersect1d(further, np.union1d(current[changes], plan.plan[changes]))


def _sparing(
    last: Score, today: Score, found: list[Score], steps: list[float], deadline: Deadline
) -> list[Score]:
    """For each tolerance the smallest change known, or one not far above it that harms nobody."""
    known = [*found, *on_the_way(last, deadline)]
    known = sorted((each for each in known if each.moved_share < last.moved_share), key=_size)
    chosen = []
    for step in steps:
        if within := [each for each in known if each.max_deviation_pct <= step + 100 * SLACK]:
            near = (e for e in within if e.moved_share <= _MOST_FOR_SPARING * within[0].moved_share)
            chosen.append(next((e for e in near if not worse_off(e, today).size), within[0]))
    return chosen


def _steps(tolerance_pct: float, today_pct: float) -> list[float]:
    """Round tolerances between the two, from the loosest."""
    between = [each for each in _ROUND_PCT if tolerance_pct < each < today_pct]
    places = np.linspace(len(between) - 1, 0, min(len(between), _MOST_STEPS - 1))
    return [between[place] for place in places.round().astype(int)]


def _size(plan: Score) -> tuple[float, float]:
    return round(plan.moved_share, 9), round(plan.max_deviation_pct, 9)


def is_lawful_today(problem: Problem) -> bool:
    """Whether today's plan has all the units and districts, and meets the hard rules."""
    current = problem.rules.current
    if current is None or set(current.tolist()) != set(range(problem.districts)):
        return False
    return not score(problem, current).breaks_rules
