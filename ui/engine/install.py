"""Installing the engine: an environment, its packages, a trial, and the compiled kernels."""

from __future__ import annotations

import math
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from qgis.core import QgsProcessingFeedback, QgsSettings

from ...core.errors import CareDistrictsError, EngineError
from ...core.words import tr
from .installation import REQUIREMENTS, Installation, pinned_packages
from .interpreter import Interpreter, python_in, spawn
from .locate import SETTING, VARIABLE, find_engine
from .process import Engine
from .pythons import base_python, checked_python

READY_JOB = {"kind": "run", "algorithm": "ready", "values": {}, "layers": {}}
_POLL_SECONDS = 0.1
_OFFLINE_SIGNS = ("NewConnectionError", "ProxyError", "SSLError", "TimeoutError", "timed out")


class Installer:
    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback = feedback
        self._lines: list[str] = []  # what the latest command has printed

    def ensure(self, wheels: Path | None, python: Path | None, afresh: bool) -> Interpreter:
        """Leave a working engine in use, and install one only if that is needed or asked for."""
        if wheels is not None and not any(wheels.glob("*.whl")):
            raise EngineError(tr("{folder} holds no wheels (.whl files).", folder=wheels))
        engine = Interpreter(checked_python(python)) if python else None
        if engine is None:
            with suppress(EngineError):
                engine = find_engine()
        if engine is not None and not afresh and self._fault(engine) is None:
            self._feedback.pushInfo(tr("{python} has every package.", python=engine.python))
            self._warm(engine)
            if python:
                QgsSettings().setValue(SETTING, str(python))
        else:
            engine = self._install(python or base_python(), wheels)
            QgsSettings().remove(SETTING)
        if os.environ.get(VARIABLE, str(engine.python)) != str(engine.python):
            self._feedback.pushWarning(
                tr(
                    "The variable {name} is set, and comes before this engine. Remove it to use "
                    "this one.",
                    name=VARIABLE,
                )
            )
        self._feedback.setProgress(100)
        return engine

    def _install(self, python: Path, wheels: Path | None) -> Interpreter:
        installation = Installation()
        with installation.attempt() as folder:
            engine = self._environment(python, folder)
            self._add_packages(engine, folder, wheels)
            if (fault := self._fault(engine)) is not None:
                raise EngineError(
                    tr("The packages were installed, but do not work here: {why}", why=fault)
                )
            self._warm(engine)
            installation.accept(engine)
        return engine

    def _environment(self, python: Path, folder: Path) -> Interpreter:
        """A virtual environment or, where this Python cannot make one, a folder of packages."""
        self._feedback.setProgressText(tr("Preparing a place for the engine"))
        if self._run([str(python), "-I", "-m", "venv", str(folder)], _creeping(0, 5, 5)):
            own = python_in(folder)
            if self._run([str(own), "-I", "-m", "pip", "--version"], lambda: 5):
                return Interpreter(own)
        shutil.rmtree(folder)
        if not self._run([str(python), "-I", "-m", "pip", "--version"], lambda: 5):
            raise EngineError(
                tr(
                    "{python} has neither venv nor pip, so it cannot install packages. On Debian "
                    "or Ubuntu, install python3-venv; or choose another Python.",
                    python=python,
                )
            )
        return Interpreter(python, folder / "packages")

    def _add_packages(self, engine: Interpreter, folder: Path, wheels: Path | None) -> None:
        command = [str(engine.python), "-I", "-u", "-X", "utf8", "-m", "pip", "install"]
        command += ["--no-input", "--no-user", "--only-binary=:all:", "--progress-bar=off"]
        command += ["--disable-pip-version-check", "--requirement", str(REQUIREMENTS)]
        if engine.packages:
            command += ["--target", str(engine.packages)]
        if wheels:
            command += ["--no-index", "--find-links", wheels.resolve().as_uri()]
        total = len(pinned_packages())

        def progress() -> float:
            fetched = sum(line.startswith(("Collecting", "Processing")) for line in self._lines)
            unpacked = sum(
                len(list(folder.glob(f"{place}/site-packages/*.dist-info")))
                for place in ("Lib", "lib/*")
            )
            return 5 + 30 * min(fetched / total, 1) + 35 * min(unpacked / total, 1)

        self._feedback.setProgressText(tr("Fetching and unpacking {count} packages", count=total))
        if not self._run(command, progress, {"PIP_REQUIRE_VIRTUALENV": "0", **_proxy()}):
            raise EngineError(pip_failure(self._lines, wheels))

    def _fault(self, interpreter: Interpreter) -> str | None:
        """Why this engine cannot work, if it cannot."""
        self._feedback.setProgressText(tr("Trying the engine"))
        try:
            with Engine(interpreter) as engine:
                engine.send(READY_JOB)
                while not self._feedback.isCanceled():
                    message = engine.receive(_POLL_SECONDS)
                    if message is not None and message["kind"] in ("result", "error"):
                        return message.get("text")
        except EngineError as error:
            return str(error).splitlines()[0]
        raise _cancelled()

    def _warm(self, engine: Interpreter) -> None:
        self._feedback.setProgressText(tr("Tuning the engine to this computer"))
        if not self._run(engine.command("warm"), _creeping(72, 100, 30)):
            why = "\n".join(self._lines[-3:])
            raise EngineError(tr("The engine could not be compiled: {why}", why=why))

    def _run(
        self,
        command: list[str],
        progress: Callable[[], float],
        variables: dict[str, str] | None = None,
    ) -> bool:
        """Whether the command succeeded. Its output goes to the log as it comes."""
        self._lines = []
        scratch = Path(tempfile.mkdtemp(prefix="care-districts-"))
        # A cancelled pip cannot clear its downloads away, so they go where this can.
        variables = {**(variables or {}), **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(scratch))}
        try:
            with (scratch / "log").open("wb") as sink, (scratch / "log").open("rb") as log:
                streams = {"stdin": subprocess.DEVNULL, "stdout": sink, "stderr": sink}
                with spawn(command, variables, **streams) as process:
                    while not self._feedback.isCanceled():
                        code = process.poll()
                        for line in log.read().decode(errors="replace").splitlines():
                            self._lines.append(line)
                            self._feedback.pushConsoleInfo(line)
                        self._feedback.setProgress(progress())
                        if code is not None:
                            return code == 0
                        time.sleep(_POLL_SECONDS)
                    process.kill()
        except OSError as error:
            self._lines.append(str(error))
            return False
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
        raise _cancelled()


def pip_failure(lines: list[str], wheels: Path | None) -> str:
    """The likely cause of pip's failure and the way out, with pip's own last words."""
    text = "\n".join(lines)
    if "No space left" in text or "not enough space" in text:
        cause = tr("The disk is full. The engine needs about 1 GB.")
    elif wheels is not None:
        cause = tr(
            "{folder} lacks a wheel for this computer and its Python. Download them again, for "
            "the same system and Python version.",
            folder=wheels,
        )
    elif any(sign in text for sign in _OFFLINE_SIGNS):
        cause = tr(
            "The packages could not be downloaded. Check the connection and QGIS's proxy "
            "settings, or install from a folder of wheels."
        )
    else:
        cause = tr("The packages could not be installed. Python 3.11 to 3.13 is known to work.")
    errors = [line for line in lines if line.startswith("ERROR")] or lines
    return "\n".join([cause, *errors[-1:]])


def _creeping(start: float, end: float, seconds: float) -> Callable[[], float]:
    """Progress for a step that reports none and usually takes about `seconds`."""
    began = time.monotonic()
    return lambda: end - (end - start) * math.exp((began - time.monotonic()) / seconds)


def _proxy() -> dict[str, str]:
    """The web proxy in QGIS's options, for pip."""
    settings = QgsSettings()
    host, port, user, password, kind = (
        settings.value(f"proxy/proxy{key}", "", type=str)
        for key in ("Host", "Port", "User", "Password", "Type")
    )
    if not (settings.value("proxy/proxyEnabled", False, type=bool) and host and "Http" in kind):
        return {}
    login = f"{quote(user, safe='')}:{quote(password, safe='')}@" if user else ""
    return {"PIP_PROXY": f"http://{login}{host}:{port or 80}"}


def _cancelled() -> CareDistrictsError:
    return CareDistrictsError(tr("Cancelled. Nothing was installed."))
