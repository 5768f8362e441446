"""The coolings of the search, and their budget."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from ....common.errors import InputError
from ....common.i18n import tr
from ....common.reporter import Reporter
from ...assignment.problem import NOBODY
from ...assignment.search.run import Alternatives
from ...shared.arrays import Ints
from ...shared.deadline import Deadline
from ...shared.options import Options
from ...shared.pace import Pace
from ..problem import Problem
from ..score import Score, score
from .anneal import anneal, improve_each, next_best
from .moves import recount
from .state import new_model, new_state

_WORK_A_PATIENT, _LEAST_WORK, _MOST_WORK = 400_000, 6_000_000, 3_500_000_000
_LEAST_SLICE, _MOST_SLICE = 1000, 20_000_000
_CLOSING = 2  # after its last move, a search takes up to this many times as long as one scoring
_MOST_SWEEPS, _MOST_REPAIRS = 3, 10

# A small case gains from many fresh starts, and a large one from a slow cooling.
_SMALL_CASE, _MOST_COOLINGS, _PATIENT_COOLINGS = 50, 24, 200
_TEMPERATURES = 30  # in one cooling, at least
_HOT, _COLD = 1.0, 0.02  # times a patient's mean driving
# The terms of a cooling, at its start and its end. Easy ones let caseloads find their shapes.
_GAP_FACTORS = (20.0, 1.0)
_TIGHT_FROM = 0.8  # of a cooling
_OVERRUN_PRICES, _LEFT_OVER_PRICES = (1.0, 1e4), (3.0, 300.0)  # minutes for a minute
# These two are so high that moves are ordered as `Score.rank` orders plans.
_STRICT_OVERRUN, _STRICT_LEFT_OVER = 1e18, 1e7


class _Annealing:
    """A problem's arrays, with a plan that is being improved."""

    def __init__(self, problem: Problem, plan: Ints, seed: int) -> None:
        self.problem, self.rng = problem, np.random.default_rng(seed)
        self.model = new_model(problem)
        self.state = new_state(self.model, plan, self.rng)
        self.be_strict()

    @property
    def plan(self) -> Ints:
        """The plan as it is now."""
        return np.where(self.state.plan == self.model.nobody, NOBODY, self.state.plan)

    @property
    def figures(self) -> Score:
        """The plan with the kernels' own sums, which is quicker than scoring it."""
        weeks = self.state.weeks.copy()
        return Score(
            self.problem, self.plan, weeks["visits"], weeks["care_min"], weeks["travel_min"]
        )

    @property
    def spent(self) -> int:
        """The work done."""
        return int(self.state.tally["work"][0])

    def be_strict(self) -> None:
        """Judge moves on the problem's own terms, by sums that are free of rounding errors."""
        self._set_prices(_STRICT_OVERRUN, _STRICT_LEFT_OVER)
        recount(self.model, self.state, self.problem.free_gap)

    def cool(self, pace: Pace, end: float, reporter: Reporter) -> None:
        """Anneal until that point of the run, and then on strict terms with no heat."""
        begin, temperatures = pace.done(self.spent), self._temperatures()
        step = (end - begin) / _TEMPERATURES
        while (done := pace.done(self.spent)) < end - step:
            way = (done - begin) / (end - step - begin)
            gap = self.problem.free_gap * _between(_GAP_FACTORS, min(way / _TIGHT_FROM, 1))
            self._set_prices(_between(_OVERRUN_PRICES, way), _between(_LEFT_OVER_PRICES, way) / 60)
            until = pace.slice_until(self.spent, done + step)
            anneal(self.model, self.state, _between(temperatures, way), gap, until)
            reporter.progress(done)
        self.be_strict()
        while pace.done(self.spent) < end:
            until = pace.slice_until(self.spent, end)
            anneal(self.model, self.state, 0.0, self.problem.free_gap, until)

    def sweep(self, patients: Ints, deadline: Deadline) -> int | None:
        """Give each of those patients their best nurse. This counts as no work.

        Gives how many moved, or None if the run was overdue before all had had their turn.
        """
        spent, moved, seen = self.spent, 0, 0
        for batch in deadline.batches(patients):
            moved += improve_each(self.model, self.state, batch, deadline.has_passed)
            seen += len(batch)
        self.state.tally["work"] = spent
        return moved if seen == len(patients) else None

    def repair(self, deadline: Deadline) -> bool:
        """Bring nurses within their limits, and place all who fit, as far as single moves can.

        Tells whether there was time to keep the limits, and to offer each patient a nurse.
        """
        for turn in range(_MOST_REPAIRS):
            now, movable = self.figures, self.model.movable
            is_urgent = np.append(now.overrun_min > 0, True)[now.plan]  # the last is NOBODY
            moved = self.sweep(self.rng.permutation(movable[is_urgent[movable]]), deadline)
            if not moved:
                return moved == 0 or (turn > 0 and not now.overrun_min.any())
        return True

    def polish(self, deadline: Deadline) -> None:
        """While there is time, move each patient who is better off with another nurse."""
        for _ in range(_MOST_SWEEPS):
            if deadline.has_passed or not self.sweep(self.model.movable, deadline):
                break

    def _set_prices(self, overrun: float, left_over: float) -> None:
        self.state.tally["overrun_price"], self.state.tally["left_over_price"] = overrun, left_over

    def _temperatures(self) -> tuple[float, float]:
        """From what a patient's place matters, or among few their whole load, to a little of it."""
        problem, now, movable = self.problem, self.figures, self.model.movable
        driving = now.travel_min.sum() - problem.stop_min * now.visits.sum()
        care = problem.patients.care_min[movable]
        usual = max(driving / len(problem.patients), care.mean() / 1000, 1e-6)
        if len(movable) <= _SMALL_CASE or problem.max_changes:
            return usual * _HOT + care.mean() * self.rng.uniform(0.1, 1), usual * _COLD
        return usual * _HOT, usual * _COLD


def search(problem: Problem, options: Options, reporter: Reporter) -> Score:
    """The best plan found, by `Score.rank`. Some patient must be movable.

    Raises `InputError` if the time is too short for a first plan. A stop waits for that.
    """
    deadline, run = Deadline(options), _Annealing(problem, problem.held, options.seed)
    if not run.repair(deadline):
        raise InputError(
            tr(
                "The time limit ran out before each of the {count:,} patients had been offered a "
                "nurse. Allow more time (TIME_LIMIT), or set it to 0.",
                count=problem.movable.sum(),
            )
        )
    if options.seconds:  # scoring takes long with thousands of patients a nurse
        began, first = time.monotonic(), _checked(problem, run.plan, deadline)
        closing = _CLOSING * (time.monotonic() - began)
        if (seconds := deadline.seconds_left - closing) <= 0:
            return first
        options = replace(options, seconds=seconds, overtime=closing / 2)
    return _checked(problem, _cooled(run, options, reporter), deadline)


def _cooled(run: _Annealing, options: Options, reporter: Reporter) -> Ints:
    """The best of the run's plan and of those that the coolings end in."""
    count, best = len(run.model.movable), run.figures
    work = options.effort * np.clip(_WORK_A_PATIENT * count, _LEAST_WORK, _MOST_WORK)
    deadline = Deadline(options, reporter.stop)
    pace = Pace(work, options.seconds, reporter.stop, _LEAST_SLICE, _MOST_SLICE)
    coolings = int(np.clip(_PATIENT_COOLINGS // count, 1, _MOST_COOLINGS))
    for cooling in range(1, coolings + 1):
        if pace.done(run.spent) < (end := cooling / coolings):
            run.cool(pace, end, reporter)
            run.polish(deadline)
            run.repair(deadline)
            best = min(best, run.figures, key=lambda each: each.rank)
    return best.plan


def _checked(problem: Problem, plan: Ints, deadline: Deadline) -> Score:
    return score(problem, _with_idle_nearby(problem, plan, deadline))


def _with_idle_nearby(problem: Problem, plan: Ints, deadline: Deadline) -> Ints:
    """A new patient with no visits weighs on nobody, so gets the nurse of the nearest with some."""
    patients, plan = problem.patients, plan.copy()
    is_idle = (patients.visits == 0) & (patients.care_min == 0)
    served = np.flatnonzero(~is_idle & (plan != NOBODY))
    one_a_nurse = served[np.unique(plan[served], return_index=True)[1]]  # to compare in a hurry
    for patient in np.flatnonzero(is_idle & (problem.held == NOBODY)):
        others = one_a_nurse if deadline.is_overdue else served
        others = others[problem.allowed[patient, plan[others]]]
        km = np.linalg.norm(patients.homes.points[others] - patients.homes.points[patient], axis=1)
        plan[patient] = plan[others[km.argmin()]] if len(others) else plan[patient]
    return plan


def alternatives(problem: Problem, plan: Ints, wanted: Ints, deadline: Deadline) -> Alternatives:
    """The next-best nurse with time for each patient `wanted`, while all others stay."""
    nurses, rises = np.full(len(plan), NOBODY), np.full(len(plan), np.inf)
    rises[wanted] = np.nan
    if len(wanted) and not deadline.is_overdue:
        run = _Annealing(problem, plan, 0)
        for batch in deadline.batches(wanted):
            next_best(run.model, run.state, batch, _STRICT_LEFT_OVER, nurses, rises)
    return Alternatives(nurses, rises)


def _between(ends: tuple[float, float], way: float) -> float:
    """The figure that far along a geometric scale."""
    return float(ends[0] * (ends[1] / ends[0]) ** way)
