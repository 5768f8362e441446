"""Requests to an engine that stays alive, answered without ever making QGIS wait."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from qgis.PyQt.QtCore import QObject, Qt, QTimer, pyqtSignal

from ...core.common.errors import CareDistrictsError
from ...core.common.reporter import Message
from ..engine.process import Engine
from ..qgis_host import start_engine

Then = Callable[[dict[str, Any]], None]

# What is waiting goes in this order, so that every answer is about the latest plan.
_ORDER = ("open", "update", "draw", "preview", "suggest", "optimise", "report")
_POLL_MS = 4


class Link(QObject):
    """One request is out at a time. Of those that wait, only the newest of each kind is kept."""

    failed = pyqtSignal(str, str)  # the action, and why
    broken = pyqtSignal(str)  # there is no plan in the engine, and why
    news = pyqtSignal(dict)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._engine: Engine | None = None
        self._waiting: dict[str, tuple[Callable[[], Message], Then]] = {}
        self._out: tuple[str, Then] | None = None
        self._sending: Future[None] | None = None
        self._timer = QTimer(self, interval=_POLL_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._poll)

    @property
    def is_busy(self) -> bool:
        return bool(self._out or self._waiting)

    def open(self, read: Callable[[], Message], then: Then) -> None:
        """`read` runs in another thread. Requests about the plan so far are dropped."""
        self._waiting = {"open": (read, then)}
        if self._out:
            self._out = ("dropped", lambda reply: None)
        self._timer.start()

    def ask(self, action: str, then: Then, arguments: Callable[[], Message] = dict) -> None:
        """`arguments` is called when the request's turn has come."""
        self._waiting[action] = (
            lambda: {"kind": "edit", "action": action, "arguments": arguments()},
            then,
        )
        self._timer.start()

    def stop(self) -> None:
        """Have the running request finish with the best that it has."""
        if self._engine is not None:
            self._engine.send({"kind": "stop"})

    def close(self) -> None:
        self._timer.stop()
        if self._engine is not None:
            self._engine.close()
        self._engine, self._out, self._sending, self._waiting = None, None, None, {}

    def _poll(self) -> None:
        try:
            if self._sending is not None and self._sending.done():
                sending, self._sending = self._sending, None
                sending.result()
            while self._out and self._engine and (message := self._engine.receive(0)):
                self._take(message, *self._out)
            if self._waiting and not self._out:
                self._send(min(self._waiting, key=_ORDER.index))
        except Exception as error:
            self.close()
            self.broken.emit(str(error))
            if not isinstance(error, CareDistrictsError):
                raise
        if not self.is_busy:
            self._timer.stop()

    def _send(self, action: str) -> None:
        build, then = self._waiting.pop(action)
        engine = self._engine = self._engine or start_engine()
        self._out = action, then
        if action == "open":
            thread = ThreadPoolExecutor(1)
            self._sending = thread.submit(lambda: engine.send(build()))
            thread.shutdown(wait=False)
        else:
            engine.send(build())

    def _take(self, message: Message, action: str, then: Then) -> None:
        if message["kind"] not in ("result", "error"):
            self.news.emit(message)
            return
        self._out = None
        if message["kind"] == "result":
            then(message["result"])
        elif action in ("open", "update"):
            self._waiting.clear()
            self.broken.emit(message["text"])
        elif action != "dropped":
            self.failed.emit(action, message["text"])
