"""Engines that serve one test after another, as starting one takes far longer than a tiny map.

They are real. One that is closed is told to stop, and waits for whoever next starts an engine. A
test that is about an engine's start or its end takes the fixture `own_engines`.
"""

import threading
import time
from collections import defaultdict
from contextlib import suppress
from importlib import import_module

import pytest

_SECONDS_TO_WIND_UP = 2  # after that, a new engine is cheaper
_idle = defaultdict(list)  # by all that a new engine would be started with
_lending = threading.Event()


class _Loan:
    """An engine, until it is closed."""

    def __init__(self, engine, idle):
        self._engine, self._idle, self._process = engine, idle, engine._process
        self._unanswered, self._is_open, self._lock = 0, True, threading.Lock()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()

    @property
    def alive(self):
        return self._is_open and self._engine.alive

    @property
    def is_free(self):
        return self.alive and not self._unanswered

    def send(self, request):
        with self._lock:
            if self._is_open:
                self._unanswered += request["kind"] not in ("stop", "load")
                self._engine.send(request)

    def receive(self, seconds):
        assert self._is_open, "This engine was closed."
        return self._next(seconds)

    def close(self):
        with self._lock:
            was_open, self._is_open = self._is_open, False
        if was_open and _lending.is_set() and self._winds_up():
            self._idle.append(self._engine)
        elif was_open:
            self._engine.close()

    def _next(self, seconds):
        message = self._engine.receive(seconds)
        if message and message["kind"] in ("result", "error"):
            with self._lock:
                self._unanswered -= 1
        return message

    def _winds_up(self):
        if self._unanswered:
            self._engine.send({"kind": "stop"})
        deadline = time.monotonic() + _SECONDS_TO_WIND_UP
        with suppress(Exception):  # it has died
            while self._unanswered and time.monotonic() < deadline:
                self._next(0.05)
        return not self._unanswered


@pytest.fixture
def own_engines():
    """Each engine is a new process, and none is left waiting from an earlier test."""
    import_module("care_districts.ui.qgis_host").STANDBY.drop()
    for engines in _idle.values():
        while engines:
            engines.pop().close()


@pytest.fixture(autouse=True)
def one_engine(request):
    """Modules are found by name, as they are others once the plugin has been reloaded."""
    host = import_module("care_districts.ui.qgis_host")
    i18n, start = import_module("care_districts.core.common.i18n"), host.Engine

    def borrow(interpreter):
        idle = _idle[start, interpreter, i18n.locale_in_use()]
        while idle:
            if (engine := idle.pop()).alive:
                return _Loan(engine, idle)
        return _Loan(start(interpreter), idle)

    with pytest.MonkeyPatch.context() as patch:
        if "own_engines" not in request.fixturenames:
            patch.setattr(host, "Engine", borrow)
            _lending.set()
        yield
        _lending.clear()
