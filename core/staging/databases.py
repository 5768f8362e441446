"""Putting a table into a GeoPackage or a SpatiaLite file, within one transaction of SQLite.

The file itself is never replaced: a program that has it open would go on writing to the old one.
GDAL could write there directly, but it drops the old table for good before it makes the new one.
"""

from __future__ import annotations

import sqlite3
import struct
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from sqlite3 import Connection
from typing import Any, NamedTuple

from ..words import tr
from .refusals import UnfitError, cannot_keep
from .sql import Row, columns, connect, count, delete, folded, insert, quoted, select

STYLES = "layer_styles"
# The tables that say something of other tables, and the column in which they name them.
_REGISTRIES = {
    "gpkg_contents": "table_name",
    "gpkg_geometry_columns": "table_name",
    "gpkg_ogr_contents": "table_name",
    "gpkg_extensions": "table_name",
    "gpkg_data_columns": "table_name",
    "geometry_columns": "f_table_name",
    "geometry_columns_auth": "f_table_name",
    "geometry_columns_field_infos": "f_table_name",
    "geometry_columns_statistics": "f_table_name",
    "geometry_columns_time": "f_table_name",
}
_STYLES_OF_SPATIALITE = """CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT, f_table_catalog TEXT, f_table_schema TEXT,
    f_table_name TEXT, f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT, ui TEXT, update_time TIMESTAMP
)"""
_FIRST_OWN_CRS = 100_000
_EMPTY = 0b10000  # a flag in the header of a GeoPackage's geometry


class _Dialect(NamedTuple):
    """How a kind of database keeps geometry. The last two place the CRS within each value."""

    geometries: str
    column: str
    index_name: str
    systems: str
    srid: str
    authority: tuple[str, str]
    definition: str
    byte_order_at: int = 0
    srid_at: int = 0


_GEOPACKAGE = _Dialect(
    geometries="gpkg_geometry_columns",
    column="column_name",
    index_name="rtree_{}_{}",
    systems="gpkg_spatial_ref_sys",
    srid="srs_id",
    authority=("organization", "organization_coordsys_id"),
    definition="definition",
    byte_order_at=3,
    srid_at=4,
)
_PLAIN = _Dialect(
    geometries="geometry_columns",
    column="f_geometry_column",
    index_name="idx_{}_{}",
    systems="spatial_ref_sys",
    srid="srid",
    authority=("auth_name", "auth_srid"),
    definition="srtext",
)
_SPATIALITE = _PLAIN._replace(byte_order_at=1, srid_at=2)


def tables_in(path: Path) -> list[str] | None:
    """Those that are layers, or None if it is no database or a blank one."""
    try:
        with closing(connect(path)) as database:
            if not list(select(database, "sqlite_master")):
                return None
            if _dialect(database) == _GEOPACKAGE:
                names = [row["table_name"] for row in select(database, "gpkg_contents")]
            else:
                drawn = {row["f_table_name"].lower() for row in select(database, _PLAIN.geometries)}
                tables = [row["name"] for row in select(database, "sqlite_master", type="table")]
                names = [name for name in tables if name.lower() in drawn or _is_data(name)]
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError as error:
        if "not a database" in str(error):
            return None
        raise cannot_keep() from error
    return [name for name in names if name != STYLES]


def is_spatialite(path: Path) -> bool:
    if not path.is_file() or tables_in(path) is None:
        return False
    with closing(connect(path)) as database:
        return _dialect(database) == _SPATIALITE


def opens_at(draft: Path, table: str) -> bool:
    """Whether GDAL shows this table first. Where none has geometry, it lists SQLite's own too."""
    with closing(connect(draft)) as database:
        dialect = _dialect(database)
        return dialect == _GEOPACKAGE or bool(_registered(database, dialect.geometries, table))


def sound_rows(draft: Path, table: str) -> int:
    """The rows of a table, once all its file is sound and needs no journal."""
    with closing(connect(draft)) as database:
        database.execute("PRAGMA journal_mode = DELETE")
        if (verdict := database.execute("PRAGMA quick_check").fetchone()[0]) != "ok":
            raise ValueError(verdict)
        _check_index(database, table)
        return count(database, table)


def mend_styles(draft: Path) -> None:
    """QGIS has two readers of SpatiaLite, and each finds only styles stored in its own way."""
    with transaction(draft) as database:
        if _dialect(database) == _SPATIALITE and (styles := _styles_in(database)):
            database.execute("DROP TABLE layer_styles")
            database.execute(_STYLES_OF_SPATIALITE)
            insert(database, STYLES, styles)
            for style in styles:
                style["f_table_schema"] = None
                style["f_geometry_column"] = folded(style["f_geometry_column"] or "")
            insert(database, STYLES, styles)
            database.commit()


@contextmanager
def transaction(path: Path) -> Iterator[Connection]:
    """One that nobody can hold up. It is undone unless it is committed within the block."""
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


def put_table(database: Connection, path: Path, table: str) -> None:
    """Copy a table from the file at `path`, with its index and styles, over any of its name."""
    with closing(connect(path)) as draft:
        dialect = _dialect(draft)
        if _dialect(database) != dialect:
            raise cannot_keep()
        _drop(database, table, dialect)
        rows, changes = select(draft, table), {}
        for geometry in _registered(draft, dialect.geometries, table):
            srid = _srid_for(database, draft, geometry[dialect.srid], dialect)
            if srid != geometry[dialect.srid]:
                changes = {dialect.srid: srid}
                rows = _with_srid(rows, geometry[dialect.column], srid, dialect)
            index = dialect.index_name.format(table, geometry[dialect.column])
            _copy_table(database, draft, index, select(draft, index))
        _copy_table(database, draft, table, rows)
        _register(database, draft, table, changes)
        _put_styles(database, draft, table)


def _check_index(draft: Connection, table: str) -> None:
    """A map does not draw the features that the index lacks."""
    dialect = _dialect(draft)
    for geometry in _registered(draft, dialect.geometries, table):
        index = dialect.index_name.format(table, geometry[dialect.column])
        if columns(draft, index) or geometry.get("spatial_index_enabled"):
            shapes = filter(
                None, (row[folded(geometry[dialect.column])] for row in select(draft, table))
            )
            if dialect == _GEOPACKAGE:
                shapes = filter(lambda shape: not shape[3] & _EMPTY, shapes)
            if count(draft, index) < sum(1 for _ in shapes):
                raise ValueError(index)


def _drop(database: Connection, table: str, dialect: _Dialect) -> None:
    kinds = {row["data_type"] for row in _registered(database, "gpkg_contents", table)}
    if kinds - {"features", "attributes", "aspatial"} or table.lower() in (STYLES, *_REGISTRIES):
        raise UnfitError(tr("its {table} is no vector layer. Choose another name.", table=table))
    geometries = _registered(database, dialect.geometries, table)
    for name in (
        table,
        *(dialect.index_name.format(table, row[dialect.column]) for row in geometries),
    ):
        database.execute(f"DROP TABLE IF EXISTS {quoted(name)}")
    delete(database, "gpkg_metadata_reference", table_name=table)


def _copy_table(database: Connection, draft: Connection, table: str, rows: Iterable[Row]) -> None:
    """Its triggers come after its rows, for they call functions that only GDAL has."""
    schema = [row for row in select(draft, "sqlite_master", tbl_name=table) if row["sql"]]
    for row in schema:
        if row["type"] == "table":
            database.execute(row["sql"])
    insert(database, table, rows)
    for row in schema:
        if row["type"] != "table":
            database.execute(row["sql"])


def _ensure(database: Connection, draft: Connection, table: str) -> None:
    if not columns(database, table):
        _copy_table(database, draft, table, [])
        _register(database, draft, table, {})


def _register(database: Connection, draft: Connection, table: str, changes: Row) -> None:
    """A new row takes the place of the old, since a layer may be known by its position."""
    for registry, key in _REGISTRIES.items():
        rows = _registered(draft, registry, table)
        if rows:
            _ensure(database, draft, registry)
        places = delete(database, registry, **{key: table})
        for row in rows:
            place = places.pop(0) if places else None
            insert(database, registry, [{**row, **changes, "rowid": place}])


def _registered(database: Connection, registry: str, table: str) -> list[Row]:
    return list(select(database, registry, **{_REGISTRIES[registry]: table}))


def _styles_in(draft: Connection) -> list[Row]:
    """Without their keys, which each maker of the table names in its own way."""
    return [{**row, "id": None, "fid": None, "ogc_fid": None} for row in select(draft, STYLES)]


def _put_styles(database: Connection, draft: Connection, table: str) -> None:
    """The user's own styles stay. Those of an earlier run have their name for a description."""
    styles = _styles_in(draft)
    if not styles:
        return
    _ensure(database, draft, STYLES)
    for style in styles:
        database.execute(
            "DELETE FROM layer_styles "
            "WHERE f_table_name = ? COLLATE NOCASE AND styleName IN (?, description)",
            (table, style["stylename"]),
        )
    database.execute(
        "UPDATE layer_styles SET useAsDefault = 0 WHERE f_table_name = ? COLLATE NOCASE", (table,)
    )
    insert(database, STYLES, styles)
    if columns(database, "gpkg_ogr_contents"):
        database.execute(
            "UPDATE gpkg_ogr_contents SET feature_count = ? WHERE table_name = ?",
            (count(database, STYLES), STYLES),
        )


def _srid_for(database: Connection, draft: Connection, srid: Any, dialect: _Dialect) -> Any:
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


def _with_srid(rows: Iterable[Row], column: str, srid: int, dialect: _Dialect) -> Iterator[Row]:
    for row in rows:
        if dialect.srid_at and row[folded(column)]:
            shape = row[folded(column)] = bytearray(row[folded(column)])
            order = "<" if shape[dialect.byte_order_at] & 1 else ">"
            struct.pack_into(f"{order}i", shape, dialect.srid_at, srid)
        yield row


def _dialect(database: Connection) -> _Dialect:
    if columns(database, "gpkg_contents"):
        return _GEOPACKAGE
    indexed = "spatial_index_enabled" in columns(database, _PLAIN.geometries)
    return _SPATIALITE if indexed else _PLAIN


def _is_data(table: str) -> bool:
    """Whether it is not one of those that SQLite and SpatiaLite keep for themselves."""
    own = ("sqlite_", "spatial", "idx_", "sql_statements", "data_licenses", "elementarygeo", "knn")
    return not table.lower().startswith(own) and "geometry_columns" not in table.lower()
