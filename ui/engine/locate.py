"""Which Python runs the engine, and in what environment."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from qgis.core import QgsSettings

from ...core.about import ROOT
from ...core.errors import EngineError
from ...core.words import tr

VARIABLE = "CARE_DISTRICTS_PYTHON"
SETTING = "care_districts/python"

# QGIS points these at its own libraries and data, which are not the engine's versions.
_FOREIGN_PREFIXES = ("PYTHON", "PROJ_", "GDAL_", "GEOS_", "QT_")


def engine_python() -> Path:
    """The variable, else the setting, else the environment that `make setup` made.

    Never `sys.executable`: on Windows and macOS that is QGIS itself.
    """
    for origin, named in (
        (VARIABLE, os.environ.get(VARIABLE)),
        (tr("The plugin's setting"), QgsSettings().value(SETTING, "")),
    ):
        if named:
            found = shutil.which(named)
            if found is None:
                raise EngineError(
                    tr(
                        "{origin} names {path} as the engine's Python, but no such program exists.",
                        origin=origin,
                        path=named,
                    )
                )
            return Path(found)
    python = python_in(ROOT / ".venv")
    if not python.exists():
        raise EngineError(
            tr("The engine is not installed. Run 'make setup' in {folder}.", folder=ROOT)
        )
    return python


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def engine_variables() -> dict[str, str]:
    variables = {
        name: value for name, value in os.environ.items() if not name.startswith(_FOREIGN_PREFIXES)
    }
    # The search uses the cores itself, and sums must not depend on how many there are.
    return {**variables, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
