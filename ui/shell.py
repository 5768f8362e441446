"""Commands as they must be typed on this system. Nothing here imports QGIS."""

from __future__ import annotations

import os
import re
import shlex
import shutil
from pathlib import Path

_PLAIN_ON_WINDOWS = re.compile(r"[\w.:\\/-]+", re.ASCII)
_FOR_CMD = tuple("&|<>^")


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
    """A command, quoted for the Command Prompt on Windows and for a POSIX shell elsewhere."""
    return _for_cmd(words) if os.name == "nt" else shlex.join(words)


def _for_cmd(words: list[str]) -> str:
    """Join words into a line for the Command Prompt.

    The line has two readers: cmd, which acts on & | < > ^, and the program, which splits it.
    Both take a quotation mark as the start or end of a quoted part, but only the program knows \\"
    for a plain one. So each has its own state, and a mark is added wherever one of them needs it.
    """
    line, cmd_quotes, program_quotes = "", False, False

    def mark(*, is_plain: bool = False) -> None:
        nonlocal line, cmd_quotes, program_quotes
        backslashes = len(line) - len(line.rstrip("\\"))
        line += "\\" * (backslashes + is_plain) + '"'
        cmd_quotes, program_quotes = not cmd_quotes, program_quotes == is_plain

    for word in words:
        if _PLAIN_ON_WINDOWS.fullmatch(word):
            line += f"{word} "
            continue
        if word[:1] not in _FOR_CMD or not cmd_quotes:
            mark()
        for letter in word:
            if letter == '"':
                mark(is_plain=True)
                continue
            if letter in _FOR_CMD:
                needs_mark = not cmd_quotes
            elif letter.isspace():
                needs_mark = not program_quotes
            else:
                needs_mark = line.endswith("%")  # no variable's name starts with a mark
            if needs_mark:
                mark()
            line += letter
        if program_quotes:
            mark()
        line += " "
    return line[:-1]
