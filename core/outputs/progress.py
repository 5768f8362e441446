"""A solver's news, in words, at a pace that people can read."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from ..common.i18n import tr
from ..common.reporter import Reporter
from ..solvers.districting.problem import Problem
from ..solvers.districting.rank import Rank
from ..solvers.districting.score import score
from ..solvers.districting.solution import Watch
from ..solvers.shared.arrays import Ints
from .summary import goal_in_words, objective_in_words

_SECONDS_BETWEEN_NEWS = 0.4


def watcher(reporter: Reporter) -> Watch:
    """A `Watch` that passes a solver's progress and best plans on to the reporter."""
    percent = -1

    def progress(done: float) -> None:
        nonlocal percent
        if int(100 * done) != percent:
            percent = int(100 * done)
            reporter.progress(done)

    watch = Watch(
        reporter.stop, progress, note=reporter.info, table=reporter.table, stage=reporter.stage
    )
    return telling_plans(watch, reporter)


def telling_plans(watch: Watch, reporter: Reporter, shown: Ints | None = None) -> Watch:
    """This watch, with its best plans going to the reporter.

    Where rows are split, `shown` has the unit that stands for each. The figures are those of all.
    """
    last_told, was_valid = -np.inf, False
    untold: list[tuple[Problem, Ints, Rank]] = []  # the best plan, if it came too soon

    def improved(problem: Problem, plan: Ints, rank: Rank) -> None:
        nonlocal last_told, was_valid
        is_first_valid, was_valid = rank.is_valid and not was_valid, rank.is_valid
        if time.monotonic() - last_told < _SECONDS_BETWEEN_NEWS and not is_first_valid:
            untold[:] = [(problem, plan.copy(), rank)]
            return
        untold.clear()
        last_told = time.monotonic()
        if rank.breach > 0:
            text = tr("Looking for a plan that meets every rule")
        elif rank.worst_miss > 0:
            deviation = 100 * (problem.tolerance + rank.worst_miss)
            text = tr("Balancing: the largest deviation is {off:.2f} %", off=deviation)
        elif problem.border_price:  # the objective is then no distance
            text = goal_in_words(score(problem, plan))
        else:
            text = objective_in_words(problem, rank.objective)
        by_row = plan[np.argsort(problem.units.rows) if shown is None else shown]
        reporter.best(text, rank.objective, (by_row + 1).tolist())

    def progress(done: float) -> None:
        for best in untold[:]:
            improved(*best)
        watch.progress(done)

    return replace(watch, progress=progress, improved=improved)
