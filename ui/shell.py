"""Commands as they must be typed on this system. Nothing here imports QGIS."""

from __future__ import annotations

import os
import re
import shlex
import shutil
from pathlib import Path

_PLAIN_ON_WINDOWS = re.compile(r"[\w.:\\/-]+", re.ASCII)


def qgis_process(prefix: Path, programs: Path) -> list[str]:
    """The words that start it, given QGIS's own folder and the folder of its program."""
    if flatpak := os.environ.get("FLATPAK_ID"):
        return ["flatpak", "run", "--command=qgis_process", flatpak]
    places = (
        # On Windows, ROOT/apps/qgis-ltr runs only through ROOT/bin/qgis_process-qgis-ltr.bat.
        prefix.parent.parent / "bin" / f"qgis_process-{prefix.name}.bat",
        programs / "bin" / "qgis_process",  # macOS, in QGIS 3
        programs / "qgis_process.bin",  # Debian 12's launcher adds an option that is refused
        programs / "qgis_process",
    )
    found = next((path for path in places if path.is_file()), None)
    if found is None:
        return ["qgis_process"]
    # On Windows, the path that QGIS runs with is not the Command Prompt's.
    is_on_path = os.name != "nt" and shutil.which(found.name) == str(found)
    return [found.name if is_on_path else str(found)]


def command_line(words: list[str]) -> str:
    """For the Command Prompt on Windows, and for a POSIX shell elsewhere."""
    return " ".join(map(_for_cmd, words)) if os.name == "nt" else shlex.join(words)


def _for_cmd(word: str) -> str:
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    # Backslashes before a quotation mark would escape it. A per cent sign is safe only outside.
    pieces = (re.sub(r'(\\+)("|$)', r"\1\1\2", piece) for piece in word.split("%"))
    return "^%".join('"' + piece.replace('"', '""') + '"' for piece in pieces)
