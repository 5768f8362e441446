"""The engine as a child process, which answers `interface.messages` on its standard streams.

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
from contextlib import suppress
from typing import TYPE_CHECKING, Any, BinaryIO

from ..common.errors import CareDistrictsError
from ..common.i18n import tr
from ..common.reporter import Reporter
from ..interface.messages import (
    AnsweredRequest,
    EngineRequest,
    ErrorReply,
    JobRequest,
    LoadRequest,
    OpenRequest,
    Response,
    Started,
)
from ..jobs.dispatch import job_of, load_kernels, run_job

if TYPE_CHECKING:
    from ..jobs.editing.session import Session

Send = Callable[[Started | Response], None]
Pending = queue.Queue[tuple[AnsweredRequest | LoadRequest, Reporter]]


def main() -> None:
    """Answer requests, one after another, until the input closes."""
    requests, send = _private_input(), _private_output()
    pending = Pending()
    threading.Thread(target=_listen, args=(requests, pending, send), daemon=True).start()
    # Packages are slow to load, so none is imported until the end of the input would be noticed.
    from ..inputs.tables.frames import frame_from_json
    from ..solvers.shared.compiling import announce_compiling

    def values_of(request: JobRequest | OpenRequest) -> dict[str, Any]:
        layers = request["layers"]  # emptied as they are unpacked, to free their memory
        frames = {name: frame_from_json(layers.pop(name)) for name in list(layers)}
        return request["values"] | frames

    send({"kind": "started"})
    session: Session | None = None
    loaded: set[str] = set()
    while True:
        result: object = None  # or an idle engine would hold on to the last
        request, reporter = pending.get()
        if request["kind"] == "load":
            with suppress(Exception):  # the job will say what is wrong
                job_of(algorithm := request["algorithm"])
                if pending.empty() and algorithm not in loaded:  # a job loads only those it calls
                    loaded.add(algorithm)
                    load_kernels(algorithm)
            continue
        announce_compiling(reporter)
        try:
            if request["kind"] == "run":
                result = run_job(request["algorithm"], values_of(request), reporter)
            elif request["kind"] == "open":
                from ..jobs.editing.session import Session

                session = Session(values_of(request), reporter)
                result = session.outline()
            elif session is None:
                raise RuntimeError("no plan is open")
            else:
                result = session.answer(request, reporter)
            send({"kind": "result", "result": result})
        except Exception as error:
            send(failure(error))


def _listen(stream: BinaryIO, pending: Pending, send: Send) -> None:
    try:
        reporter = Reporter()
        for line in stream:
            request: EngineRequest = json.loads(line)
            if request["kind"] == "stop":
                reporter.stop.set()
            elif request["kind"] == "load":
                pending.put((request, Reporter()))
            else:
                reporter = Reporter(send)
                pending.put((request, reporter))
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

    def send(message: Started | Response) -> None:
        line = json.dumps(message, default=_plain).encode() + b"\n"
        with lock:
            channel.write(line)
            channel.flush()

    return send


def _plain(value: Any) -> Any:
    """NumPy values and dataclasses, for JSON."""
    return value.tolist() if hasattr(value, "tolist") else vars(value)


def failure(error: Exception) -> ErrorReply:
    """What the user is told of an error. Call it while the error is being handled."""
    if isinstance(error, CareDistrictsError):
        return {"kind": "error", "text": str(error), "details": ""}
    if isinstance(error, MemoryError):
        text = tr("The engine ran out of memory. Use fewer units.")
        return {"kind": "error", "text": text, "details": ""}
    text = tr(
        "The engine failed unexpectedly ({error}). Please report this, with the log.",
        error=f"{type(error).__name__}: {error}",
    )
    return {"kind": "error", "text": text, "details": traceback.format_exc()}


if __name__ == "__main__":
    main()
