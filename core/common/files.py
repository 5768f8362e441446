"""Making and moving files in ways that also hold on Windows."""

from __future__ import annotations

import errno
import os
import re
import secrets
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)
_IN_USE = (5, 32, 33)  # Windows' errors for a file that another program has open
# A virus scanner or a search index opens each new file for a moment.
_PATIENCE_SECONDS = 2
TURN_SECONDS = 30  # to wait for another writer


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
    check_changeable(path)


def check_changeable(path: Path) -> None:
    """Raises `OSError` unless the file may be written to. It is not changed."""
    if os.name == "nt":
        path.open("r+b").close()
    elif path.is_dir() or not os.access(path, os.W_OK):
        # It is not opened: closing it would release the locks that SQLite holds in this process.
        code = errno.EISDIR if path.is_dir() else errno.EACCES
        raise OSError(code, os.strerror(code))


def check_room(folder: Path, kilobytes: int) -> None:
    """Raises `OSError` unless so much is left of the disk, and of the user's share of it."""
    probe = folder / ".room"
    try:
        probe.write_bytes(secrets.token_bytes(1024 * kilobytes))  # zeros may take no room
    finally:
        probe.unlink(missing_ok=True)


def flush(path: Path) -> None:
    """A network drive may tell only now that it is full."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def is_same(one: Path, other: Path) -> bool:
    """Whether two paths lead to one file, which need not exist."""
    with suppress(OSError):
        if one.stat().st_ino:  # some network drives give every file the number 0
            return one.samefile(other)
    return Path(os.path.realpath(one)) == Path(os.path.realpath(other))


def distinct(paths: Iterable[Path]) -> list[Path]:
    found: list[Path] = []
    for path in paths:
        if not any(is_same(path, other) for other in found):
            found.append(path)
    return found


@contextmanager
def turn_in(folder: Path) -> Iterator[None]:
    """One at a time among the processes that ask. The system frees the turn of one that dies."""
    deadline = time.monotonic() + TURN_SECONDS
    while (lock := _try_to_lock(folder)) is None:
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(0.05)
    try:
        yield
    finally:
        os.close(lock)


def _try_to_lock(folder: Path) -> int | None:
    if sys.platform == "win32":
        with suppress(FileExistsError, PermissionError):  # the second while it is being deleted
            return os.open(folder / ".writing-lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        return None
    import fcntl

    lock = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(lock)
        return None
    except OSError:  # a network drive that locks no folders
        pass
    return lock


def is_in_use(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _IN_USE


def is_legal_name(name: str) -> bool:
    """Whether Windows takes it for a file. After a colon, it would name a hidden stream."""
    return not (_FORBIDDEN.search(name) or _DEVICE.match(name))


def legal_text(text: str) -> str:
    """Text made fit to stand within a file's name, on any system."""
    return " ".join(_FORBIDDEN.sub(" ", text).split())
