"""What a GeoPackage or a SpatiaLite file holds, and whether a draft of one is fit for use."""

from __future__ import annotations

import sqlite3
from contextlib import closing
from pathlib import Path
from sqlite3 import Connection

from ..about import RECORD_PROPERTY
from ..names import STYLES_TABLE
from .dialects import GEOPACKAGE, PLAIN, SPATIALITE, dialect_of, registered, styles_in
from .refusals import cannot_keep
from .sql import columns, connect, count, folded, insert, select, transaction

_STYLES_OF_SPATIALITE = f"""CREATE TABLE {STYLES_TABLE} (
    id INTEGER PRIMARY KEY AUTOINCREMENT, f_table_catalog TEXT, f_table_schema TEXT,
    f_table_name TEXT, f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT, ui TEXT, update_time TIMESTAMP
)"""
_FLAGS_AT, _EMPTY = 3, 0b10000  # in the header of a GeoPackage's geometry


def tables_in(path: Path) -> list[str] | None:
    """The tables that are layers, or None if the file is no database or a blank one."""
    try:
        with closing(connect(path)) as database:
            if not list(select(database, "sqlite_master")):
                return None
            if dialect_of(database) == GEOPACKAGE:
                names = [row["table_name"] for row in select(database, "gpkg_contents")]
            else:
                drawn = {row["f_table_name"].lower() for row in select(database, PLAIN.geometries)}
                tables = [row["name"] for row in select(database, "sqlite_master", type="table")]
                names = [name for name in tables if name.lower() in drawn or _is_data(name)]
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError as error:
        if "not a database" in str(error):
            return None
        raise cannot_keep() from error
    return [name for name in names if name != STYLES_TABLE]


def has_own_style(path: Path, table: str) -> bool:
    """Whether a run has styled that layer, and so has made it."""
    with closing(connect(path)) as database:
        styles = select(database, STYLES_TABLE, f_table_name=table)
        return any(RECORD_PROPERTY in str(style["styleqml"]) for style in styles)


def is_spatialite(path: Path) -> bool:
    """Whether the file is a SpatiaLite database, and not plain SQLite or a GeoPackage."""
    if not path.is_file() or tables_in(path) is None:
        return False
    with closing(connect(path)) as database:
        return dialect_of(database) == SPATIALITE


def opens_at(draft: Path, table: str) -> bool:
    """Whether GDAL shows this table first. Where none has geometry, it lists SQLite's own too."""
    with closing(connect(draft)) as database:
        dialect = dialect_of(database)
        return dialect == GEOPACKAGE or bool(registered(database, dialect.geometries, table))


def checked_row_count(draft: Path, table: str) -> int:
    """Count a table's rows, after checking its file and its index. No journal is left."""
    with closing(connect(draft)) as database:
        database.execute("PRAGMA journal_mode = DELETE")
        if (verdict := database.execute("PRAGMA quick_check").fetchone()[0]) != "ok":
            raise ValueError(verdict)
        _check_index(database, table)
        return count(database, table)


def mend_styles(draft: Path) -> None:
    """Store the styles of a SpatiaLite draft twice.

    QGIS has two readers of SpatiaLite, and each finds only styles stored in its own way.
    """
    with transaction(draft) as database:
        if dialect_of(database) == SPATIALITE and (styles := styles_in(database)):
            database.execute(f"DROP TABLE {STYLES_TABLE}")
            database.execute(_STYLES_OF_SPATIALITE)
            insert(database, STYLES_TABLE, styles)
            for style in styles:
                style["f_table_schema"] = None
                style["f_geometry_column"] = folded(style["f_geometry_column"] or "")
            insert(database, STYLES_TABLE, styles)
            database.commit()


def _check_index(draft: Connection, table: str) -> None:
    """Check that the spatial index has every feature, for a map draws no others."""
    dialect = dialect_of(draft)
    for geometry in registered(draft, dialect.geometries, table):
        index = dialect.index_of(table, geometry)
        if columns(draft, index) or geometry.get("spatial_index_enabled"):
            column = folded(geometry[dialect.column])
            shapes = filter(None, (row[column] for row in select(draft, table)))
            if dialect == GEOPACKAGE:
                shapes = filter(lambda shape: not shape[_FLAGS_AT] & _EMPTY, shapes)
            if count(draft, index) < sum(1 for _ in shapes):
                raise ValueError(index)


def _is_data(table: str) -> bool:
    """Whether it is not one of those that SQLite and SpatiaLite keep for themselves."""
    own = ("sqlite_", "spatial", "idx_", "sql_statements", "data_licenses", "elementarygeo", "knn")
    return not table.lower().startswith(own) and "geometry_columns" not in table.lower()
