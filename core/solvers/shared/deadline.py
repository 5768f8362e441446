"""A time limit that is running, and is handed down from step to step."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace

from .arrays import Ints
from .options import Options

_OVERTIME_SHARE, _LEAST_OVERTIME_SECONDS = 0.1, 0.4
_LEAST_SECONDS = 1e-3  # of a step, as 0 would mean no limit
_POLL_SECONDS = 0.02
_BATCH = 250  # rows between two looks at the clock


class Deadline:
    """The end of the time limit of some `options`, counted from now. A `stop` brings it forward.

    Each step takes its `share` of what is left, so the next ones make up for one that runs late.
    Once the deadline `has_passed`, nothing begins that could only improve a result. What would be
    missed from the result may go on in a little overtime, until the run `is_overdue`.

    Without a limit or a stop it never passes, and each step does its counted work.
    """

    compiling_seconds = 0.0  # so far in this process. They are no solving, so are not counted
    compiling_since: float | None = None  # meanwhile the clock stands still, for every thread

    def __init__(self, options: Options, stop: threading.Event | None = None) -> None:
        self._options, self._stop = options, stop or threading.Event()
        seconds, overtime = options.seconds or math.inf, options.overtime
        if overtime is None:
            overtime = max(_OVERTIME_SHARE * seconds, _LEAST_OVERTIME_SECONDS)
        self._overdue = self._now() + seconds + overtime
        self._end = self._overdue - max(overtime, 0) if options.seconds else math.inf

    def _now(self) -> float:
        return (Deadline.compiling_since or time.monotonic()) - Deadline.compiling_seconds

    @property
    def seconds_left(self) -> float:
        """Until the time is up: negative after that, and infinite without a limit."""
        return self._end - self._now()

    @property
    def has_passed(self) -> bool:
        """Whether the time is up, or the run is stopped."""
        return self._stop.is_set() or self.seconds_left <= 0

    @property
    def is_overdue(self) -> bool:
        """Whether the overtime is up too. That after a stop counts from when it is seen here."""
        if self._stop.is_set():
            self._overdue = min(self._overdue, self._now() + _LEAST_OVERTIME_SECONDS)
        return self.is_overdue_after(0)

    def is_overdue_after(self, seconds: float) -> bool:
        """Whether the run would be overdue at the end of a step that takes so long."""
        return self._now() + seconds >= self._overdue

    @property
    def at(self) -> float | None:
        """The deadline by `time.monotonic`, for a `Budget`; None without a limit."""
        return time.monotonic() + self.seconds_left if self._options.seconds else None

    def share(self, share: float = 1.0) -> Options:
        """The options of a step that begins now, with this share of the time that is left."""
        return self._step(self.seconds_left * share) if self._options.seconds else self._options

    def part(self, share: float, work: float) -> Options:
        """As `share`, for a step that also gets only that share of the whole `work`."""
        return replace(self.share(share), effort=self._options.effort * work)

    def afterwards(self) -> Options:
        """The options of a step that follows the solving, in the overtime."""
        most = _OVERTIME_SHARE * (self._options.seconds or 0)
        return self._step(min(self._overdue - self._now(), most))

    def _step(self, seconds: float) -> Options:
        """A step is overdue only when the whole run is."""
        if not self._options.seconds:
            return self._options
        seconds = max(seconds, _LEAST_SECONDS)
        overtime = self._overdue - self._now() - seconds
        return replace(self._options, seconds=seconds, overtime=overtime)

    def batches(self, rows: Ints) -> Iterator[Ints]:
        """The rows, a few at a time, until the run is overdue."""
        for start in range(0, len(rows), _BATCH):
            yield rows[start : start + _BATCH]
            if self.is_overdue:
                return

    def halting(self, halt: Ints) -> AbstractContextManager[None]:
        """While the block lasts, set `halt[0]` once the deadline has passed."""
        return halting(halt, lambda: self.has_passed)


@contextmanager
def halting(halt: Ints, is_over: Callable[[], bool]) -> Iterator[None]:
    """While the block lasts, keep in `halt[0]` whether the work `is_over`, for kernels to see."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(_POLL_SECONDS):
            halt[0] = is_over()

    halt[0] = is_over()
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()
