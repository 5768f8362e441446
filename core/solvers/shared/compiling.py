"""Saying why the first run is slow. The installer compiles ahead; pip and an upgrade do not.

Numba is not imported here, as many jobs have no kernel.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress

from ...common.i18n import tr
from ...common.reporter import Reporter
from .deadline import Deadline

_to_tell: list[Reporter] = []
_began: list[float] = []  # a kernel compiles those that it calls
_only_loading = False


class _NotCompiledError(Exception):
    """A kernel is not in the cache."""


def announce_compiling(reporter: Reporter) -> None:
    """Have this reporter, in place of any other, say so once if a kernel has to be compiled."""
    _to_tell[:] = [reporter]


def without_compiling(work: Callable[[], None]) -> None:
    """Do work that calls kernels, and give it up at the first that is not in the cache.

    Nothing else may be running in this process.
    """
    global _only_loading
    _only_loading = True
    try:
        with suppress(_NotCompiledError):
            work()
    finally:
        _only_loading = False


def before_compiling() -> None:
    """What is done each time that Numba is about to compile."""
    _began.append(time.monotonic())
    Deadline.compiling_since = _began[0]
    if _only_loading:
        raise _NotCompiledError
    if _to_tell:
        _to_tell.pop().info(
            tr("Compiling for this computer. It can take a few minutes, the first time only.")
        )


def after_compiling() -> None:
    """Take the time that it took off any limit. This also follows a failure."""
    began = _began.pop()
    if not _began:
        Deadline.compiling_seconds += time.monotonic() - began
        Deadline.compiling_since = None
