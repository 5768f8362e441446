"""Writing outputs to files: all of them, or none."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from ...common.errors import OutputError
from ...common.i18n import short_list, tr
from ...common.names import can_be_fid, free_name
from ...common.reporter import Reporter
from ...common.sources import Source
from ...common.writing import (
    AtomicWriter,
    check_destinations,
    check_whole_file,
    is_spreadsheet,
    place_for,
)
from ...inputs.tables.frames import own_columns
from ...interface.parameters import Algorithm, FileOutput, Output
from ...interface.sheets import escape_formula
from ...outputs.gdal import DRIVERS, count_rows, write_frame
from .layers import ResultFrame
from .qml import store_style


class Destinations:
    """The files that a run is to write. They are checked at once, before any work is done."""

    def __init__(
        self, algorithm: Algorithm, given: Mapping[str, Any], inputs: Sequence[tuple[str, Source]]
    ) -> None:
        self._places = {
            p.name: _place(p, os.fspath(value))
            for p in algorithm.parameters
            if isinstance(p, Output) and (value := given.get(p.name)) and value is not True
        }
        check_destinations(self._places, inputs)
        for parameter in algorithm.parameters:
            if isinstance(parameter, FileOutput) and parameter.name in self._places:
                check_whole_file(self._places[parameter.name].path)

    def write(
        self,
        layers: Mapping[str, ResultFrame],
        files: Mapping[str, bytes],
        record: dict[str, Any],
        reporter: Reporter,
    ) -> dict[str, str]:
        """Write the outputs that have a destination, and say where each went."""
        places = {name: place for name, place in self._places.items() if name in {*files, *layers}}
        with AtomicWriter() as writer:
            for name, place in places.items():
                if name in files:
                    writer.write_bytes(place.path, files[name])
                else:
                    write = partial(_write_layer, layers[name], record, place.path)
                    writer.write_layer(place, len(layers[name].frame), write, count_rows)
        for warning in writer.warnings:
            reporter.warn(warning)
        return {name: writer.source_of(place) for name, place in places.items()}


def _place(output: Output, text: str) -> Source:
    if isinstance(output, FileOutput):
        return Source(output.path(text))
    source = Source.parse(text)
    path = source.path
    path = path if path.suffix or path.is_dir() else path.with_suffix(".gpkg")
    if path.suffix.lower() not in DRIVERS:
        raise OutputError(
            tr(
                "{name} is {path}, but the formats that can be written are {formats}.",
                name=output.name,
                path=path,
                formats=short_list(DRIVERS, most=len(DRIVERS)),
            )
        )
    return place_for(path, source.layer)


def _write_layer(
    layer: ResultFrame, record: dict[str, Any], destination: Path, draft: Path, name: str
) -> None:
    """Write a layer and its style to `draft`, which is later to go to `destination`."""
    frame, suffix = layer.frame.copy(), draft.suffix.lower()
    if is_spreadsheet(draft):
        frame = pd.DataFrame(frame[own_columns(frame)])
    for column in own_columns(frame):
        cells = frame[column]
        if suffix == ".csv" and not pd.api.types.is_numeric_dtype(cells):
            frame[column] = cells.map(escape_formula)
        is_whole = pd.api.types.is_integer_dtype(cells)
        if str(column).lower() == "fid" and not (is_whole and can_be_fid(cells.tolist())):
            frame = frame.rename(columns={column: free_name(f"old_{column}", frame.columns)})
    if suffix == ".csv":
        frame = frame.rename(columns=escape_formula)
    options = {}
    if isinstance(frame, gpd.GeoDataFrame) and layer.output.geometry:
        options["promote_to_multi"] = layer.output.geometry.startswith("Multi")
    write_frame(frame, draft, name, like=destination, **options)
    store_style(layer._replace(frame=frame), draft, name, record)
