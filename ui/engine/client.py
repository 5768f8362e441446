"""Asking the engine something, and following it to its reply. Every reply is read here."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...core.common.errors import CareDistrictsError
from ...core.common.reporter import News
from ...core.interface.messages import AnsweredRequest, ErrorReply, ResultReply
from .process import Engine

_WATCH_SECONDS = 0.05  # short enough for Cancel to feel immediate


class RequestError(CareDistrictsError):
    """The engine could not carry out a request, and is ready for another."""

    def __init__(self, reply: ErrorReply) -> None:
        super().__init__(reply["text"])
        self.details = reply["details"]


def ask(
    engine: Engine,
    request: AnsweredRequest,
    listener: Callable[[News], None],
    watch: Callable[[], None],
) -> Any:
    """Send a request and wait for its result.

    `watch` may raise to give up waiting. The engine must then be closed, as its reply is still due.
    """
    engine.send(request)
    while True:
        if reply := poll(engine, listener, watch, _WATCH_SECONDS):
            return reply["result"]


def poll(
    engine: Engine,
    listener: Callable[[News], None],
    watch: Callable[[], None] = lambda: None,
    seconds: float = 0,
) -> ResultReply | None:
    """Pass on news until the reply comes, or give None once the engine is silent for `seconds`.

    `watch` is called before each message. Raises `RequestError` if the reply is an error, and
    `EngineError` if the engine has ended.
    """
    while True:
        watch()
        message = engine.receive(seconds)
        if message is None or message["kind"] == "result":
            return message
        if message["kind"] == "error":
            raise RequestError(message)
        listener(message)
