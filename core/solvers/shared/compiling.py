"""Saying why the first run is slow. The installer compiles ahead; pip and an upgrade do not."""

from __future__ import annotations

import time

from numba.core import event

from ...common.i18n import tr
from ...common.reporter import Reporter
from .deadline import Deadline


class _Announcer(event.Listener):
    """Tells the reporter when Numba first starts to compile, and takes that time off the limit."""

    def __init__(self, reporter: Reporter) -> None:
        self._reporter, self._said = reporter, False
        self._began: list[float] = []  # a kernel compiles those that it calls

    def on_start(self, started: object) -> None:
        self._began.append(time.monotonic())
        if not self._said:
            self._said = True
            self._reporter.info(
                tr("Compiling for this computer. It can take a few minutes, the first time only.")
            )

    def on_end(self, ended: object) -> None:
        began = self._began.pop()
        if not self._began:
            Deadline.compiling_seconds += time.monotonic() - began


def announce_compiling(reporter: Reporter) -> None:
    """Have the reporter say so, once, if this process has to compile a kernel."""
    event.register("numba:compile", _Announcer(reporter))
