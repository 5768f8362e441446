"""How far a search has come, by the work that it has counted or else by the clock."""

from __future__ import annotations

import threading
import time

import numpy as np


class Pace:
    """A search's way from 0 to 1: its `work`, or its `seconds` if it has any.

    Kernels run in slices of work, from `least` to `most`, between two looks at the clock.
    """

    def __init__(
        self, work: float, seconds: float | None, stop: threading.Event, least: int, most: int
    ) -> None:
        self._work, self._seconds, self._stop = work, seconds, stop
        self._least, self._most, self._began = least, most, time.monotonic()

    def done(self, spent: int) -> float:
        """How far the search has come with that much work; infinite once it is stopped."""
        if self._stop.is_set():
            return np.inf
        if self._seconds is not None:
            return (time.monotonic() - self._began) / self._seconds
        return float(spent / self._work)

    def slice_until(self, spent: int, end: float) -> int:
        """The work count at which a kernel must come back, on the way to the point `end`."""
        done = self.done(spent)
        whole = self._work if self._seconds is None else spent / max(done, 1e-9)
        return spent + int(min(max((end - min(done, end)) * whole, self._least), self._most))
