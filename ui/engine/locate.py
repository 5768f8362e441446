"""Which Python runs the engine."""

from __future__ import annotations

import shutil
from pathlib import Path

from ...core.common.i18n import tr
from .host import Host
from .installation import Installation, InstallationState
from .interpreter import Interpreter, python_in
from .pins import Pins
from .process import EngineMissingError, needs_installing

VARIABLE = "CARE_DISTRICTS_PYTHON"


def variable_comes_first() -> str:
    """The warning that the variable hides an installed engine."""
    return tr(
        "The variable {name} comes before any installed engine. Remove it and restart QGIS to use "
        "that.",
        name=VARIABLE,
    )


def find_engine(host: Host, pins: Pins | None = None) -> Interpreter:
    """The engine's Python.

    It is the variable's, else the setting's, else the installed one, else a checkout's `.venv`.
    Never `sys.executable`: on Windows and macOS that is QGIS itself.
    """
    for origin, named in (
        (VARIABLE, host.variables.get(VARIABLE)),
        (tr("The plugin's setting"), host.chosen_python),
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
                    + (f" {variable_comes_first()}" if origin == VARIABLE else "")
                )
            return Interpreter(Path(found))
    state, installed = Installation(host, pins).inspect()
    if installed is not None:
        return installed
    if (of_checkout := python_in(host.plugin / ".venv")).exists():
        return Interpreter(of_checkout)
    raise needs_installing(
        {
            InstallationState.ABSENT: tr("The engine is not installed."),
            InstallationState.UNFINISHED: tr("The engine's installation was not finished."),
            InstallationState.OUTDATED: tr(
                "This version of the plugin needs other versions of its packages."
            ),
            InstallationState.DAMAGED: tr(
                "The engine's Python is gone, perhaps since QGIS was upgraded."
            ),
        }[state],
        is_first_use=state is InstallationState.ABSENT,
    )
