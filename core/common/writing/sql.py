"""Rows of SQLite's tables as dicts, with keys in lower case. A missing table has no rows."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from itertools import chain
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from .. import files

Row = dict[str, Any]


def connect(path: Path) -> Connection:
    """Open a database with no implicit transactions. It waits for other writers."""
    return sqlite3.connect(path, timeout=files.LOCK_TIMEOUT_SECONDS, isolation_level=None)


@contextmanager
def transaction(path: Path) -> Iterator[Connection]:
    """Open a database in an exclusive transaction, which is undone unless the block commits it."""
    with closing(connect(path)) as database:
        database.execute("PRAGMA secure_delete = ON")  # the old rows may be patients
        database.execute("PRAGMA cache_size = 1")  # so that a full disk shows before the commit
        database.execute("BEGIN EXCLUSIVE")
        try:
            yield database
        except BaseException:
            with suppress(sqlite3.Error):
                database.rollback()
                count(database, "sqlite_master")  # on a full disk, it is a read that undoes it
            raise


def quoted(name: str) -> str:
    """A name quoted for SQL. Every name from a file or a user must go through here."""
    return '"' + name.replace('"', '""') + '"'


def folded(name: str) -> str:
    """A name in lower case as SQLite sees it, which ignores the case of ASCII letters only."""
    return name.encode().lower().decode()


def columns(database: Connection, table: str) -> list[str]:
    """The folded names of a table's columns."""
    return [folded(row[1]) for row in database.execute(f"PRAGMA table_info({quoted(table)})")]


def count(database: Connection, table: str) -> int:
    """The number of rows in a table, which must exist."""
    return int(database.execute(f"SELECT count(*) {_from(table)}").fetchone()[0])


def select(database: Connection, table: str, /, **wanted: Any) -> Iterator[Row]:
    """The rows whose cells equal `wanted`, in any letter case."""
    if names := columns(database, table):
        for cells in database.execute(f"SELECT * {_from(table, wanted)}", [*wanted.values()]):
            yield {name: cells[position] for position, name in enumerate(names)}


def delete(database: Connection, table: str, /, **wanted: Any) -> list[int]:
    """Delete the rows whose cells equal `wanted`, and give the rowids that they had."""
    if not columns(database, table):
        return []
    rows, values = _from(table, wanted), [*wanted.values()]
    rowids = [rowid for (rowid,) in database.execute(f"SELECT rowid {rows}", values)]
    database.execute(f"DELETE {rows}", values)
    return rowids


def insert(database: Connection, table: str, rows: Iterable[Row]) -> None:
    """Insert rows, leaving out the cells for which the table has no column."""
    rows = iter(rows)
    if (first := next(rows, None)) is None:
        return
    known = {"rowid", *columns(database, table)}
    names = [name for name in first if name in known]
    listed, marks = ", ".join(map(quoted, names)), ", ".join("?" * len(names))
    database.executemany(
        f"INSERT INTO {quoted(table)} ({listed}) VALUES ({marks})",  # nosec B608
        ([row[name] for name in names] for row in chain([first], rows)),
    )


def _from(table: str, wanted: Iterable[str] = ()) -> str:
    tests = " AND ".join(f"{quoted(name)} = ? COLLATE NOCASE" for name in wanted)
    return f"FROM {quoted(table)} WHERE {tests or 1}"
