"""The engine's place on the disk.

Each attempt gets a folder of its own, and counts only once `installed.json` names it. So an
attempt that fails, or is cut short, never harms an engine that works.
"""

from __future__ import annotations

import errno
import hashlib
import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum, auto
from pathlib import Path
from typing import IO, Any

from ...core.common.errors import EngineError
from ...core.common.files import move, new_folder
from ...core.common.i18n import tr
from .host import Host
from .interpreter import Interpreter
from .pins import Pins, shipped_pins
from .pythons import own_python
from .systems import TARGETS, Target

FORMAT = 1  # of installed.json
_ATTEMPT = "env-"  # how the name of an attempt's folder begins


class InstallationState(Enum):
    """What the engine's folder holds: nothing, something that needs repair, or an engine."""

    ABSENT = auto()
    UNFINISHED = auto()
    OUTDATED = auto()
    DAMAGED = auto()
    READY = auto()


def engine_folder(host: Host) -> Path:
    """The folder that engines are installed in.

    It is in the profile, except on Windows, which copies that over the network at each sign-in.
    """
    local = host.variables.get("LOCALAPPDATA")
    if host.computer.family != "windows" or not local:
        return host.profile / "engine"
    # Each profile has its own version of the plugin. The name is short, as paths have a limit.
    profile = hashlib.sha256(os.fsencode(os.path.normcase(host.profile))).hexdigest()[:6]
    return Path(local, "CareDistricts", profile)


class Installation:
    """The engine's folder, with its attempts and the marker that names the one in use."""

    def __init__(self, host: Host, pins: Pins | None = None) -> None:
        self._host, self._pins = host, pins or shipped_pins()
        self.folder = engine_folder(host)
        self._marker = self.folder / "installed.json"

    def inspect(self) -> tuple[InstallationState, Interpreter | None]:
        """Its state, as told without starting it, and its interpreter if it is ready."""
        try:
            stored = json.loads(self._marker.read_text(encoding="utf-8"))
            if not self._is_current(stored):
                return InstallationState.OUTDATED, None
            found = self._interpreter(stored)
        except (OSError, ValueError, KeyError, TypeError):
            return (
                InstallationState.UNFINISHED if self._attempts() else InstallationState.ABSENT,
                None,
            )
        if not all(os.path.exists(path) for path in found if path):  # noqa: PTH110 - never raises
            return InstallationState.DAMAGED, None
        return InstallationState.READY, found

    @contextmanager
    def attempt(self) -> Iterator[Path]:
        """Lend an empty folder. On success the old engine is removed; on failure, this attempt."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with (self.folder / "lock").open("wb") as lock:
                _hold(lock)
                _remove(self._attempts() - self._accepted())  # what a crash left takes up room
                folder = new_folder(self.folder, _ATTEMPT)
                unwanted = {folder}
                try:
                    yield folder
                    # On Windows, version 0.1 installed into the profile.
                    former = {self._host.profile / "engine"} - {self.folder}
                    unwanted = (self._attempts() | former) - {folder}
                finally:
                    _remove(unwanted)
        except OSError as error:
            why = tr("The disk is full.") if error.errno == errno.ENOSPC else error.strerror
            raise EngineError(
                tr("The engine cannot be put in {folder}: {why}", folder=self.folder, why=why)
            ) from error

    def accept(self, interpreter: Interpreter, target: Target) -> None:
        """Make it the engine in use. What is within the folder is stored by its relative path."""
        python, packages = (
            path and str(path.relative_to(self.folder) if self.folder in path.parents else path)
            for path in interpreter
        )
        stored = {
            "format": FORMAT,
            "requirements": self._pins.fingerprint(target),
            "target": target,
            "python": python,
            "packages": packages,
        }
        draft = self._marker.with_suffix(".draft")
        draft.write_text(json.dumps(stored, indent=2), encoding="utf-8")
        move(draft, self._marker)

    def _is_current(self, stored: dict[str, Any]) -> bool:
        targets = [Target(*stored["target"])] if "target" in stored else TARGETS
        current = map(self._pins.fingerprint, targets)
        return bool(stored["format"] == FORMAT and stored["requirements"] in current)

    def _interpreter(self, stored: dict[str, Any]) -> Interpreter:
        python = self.folder / stored["python"]
        if not stored["packages"]:
            return Interpreter(python)
        # Each upgrade of QGIS has a new folder. Its Python takes over, if it is of that version.
        same_version = "target" in stored and Target(*stored["target"]).minor == self._host.minor
        if same_version and not python.exists():
            python = own_python(self._host)
        return Interpreter(python, self.folder / stored["packages"])

    def _attempts(self) -> set[Path]:
        return set(self.folder.glob(f"{_ATTEMPT}*"))

    def _accepted(self) -> set[Path]:
        """The attempt that the marker names, even if it is outdated or damaged."""
        try:
            marker = self._marker.read_text(encoding="utf-8", errors="replace")
        except FileNotFoundError:
            return set()
        return {folder for folder in self._attempts() if folder.name in marker}


def _remove(folders: set[Path]) -> None:
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


def _hold(lock: IO[bytes]) -> None:
    """Lock a file until it is closed. The system lets go of it even if the process dies."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise EngineError(
            tr("The engine is already being installed. Wait for that to end.")
        ) from None
