"""Arrivals assigned every few days, with the earlier assignments fixed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.i18n import tr
from ...common.reporter import Reporter
from ..shared.arrays import Bools, Ints
from ..shared.deadline import Deadline
from ..shared.options import Options, Solver
from .problem import NOBODY, Problem
from .score import Score, score
from .solve import solve

INTERVALS = (1, 3, 7, 15, 31)  # days
NO_DATE = -1


def replay(problem: Problem, day: Ints, options: Options, reporter: Reporter) -> dict[int, Score]:
    """The final loads for each interval in days, as far as the run gets in its time.

    Patients who keep a nurse, and those with no date, are there from the start.
    """
    deadline = Deadline(options)
    arriving = (problem.held == NOBODY) & (day != NO_DATE)
    day = day - day[arriving].min()
    quiet = Reporter()  # each batch's own progress would run from 0 to 1 again
    quiet.stop = reporter.stop
    waiting = (~arriving & (problem.held == NOBODY)).sum() + len(INTERVALS) * arriving.sum()

    def placed(plan: Ints, present: Bools) -> Ints:
        nonlocal waiting
        patients = replace(problem.patients, current=plan)
        batch = replace(problem, patients=patients, max_changes=0).only(present)
        own = replace(deadline.share(batch.movable.sum() / waiting), solver=Solver.SEARCH)
        waiting -= batch.movable.sum()
        plan = plan.copy()
        plan[present] = solve(batch, own, quiet).score.plan
        return plan

    opening = placed(problem.held, ~arriving)
    scores: dict[int, Score] = {}
    for interval in reversed(INTERVALS):  # the quickest first
        plan, turn = opening, day // interval
        for now in np.unique(turn[arriving]):
            if deadline.is_overdue:
                reporter.warn(
                    tr(
                        "The time limit ran out before the replay had tried every interval. Allow "
                        "more time (TIME_LIMIT)."
                    )
                )
                return scores
            plan = placed(plan, ~arriving | (turn <= now))
            if reporter.stop.is_set():
                return scores
        scores = {interval: score(problem, plan)} | scores
        reporter.progress(len(scores) / len(INTERVALS))
    return scores
