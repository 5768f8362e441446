"""One step of an installation, with its progress, its Cancel and its time limit."""

from __future__ import annotations

import math
import queue
import subprocess  # nosec B404
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import wait
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple, Protocol, TypeVar

from ...core.common.errors import CareDistrictsError, EngineError
from ...core.common.i18n import tr
from ...core.common.threads import in_background
from .interpreter import spawn

POLL_SECONDS = 0.1
USUAL_SECONDS = 10  # for work that cannot tell how far it is: it sets the pace of the bar
_SECONDS_TO_CLOSE_FILES = 2  # for cancelled work, before its folder is removed

Value = TypeVar("Value")
ReportProgress = Callable[
    [float], None
]  # how far some work is, from 0 to 1; it raises to end the work


class Feedback(Protocol):
    """The part of `QgsProcessingFeedback` that the installer uses."""

    def isCanceled(self) -> bool: ...
    def setProgress(self, percent: float, /) -> None: ...
    def setProgressText(self, text: str, /) -> None: ...
    def pushInfo(self, text: str, /) -> None: ...
    def pushWarning(self, text: str, /) -> None: ...


class CancelledError(CareDistrictsError):
    """The user asked to stop. It is no `EngineError`, so nothing else is tried in its stead."""


class OverdueError(EngineError):
    """A step has run out of time."""


class ProgramOutput(NamedTuple):
    """What a program printed, and whether it ended well."""

    succeeded: bool
    lines: list[str]

    @property
    def last_words(self) -> str:
        """The last line, which usually says why a program failed."""
        return self.lines[-1] if self.lines else ""


class InstallStep:
    """A step that fills one `span` of the progress bar. After `seconds` it fails with `overdue`."""

    def __init__(
        self,
        feedback: Feedback,
        title: str,
        span: tuple[float, float],
        seconds: float,
        overdue: str,
    ) -> None:
        self._feedback, self._span = feedback, span
        self._seconds, self._overdue = seconds, overdue
        self._began = self._renewed = time.monotonic()
        self._fraction = 0.0
        feedback.setProgressText(title)
        self.advance(0)

    def log(self, text: str) -> None:
        """Add a line to the installation's log."""
        self._feedback.pushInfo(text)

    def renew(self) -> None:
        """Give it its time afresh."""
        self._renewed = time.monotonic()

    def advance(self, fraction: float) -> None:
        """Show how far it is. Raises if it is cancelled or out of time."""
        self._fraction = min(max(fraction, self._fraction), 1)
        start, end = self._span
        self._feedback.setProgress(start + (end - start) * self._fraction)
        if self._feedback.isCanceled():
            raise CancelledError(tr("Cancelled. Nothing was installed."))
        if time.monotonic() - self._renewed > self._seconds:
            raise OverdueError(self._overdue)

    def transferred(self, fraction: float) -> None:
        """As `advance`, where any gain renews the time: a slow line is no fault."""
        if fraction > self._fraction:
            self.renew()
        self.advance(fraction)

    def creep(self, usual_seconds: float) -> None:
        """As `advance`, for work that cannot tell how far it is."""
        self.advance(1 - math.exp((self._began - time.monotonic()) / usual_seconds))

    def perform(self, work: Callable[[ReportProgress], Value]) -> Value:
        """Do work on files in a thread, which is left behind if a disk or a share never answers."""
        news: queue.Queue[float] = queue.Queue()
        is_over = threading.Event()

        def report(fraction: float) -> None:
            if is_over.is_set():
                raise CancelledError
            news.put(fraction)

        outcome = in_background(lambda: work(report))
        try:
            while not wait([outcome], POLL_SECONDS).done:
                fraction = 0.0
                while not news.empty():
                    fraction = news.get()
                    self.renew()
                self.advance(fraction)
        finally:
            is_over.set()
            wait([outcome], _SECONDS_TO_CLOSE_FILES)
        return outcome.result()

    def run(
        self,
        command: list[str],
        watch: Callable[[], None] | None = None,
        variables: Mapping[str, str] | None = None,
        *,
        folder: Path | None = None,
        quiet: bool = False,
    ) -> ProgramOutput:
        """Run a program to its end, calling `watch` meanwhile. It is killed if that raises."""
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
        try:
            process = spawn(command, variables, cwd=folder, stderr=subprocess.STDOUT, **pipes)
        except OSError as error:
            return ProgramOutput(False, [str(error)])
        printed: queue.Queue[str] = queue.Queue()
        reader = threading.Thread(target=_relay, args=(process.stdout, printed), daemon=True)
        reader.start()
        lines = []
        try:
            while True:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(POLL_SECONDS)
                if has_ended := process.poll() is not None:
                    reader.join(1)  # a child of the program may still hold the pipe
                while not printed.empty():
                    lines.append(printed.get())
                    if not quiet:
                        self.log(lines[-1])
                if has_ended:
                    return ProgramOutput(process.returncode == 0, lines)
                if watch:
                    watch()
                else:
                    self.creep(USUAL_SECONDS)
        finally:
            process.kill()
            process.wait()


def _relay(stream: IO[bytes], lines: queue.Queue[str]) -> None:
    with stream:
        for line in stream:
            if text := line.decode(errors="replace").strip():
                lines.put(text)
