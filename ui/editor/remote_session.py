"""The engine's editing session as QGIS sees it: requests that never make QGIS wait."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from enum import IntEnum, auto
from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QObject, Qt, QTimer, pyqtSignal

from ...core.common.errors import CareDistrictsError
from ...core.interface.messages import (
    AnsweredRequest,
    CellChanges,
    Colouring,
    ColourRequest,
    Drawing,
    MovePreview,
    OpenRequest,
    Outline,
    PlanFigures,
    SuggestedMove,
    Tidying,
)
from ..engine import client
from ..engine.process import Engine
from ..qgis_host import start_engine

_POLL_MS = 4  # a preview follows the pointer, so its reply must not lie waiting


class _Turn(IntEnum):
    """The order in which waiting requests go, so that every answer is about the latest plan."""

    OPEN = auto()
    UPDATE = auto()
    DRAW = auto()
    COLOUR = auto()
    SHARE = auto()
    PREVIEW = auto()
    SUGGEST = auto()
    OPTIMISE = auto()
    REPORT = auto()


class _Call(NamedTuple):
    """A request that is built when its turn comes, and what to do with its result."""

    turn: _Turn
    build: Callable[[], AnsweredRequest]
    then: Callable[[Any], None]


class RemoteSession(QObject):
    """An engine that keeps one plan. Each request hands its result to `then`, later.

    One request is out at a time. Of those that wait, only the newest of each kind is kept.
    """

    failed = pyqtSignal(str)  # a request was refused, and why
    broken = pyqtSignal(str)  # there is no plan in the engine, and why
    news = pyqtSignal(dict)  # a `reporter.News`

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._engine: Engine | None = None
        self._waiting: dict[_Turn, _Call] = {}
        self._out: _Call | None = None
        self._is_out_wanted = True  # False once `open` has superseded the request that is out
        self._sending: Future[None] | None = None
        self._timer = QTimer(self, interval=_POLL_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._poll)

    @property
    def is_busy(self) -> bool:
        """Whether any request is out or waiting."""
        return bool(self._out or self._waiting)

    def open(self, read: Callable[[], OpenRequest], then: Callable[[Outline], None]) -> None:
        """Read a plan, and drop the requests about the last. `read` runs in another thread."""
        self._waiting, self._is_out_wanted = {}, False
        self._queue(_Call(_Turn.OPEN, read, then))

    def update(
        self, changes: Callable[[], CellChanges], then: Callable[[PlanFigures | None], None]
    ) -> None:
        """Pass on the layer's edits. `changes` is called when the request's turn has come."""
        self._queue(_Call(_Turn.UPDATE, lambda: {"kind": "update", "changes": changes()}, then))

    def draw(self, then: Callable[[Drawing], None]) -> None:
        """Ask for the districts layer, or what has changed of it."""
        self._queue(_Call(_Turn.DRAW, lambda: {"kind": "draw"}, then))

    def colour(self, build: Callable[[], ColourRequest], then: Callable[[Colouring], None]) -> None:
        """Ask which districts need another colour. `build` is called when its turn has come."""
        self._queue(_Call(_Turn.COLOUR, build, then))

    def preview(self, ids: list[int], cell: Any, then: Callable[[MovePreview], None]) -> None:
        """Ask what would come of moving units to the district that has this cell."""
        self._queue(
            _Call(_Turn.PREVIEW, lambda: {"kind": "preview", "ids": ids, "cell": cell}, then)
        )

    def suggest(self, kept: list[int], then: Callable[[list[SuggestedMove]], None]) -> None:
        """Ask for single moves that would improve the plan."""
        self._queue(_Call(_Turn.SUGGEST, lambda: {"kind": "suggest", "kept": kept}, then))

    def optimise(self, kept: list[int], then: Callable[[Tidying], None]) -> None:
        """Ask for a better plan that is close to this one."""
        self._queue(_Call(_Turn.OPTIMISE, lambda: {"kind": "optimise", "kept": kept}, then))

    def share(self, cell: Any, then: Callable[[list[list[int]]], None]) -> None:
        """Ask who is to take the units of the district that has this cell."""
        self._queue(_Call(_Turn.SHARE, lambda: {"kind": "share", "cell": cell}, then))

    def report(self, then: Callable[[str], None]) -> None:
        """Ask for the plan's report, as a page of HTML."""
        self._queue(_Call(_Turn.REPORT, lambda: {"kind": "report"}, then))

    def stop(self) -> None:
        """Have the running request finish with the best that it has."""
        if self._engine is not None:
            self._engine.send({"kind": "stop"})

    def close(self) -> None:
        """End the engine and forget every request. `open` starts another."""
        self._timer.stop()
        if self._engine is not None:
            self._engine.close()
        self._engine, self._out, self._sending, self._waiting = None, None, None, {}

    def _queue(self, call: _Call) -> None:
        self._waiting[call.turn] = call
        self._timer.start()

    def _poll(self) -> None:
        try:
            if self._sending is not None and self._sending.done():
                sending, self._sending = self._sending, None
                sending.result()
            if self._out and self._engine:
                self._receive(self._engine, self._out)
            if self._waiting and not self._out:
                self._send(self._waiting.pop(min(self._waiting)))
        except Exception as error:
            self.close()
            self.broken.emit(str(error))
            if not isinstance(error, CareDistrictsError):
                raise
        if not self.is_busy:
            self._timer.stop()

    def _send(self, call: _Call) -> None:
        engine = self._engine = self._engine or start_engine()
        self._out, self._is_out_wanted, build = call, True, call.build
        if call.turn is _Turn.OPEN:
            thread = ThreadPoolExecutor(1)
            # The thread is given `build` alone: `then` holds objects that only this one may free.
            self._sending = thread.submit(lambda: engine.send(build()))
            thread.shutdown(wait=False)
        else:
            engine.send(build())

    def _receive(self, engine: Engine, call: _Call) -> None:
        try:
            reply = client.poll(engine, self.news.emit)
        except client.RequestError as error:
            self._out = None
            if self._is_out_wanted:
                self._refused(call, str(error))
            return
        if reply is not None:
            self._out = None
            if self._is_out_wanted:
                call.then(reply["result"])

    def _refused(self, call: _Call, why: str) -> None:
        if call.turn in (_Turn.OPEN, _Turn.UPDATE):  # the engine's plan is then not the layer's
            self._waiting.clear()
            self.broken.emit(why)
        else:
            self.failed.emit(why)
