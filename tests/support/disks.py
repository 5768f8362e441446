"""A real disk that is nearly full, and what a folder holds. Only the standard library is needed."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

import pytest

_MOUNT = ["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs"]


def _succeeds(*command):
    found = shutil.which(command[0])
    return found and subprocess.run(command, capture_output=True, check=False).returncode == 0


def on_a_small_disk(test):
    """Gives a test the folder of a new disk. Without root, the test runs in a user namespace."""

    def mounted(tmp_path, request):
        if sys.platform == "linux" and _succeeds(*_MOUNT, tmp_path):
            try:
                test(tmp_path)
            finally:
                subprocess.run(["umount", "--lazy", tmp_path], check=True)
        elif (
            sys.platform == "linux"
            and os.getuid()
            and _succeeds("unshare", "-rm", *_MOUNT, tmp_path)
        ):
            again = [sys.executable, "-m", "pytest", f"{request.path}::{request.node.name}"]
            subprocess.run(["unshare", "-rm", *again], check=True)
        else:
            pytest.skip("no tmpfs can be mounted here")

    return mounted


@contextmanager
def room_left(disk, kilobytes):
    """Fill the disk, but for so much, while the block lasts."""
    filler = disk / "filler"
    filler.write_bytes(bytes(shutil.disk_usage(disk).free - 1024 * kilobytes))
    try:
        yield
    finally:
        filler.unlink()


def contents(folder):
    """What each file holds. A database's unused pages may differ, so it counts by its rows."""
    return {path.name: _content(path) for path in folder.iterdir()}


def query(path, statement):
    """The rows that a statement gives in an SQLite file."""
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def _content(path):
    if path.suffix not in (".gpkg", ".sqlite"):
        return path.read_bytes()
    assert query(path, "PRAGMA integrity_check") == [("ok",)]
    schema = query(path, "SELECT name, rootpage, type, sql FROM sqlite_master")
    tables = [name for name, page, kind, _ in schema if page and kind == "table"]
    return schema, [query(path, f'SELECT * FROM "{name}"') for name in tables]
