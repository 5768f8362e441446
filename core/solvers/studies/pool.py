"""Where a study's runs are done: on this computer's cores, or on a cluster."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ...common.errors import CareDistrictsError
from ...common.i18n import tr
from ..districting.search.population import POLL_SECONDS, core_count
from ..districting.solution import Watch
from .cluster import open_cluster
from .runs import Run, RunResult, on_cores, stage_in_words, with_share_of_time


class StoppedError(CareDistrictsError):
    """A study was stopped with nothing to show."""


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

        A time limit in their options is for all of them together. Runs are taken from `runs` only
        as slots come free, so they need not all be in memory.
        """
        results: list[RunResult | None] = [None] * count
        waiting, done = enumerate(runs), 0
        running: dict[Future[Any], int] = {}
        told = -1
        try:
            while True:
                slots = self.slots()
                free = 0 if watch.stop.is_set() else max(slots - len(running), 0)
                for place, run in islice(waiting, free):
                    run = with_share_of_time(run, math.ceil(count / slots))
                    running[self.submit(run, min(count, slots))] = place
                if not running:
                    break
                if told < done and not watch.stop.is_set():
                    watch.stage(stage_in_words(run, done + 1, count))
                    told = done
                for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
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
