"""A frame as a file, through the engine's own GDAL. A failure that it reports is an `OSError`."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from ..common.writing import is_spatialite

DRIVERS = {
    ".gpkg": "GPKG",
    ".shp": "ESRI Shapefile",
    ".geojson": "GeoJSON",
    ".fgb": "FlatGeobuf",
    ".sqlite": "SQLite",
    ".csv": "CSV",
    ".xlsx": "XLSX",
    ".ods": "ODS",
}


def write_frame(
    frame: pd.DataFrame, path: Path, layer: str, like: Path | None = None, **options: Any
) -> None:
    """Write a frame as a layer, in the format of the path's suffix.

    `like` is a database that the layer is to go into afterwards, whose dialect it must share.
    """
    driver = DRIVERS[path.suffix.lower()]
    if driver == "GPKG":  # older versions of QGIS warn of any later one
        options["dataset_options"] = {"VERSION": "1.2"}
    if driver == "SQLite":
        options["layer_options"] = {"LAUNDER": "NO"}  # or the table might get the name of another
        if like and is_spatialite(like):
            options["dataset_options"] = {"SPATIALITE": "YES", "INIT_WITH_EPSG": "NO"}
    if driver == "FlatGeobuf" and (
        not isinstance(frame, gpd.GeoDataFrame) or frame.geometry.isna().any()
    ):
        options["layer_options"] = {"SPATIAL_INDEX": "NO"}  # it takes no row without a shape
    with _as_os_error(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")  # the job has said so
        # The system's own encoding may lack a letter.
        pyogrio.write_dataframe(frame, path, layer, driver, encoding="UTF-8", **options)


def count_rows(path: Path) -> int:
    """Count a file's rows by reading them, for a header may promise more than there are."""
    with _as_os_error():
        return len(pyogrio.read_dataframe(path, columns=[], fid_as_index=True, on_invalid="ignore"))


def geometry_column(path: Path, layer: str) -> str:
    """The name that GDAL gave to a layer's geometry column."""
    with _as_os_error():
        return str(pyogrio.read_info(path, layer=layer)["geometry_name"])


@contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except (DataLayerError, DataSourceError) as error:
        raise OSError(str(error)) from error
