"""Which Python runs the engine."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from qgis.core import QgsSettings

from ...core.about import ROOT
from ...core.errors import EngineError
from ...core.words import tr
from .installation import Installation, State
from .interpreter import Interpreter, python_in

VARIABLE = "CARE_DISTRICTS_PYTHON"
SETTING = "care_districts/python"


class EngineMissingError(EngineError):
    """There is no engine, or it is damaged. Installing it is the way out."""


def find_engine() -> Interpreter:
    """The variable, else the setting, else the profile's installation, else a checkout's `.venv`.

    Never `sys.executable`: on Windows and macOS that is QGIS itself.
    """
    for origin, named in (
        (VARIABLE, os.environ.get(VARIABLE)),
        (tr("The plugin's setting"), QgsSettings().value(SETTING, "")),
    ):
        if named:
            found = shutil.which(named)
            if found is None:
                raise EngineMissingError(
                    tr(
                        "{origin} names {path} as the engine's Python, but no such program exists.",
                        origin=origin,
                        path=named,
                    )
                )
            return Interpreter(Path(found))
    state, installed = Installation().inspect()
    if installed is not None:
        return installed
    if python_in(ROOT / ".venv").exists():
        return Interpreter(python_in(ROOT / ".venv"))
    raise needs_installing(
        {
            State.ABSENT: tr("The engine is not installed."),
            State.UNFINISHED: tr("The engine's installation was not finished."),
            State.OUTDATED: tr("This version of the plugin needs other versions of its packages."),
            State.DAMAGED: tr("The engine's Python is gone, perhaps since QGIS was upgraded."),
        }[state]
    )


def needs_installing(cause: str) -> EngineMissingError:
    way_out = tr(
        "Open Care Districts from the toolbar to install it, or run the algorithm "
        "caredistricts:install."
    )
    return EngineMissingError(f"{cause}\n{way_out}")
