"""Writing outputs to files: all of them, or none."""

from __future__ import annotations

import os
import sqlite3
import warnings
from collections.abc import Iterable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from ..errors import OutputError
from ..frames import own_columns
from ..interface.parameters import Algorithm, LayerOutput, Output
from ..interface.sources import Source
from ..report.sheets import as_text
from ..staging import Staging, cannot_write, check_destinations, check_name
from ..words import some, tr
from .layers import Built, free_name
from .qml import store_style

_DRIVERS = {
    ".gpkg": "GPKG",
    ".shp": "ESRI Shapefile",
    ".geojson": "GeoJSON",
    ".fgb": "FlatGeobuf",
    ".csv": "CSV",
    ".xlsx": "XLSX",
    ".ods": "ODS",
}
_TABLES = ("CSV", "XLSX", "ODS")


class Destinations:
    """Checked when they are made, before any work is done."""

    def __init__(
        self, algorithm: Algorithm, given: Mapping[str, Any], inputs: Iterable[Path]
    ) -> None:
        self._places = {
            p.name: _place(p, os.fspath(value))
            for p in algorithm.parameters
            if isinstance(p, Output) and (value := given.get(p.name)) and value is not True
        }
        files: dict[str, Path] = {}
        layers: dict[Path, set[str]] = {}  # those that share a GeoPackage, each by its own name
        for name, (path, layer, _) in self._places.items():
            check_name(path)
            beside = layers.setdefault(path.resolve(), set())
            if not (layer and beside) or layer.casefold() in beside:
                files[name] = path
            if layer:
                beside.add(layer.casefold())
        check_destinations(files, inputs)

    def write(
        self, layers: Mapping[str, Built], files: Mapping[str, str], record: dict[str, Any]
    ) -> dict[str, str]:
        """Where each output went."""
        written = {}
        staged: dict[Path, Path] = {}
        with Staging() as staging:
            for name, (path, layer, _) in self._places.items():
                if name in files:
                    staging.write_text(path, files[name])
                elif name not in layers:
                    continue
                else:
                    try:
                        if path.resolve() not in staged:
                            staged[path.resolve()] = staging.path_for(path)
                            if layer and path.exists():
                                _copy_database(path, staged[path.resolve()])
                        _write_layer(
                            layers[name], staged[path.resolve()], layer or path.stem, record
                        )
                    except (DataLayerError, DataSourceError, OSError, sqlite3.Error) as error:
                        raise cannot_write(path, error) from error
                written[name] = f"{path}|layername={layer}" if layer else str(path)
        return written


def _place(output: Output, text: str) -> Source:
    if not isinstance(output, LayerOutput):
        return Source(Path(text))
    path, layer, _ = Source.parse(text)
    path = path if path.suffix or path.is_dir() else path.with_suffix(".gpkg")
    if path.suffix.lower() not in _DRIVERS:
        raise OutputError(
            tr(
                "{name} is {path}, but the formats that can be written are {formats}.",
                name=output.name,
                path=path,
                formats=some(_DRIVERS, most=len(_DRIVERS)),
            )
        )
    return Source(path, layer if path.suffix.lower() == ".gpkg" else None)


def _copy_database(origin: Path, copy: Path) -> None:
    """With whatever its journal holds, which a copy of the file would lose."""
    with closing(sqlite3.connect(origin)) as old, closing(sqlite3.connect(copy)) as new:
        old.backup(new)


def _write_layer(layer: Built, path: Path, name: str, record: dict[str, Any]) -> None:
    driver, frame = _DRIVERS[path.suffix.lower()], layer.frame.copy()
    if driver in _TABLES:
        frame = pd.DataFrame(frame[own_columns(frame)])
    for column in own_columns(frame):
        cells = frame[column]
        if driver == "CSV" and not pd.api.types.is_numeric_dtype(cells):
            frame[column] = cells.map(as_text)
        if str(column).lower() == "fid" and not _is_key(cells):
            frame = frame.rename(columns={column: free_name(f"old_{column}", frame)})
    options: dict[str, Any] = {"encoding": "UTF-8"}  # not the system's, which may lack a letter
    if driver == "GPKG":  # older versions of QGIS warn of any later one
        options["dataset_options"] = {"VERSION": "1.2"}
    if isinstance(frame, gpd.GeoDataFrame) and layer.output.geometry:
        options["promote_to_multi"] = layer.output.geometry.startswith("Multi")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")  # the job has said so
        pyogrio.write_dataframe(frame, path, layer=name, driver=driver, **options)
    if driver not in _TABLES:
        store_style(layer, path, name, record)


def _is_key(cells: pd.Series) -> bool:
    """Whether a field is fit to be called `fid`, which a GeoPackage takes as its key."""
    whole = pd.api.types.is_integer_dtype(cells) and not cells.hasnans
    return bool(whole and cells.is_unique and (cells >= 0).all())
