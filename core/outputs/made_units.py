"""Outputs for units that the engine drew or read itself, of which the caller has no layer."""

from __future__ import annotations

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..common.i18n import tr
from ..common.names import free_name
from ..inputs.tables import fields
from ..inputs.tables.frames import own_columns
from ..inputs.tables.provenance import provenance
from ..interface.results import Column, OutputLayer
from ..interface.territory import POINT_FIELDS


def on_made_units(layer: OutputLayer, units: gpd.GeoDataFrame) -> OutputLayer:
    """An output with the CRS of `units`, and if it extends them, with their shapes and points."""
    origin = provenance(units)
    if layer.crs_of != "INPUT" or not origin.is_drawn:
        return layer
    stands_alone = bool(origin.file or origin.cell_size_m)
    if layer.extends == "INPUT":
        layer = _with_cells(layer, units)
        if stands_alone:
            copied = _copied(layer, units)
            layer = replace(layer, copied=copied, extends=None, replaced={}, given_once=[])
    if layer.shapes and (stands_alone or origin.coordinates):
        code = units.crs.to_authority(min_confidence=100)
        layer = replace(layer, crs=":".join(code) if code else units.crs.to_wkt())
    return layer


def _with_cells(layer: OutputLayer, units: gpd.GeoDataFrame) -> OutputLayer:
    """The output with the units' shapes, and with the point of each that is not split."""
    rows = units.iloc[layer.rows]
    is_whole = np.bincount(layer.rows)[layer.rows] == 1
    aliases = tr("Its point: x"), tr("Its point: y")
    points = [
        Column(field, "float", alias, np.where(is_whole, rows[field], np.array(None)).tolist())
        for field, alias in zip(POINT_FIELDS, aliases, strict=True)
        if field in rows
    ]
    return replace(
        layer,
        columns=layer.columns + points,
        geometry="MultiPolygon",
        shapes=layer.shapes or shapely.to_wkb(rows.geometry.to_numpy(), hex=True).tolist(),
        replaced={name: new for name, new in layer.replaced.items() if name not in POINT_FIELDS},
        given_once=[name for name in layer.given_once if name not in POINT_FIELDS],
    )


def _copied(layer: OutputLayer, units: pd.DataFrame) -> list[Column]:
    """The units' own columns, for the rows of an output."""
    copies: list[Column] = []
    for name in (name for name in own_columns(units) if name not in POINT_FIELDS):
        column = _column(units, name)
        column.name = free_name(name, ["fid", *(each.name for each in copies)])
        column.values = [column.values[row] for row in layer.rows]
        if shares := layer.replaced.get(name):
            cells = zip(shares, column.values, strict=True)
            column.values = [whole if share is None else share for share, whole in cells]
            column.kind = "float" if column.kind == "int" else column.kind
        if name in layer.given_once:
            column.values = [
                None if layer.repeats_row(k) else v for k, v in enumerate(column.values)
            ]
        copies.append(column)
    return copies


def _column(table: pd.DataFrame, name: str) -> Column:
    cells = table[name]
    match pd.api.types.infer_dtype(cells, skipna=True):
        case "integer":
            return Column(name, "int", name, cells.tolist())
        case "floating":
            return Column(name, "float", name, cells.tolist())
    return Column(name, "text", name, [text or None for text in fields.texts(table, name)])
