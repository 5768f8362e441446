"""Where a study's runs are done: on this computer's cores, or on a cluster."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from ...common.errors import StoppedError
from ...common.i18n import tr
from ..districting.search.budget import core_count
from ..districting.search.population import POLL_SECONDS
from ..districting.solution import Watch
from ..shared.deadline import Deadline
from .cluster import open_cluster
from .runs import (
    Route,
    Run,
    RunResult,
    on_cores,
    out_of_time,
    stage_in_words,
)

_LOADING_SECONDS = 0.5  # about. The first runs may also have to wait for the solvers to load


class _Turns:
    """Shares one time limit out among runs that take turns."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._deadline: Deadline | None = None
        self._given: dict[int, tuple[float, float]] = {}  # when a run began, and its seconds
        self._least_seconds = 0.0  # that a run takes, however few it is given

    def begin(self, run: Run, place: int, slots: int) -> Run | None:
        """The run with its share of the time left; None if it would end too late."""
        if isinstance(run, Route) or not run.options.seconds:
            return run
        self._deadline = deadline = self._deadline or Deadline(run.options)
        if place and deadline.is_overdue_after(self._least_seconds):
            return None
        share = deadline.share(1 / math.ceil((self._count - place) / slots))
        loading = _LOADING_SECONDS if place < slots else 0
        self._given[place] = time.monotonic() + loading, share.seconds or 0
        options = replace(run.options, seconds=share.seconds, overtime=share.overtime)
        return replace(run, options=options)

    def end(self, place: int) -> None:
        """Learn from a run that has ended. One that was far too late could not be quicker."""
        if place in self._given:
            began, seconds = self._given.pop(place)
            took = time.monotonic() - began
            self._least_seconds = max(min(took, 2 * (took - seconds)), 0)


@dataclass(frozen=True)
class Pool:
    """Somewhere to do runs side by side.

    `submit` takes a run and the number of runs that share the pool with it.
    """

    submit: Callable[[Run, int], Future[Any]]
    slots: Callable[[], int]  # how many runs it can do at once, just now
    read: Callable[[Future[Any]], RunResult] = Future.result
    hands_in: bool = True  # whether a run that is stopped gives the best that it has

    def perform(self, runs: Iterable[Run], count: int, watch: Watch) -> list[RunResult | None]:
        """Do `count` runs, and give their results in order; None where a stop came first.

        A time limit in their options is for all of them together, and none begins that would end
        well after it. Runs are taken from `runs` only as slots come free, so they need not all be
        in memory.
        """
        results: list[RunResult | None] = [None] * count
        waiting, done = enumerate(runs), 0
        running: dict[Future[Any], int] = {}
        told, turns = -1, _Turns(count)
        try:
            while True:
                slots = self.slots()
                free = 0 if watch.stop.is_set() else max(slots - len(running), 0)
                for place, run in islice(waiting, free):
                    if (timed := turns.begin(run, place, slots)) is None:
                        results[place:], waiting = [out_of_time()] * (count - place), enumerate(())
                        break
                    running[self.submit(timed, min(count, slots))] = place
                if not running:
                    break
                if told < done and not watch.stop.is_set():
                    watch.stage(stage_in_words(run, done + 1, count))
                    told = done
                for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                    turns.end(running[future])
                    results[running.pop(future)] = self.read(future)
                    done += 1
                    watch.progress(done / count)
                if watch.stop.is_set() and not self.hands_in:
                    break
        finally:
            for future in running:
                future.cancel()
        return results


@contextmanager
def open_pool(
    scheduler: str | None, stop: threading.Event, most_cores: int | None = None
) -> Iterator[Pool]:
    """The cluster of a `scheduler`, or without one this computer's cores, up to `most_cores`.

    Threads are enough for local cores: the kernels and CP-SAT release the GIL.
    """
    if scheduler:
        with open_cluster(scheduler) as cluster:
            yield Pool(cluster.submit, cluster.slots, cluster.read, hands_in=False)
        return
    cores = min(core_count(), most_cores or core_count())
    with ThreadPoolExecutor(cores) as executor:

        def submit(run: Run, sharing: int) -> Future[RunResult]:
            return executor.submit(on_cores(run, math.ceil(cores / sharing)).perform, stop)

        try:
            yield Pool(submit, lambda: cores)
        except BaseException:
            stop.set()  # or leaving the executor would wait for every run
            raise


def finished(result: RunResult | None) -> RunResult | None:
    """The result, or None if its run was cut short: every figure of a study must be repeatable."""
    return None if result is None or result.stopped else result


def stopped_too_soon() -> StoppedError:
    """The error for a study that was stopped before any run had finished."""
    return StoppedError(tr("Stopped before any run had finished. Nothing was written."))
