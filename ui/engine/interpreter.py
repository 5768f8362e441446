"""A Python that runs the engine, and how it is started."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

from ...core.words import locale_in_use

START_SCRIPT = Path(__file__).with_name("start.py")

# QGIS points these at its own libraries and data, which are not the engine's versions.
_FOREIGN_PREFIXES = ("PYTHON", "PROJ_", "GDAL_", "GEOS_", "QT_")


class Interpreter(NamedTuple):
    """With `packages`, that folder takes the place of the Python's own packages."""

    python: Path
    packages: Path | None = None

    def command(self, module: str) -> list[str]:
        """The command that calls `main` of a module in the core."""
        if self.packages is None:
            return [str(self.python), "-I", str(START_SCRIPT), module]
        return [str(self.python), "-I", "-S", str(START_SCRIPT), module, str(self.packages)]


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def spawn(
    command: list[str], variables: dict[str, str] | None = None, **streams: Any
) -> subprocess.Popen[bytes]:
    """Start a Python apart from QGIS's libraries, and without a console window."""
    own = {
        name: value for name, value in os.environ.items() if not name.startswith(_FOREIGN_PREFIXES)
    }
    # The search uses the cores itself, and sums must not depend on how many there are.
    threads = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    return subprocess.Popen(
        command,
        env={**own, **threads, **locale_in_use().variables(), **(variables or {})},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        **streams,
    )
