"""One engine process. `core.interface.messages` has what goes through its pipes."""

from __future__ import annotations

import json
import queue
import subprocess  # nosec B404
import threading
from collections import deque
from contextlib import suppress
from typing import IO, cast

from ...core.common.errors import EngineError
from ...core.common.i18n import tr
from ...core.interface.messages import EngineRequest, Response
from .interpreter import Interpreter, spawn

# The system ends a process that takes too much memory: Linux and macOS by SIGKILL.
_OUT_OF_MEMORY = (-9, 0xC0000017, 0xC000012D)
_LAST_LINES = 8  # of what the engine printed, kept to explain its death
_STRAY_LETTERS = 200  # kept of a line that is no message, which may be half of a huge one


class EngineMissingError(EngineError):
    """There is no engine, or it is damaged. Installing it is the way out."""


class NeverInstalledError(EngineMissingError):
    """No installation was ever begun, so there is nothing to repair."""


def needs_installing(cause: str, *, is_first_use: bool = False) -> EngineMissingError:
    """The error for an engine that is missing or damaged, with the way out."""
    way_out = tr(
        "Open Care Districts from the toolbar to install it, or run the algorithm "
        "caredistricts:install."
    )
    return (NeverInstalledError if is_first_use else EngineMissingError)(f"{cause}\n{way_out}")


def no_answer(seconds: float) -> str:
    """What is said of an engine that is overdue."""
    return tr(
        "The engine gave no answer in {seconds:.0f} seconds. A virus scanner may be holding it up.",
        seconds=seconds,
    )


class Engine:
    """The engine's process, with a thread on each of its pipes. `client` asks it things.

    It starts at once and ends on `close`. No call waits on the engine longer than it is told to.
    """

    def __init__(self, interpreter: Interpreter) -> None:
        self._python = interpreter.python
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        try:
            self._process = spawn(
                interpreter.command("care_districts.core.frontends.worker"), None, **pipes
            )
        except OSError as error:
            raise self._cannot_start(error) from error
        self._outbox: queue.Queue[bytes | None] = queue.Queue()
        self._inbox: queue.Queue[Response | None] = queue.Queue()
        self._last_words: deque[str] = deque(maxlen=_LAST_LINES)
        self._has_started = False
        self._replies_due = 0
        self._threads = [
            threading.Thread(target=target, args=(stream,), daemon=True)
            for target, stream in (
                (self._write, self._process.stdin),
                (self._read, self._process.stdout),
                (self._overhear, self._process.stderr),
            )
        ]
        for thread in self._threads:
            thread.start()

    def __enter__(self) -> Engine:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def alive(self) -> bool:
        """Whether the process is still running."""
        return self._process.poll() is None

    @property
    def is_free(self) -> bool:
        """Whether it is running, and the reply to every request has been received."""
        return self.alive and not self._replies_due

    def send(self, request: EngineRequest) -> None:
        """Queue a request, and return at once. Any thread may."""
        if request["kind"] not in ("stop", "load"):
            self._replies_due += 1
        self._outbox.put(json.dumps(request).encode() + b"\n")

    def receive(self, seconds: float) -> Response | None:
        """The next message, or None if there is none in that time.

        Raises if the engine has ended.
        """
        try:
            message = self._inbox.get(timeout=seconds)
        except queue.Empty:
            return None
        if message is None:
            self._inbox.put(None)
            raise self._death()
        if message["kind"] in ("result", "error"):
            self._replies_due -= 1
        return message

    def close(self) -> None:
        """Kill the process, whatever it is doing."""
        self._process.kill()
        self._process.wait()
        self._outbox.put(None)

    def _write(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:  # a dead engine is reported by `receive`
            for line in iter(self._outbox.get, None):
                stream.write(line)
                stream.flush()

    def _read(self, stream: IO[bytes]) -> None:
        with stream:
            for line in stream:
                try:
                    message = json.loads(line)
                except ValueError:
                    message = None
                if message == {"kind": "started"}:
                    self._has_started = True
                elif isinstance(message, dict):
                    self._inbox.put(cast(Response, message))
                else:
                    self._last_words.append(line.decode(errors="replace")[:_STRAY_LETTERS])
        self._inbox.put(None)

    def _overhear(self, stream: IO[bytes]) -> None:
        with stream:
            for line in stream:
                self._last_words.append(line.decode(errors="replace"))

    def _death(self) -> EngineError:
        """The likeliest cause of the process's end, in words."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self.close()
        self._threads[-1].join(1)
        words = "".join(self._last_words).strip()
        code = self._process.returncode
        shown = f"0x{code:X}" if code > 255 else code  # as Windows writes them
        last = words.splitlines()[-1] if words else tr("exit code {code}", code=shown)
        if "ModuleNotFoundError" in words:
            return needs_installing(
                tr(
                    "The engine's Python ({python}) lacks a package: {why}.",
                    python=self._python,
                    why=last,
                )
            )
        if not self._has_started:
            return self._cannot_start(last)
        if code in _OUT_OF_MEMORY or "MemoryError" in words or "bad_alloc" in words:
            text = tr(
                "The engine stopped before it had finished (exit code {code}), perhaps for lack of "
                "memory. Nothing was written.",
                code=shown,
            )
        else:
            text = tr(
                "The engine crashed (exit code {code}). Nothing was written. Please report this, "
                "with the log.",
                code=shown,
            )
        return EngineError(f"{text}\n{words}".strip())

    def _cannot_start(self, why: object) -> EngineMissingError:
        return needs_installing(
            tr("The engine ({python}) cannot start: {why}", python=self._python, why=why)
        )
