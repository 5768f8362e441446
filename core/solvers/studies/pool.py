"""Where a study's runs are done: on this computer's cores, or on a cluster."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from ...common.errors import CareDistrictsError
from ...common.i18n import tr
from ..districting.search.run import core_count
from ..districting.solution import Watch
from .runs import Run, RunResult

_POLL_SECONDS = 0.05


class StoppedError(CareDistrictsError):
    """A study was stopped with nothing to show."""


@dataclass(frozen=True)
class Pool:
    """`submit` takes a run and the number of runs that share the pool with it."""

    submit: Callable[[Run, int], Future[Any]]
    slots: Callable[[], int]  # how many runs it can do at once, just now
    read: Callable[[Future[Any]], RunResult] = Future.result
    hands_in: bool = True  # whether a run that is stopped gives the best that it has

    def perform(self, runs: Iterable[Run], count: int, watch: Watch) -> list[RunResult | None]:
        """An outcome for each of `count` runs, in order; None where a stop came first.

        A time limit in their options is for all of them together. Runs are taken from `runs` only
        as slots come free, so they need not all be in memory.
        """
        outcomes: list[RunResult | None] = [None] * count
        waiting = enumerate(runs)
        running: dict[Future[Any], int] = {}
        try:
            while True:
                slots = self.slots()
                free = 0 if watch.stop.is_set() else max(slots - len(running), 0)
                for place, run in islice(waiting, free):
                    seconds = run.options.seconds and run.options.seconds / math.ceil(count / slots)
                    run = replace(run, options=replace(run.options, seconds=seconds))
                    running[self.submit(run, min(count, slots))] = place
                if not running:
                    break
                for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                    outcomes[running.pop(future)] = self.read(future)
                    watch.progress(1 - outcomes.count(None) / count)
                if watch.stop.is_set() and not self.hands_in:
                    break
        finally:
            for future in running:
                future.cancel()
        return outcomes


@contextmanager
def open_pool(scheduler: str | None, stop: threading.Event) -> Iterator[Pool]:
    """Threads are enough for local cores: the kernels and CP-SAT release the GIL."""
    if scheduler:
        from .cluster import cluster_pool

        with cluster_pool(scheduler) as pool:
            yield pool
        return
    cores = core_count()
    with ThreadPoolExecutor(cores) as executor:

        def submit(run: Run, sharing: int) -> Future[RunResult]:
            options = replace(run.options, cores=math.ceil(cores / sharing))
            return executor.submit(replace(run, options=options).perform, stop)

        try:
            yield Pool(submit, lambda: cores)
        except BaseException:
            stop.set()  # or leaving the executor would wait for every run
            raise


def finished(outcome: RunResult | None) -> RunResult | None:
    """A run that was cut short is left out, so that every figure of a study can be repeated."""
    return None if outcome is None or outcome.stopped else outcome


def stopped_too_soon() -> StoppedError:
    return StoppedError(tr("Stopped before any run had finished. Nothing was written."))
