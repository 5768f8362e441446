"""The loops of the search, and their budget."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from ....common.reporter import Reporter
from ...shared.arrays import Floats, Ints
from ...shared.deadline import Deadline
from ...shared.options import Options
from ...shared.pace import Pace
from ..problem import FULL_TIME, NOBODY, Problem
from .anneal import anneal
from .moves import AWAY, MOVES, MULTI_SWAP, RULES
from .objective import BETTER, next_best, restore_best
from .state import TRAVEL, TabuModel, TabuState, new_model, new_state
from .tabu import explore, intensify

# Work is counted in moves tried, so that a run does not depend on the machine.
_WORK_A_PATIENT, _LEAST_WORK, _MOST_WORK = 40_000, 400_000, 250_000_000
_SLICE = 500_000  # between two looks at the clock
_LEAST_SLICE = 200

# A small case gains from many fresh starts, and a large one from a slow cooling.
_SMALL_CASE, _LARGE_CASE = 50, 5000  # patients who may move
_SMALL_LOOPS, _USUAL_LOOPS, _LARGE_LOOPS = 12, 4, 1

# Points of a run, from 0 to 1. The rest after the loops is for a last intensification.
_FIRST_DESCENT_END, _LAST_LOOP_START, _LOOPS_END = 0.05, 0.94, 0.96
_DIVERSIFYING_SHARE = 0.005  # of the run, after each loop
_ANNEALING_SHARE = 0.8  # of each loop
_TEMPERATURES = 40  # in one cooling, at least
_COLD_DIVISOR = 500  # of the lightest term's cost, for the last temperature


class Alternatives(NamedTuple):
    """Each patient's next-best nurse, or NOBODY, and the rise in the objective with her.

    The rise is NaN for a patient whose turn did not come in time.
    """

    nurses: Ints
    rises: Floats


class _TabuSearch:
    """One search, which goes from 0 to 1 by its work or else by the clock.

    Each phase is given the point at which it must `end`.
    """

    def __init__(self, model: TabuModel, state: TabuState, pace: Pace, reporter: Reporter) -> None:
        self.model, self.state, self._pace, self._reporter = model, state, pace, reporter

    @property
    def done(self) -> float:
        """How far the search has come; infinite once it is stopped or cannot improve."""
        tally = self.state.tally[0]
        return np.inf if tally["best"] == 0 else self._pace.done(int(tally["work"]))

    def slice_until(self, end: float) -> int:
        """The work count at which a kernel must come back."""
        return self._pace.slice_until(int(self.state.tally["work"][0]), end)

    def cool(self, hot: float, cold: float, end: float) -> None:
        """Anneal, with a temperature that falls geometrically."""
        begin = self.done
        while (done := self.done) < end:
            temperature = hot * (cold / hot) ** ((done - begin) / (end - begin))
            until = self.slice_until(done + (end - begin) / _TEMPERATURES)
            anneal(self.model, self.state, temperature, until)
            self._reporter.progress(done)

    def descend(self, end: float) -> None:
        """Intensify until the plan is a local optimum."""
        while self.done < end and not intensify(self.model, self.state, self.slice_until(end)):
            pass

    def tabu_loop(self, end: float) -> None:
        """Explore every rule with every move, each from the best plan, and then diversify."""
        model, state = self.model, self.state
        neighbourhoods = list(itertools.product(RULES, MOVES))
        for position, (rule, move) in enumerate(neighbourhoods):
            if (done := self.done) >= end:
                break
            best, unsettled = state.tally["best"][0], state.unsettled.copy()
            until = self.slice_until(done + (end - done) / (len(neighbourhoods) - position))
            explore(model, state, rule, move, diversify=False, until_work=until)
            restore_best(model, state)
            if state.tally["best"][0] < best * BETTER:
                self.descend(end)
            else:
                state.unsettled[:] = unsettled
            self._reporter.progress(done)
        if self.done < np.inf:
            until = self.slice_until(end + _DIVERSIFYING_SHARE)
            explore(model, state, AWAY, MULTI_SWAP, diversify=True, until_work=until)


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
    deadline = Deadline(Options(seconds=seconds), reporter.stop)
    movable, plan = problem.movable, start.copy()
    model, state = prepare(problem, start, seed)
    work = effort * np.clip(_WORK_A_PATIENT * len(state.plan), _LEAST_WORK, _MOST_WORK)
    pace = Pace(work, deadline.share().seconds, reporter.stop, _LEAST_SLICE, _SLICE)
    run = _TabuSearch(model, state, pace, reporter)
    with deadline.halting(state.halt):
        run.descend(_FIRST_DESCENT_END)
        hot, cold = _temperatures(model, state)
        while (done := run.done) < _LAST_LOOP_START:
            end = min(done + _LOOPS_END / _loops(len(state.plan)), _LOOPS_END)
            if annealing:
                run.cool(hot, cold, done + _ANNEALING_SHARE * (end - done))
            run.descend(end)
            run.tabu_loop(end)
        restore_best(model, state)
        state.unsettled[:] = True
        run.descend(1 if seconds else np.inf)
    plan[movable] = state.best
    return plan


def alternatives(problem: Problem, plan: Ints, deadline: Deadline) -> Alternatives:
    """The next-best nurse of each patient who may move, with all others as in `plan`."""
    nurses, rises = np.full(len(plan), NOBODY), np.full(len(plan), np.inf)
    if (movable := problem.movable).any():
        model, state = prepare(problem, plan, 0)
        others, values = nurses[movable], np.full(movable.sum(), np.nan)
        for batch in deadline.batches(np.arange(len(values))):
            values[batch] = np.inf
            next_best(model, state, batch, others, values)
        nurses[movable], rises[movable] = others, values - state.tally["value"][0]
    return Alternatives(nurses, rises)


def prepare(problem: Problem, plan: Ints, seed: int) -> tuple[TabuModel, TabuState]:
    """The kernels' arrays, filled in for `plan`."""
    model = new_model(problem)
    state = new_state(model, plan[problem.movable], np.random.default_rng(seed))
    restore_best(model, state)
    return model, state


def _loops(patients: int) -> int:
    if patients <= _SMALL_CASE:
        return _SMALL_LOOPS
    return _USUAL_LOOPS if patients < _LARGE_CASE else _LARGE_LOOPS


def _temperatures(model: TabuModel, state: TabuState) -> tuple[float, float]:
    """The first and the last temperature of a cooling.

    They go from what an ordinary patient can cost in the heaviest term, to a little of the
    lightest.
    """
    visits = float(model.patients["visits"].mean())
    load = visits * float(model.heaviness[model.patients["category"]].mean())
    types = len(model.type_shares)
    per_visit = 2 * state.total[:types, TRAVEL] * (FULL_TIME / model.type_shares) ** 2
    travel = per_visit[per_visit > 0]
    costs = [model.visit_weight * load**2, model.case_weight * load**2]
    costs += (model.travel_weight * visits * travel).tolist()
    if len(state.plan) <= _SMALL_CASE:
        costs.append(float(state.tally["value"][0]) / len(state.plan))
    costs = [cost for cost in costs if cost > 0] or [1.0]
    return max(costs), min(costs) / _COLD_DIVISOR
