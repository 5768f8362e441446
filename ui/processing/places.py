"""Where a layer is or is to go, from the many ways in which QGIS writes that."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ...core.common.sources import Source, layer_position
from ...core.common.writing import is_database, is_spatialite, place_for

_PROVIDER = re.compile(r"(\w{2,}):(?://)?(.*)", re.DOTALL)  # one letter would be a drive
_QUERY = re.compile(r"[\s(]*(select|with)\s", re.IGNORECASE)
# What Processing adds to a name with an unknown suffix, or with that of a mere part, such as .dbf.
_ADDED_SUFFIXES = {"": ".gpkg", "ESRI Shapefile": ".shp", "MapInfo File": ".tab"}


class ProviderTable(NamedTuple):
    """A table that QGIS's own provider reads or writes, as on a server.

    What its address leaves out is empty.
    """

    database: str
    schema: str
    name: str

    @classmethod
    def parse(cls, text: str) -> ProviderTable:
        """Read an address such as `dbname='care' table="public"."units"`."""
        uri = QgsDataSourceUri(text)
        return cls(uri.database(), uri.schema(), uri.table())

    def may_be_read_as(self, read: ProviderTable) -> bool:
        """Whether `read` may be this table, or a query that uses it.

        Hosts are not compared, since one server has many names.
        """

        def alike(ours: str, theirs: str) -> bool:
            return not (ours and theirs) or ours.casefold() == theirs.casefold()

        if not (self.name and read.name and alike(self.database, read.database)):
            return False
        if _QUERY.match(read.name):
            return bool(re.search(rf"(?<!\w){re.escape(self.name)}(?!\w)", read.name, re.I))
        return alike(self.schema, read.schema) and alike(self.name, read.name)


class LayerFile(NamedTuple):
    """A layer that is to go to a file. `provider` is the one that its address named."""

    place: Source
    provider: str = "ogr"
    geometry_column: str = ""

    @property
    def driver(self) -> str:
        """The name of the driver that writes it, which follows the dialect of an existing file."""
        path = self.place.path
        if is_database(path) and path.suffix.lower() != ".gpkg":
            is_new = not path.exists() and self.provider == "spatialite"
            return "SpatiaLite" if is_new or is_spatialite(path) else "SQLite"
        return str(QgsVectorFileWriter.driverForExtension(path.suffix))

    @property
    def address(self) -> str:
        """Its address in the only form in which Processing itself writes to a layer of a file."""
        if not self.place.layer:
            return str(self.place.path)
        uri = QgsDataSourceUri()
        uri.setDatabase(str(self.place.path))
        uri.setDataSource("", self.place.layer, self.geometry_column or "geom")
        return f"{self.provider}:{uri.uri()}"

    def would_lose_layers(self) -> bool:
        """Whether the file has several layers, in a format that can only be written whole."""
        path = self.place.path
        if path.suffix.lower() not in (".gml", ".kml") or not path.is_file():
            return False
        found = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(str(path))
        return len({layer.name() for layer in found}) > 1


def destination_of(text: str, default_extension: str) -> LayerFile | ProviderTable:
    """Where the value of an output points. A temporary layer is a table with no name."""
    provider, address = match.groups() if (match := _PROVIDER.match(text)) else ("ogr", text)
    if provider == "memory" or text == QgsProcessing.TEMPORARY_OUTPUT:
        return ProviderTable("", "", "")
    uri = QgsDataSourceUri(address if match else "")
    if provider not in ("ogr", "spatialite") or uri.database().lower().endswith(".gdb"):
        return ProviderTable.parse(address)
    source = Source(Path(uri.database()), uri.table()) if uri.database() else Source.parse(address)
    path = source.path
    if not path.suffix:
        path = path.with_suffix(f".{default_extension}")
    elif not is_database(path):
        added = _ADDED_SUFFIXES.get(QgsVectorFileWriter.driverForExtension(path.suffix))
        if added and added != path.suffix.lower():
            path = path.with_name(path.name + added)
    column = uri.geometryColumn() if is_database(path) else ""
    return LayerFile(place_for(path, source.layer), provider, column)


def place_of(layer: QgsVectorLayer) -> Source | ProviderTable | None:
    """The file or the table that a layer comes from. None for one that is only in memory."""
    provider, source = layer.providerType(), layer.source()
    if provider == "ogr" and source.startswith("PG:"):
        address, _, options = source.removeprefix("PG:").partition("|")
        schema, _, named = (Source.parse(f"|{options}").layer or "").rpartition(".")
        return ProviderTable(QgsDataSourceUri(address).database(), schema, named.partition("(")[0])
    parts = QgsProviderRegistry.instance().decodeUri(provider, source)
    if not parts.get("path"):
        return table if (table := ProviderTable.parse(source)).name else None
    path, name = Path(parts["path"]), parts.get("layerName")
    if not name and provider == "ogr" and is_database(path) and layer.isValid():
        name = _name_within_file(layer)
    is_query = any(_QUERY.match(text) for text in (name or "", layer.subsetString()))
    return Source(path, None if is_query else name or None)


def _name_within_file(layer: QgsVectorLayer) -> str | None:
    """The name of a layer that was opened by its position, or as the first."""
    position = layer_position(layer.source()) or 0
    for entry in layer.dataProvider().subLayers():
        number, name, *_ = entry.split("!!::!!")
        if number == str(position):
            return str(name)
    return None
