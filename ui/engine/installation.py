"""The engine's place in the QGIS profile.

Each attempt gets a folder of its own, and counts only once `installed.json` names it. So an
attempt that fails, or is cut short, never harms an engine that works.
"""

from __future__ import annotations

import hashlib
import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum, auto
from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QLockFile

from ...core.about import ROOT
from ...core.errors import EngineError
from ...core.words import tr
from .interpreter import Interpreter

FORMAT = 1
REQUIREMENTS = ROOT / "resources" / "requirements.txt"
_ATTEMPT = "env-"


class State(Enum):
    ABSENT = auto()
    UNFINISHED = auto()
    OUTDATED = auto()
    DAMAGED = auto()
    READY = auto()


def profile_folder() -> Path:
    """Outside the plugin's own folder, which QGIS deletes at each upgrade."""
    return Path(QgsApplication.qgisSettingsDirPath()) / "care_districts"


def pinned_packages() -> list[str]:
    lines = map(str.strip, REQUIREMENTS.read_text(encoding="utf-8").splitlines())
    return [line for line in lines if line and not line.startswith("#")]


class Installation:
    def __init__(self) -> None:
        self.folder = profile_folder() / "engine"
        self._marker = self.folder / "installed.json"

    def inspect(self) -> tuple[State, Interpreter | None]:
        """What can be told without starting it. There is an interpreter only if it is ready."""
        try:
            stored = json.loads(self._marker.read_text(encoding="utf-8"))
            if (stored["format"], stored["requirements"]) != (FORMAT, _fingerprint()):
                return State.OUTDATED, None
            packages = self.folder / stored["packages"] if stored["packages"] else None
            found = Interpreter(self.folder / stored["python"], packages)
        except (OSError, ValueError, KeyError, TypeError):
            return State.UNFINISHED if self._attempts() else State.ABSENT, None
        if not all(path.exists() for path in found if path):
            return State.DAMAGED, None
        return State.READY, found

    @contextmanager
    def attempt(self) -> Iterator[Path]:
        """An empty folder. On success every other attempt is removed; on failure, this one."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with self._locked():
                folder = Path(tempfile.mkdtemp(prefix=_ATTEMPT, dir=self.folder))
                unwanted = {folder}
                try:
                    yield folder
                    unwanted = self._attempts() - {folder}
                finally:
                    for each in unwanted:
                        shutil.rmtree(each, ignore_errors=True)
        except OSError as error:
            raise EngineError(
                tr("The engine cannot be put in {folder}: {why}", folder=self.folder, why=error)
            ) from error

    def accept(self, interpreter: Interpreter) -> None:
        """Paths are stored relative to the profile, so that a copy of it uses its own engine."""
        python, packages = (
            path and str(path.relative_to(self.folder) if self.folder in path.parents else path)
            for path in interpreter
        )
        stored = {
            "format": FORMAT,
            "requirements": _fingerprint(),
            "python": python,
            "packages": packages,
        }
        draft = self._marker.with_suffix(".draft")
        draft.write_text(json.dumps(stored, indent=2), encoding="utf-8")
        draft.replace(self._marker)

    def _attempts(self) -> set[Path]:
        return set(self.folder.glob(f"{_ATTEMPT}*"))

    @contextmanager
    def _locked(self) -> Iterator[None]:
        lock = QLockFile(str(self.folder / "installing.lock"))
        lock.setStaleLockTime(0)  # stale only once its process is gone, however long it takes
        if not lock.tryLock(0):
            if lock.error() != QLockFile.LockError.LockFailedError:
                raise PermissionError(tr("the folder cannot be written"))
            raise EngineError(tr("The engine is already being installed. Wait for that to end."))
        try:
            yield
        finally:
            lock.unlock()


def _fingerprint() -> str:
    return hashlib.sha256("\n".join(pinned_packages()).encode()).hexdigest()
