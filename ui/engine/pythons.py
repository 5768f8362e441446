"""The Pythons on this machine that an engine could be built on."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from qgis.core import QgsApplication

from ...core.errors import EngineError
from ...core.words import tr
from .interpreter import spawn

TESTED_MINORS = (13, 12, 11)
_PROBE = "import sys; print(sys.version_info[1] if sys.maxsize > 2**32 else 0)"


def base_python() -> Path:
    """The first that the packages are tested on, or else a newer one."""
    newer = None
    for python in dict.fromkeys(_candidates()):
        minor = _minor_version(python)
        if minor in TESTED_MINORS:
            return python
        if minor > max(TESTED_MINORS):
            newer = newer or python
    if newer is None:
        raise EngineError(
            tr(
                "The engine needs a 64-bit Python 3.11 or later, and neither QGIS nor this "
                "computer has one. Install one from python.org, then choose it as the Python to "
                "use."
            )
        )
    return newer


def checked_python(python: Path) -> Path:
    """A Python that the user chose. QGIS's own program, chosen by mistake, is not started."""
    is_named_so = python.name.lower().startswith(("python", "pypy"))
    if not is_named_so or _minor_version(python) < min(TESTED_MINORS):
        raise EngineError(
            tr("{path} is not a 64-bit Python 3.11 or later. Choose another.", path=python)
        )
    return python


def _candidates() -> Iterator[Path]:
    """QGIS's own first, wherever its installers put it; never `sys.executable`."""
    prefix, programs = Path(sys.base_prefix), Path(QgsApplication.applicationDirPath())
    yield prefix / "python.exe"
    yield prefix / "bin" / f"python3.{sys.version_info[1]}"
    yield prefix / "bin" / "python3"
    if sys.platform == "darwin":
        yield programs / "python"
        yield programs / "bin" / "python3"
    for name in (*(f"python3.{minor}" for minor in TESTED_MINORS), "python3", "python"):
        found = shutil.which(name)
        if found and "WindowsApps" not in found:  # a stub there opens the Microsoft Store
            yield Path(found)
    if local := os.environ.get("LOCALAPPDATA"):
        yield from Path(local).glob("Programs/Python/Python3*/python.exe")


def _minor_version(python: Path) -> int:
    """The x of 3.x, or 0 for anything that does not answer as a 64-bit Python."""
    quiet = subprocess.DEVNULL
    try:
        command = [str(python), "-I", "-c", _PROBE]
        with spawn(command, stdin=quiet, stdout=subprocess.PIPE, stderr=quiet) as process:
            try:
                return int(process.communicate(timeout=20)[0])
            finally:
                process.kill()
    except (OSError, ValueError, subprocess.TimeoutExpired):
        return 0
