"""The independent jobs of a study, and what comes back from one."""

from __future__ import annotations

import threading
from dataclasses import dataclass, replace

from ...common.i18n import tr
from ..districting.infeasibility import RulesError
from ..districting.periods.horizon import Horizon
from ..districting.periods.search import search_periods
from ..districting.problem import Problem
from ..districting.score import score
from ..districting.solution import Solution, Watch
from ..districting.solve import solve, solve_least_travel, solve_within_reach
from ..routing.router import Routes, route
from ..shared.arrays import Floats, Ints
from ..shared.options import Options


@dataclass(frozen=True, eq=False)
class RunResult:
    """A plan, or else the `fault` in the rules. `proved` is about whichever of them it is.

    A day that was routed has only `routes`.
    """

    plan: Ints | None = None
    lower_bound: float | None = None
    proved: bool = False
    travel_cap_min: float | None = None
    fault: str = ""
    stopped: bool = False  # before its work was done
    routes: Routes | None = None

    def solution(self, problem: Problem) -> Solution:
        """The plan, scored afresh. Raises `RulesError` where there is none."""
        if self.plan is None:
            raise RulesError(self.fault, proved=self.proved)
        if self.travel_cap_min is not None:
            problem = replace(problem, travel_cap_min=self.travel_cap_min)
        return Solution(score(problem, self.plan), self.lower_bound, self.proved)


@dataclass(frozen=True, eq=False)
class Solve:
    """A run that solves one problem. With `least_travel_only`, it does not go on to balance.

    With `within_reach`, it keeps units from bases that are too far, as designing one plan does.
    """

    problem: Problem
    options: Options
    starts: tuple[Ints, ...] = ()
    least_travel_only: bool = False
    within_reach: bool = False

    def perform(self, stop: threading.Event) -> RunResult:
        """Do the run. Rules that are not met come back as its `fault`."""
        whole = solve_within_reach if self.within_reach else solve
        solver = solve_least_travel if self.least_travel_only else whole
        try:
            solution = solver(self.problem, self.options, Watch(stop), self.starts)
        except RulesError as error:
            return RunResult(fault=str(error), proved=error.proved, stopped=stop.is_set())
        found = solution.score
        cap = found.problem.travel_cap_min
        return RunResult(found.plan, solution.lower_bound, solution.proved, cap, "", stop.is_set())


@dataclass(frozen=True, eq=False)
class Anneal:
    """A run that anneals several periods together. Its result's plan has one row a period."""

    horizon: Horizon
    options: Options
    start: Ints

    def perform(self, stop: threading.Event) -> RunResult:
        """Do the run, from `start`."""
        plans = search_periods(self.horizon, self.start, self.options, Watch(stop))
        return RunResult(plans, stopped=stop.is_set())


@dataclass(frozen=True, eq=False)
class Route:
    """A run that routes a day's visits. It is a fixed amount of work, for one core."""

    minutes: Floats
    visit_min: Floats
    day_min: float

    def perform(self, stop: threading.Event) -> RunResult:
        """Do the run."""
        routes = route(self.minutes, self.visit_min, self.day_min, stop)
        return RunResult(routes=routes, stopped=stop.is_set())


Run = Solve | Anneal | Route


def stage_in_words(run: Run, number: int, count: int) -> str:
    """What is going on during a run of this kind, which is that one of so many."""
    match run:
        case Solve() if run.least_travel_only and count == 1:
            return tr("Looking for the plan that drives least…")
        case Solve():
            return tr("Working on plan {number} of {count}…", number=number, count=count)
        case Anneal():
            return tr(
                "Fitting the periods together: try {number} of {count}…", number=number, count=count
            )
        case Route():
            return tr("Routing day {number} of {count}…", number=number, count=count)


def out_of_time() -> RunResult:
    """What stands for a run that the time limit left no time to begin."""
    return RunResult(
        fault=tr("The time limit ran out before this plan's turn. Allow more time (TIME_LIMIT).")
    )


def on_cores(run: Run, cores: int) -> Run:
    """The run, allowed that many cores."""
    if isinstance(run, Route):
        return run
    return replace(run, options=replace(run.options, cores=cores))
