"""A result layer as a frame."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import geopandas as gpd
import pandas as pd
import shapely

from ...common.names import free_name
from ...inputs.tables.frames import own_columns
from ...interface.results import Column, OutputLayer

_TYPES = {"int": "int64", "float": "float64", "bool": "bool", "text": "object"}
_TYPES_WITH_GAPS = _TYPES | {"int": "Int64", "bool": "boolean"}


class ResultFrame(NamedTuple):
    """An output layer with its frame. `names` gives the frame's name for each new column."""

    output: OutputLayer
    frame: pd.DataFrame
    names: dict[str, str]


def to_frame(output: OutputLayer, inputs: Mapping[str, pd.DataFrame]) -> ResultFrame:
    """Build the frame of an output, with the rows of the input that it extends, if any."""
    source = inputs.get(output.crs_of if output.shapes else output.extends or output.crs_of)
    shapes = None
    if output.extends:
        rows = inputs[output.extends].iloc[output.rows]
        frame = pd.DataFrame(rows[own_columns(rows)]).copy()
        shapes = rows.geometry.to_numpy() if isinstance(rows, gpd.GeoDataFrame) else None
    else:
        frame = pd.DataFrame(
            {column.name: _cells(column) for column in output.copied},
            index=range(len(output.columns[0].values)),
        )
    for name, cells in output.replaced.items():
        merged = [old if new is None else new for old, new in zip(frame[name], cells, strict=True)]
        stays_whole = not any(isinstance(cell, float) for cell in cells)
        frame[name] = pd.array(merged, dtype=frame[name].dtype) if stays_whole else merged
    for name in output.given_once:
        nullable = frame[name] if frame[name].dtype.kind == "f" else frame[name].convert_dtypes()
        frame[name] = nullable.mask([output.repeats_row(k) for k in range(len(frame))]).array
    names = {}
    for column in output.columns:
        names[column.name] = name = free_name(column.name, frame.columns)
        frame[name] = _cells(column)
    if output.shapes is not None:
        new = shapely.from_wkb(pd.Series(output.shapes, dtype=object).to_numpy())
        if shapes is not None:
            new[shapely.is_missing(new)] = shapes[shapely.is_missing(new)]
        shapes = new
    frame.attrs = {}
    if shapes is not None:
        name = free_name("geometry", frame.columns)
        frame[name] = gpd.array.from_shapely(shapes, crs=output.crs or getattr(source, "crs", None))
        frame = gpd.GeoDataFrame(frame, geometry=name)
    return ResultFrame(output, frame, names)


def _cells(column: Column) -> object:
    types = _TYPES_WITH_GAPS if None in column.values else _TYPES
    return pd.array(column.values, dtype=types[column.kind])
