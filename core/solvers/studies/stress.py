"""A plan under demand, service times, access and speeds that differ from the estimates."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..districting.periods.horizon import matched
from ..districting.problem import SLACK, Problem
from ..districting.score import Score, score
from ..districting.solution import Solution, Watch
from ..shared.arrays import Bools, Floats, Ints
from ..shared.deadline import Deadline
from ..shared.options import Options
from .pool import Pool
from .rows import Row
from .runs import Solve


@dataclass(frozen=True)
class Uncertainty:
    """How uncertain the estimates are.

    The first four are standard deviations, as fractions, of lognormal factors whose mean is 1. Each
    unit draws its own demand, service time and access level, and the whole map one speed.
    """

    demand: float
    service: float
    access: float
    speed: float
    seed: int
    levels: Floats | None  # the access levels that the problem's demand has already been cut by

    def draw(self, problem: Problem, number: int) -> Problem:
        """One random variation of a problem.

        It depends on the seed and `number` alone. Oversize districts stay as they are.
        """
        units, travel = problem.units, problem.travel
        random = np.random.default_rng([self.seed, number])

        def factors(spread: float, count: int) -> Floats:
            variance = np.log1p(spread**2)
            return np.exp(np.sqrt(variance) * random.standard_normal(count) - variance / 2)

        demand, service, access = (
            factors(spread, len(units)) for spread in (self.demand, self.service, self.access)
        )
        if self.levels is not None:
            demand *= np.minimum(access, 1 / np.maximum(self.levels, 1e-12))
        speed = float(factors(self.speed, 1)[0])
        minutes = None if travel.minutes is None else travel.minutes / speed
        pace = None if travel.pace is None else travel.pace / speed
        care, visits = units.care_min * demand * service, units.visits * demand
        return problem.but(
            units=replace(units, care_min=care, visits=visits),
            travel=replace(travel, speed_kmh=travel.speed_kmh * speed, minutes=minutes, pace=pace),
        )


@dataclass(frozen=True)
class Stress:
    """The plan's deviations in per cent, one column a district, and the draws solved again."""

    base: Score
    drawn: Floats  # one row a draw
    projected: Floats  # one row a period
    rows: list[Row]

    def outside(self, deviation_pct: Floats) -> Bools:
        """Whether each deviation leaves the tolerance. An oversize district has none to leave."""
        limit = 100 * (self.base.problem.tolerance + SLACK)
        return (np.abs(deviation_pct) > limit) & ~self.base.oversize

    def risk_pct(self, side: int = 0) -> Floats:
        """Each district's share of the draws outside the tolerance.

        With a `side` of 1 or -1, only those above or below it count.
        """
        return np.asarray(100 * (self.outside(self.drawn) & (self.drawn * side >= 0)).mean(axis=0))

    @property
    def plan_risk_pct(self) -> float:
        """The share of the draws in which any district is outside the tolerance."""
        return 100 * float(self.outside(self.drawn).any(axis=1).mean())

    def usual_pct(self, about: Floats | float) -> float:
        """In nine draws out of ten, no district's deviation is further than this from `about`."""
        furthest = np.abs(self.drawn - about)[:, ~self.base.oversize].max(axis=1)
        return float(np.quantile(furthest, 0.9, method="inverted_cdf"))

    @property
    def stable_pct(self) -> Floats | None:
        """For each unit, the share of the new plans that leave it in its district."""
        plans = [row.solution.score.plan for row in self.rows if row.solution]
        return 100 * (np.array(plans) == self.base.plan).mean(axis=0) if plans else None


def deviations_pct(
    base: Score, uncertainty: Uncertainty, draws: int, options: Options, watch: Watch
) -> Floats:
    """The plan's deviations in each draw.

    One row a draw and one column a district. A stop or a time limit leaves fewer rows, but at
    least one.
    """
    rows, deadline = [], Deadline(options, watch.stop)
    for number in range(draws):
        rows.append(score(uncertainty.draw(base.problem, number), base.plan).deviation_pct)
        watch.progress(len(rows) / draws)
        if deadline.has_passed:
            break
    return np.array(rows)


def solved_again(
    base: Score, uncertainty: Uncertainty, draws: int, options: Options, pool: Pool, watch: Watch
) -> list[Row]:
    """The best plan for each of the first draws, numbered after the plan under test."""

    def problems() -> Iterator[Problem]:
        return (uncertainty.draw(base.problem, number) for number in range(draws))

    results = pool.perform((Solve(p, options, (base.plan,)) for p in problems()), draws, watch)
    rows = map(Row.of, problems(), results)
    return [Row(_numbered(row.solution, base.plan)) if row.solution else row for row in rows]


def _numbered(solution: Solution, like: Ints) -> Solution:
    problem = solution.score.problem
    return replace(solution, score=score(problem, matched(problem, solution.score.plan, like)))
