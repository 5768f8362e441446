"""Making and moving files in ways that also hold on Windows."""

from __future__ import annotations

import errno
import os
import re
import secrets
import time
from pathlib import Path

_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)
_IN_USE = (5, 32, 33)  # Windows' errors for a file that another program has open
# A virus scanner or a search index opens each new file for a moment.
_PATIENCE_SECONDS = 2


def new_folder(parent: Path, prefix: str) -> Path:
    """A folder with a new name, and with the rights that its parent hands down.

    On Windows, `tempfile` gives it to its owner alone, and files keep that when they move out.
    Where nothing may be written, it also tries other names for hours.
    """
    folder = parent / f"{prefix}{secrets.token_hex(4)}"
    folder.mkdir()
    return folder


def check_writable(folder: Path) -> None:
    """Raises `OSError` unless something can be made in it. `os.access` ignores Windows' rights."""
    new_folder(folder, ".writing-").rmdir()


def move(origin: Path, target: Path) -> None:
    """Rename a file, in place of any other. Windows refuses while a program has either open."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        try:
            origin.replace(target)
            return
        except PermissionError as error:
            if not is_in_use(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def check_replaceable(path: Path) -> None:
    """Raises `OSError` unless the file may be replaced. It is not changed."""
    if os.name == "nt":
        move(path, path)  # SQLite lets others write to its open files, but not rename them
        path.open("r+b").close()
    elif path.is_dir() or not os.access(path, os.W_OK):
        # It is not opened: closing it would release the locks that SQLite holds in this process.
        code = errno.EISDIR if path.is_dir() else errno.EACCES
        raise OSError(code, os.strerror(code))


def is_in_use(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _IN_USE


def is_legal_name(name: str) -> bool:
    """Whether Windows takes it for a file. After a colon, it would name a hidden stream."""
    return not (_FORBIDDEN.search(name) or _DEVICE.match(name))


def legal_text(text: str) -> str:
    """Text made fit to stand within a file's name, on any system."""
    return " ".join(_FORBIDDEN.sub(" ", text).split())
