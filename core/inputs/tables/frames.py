"""Layers as the engine holds them: a (Geo)DataFrame whose index is the feature id."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.names import free_name
from ...common.reporter import Reporter
from ...common.sources import Source
from .keys import Keys
from .map_files import read_map
from .provenance import Provenance, name_of, provenance, set_provenance
from .read import read_table


def open_frame(text: str) -> pd.DataFrame:
    """The layer or sheet that QGIS would call "path" or "path|layername=name"."""
    source = Source.parse(text)
    if source.is_table:
        return read_table(source.path, source.layer, records=True)
    return read_map(source)[0]


def report_reading(frame: pd.DataFrame, reporter: Reporter) -> None:
    """Pass on what was assumed, or left out, as its file was read."""
    origin = provenance(frame)
    for note in origin.notes:
        reporter.guess(note)
    for warning in origin.warnings:
        reporter.warn(warning)


def own_columns(frame: pd.DataFrame) -> list[str]:
    """The columns other than the geometry."""
    geometry = frame.active_geometry_name if isinstance(frame, gpd.GeoDataFrame) else None
    return [column for column in frame.columns if column != geometry]


def check_rows(table: pd.DataFrame) -> None:
    """Refuse a table that has no rows."""
    if len(table) == 0:
        raise InputError(tr("{table} has no rows, or none is selected.", table=name_of(table)))


def check_features(layer: pd.DataFrame) -> None:
    """Refuse a layer that has no geometry or no features."""
    name = name_of(layer)
    if not isinstance(layer, gpd.GeoDataFrame):
        raise InputError(tr("{layer} has no geometry. Choose a layer of the map.", layer=name))
    if len(layer) == 0:
        raise InputError(tr("{layer} has no features, or none is selected.", layer=name))


def frame_from_json(data: dict[str, Any]) -> pd.DataFrame:
    """The layer that `ui.layers.read` packed, or the table file that it named."""
    if "file" in data:
        return _read_with_fields(data["file"], data["sheet"], data["fields"], data["expected"])
    index = pd.Index(data["ids"])
    columns = {name: pd.Series(cells, index, object) for name, cells in data["columns"].items()}
    frame = pd.DataFrame(columns, index)
    if data["shapes"] is not None:
        wkb = [bytes.fromhex(shape) if shape else None for shape in data["shapes"]]
        shapes = shapely.from_wkb(wkb, on_invalid="fix") if wkb else []
        column = free_name("geometry", frame.columns)
        frame[column] = gpd.GeoSeries(shapes, index, crs=data["crs"])
        frame = gpd.GeoDataFrame(frame, geometry=column)
    known = {
        key: data[key] for key in ("name", "origin", "fields", "notes", "warnings") if key in data
    }
    set_provenance(frame, Provenance(**known))
    return frame


def _read_with_fields(
    file: str, sheet: str | None, chosen: list[str], expected: list[str]
) -> pd.DataFrame:
    """A table file, whose columns are spelled as the user's `chosen` fields are."""
    table = read_table(file, sheet, columns=[*chosen, *expected], records=True)
    found = zip(Keys(list(table.columns)).find_all(chosen), chosen, strict=True)
    return table.rename(columns={table.columns[k]: name for k, name in found if k >= 0})
