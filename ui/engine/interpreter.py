"""A Python that runs the engine, and how it is started."""

from __future__ import annotations

import os
import subprocess  # nosec B404
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ...core.common.i18n import locale_in_use

START_SCRIPT = Path(__file__).with_name("start.py")

# QGIS points these at its own libraries and data, which are not the engine's versions.
_FOREIGN_PREFIXES = ("PYTHON", "__PYVENV", "DYLD_", "PROJ_", "GDAL_", "GEOS_", "QT_")


class Interpreter(NamedTuple):
    """A Python that can run the engine.

    With `packages`, that folder takes the place of the Python's own packages.
    """

    python: Path
    packages: Path | None = None

    def command(self, module: str, *arguments: str) -> list[str]:
        """The command that runs a module. Its text is UTF-8, whatever the system's encoding."""
        isolated = ["-I", "-S"] if self.packages else ["-I"]
        start = [str(START_SCRIPT), str(self.packages or ""), module]
        return [str(self.python), *isolated, "-u", "-X", "utf8", *start, *arguments]


def python_in(environment: Path) -> Path:
    """Where a virtual environment keeps its Python on this system."""
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def spawn(
    command: list[str], variables: Mapping[str, str] | None = None, **options: Any
) -> subprocess.Popen[bytes]:
    """Start a program apart from QGIS's libraries, without a shell or a console window."""
    own = {
        name: value for name, value in os.environ.items() if not name.startswith(_FOREIGN_PREFIXES)
    }
    # Windows has its variables in capitals, and would be given both spellings.
    given = {k.upper() if os.name == "nt" else k: v for k, v in (variables or {}).items()}
    # The search uses the cores itself, and sums must not depend on how many there are.
    threads = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    return subprocess.Popen(  # nosec B603
        command,
        env={**own, **threads, **locale_in_use().variables(), **given},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        **options,
    )
