"""What balance costs: in travel under an allowance, or in the goal's figure under a tolerance."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..districting.numbering import in_stable_order
from ..districting.problem import SLACK, Problem
from ..districting.score import Score, better, score
from ..districting.solution import Solution, Watch
from ..shared.deadline import Deadline
from ..shared.options import Options
from .pool import Pool, finished, stopped_too_soon
from .rows import Row
from .runs import Solve

_SHARE_OF_LEAST_TRAVEL = 0.25
_CLEARLY = 1e-3  # a difference that no rounding explains


def allowance_frontier(
    problem: Problem, allowances: Sequence[float], options: Options, pool: Pool, watch: Watch
) -> tuple[Score, list[Row]]:
    """The plan of least travel, and the best balance within each allowance over it."""
    share, deadline = _SHARE_OF_LEAST_TRAVEL, Deadline(options)
    first = Solve(problem, deadline.share(share), least_travel_only=True)
    result = finished(pool.perform([first], 1, watch.between(0, share))[0])
    if result is None:
        raise stopped_too_soon()
    least = result.solution(problem)
    travel_min = least.score.objective
    problems = [
        problem.but(allowance=each, travel_cap_min=travel_min * (1 + each)) for each in allowances
    ]
    runs = [Solve(each, deadline.share(), (least.score.plan,)) for each in problems]
    rows = frontier(runs, pool, watch.between(share, 1))
    # Each cap rests on the least travel, so a row is proved only if that is.
    return least.score, [
        Row(replace(row.solution, proved=False)) if row.solution and not least.proved else row
        for row in rows
    ]


def tolerance_frontier(
    problem: Problem, tolerances: Sequence[float], options: Options, pool: Pool, watch: Watch
) -> list[Row]:
    """The best plan within each tolerance.

    All rows have the oversize districts of the narrowest tolerance, so that they compare.
    """
    deadline, narrowest = Deadline(options), replace(problem, tolerance=min(tolerances))
    problems = [narrowest.but(tolerance=each) for each in tolerances]
    return frontier([Solve(each, deadline.share()) for each in problems], pool, watch)


def knee(costs: Sequence[float], faults: Sequence[float]) -> int | None:
    """The point furthest below the line between the ends, where `faults` fall as `costs` rise."""
    x, y = np.array(costs), np.array(faults)
    if len(x) < 3 or np.ptp(x) <= SLACK * x.max() or np.ptp(y) <= SLACK * y.max():
        return None
    depth = 1 - (x - x.min()) / np.ptp(x) - (y - y.min()) / np.ptp(y)
    return int(depth.argmax()) if depth.max() > SLACK else None


def frontier(runs: list[Solve], pool: Pool, watch: Watch) -> list[Row]:
    """Do the runs. Each row takes the best of all plans, so more room never gives a worse one."""
    results = pool.perform(runs, len(runs), watch)
    rows = [Row.of(run.problem, result) for run, result in zip(runs, results, strict=True)]
    if all(row.verdict == "stopped" for row in rows):
        raise stopped_too_soon()
    found = [row.solution.score for row in rows if row.solution]
    for place, (run, row) in enumerate(zip(runs, rows, strict=True)):
        best = row.solution
        for each in found if row.verdict != "stopped" else ():
            if best and not _may_replace(each, best.score):
                continue
            other = score(run.problem, each.plan)
            if not other.breaches and (best is None or better(other.rank, best.score.rank)):
                other = score(run.problem, in_stable_order(run.problem, each.plan))
                best = replace(best, score=other) if best else Solution(other)
        rows[place] = Row(best) if best else row
    return rows


def _may_replace(other: Score, best: Score) -> bool:
    """Whether another step's plan is worth judging by this step's limits, which takes a while."""
    problem = best.problem
    if len(other.problem.reserved) != len(problem.reserved):  # then their figures do not compare
        return True
    if other is best or other.travel_min.sum() > (problem.travel_cap_min or np.inf) * (1 + SLACK):
        return False
    limit_pct = max(100 * problem.tolerance, best.max_deviation_pct) + _CLEARLY
    if problem.has_tolerance and other.max_deviation_pct > limit_pct:
        return False
    return best.tolerance_missed or other.objective <= (best.objective + _CLEARLY) * (1 + _CLEARLY)
