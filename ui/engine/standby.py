"""One engine that waits with its packages loaded, so that a job need not wait for them."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import NamedTuple

from ...core.common.errors import EngineError
from ...core.common.i18n import Locale, locale_in_use
from .interpreter import Interpreter
from .process import Engine

SECONDS_TO_START = 2  # about what a new engine takes, so one in use is not waited for any longer
_LONG_JOB_SECONDS = 10  # such a job may leave much memory in use, and a new engine costs little


class _Started(NamedTuple):
    """An engine, and all that it was started with."""

    engine: Engine
    how: tuple[Interpreter, Locale]


class Standby:
    """Lends an engine to each job: the one that is waiting, or else a new one.

    An engine that comes back is closed, but from `keep` to `release` one is kept waiting. Any
    thread may call.
    """

    def __init__(
        self, find: Callable[[], Interpreter], start: Callable[[Interpreter], Engine]
    ) -> None:
        self._find, self._start = find, start
        self._changed = threading.Condition()
        self._waiting: _Started | None = None
        self._kept_for = ""  # the id of an algorithm
        self._loans = self._brief_loans = 0

    def expect(self, algorithm: str) -> None:
        """Have an engine load what this algorithm needs. If there is none, the job will say so."""
        with self._changed, suppress(EngineError):
            if self._waiting is not None or not self._loans:
                self._waiting = self._take()
                self._waiting.engine.send({"kind": "load", "algorithm": algorithm})

    def keep(self, algorithm: str) -> None:
        """As `expect`, and again after every job."""
        with self._changed:
            self._kept_for = algorithm
            self.expect(algorithm)

    def release(self) -> None:
        """End the engine that is waiting, and keep no other."""
        with self._changed:
            self._kept_for = ""
            self.drop()

    def drop(self) -> None:
        """End the engine that is waiting."""
        with self._changed:
            if self._waiting is not None:
                self._waiting.engine.close()
            self._waiting = None

    def lend(self, *, briefly: bool = False) -> AbstractContextManager[Engine]:
        """An engine for the length of a `with`, which must follow. Raises if there is none.

        A job that is not itself brief waits a moment for the engine of one that is.
        """
        with self._changed:
            if self._kept_for and not briefly:
                self._changed.wait_for(
                    lambda: self._waiting or not self._brief_loans, SECONDS_TO_START
                )
            lent = self._take()
            self._loans += 1
            self._brief_loans += briefly
        return self._loan(lent, briefly)

    def _take(self) -> _Started:
        how, waiting = (self._find(), locale_in_use()), self._waiting
        if waiting is not None and waiting.how == how and waiting.engine.is_free:
            self._waiting = None
            return waiting
        self.drop()
        return _Started(self._start(how[0]), how)

    @contextmanager
    def _loan(self, lent: _Started, briefly: bool) -> Iterator[Engine]:
        began = time.monotonic()
        try:
            yield lent.engine
        finally:
            is_reusable = lent.engine.is_free and time.monotonic() - began < _LONG_JOB_SECONDS
            with self._changed:
                self._loans -= 1
                self._brief_loans -= briefly
                if self._kept_for and self._waiting is None and is_reusable:
                    self._waiting = lent
                else:  # also how a job that is still under way is cancelled
                    lent.engine.close()
                if self._kept_for:
                    self.expect(self._kept_for)
                self._changed.notify_all()
