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
_IN_USE_TIMEOUT_SECONDS = 2
LOCK_TIMEOUT_SECONDS = 30  # to wait for another writer
_RETRY_SECONDS = 0.05
DRAFT_PREFIX = ".writing-"  # of all that lies beside an output only while it is written


def new_folder(parent: Path, prefix: str) -> Path:
    """Make a folder with a new name, and with the rights that its parent hands down.

    On Windows, `tempfile` gives it to its owner alone, and files keep that when they move out.
    Where nothing may be written, it also tries other names for hours.
    """
    folder = parent / f"{prefix}{secrets.token_hex(4)}"
    folder.mkdir()
    return folder


def check_writable(folder: Path) -> None:
    """Check that something can be made in a folder, or raise `OSError`.

    It tries, because `os.access` ignores Windows' rights.
    """
    new_folder(folder, DRAFT_PREFIX).rmdir()


def move(origin: Path, target: Path) -> None:
    """Rename a file, in place of any other. Windows refuses while a program has either open."""
    deadline = time.monotonic() + _IN_USE_TIMEOUT_SECONDS
    while True:
        try:
            origin.replace(target)
            return
        except PermissionError as error:
            if not is_in_use(error) or time.monotonic() > deadline:
                raise
            time.sleep(_RETRY_SECONDS)


def check_replaceable(path: Path) -> None:
    """Check that a file may be replaced, or raise `OSError`. It is not changed."""
    if os.name == "nt":
        move(path, path)  # SQLite lets others write to its open files, but not rename them
    check_changeable(path)


def check_changeable(path: Path) -> None:
    """Check that a file may be written to, or raise `OSError`. It is not changed."""
    if os.name == "nt":
        path.open("r+b").close()
    elif path.is_dir() or not os.access(path, os.W_OK):
        # It is not opened: closing it would release the locks that SQLite holds in this process.
        code = errno.EISDIR if path.is_dir() else errno.EACCES
        raise OSError(code, os.strerror(code))


def check_room(folder: Path, kilobytes: int) -> None:
    """Check that so much is left of the disk and of the user's quota, or raise `OSError`."""
    probe = folder / ".room"
    try:
        probe.write_bytes(secrets.token_bytes(1024 * kilobytes))  # zeros may take no room
    finally:
        probe.unlink(missing_ok=True)


def flush(path: Path) -> None:
    """Force a file onto its disk. A network drive may tell only then that it is full."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def is_same(one: Path, other: Path) -> bool:
    """Whether two paths lead to one file, which need not exist."""
    with suppress(OSError):
        if one.stat().st_ino:  # some network drives give every file the number 0
            return one.samefile(other)
    return Path(os.path.realpath(one)) == Path(os.path.realpath(other))


def distinct(paths: Iterable[Path]) -> list[Path]:
    """The paths, without those that lead to the same file as an earlier one."""
    found: list[Path] = []
    for path in paths:
        if not any(is_same(path, other) for other in found):
            found.append(path)
    return found


@contextmanager
def locked_folder(folder: Path) -> Iterator[None]:
    """Hold a folder against other processes that ask for it, or raise `TimeoutError`.

    The system frees the lock of a process that dies.
    """
    deadline = time.monotonic() + LOCK_TIMEOUT_SECONDS
    while (lock := _try_to_lock(folder)) is None:
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(_RETRY_SECONDS)
    try:
        yield
    finally:
        os.close(lock)


def _try_to_lock(folder: Path) -> int | None:
    if sys.platform == "win32":
        flags = os.O_CREAT | os.O_EXCL | os.O_TEMPORARY
        with suppress(FileExistsError, PermissionError):  # the second while it is being deleted
            return os.open(folder / f"{DRAFT_PREFIX}lock", flags)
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
    """Whether Windows refused because another program has the file open."""
    return getattr(error, "winerror", None) in _IN_USE


def is_legal_name(name: str) -> bool:
    """Whether Windows takes it as a file's name. After a colon, it would name a hidden stream."""
    return not (_FORBIDDEN.search(name) or _DEVICE.match(name))


def legal_text(text: str) -> str:
    """Text made fit to stand within a file's name, on any system."""
    return " ".join(_FORBIDDEN.sub(" ", text).split())
