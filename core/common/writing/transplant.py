"""Putting a table into a GeoPackage or a SpatiaLite file, within one transaction of SQLite.

The file itself is never replaced: a program that has it open would go on writing to the old one.
GDAL could write there directly, but it drops the old table for good before it makes the new one.
"""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from ..about import OWN_STYLE
from ..i18n import tr
from ..names import STYLES_TABLE
from .dialects import GEOPACKAGE, REGISTRIES, Dialect, dialect_of, registered, styles_in
from .refusals import UnusableFileError, cannot_keep
from .sql import Row, columns, connect, count, delete, folded, insert, quoted, select

_FIRST_OWN_CRS = 100_000  # GDAL too numbers from here the systems that have no code


def put_table(database: Connection, path: Path, table: str) -> None:
    """Copy a table from the file at `path`, with its index and styles, over any of its name."""
    with closing(connect(path)) as draft:
        dialect = dialect_of(draft)
        if dialect_of(database) != dialect:
            raise cannot_keep()
        _drop(database, table, dialect)
        rows, changes = select(draft, table), {}
        for geometry in registered(draft, dialect.geometries, table):
            srid = _srid_for(database, draft, geometry[dialect.srid], dialect)
            if srid != geometry[dialect.srid]:
                changes = {dialect.srid: srid}
                rows = _with_srid(rows, geometry[dialect.column], srid, dialect)
            index = dialect.index_of(table, geometry)
            _copy_table(database, draft, index, select(draft, index))
        _copy_table(database, draft, table, rows)
        _register(database, draft, table, changes)
        _put_styles(database, draft, table)


def _drop(database: Connection, table: str, dialect: Dialect) -> None:
    kinds = {row["data_type"] for row in registered(database, "gpkg_contents", table)}
    unlisted = dialect == GEOPACKAGE and not kinds and columns(database, table)
    if (
        unlisted
        or kinds - {"features", "attributes", "aspatial"}
        or table.lower() in (STYLES_TABLE, *REGISTRIES)
    ):
        raise UnusableFileError(
            tr("its {table} is no vector layer. Choose another name.", table=table)
        )
    geometries = registered(database, dialect.geometries, table)
    indexes = [dialect.index_of(table, row) for row in geometries]
    for name in (table, *indexes):
        database.execute(f"DROP TABLE IF EXISTS {quoted(name)}")
    delete(database, "gpkg_metadata_reference", table_name=table)


def _copy_table(database: Connection, draft: Connection, table: str, rows: Iterable[Row]) -> None:
    """Make a table as the draft defines it, with these rows.

    Its triggers come after its rows, for they call functions that only GDAL has.
    """
    schema = [row for row in select(draft, "sqlite_master", tbl_name=table) if row["sql"]]
    for row in schema:
        if row["type"] == "table":
            database.execute(row["sql"])
    insert(database, table, rows)
    for row in schema:
        if row["type"] != "table":
            database.execute(row["sql"])


def _ensure(database: Connection, draft: Connection, table: str) -> None:
    """Make an empty table as the draft defines it, unless the database has it."""
    if not columns(database, table):
        _copy_table(database, draft, table, [])
        _register(database, draft, table, {})


def _register(database: Connection, draft: Connection, table: str, changes: Row) -> None:
    """Copy a table's rows in the registries.

    A new row takes the place of the old, since a layer may be known by its position.
    """
    for registry, key in REGISTRIES.items():
        rows = registered(draft, registry, table)
        if rows:
            _ensure(database, draft, registry)
        places = delete(database, registry, **{key: table})
        for row in rows:
            place = places.pop(0) if places else None
            insert(database, registry, [{**row, **changes, "rowid": place}])


def _put_styles(database: Connection, draft: Connection, table: str) -> None:
    """Copy a table's styles. The user's own stay, and those of an earlier run go."""
    styles = styles_in(draft)
    if not styles:
        return
    _ensure(database, draft, STYLES_TABLE)
    for style in styles:
        database.execute(
            f"DELETE FROM {STYLES_TABLE} "  # nosec B608
            "WHERE f_table_name = ? COLLATE NOCASE AND (styleName = ? OR description = ?)",
            (table, style["stylename"], OWN_STYLE),
        )
    database.execute(
        f"UPDATE {STYLES_TABLE} SET useAsDefault = 0 "  # nosec B608
        "WHERE f_table_name = ? COLLATE NOCASE",
        (table,),
    )
    insert(database, STYLES_TABLE, styles)
    if columns(database, "gpkg_ogr_contents"):
        database.execute(
            "UPDATE gpkg_ogr_contents SET feature_count = ? WHERE table_name = ?",
            (count(database, STYLES_TABLE), STYLES_TABLE),
        )


def _srid_for(database: Connection, draft: Connection, srid: Any, dialect: Dialect) -> Any:
    """The number that the database has for a CRS of the draft, which is added if it is new."""

    def identity(system: Row) -> Any:
        authority, code = (str(system[name]).upper() for name in dialect.authority)
        return system[dialect.definition] if authority in ("NONE", "OGR", "") else (authority, code)

    system = next(select(draft, dialect.systems, **{dialect.srid: srid}), None)
    if system is None or srid <= 0:  # none, or one of those that stand for none
        return srid
    _ensure(database, draft, dialect.systems)
    known = {row[dialect.srid]: identity(row) for row in select(database, dialect.systems)}
    for number in (srid, *known):
        if known.get(number) == identity(system):
            return number
    if srid in known:
        srid = max(_FIRST_OWN_CRS, *known) + 1
    added = {"definition_12_063": "undefined", **system, dialect.srid: srid}
    if identity(system) == system[dialect.definition]:  # its code is only its number
        added[dialect.authority[1]] = srid
    insert(database, dialect.systems, [added])
    return srid


def _with_srid(rows: Iterable[Row], column: str, srid: int, dialect: Dialect) -> Iterator[Row]:
    for row in rows:
        if dialect.srid_at and row[folded(column)]:
            shape = row[folded(column)] = bytearray(row[folded(column)])
            order = "<" if shape[dialect.byte_order_at] & 1 else ">"
            struct.pack_into(f"{order}i", shape, dialect.srid_at, srid)
        yield row
