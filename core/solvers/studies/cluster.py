"""Runs on a Dask cluster. Dask gives the runs of a lost worker to another."""

from __future__ import annotations

import math
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ...common.errors import CareDistrictsError, EngineError, InputError
from ...common.i18n import tr
from .runs import Run, RunResult, on_cores
from .serialisation import packed, unpacked

CONNECT_SECONDS = 10.0
WORKERLESS_SECONDS = 60.0
_LOOK_SECONDS = 0.5


@contextmanager
def open_cluster(address: str) -> Iterator[Cluster]:
    """Connect to a Dask scheduler for as long as the block lasts."""
    with _connect(address.strip()) as client:
        yield Cluster(client, address)


def perform_packed(run: bytes) -> bytes:
    """Do a run on a worker. It ends early if the study no longer wants it."""
    from distributed import get_worker

    worker, stop = get_worker(), threading.Event()
    task = worker.state.tasks[worker.get_current_task()]

    def watch() -> None:
        while not stop.wait(_LOOK_SECONDS):
            if task.state == "cancelled":
                stop.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return packed(unpacked(run).perform(stop))
    finally:
        stop.set()


def _install_command() -> str:
    """The command that adds Dask to this engine.

    An engine without an environment of its own has its packages, and pip, in a folder.
    """
    if not sys.flags.no_site:
        return f'"{sys.executable}" -m pip install distributed'
    packages = Path(np.__file__).parents[1]
    return f'"{sys.executable}" "{packages / "pip"}" install --target "{packages}" distributed'


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise EngineError(
            tr(
                "A cluster needs Dask, which the engine does not have. Install it with {command}, "
                "or leave the scheduler (SCHEDULER) empty to use this computer.",
                command=_install_command(),
            )
        ) from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            tr(
                "No Dask scheduler answers at {address} ({why}). Give an address such as "
                "tcp://host:8786, or leave it empty to use this computer.",
                address=address,
                why=error,
            )
        ) from error


class Cluster:
    """A Dask cluster, with what a `Pool` needs of it."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._threads, self._looked, self._worked = 0, -math.inf, time.monotonic()
        self._executor = client.get_executor(pure=False)

    def submit(self, run: Run, sharing: int) -> Future[bytes]:
        """Send a run to a worker's thread, which stands for one core."""
        return self._executor.submit(perform_packed, packed(on_cores(run, 1)))

    def read(self, future: Future[bytes]) -> RunResult:
        """A finished run's result. A failure of the cluster becomes an `EngineError`."""
        try:
            return unpacked(future.result())
        except CareDistrictsError:
            raise
        except Exception as error:
            raise self._failure(error) from error

    def slots(self) -> int:
        """The number of workers' threads just now. With none, one run waits, but not for ever."""
        now = time.monotonic()
        if now - self._looked > _LOOK_SECONDS:
            try:
                self._looked, self._threads = now, sum(self._client.nthreads().values())
            except Exception as error:  # Dask has no one class for a lost scheduler
                raise self._failure(error) from error
        if self._threads:
            self._worked = now
        elif now - self._worked > WORKERLESS_SECONDS:
            raise EngineError(
                tr("The cluster at {address} has no workers. Start some.", address=self._address)
            )
        return max(self._threads, 1)

    def _failure(self, error: BaseException) -> EngineError:
        return EngineError(
            tr(
                "The cluster at {address} could not do a run ({why}). Check that it is up, and "
                "that its scheduler and workers have this version of the care-districts package.",
                address=self._address,
                why=f"{type(error).__name__}: {error}",
            )
        )
