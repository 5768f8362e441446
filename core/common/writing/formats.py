"""What a file's suffix says of it: the files that go with it, and whether it holds many layers."""

from __future__ import annotations

import re
from pathlib import Path

from ..sources import Source
from . import databases, workbooks

# Parts, indexes and journals. Those of a replaced file would be applied to the new one.
_COMPANIONS = {
    ".csv": (".csvt",),
    ".gml": (".gfs", ".xsd"),
    ".gpkg": (".gpkg-wal", ".gpkg-shm", ".gpkg-journal"),
    ".shp": (".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qpj"),
    ".sqlite": (".sqlite-wal", ".sqlite-shm", ".sqlite-journal"),
    ".tab": (".dat", ".map", ".id", ".ind"),
}
# Formats whose style is a .qml file of the same name.
_STYLED_BESIDE = (".shp", ".geojson", ".json", ".gml", ".kml", ".fgb", ".csv", ".xlsx", ".ods")
_NOT_IN_SHEET_NAME = re.compile(r"[\\/*?:\[\]\x00-\x1f]")
_LONGEST_SHEET_NAME = 31


def sheet_name(title: str) -> str:
    """A title made into a sheet's name that Excel accepts."""
    return _NOT_IN_SHEET_NAME.sub(" ", title)[:_LONGEST_SHEET_NAME].strip("' ") or "Sheet"


def is_database(path: Path) -> bool:
    """Whether the suffix is that of a GeoPackage or another SQLite file."""
    return path.suffix.lower() in (".gpkg", ".sqlite", ".sqlite3", ".spatialite", ".db")


def is_workbook(path: Path) -> bool:
    """Whether the suffix is that of a workbook that can be written."""
    return path.suffix.lower() in (".xlsx", ".ods")


def takes_layers(path: Path) -> bool:
    """Whether a layer can be added to such a file, beside those that it has."""
    return is_database(path) or is_workbook(path)


def place_for(path: Path, layer: str | None) -> Source:
    """Where a layer will be written. Its name is dropped for a format that holds only one."""
    if path.suffix.lower() == ".shp":
        path = path.with_suffix(".shp")  # GDAL writes no other
    return Source(path, layer if layer and takes_layers(path) else None)


def companions(path: Path) -> list[Path]:
    """The parts, indexes and journals that may lie beside a file."""
    return [path.with_suffix(suffix) for suffix in _COMPANIONS.get(path.suffix.lower(), ())]


def styles_beside(path: Path) -> list[Path]:
    """The .qml file from which QGIS would take this file's style, if the format has one."""
    return [path.with_suffix(".qml")] if path.suffix.lower() in _STYLED_BESIDE else []


def is_spreadsheet(path: Path) -> bool:
    """Whether it is a workbook or a CSV file, and so keeps no geometry."""
    return is_workbook(path) or path.suffix.lower() == ".csv"


def shares_its_style(path: Path) -> bool:
    """Whether another file has the same .qml, as plan.shp and plan.csv do."""
    others = {
        path.with_suffix(suffix) for suffix in _STYLED_BESIDE if suffix != path.suffix.lower()
    }
    return any(map(Path.exists, others))


def layers_in(path: Path) -> list[str] | None:
    """The layers of a database or a workbook. None if there is no such file, or it is neither."""
    if not (takes_layers(path) and path.is_file() and path.stat().st_size):
        return None
    return databases.tables_in(path) if is_database(path) else workbooks.sheets_in(path)


def layer_name(place: Source) -> str:
    """The name of the layer to write: the one that was given, or else the file's.

    If the file has that layer already, its spelling is kept.
    """
    name, held = place.layer or place.path.stem, layers_in(place.path) or []
    if not place.layer and len(held) == 1:
        # QGIS names the layer of plan.v2.gpkg "plan", and that of my-plan.sqlite "my_plan".
        spellings = {_laundered(name), _laundered(name.partition(".")[0])}
        if _laundered(held[0]) in spellings:
            return held[0]
    if is_workbook(place.path) and name not in held:
        name = sheet_name(name)
    return next((each for each in held if each.lower() == name.lower()), name)


def _laundered(name: str) -> str:
    """A name as GDAL's LAUNDER option rewrites it."""
    return re.sub("[-#']", "_", name.lower())
