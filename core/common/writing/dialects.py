"""How a GeoPackage, SpatiaLite and GDAL's plain SQLite each describe their layers."""

from __future__ import annotations

from sqlite3 import Connection
from typing import NamedTuple

from ..names import STYLES_TABLE
from .sql import Row, columns, select

# The tables that say something of other tables, and the column in which they name them.
REGISTRIES = {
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


class Dialect(NamedTuple):
    """The names under which a kind of database keeps its geometry.

    `geometries` is the table that lists geometry columns, with their names in its `column`.
    `systems` is the table of coordinate systems, with the columns `srid`, `authority` (a name and a
    code) and `definition`. `byte_order_at` and `srid_at` are offsets into each stored geometry, and
    0 where it holds no CRS.
    """

    geometries: str
    column: str
    index_name: str
    systems: str
    srid: str
    authority: tuple[str, str]
    definition: str
    byte_order_at: int = 0
    srid_at: int = 0

    def index_of(self, table: str, geometry: Row) -> str:
        """The name of a table's spatial index, given its row of `geometries`."""
        return self.index_name.format(table, geometry[self.column])


GEOPACKAGE = Dialect(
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
PLAIN = Dialect(
    geometries="geometry_columns",
    column="f_geometry_column",
    index_name="idx_{}_{}",
    systems="spatial_ref_sys",
    srid="srid",
    authority=("auth_name", "auth_srid"),
    definition="srtext",
)
SPATIALITE = PLAIN._replace(byte_order_at=1, srid_at=2)


def dialect_of(database: Connection) -> Dialect:
    """The dialect of a database, as its own tables show it."""
    if columns(database, "gpkg_contents"):
        return GEOPACKAGE
    indexed = "spatial_index_enabled" in columns(database, PLAIN.geometries)
    return SPATIALITE if indexed else PLAIN


def registered(database: Connection, registry: str, table: str) -> list[Row]:
    """The rows that one of the `REGISTRIES` has about a table."""
    return list(select(database, registry, **{REGISTRIES[registry]: table}))


def styles_in(draft: Connection) -> list[Row]:
    """A draft's styles without their keys, which each maker of the table names in its own way."""
    return [
        {**row, "id": None, "fid": None, "ogc_fid": None} for row in select(draft, STYLES_TABLE)
    ]
