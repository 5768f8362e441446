"""The engine as a child process. Messages are lines of JSON on its standard streams.

In:  `{"kind": "run", "algorithm", "values", "layers"}`, and `{"kind": "stop"}` to have the running
     job finish with the best that it has. Jobs run one after another.
     `{"kind": "open", "values", "layers"}` keeps a plan for editing, and `{"kind": "edit",
     "action", "arguments"}` then calls a method of its `editing.session.Session`.
Out: `started`, once; the messages of `Reporter`; and for each job or request one `result` or
     `error`.

The process ends the moment its input closes, so it cannot outlive whoever started it.
"""

from __future__ import annotations

import json
import os
import queue
import sys
import threading
import traceback
from collections.abc import Callable
from typing import Any, BinaryIO

from ..common.errors import CareDistrictsError
from ..common.i18n import tr
from ..common.reporter import Message, Reporter
from ..jobs.dispatch import run_job

Send = Callable[[Message], None]


def main() -> None:
    requests, send = _private_input(), _private_output()
    pending: queue.Queue[tuple[Message, Reporter]] = queue.Queue()
    threading.Thread(target=_listen, args=(requests, pending, send), daemon=True).start()
    from ..inputs.tables.frames import frame_from_json
    from ..solvers.shared.compiling import announce_compiling

    announce_compiling(Reporter(send))
    send({"kind": "started"})
    session = None
    while True:
        request, reporter = pending.get()
        try:
            layers = request.pop("layers", {})
            values = request.get("values", {}) | {
                name: frame_from_json(layers.pop(name)) for name in list(layers)
            }
            result: object
            if request["kind"] == "open":
                from ..jobs.editing.session import Session

                session = Session(values, reporter)
                result = session.outline(reporter)
            elif request["kind"] == "edit":
                result = getattr(session, request["action"])(reporter, **request["arguments"])
            else:
                result = run_job(request["algorithm"], values, reporter)
            send({"kind": "result", "result": result})
        except Exception as error:
            send(failure(error))


def _listen(stream: BinaryIO, pending: queue.Queue[tuple[Message, Reporter]], send: Send) -> None:
    try:
        reporter = Reporter()
        for line in stream:
            message = json.loads(line)
            if message["kind"] == "stop":
                reporter.stop.set()
            else:
                reporter = Reporter(send)
                pending.put((message, reporter))
    finally:
        os._exit(0)


def _private_input() -> BinaryIO:
    """Take standard input for messages, and leave the null device in its place.

    On Windows, a library with a C runtime of its own, such as SciPy's OpenBLAS, asks about standard
    input as it loads. While a thread waits to read that pipe, the question is never answered.
    """
    channel = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, sys.stdin.fileno())
    os.close(nothing)
    return channel


def _private_output() -> Send:
    """Take standard output for messages; what libraries print goes to standard error."""
    channel = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    lock = threading.Lock()

    def send(message: Message) -> None:
        line = json.dumps(message, default=_plain).encode() + b"\n"
        with lock:
            channel.write(line)
            channel.flush()

    return send


def _plain(value: Any) -> Any:
    """NumPy values and dataclasses, for JSON."""
    return value.tolist() if hasattr(value, "tolist") else vars(value)


def failure(error: Exception) -> Message:
    if isinstance(error, CareDistrictsError):
        return {"kind": "error", "text": str(error)}
    if isinstance(error, MemoryError):
        return {"kind": "error", "text": tr("The engine ran out of memory. Use fewer units.")}
    text = tr(
        "The engine failed unexpectedly ({error}). Please report this, with the log.",
        error=f"{type(error).__name__}: {error}",
    )
    return {"kind": "error", "text": text, "details": traceback.format_exc()}


if __name__ == "__main__":
    main()
