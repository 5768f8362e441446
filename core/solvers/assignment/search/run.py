"""The loops of the search, and their budget."""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable

import numpy as np

from ....common.reporter import Reporter
from ...shared.arrays import Floats, Ints
from ..problem import FULL_TIME, NOBODY, Problem
from .anneal import anneal
from .moves import AWAY, MOVES, MULTI_SWAP, RULES
from .objective import next_best, restore
from .state import TRAVEL, Model, State, new_model, new_state
from .tabu import explore, intensify

# Work is counted in moves tried, so that a run does not depend on the machine.
_WORK_A_PATIENT, _LEAST_WORK, _MOST_WORK = 40_000, 400_000, 250_000_000
_SLICE = 500_000  # between two looks at the clock
_LOOPS, _TEMPERATURES = 4, 40
_ANNEALING_SHARE = 0.8


class _Run:
    """Goes from 0 to 1, by work or else by the clock."""

    def __init__(
        self, model: Model, state: State, work: float, seconds: float | None, reporter: Reporter
    ) -> None:
        self.model, self.state, self._reporter = model, state, reporter
        self._work, self._seconds, self._began = work, seconds, time.monotonic()

    @property
    def done(self) -> float:
        if self._reporter.stop.is_set() or self.state.tally["best"][0] == 0:
            return np.inf
        if self._seconds is not None:
            return (time.monotonic() - self._began) / self._seconds
        return float(self.state.tally["work"][0] / self._work)

    def slice_until(self, end: float) -> int:
        """The work count at which a kernel must come back."""
        spent, done = int(self.state.tally["work"][0]), self.done
        whole = self._work if self._seconds is None else spent / max(done, 1e-9)
        return spent + int(np.clip((end - min(done, end)) * whole, 200, _SLICE))

    def repeat(self, step: Callable[[int], object], end: float) -> None:
        """Call a kernel until `end`, or until it says that it has finished."""
        while self.done < end and not step(self.slice_until(end)):
            pass

    def cool(self, hot: float, cold: float, end: float) -> None:
        begin = self.done
        while (done := self.done) < end:
            temperature = hot * (cold / hot) ** ((done - begin) / (end - begin))
            until = self.slice_until(done + (end - begin) / _TEMPERATURES)
            anneal(self.model, self.state, temperature, until)
            self._reporter.progress(done)

    def settle(self, end: float) -> None:
        self.repeat(lambda until: intensify(self.model, self.state, until), end)

    def tabu_loop(self, end: float) -> None:
        """Every rule with every move, each from the best plan; then a diversification."""
        model, state = self.model, self.state
        neighbourhoods = list(itertools.product(RULES, MOVES))
        for position, (rule, move) in enumerate(neighbourhoods):
            if (done := self.done) >= end:
                break
            best, unsettled = state.tally["best"][0], state.unsettled.copy()
            until = self.slice_until(done + (end - done) / (len(neighbourhoods) - position))
            explore(model, state, rule, move, False, until)
            restore(model, state)
            if state.tally["best"][0] < best * (1 - 1e-12):
                self.settle(end)
            else:
                state.unsettled[:] = unsettled
            self._reporter.progress(done)
        if self.done < np.inf:
            explore(model, state, AWAY, MULTI_SWAP, True, self.slice_until(end + 0.005))


def search(
    problem: Problem,
    start: Ints,
    reporter: Reporter,
    *,
    seed: int = 0,
    effort: float = 1.0,
    seconds: float | None = None,
    annealing: bool = True,
) -> Ints:
    """The best plan found from `start`. Without `annealing` it is the paper's search alone."""
    movable, plan = problem.movable, start.copy()
    model, state = _prepared(problem, start, seed)
    work = effort * np.clip(_WORK_A_PATIENT * len(state.plan), _LEAST_WORK, _MOST_WORK)
    run = _Run(model, state, work, seconds, reporter)
    run.settle(0.05)
    hot, cold = _temperatures(model, state)
    # A small case gains from many fresh starts, and a large one from a slow cooling.
    loops = 3 * _LOOPS if len(state.plan) <= 50 else _LOOPS if len(state.plan) < 5000 else 1
    while (done := run.done) < 0.94:
        end = min(done + 0.96 / loops, 0.96)
        if annealing:
            run.cool(hot, cold, done + _ANNEALING_SHARE * (end - done))
        run.settle(end)
        run.tabu_loop(end)
    restore(model, state)
    state.unsettled[:] = True
    run.settle(1 if seconds else np.inf)
    plan[movable] = state.best
    return plan


def alternatives(problem: Problem, plan: Ints) -> tuple[Ints, Floats]:
    """For each patient who may move, the next-best nurse and the rise in the objective with her."""
    nurses, rises = np.full(len(plan), NOBODY), np.full(len(plan), np.inf)
    if (movable := problem.movable).any():
        model, state = _prepared(problem, plan, 0)
        others, values = nurses[movable], rises[movable]
        next_best(model, state, others, values)
        nurses[movable], rises[movable] = others, values - state.tally["value"][0]
    return nurses, rises


def _prepared(problem: Problem, plan: Ints, seed: int) -> tuple[Model, State]:
    model = new_model(problem)
    state = new_state(model, plan[problem.movable], np.random.default_rng(seed))
    restore(model, state)
    return model, state


def _temperatures(model: Model, state: State) -> tuple[float, float]:
    """From what an ordinary patient can cost in the heaviest term, to a little of the lightest."""
    visits = float(model.patients["visits"].mean())
    load = visits * float(model.heaviness[model.patients["category"]].mean())
    types = len(model.staff)
    per_visit = 2 * state.total[:types, TRAVEL] * (FULL_TIME / model.staff) ** 2
    travel = per_visit[per_visit > 0]
    costs = [model.visit_weight * load**2, model.case_weight * load**2]
    costs += (model.travel_weight * visits * travel).tolist()
    if len(state.plan) <= 50:
        costs.append(float(state.tally["value"][0]) / len(state.plan))
    costs = [cost for cost in costs if cost > 0] or [1.0]
    return max(costs), min(costs) / 500
