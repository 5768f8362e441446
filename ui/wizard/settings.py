"""The wizard's settings as JSON, in the project or in a file."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import QgsProject

from ...core.common.about import VERSION
from ...core.common.errors import InputError
from ...core.common.i18n import tr
from ...core.common.writing import AtomicWriter

FORMAT = 1
_KIND = "care_districts settings"
_SCOPE = "care_districts"


def save(path: Path, task: str, values: dict[str, Any]) -> None:
    """Write a task's settings to a file."""
    with AtomicWriter() as writer:
        writer.write_text(path, _text(task, values))


def load(path: Path) -> tuple[str, dict[str, Any]]:
    """Read a file of settings: the task that it is for, and its values."""
    try:
        return _parsed(path.read_bytes(), path.name)
    except OSError as error:
        why = error.strerror
        raise InputError(tr("{file} cannot be read: {why}", file=path, why=why)) from error


def remember(task: str, values: dict[str, Any]) -> None:
    """Store a task's settings in the project, which is marked as changed only if they differ."""
    project, text = QgsProject.instance(), _text(task, values)
    if project.readEntry(_SCOPE, f"wizard/{task}")[0] != text:
        project.writeEntry(_SCOPE, f"wizard/{task}", text)


def remembered(task: str) -> dict[str, Any]:
    """The settings that the project has for a task, if any."""
    text, _ = QgsProject.instance().readEntry(_SCOPE, f"wizard/{task}")
    return _parsed(text, tr("The project"))[1] if text else {}


def _text(task: str, values: dict[str, Any]) -> str:
    given = {name: value for name, value in values.items() if value is not None}
    stored = {"kind": _KIND, "format": FORMAT, "version": VERSION, "task": task, "values": given}
    return json.dumps(stored, indent=2, ensure_ascii=False) + "\n"


def _parsed(text: str | bytes, place: str) -> tuple[str, dict[str, Any]]:
    try:
        stored = json.loads(text)
        if stored["kind"] == _KIND and stored["format"] > FORMAT:
            raise InputError(
                tr(
                    "{place} has settings from a later version of Care Districts. Upgrade the "
                    "plugin to read them.",
                    place=place,
                )
            )
        if stored["kind"] == _KIND:
            return str(stored["task"]), {**stored["values"]}
    except (ValueError, KeyError, TypeError):
        pass
    raise InputError(tr("{place} does not hold Care Districts settings.", place=place))
