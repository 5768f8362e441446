"""A layer's default style as QGIS stores it, so that QGIS opens it coloured and as a plan."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely
from markupsafe import Markup

from ...common.about import OWN_STYLE, RECORD_PROPERTY
from ...common.names import STYLES_TABLE
from ...common.writing import is_database
from ...interface.results import Style
from ...outputs.gdal import geometry_column, write_frame
from .layers import ResultFrame

# QGIS's type of symbol and class of symbol layer, by the dimension of the geometry.
_SYMBOLS = {0: ("marker", "SimpleMarker"), 1: ("line", "SimpleLine"), 2: ("fill", "SimpleFill")}


def store_style(layer: ResultFrame, path: Path, name: str, record: dict[str, Any]) -> None:
    """Store a layer's style in the new database that holds it, or in a .qml file beside it."""
    text = _qml(layer, record)
    if not is_database(path):
        path.with_suffix(".qml").write_text(text, encoding="utf-8")
        return
    title = layer.output.styles[0].name if layer.output.styles else layer.output.title
    row = {
        "f_table_catalog": "",
        "f_table_schema": "",
        "f_table_name": name,
        "f_geometry_column": geometry_column(path, name),
        "styleName": title,
        "styleQML": text,
        "styleSLD": "",
        "useAsDefault": True,
        "description": OWN_STYLE,
        "owner": "",
        "ui": "",
        "update_time": pd.Timestamp.now("UTC"),
    }
    write_frame(pd.DataFrame([row]), path, STYLES_TABLE, append=True)


def _qml(layer: ResultFrame, record: dict[str, Any]) -> str:
    aliases = (
        _element("alias", field=layer.names[column.name], name=column.alias)
        for column in layer.output.columns
    )
    parts = [
        _element("aliases", *aliases),
        _element("customproperties", _options({RECORD_PROPERTY: json.dumps(record)})),
    ]
    if layer.output.styles and isinstance(layer.frame, gpd.GeoDataFrame) and len(layer.frame):
        dimension = max(shapely.get_dimensions(layer.frame.geometry).max(), 0)
        parts.append(_renderer(layer.output.styles[0], layer.names, dimension))
    return str(_element("qgis", *parts, version="3.22.0"))


def _renderer(style: Style, names: dict[str, str], dimension: int) -> Markup:
    shades = list(enumerate(style.shades))
    symbols = _element(
        "symbols", *(_symbol(k, shade.colour, style, dimension) for k, shade in shades)
    )
    if style.column is None:
        return _element("renderer-v2", symbols, type="singleSymbol")
    field = names.get(style.column, style.column)
    if style.is_graduated:
        ranges = (
            _element("range", symbol=k, label=s.label, lower=s.value[0], upper=s.value[1])
            for k, s in shades
        )
        classes, kind = _element("ranges", *ranges), "graduatedSymbol"
    else:
        values = (_element("category", symbol=k, label=s.label, value=s.value) for k, s in shades)
        classes, kind = _element("categories", *values), "categorizedSymbol"
    return _element("renderer-v2", classes, symbols, type=kind, attr=field)


def _symbol(number: int, colour: str, style: Style, dimension: int) -> Markup:
    kind, layer_class = _SYMBOLS[dimension]
    fill = ",".join(map(str, [*bytes.fromhex(colour[1:]), round(255 * style.opacity)]))
    properties = {"color": fill, "outline_color": style.outline, "outline_width": style.width}
    if kind == "line":
        properties = {"line_color": fill, "line_width": style.width}
    layer = _element("layer", _options(properties | {"size": style.size}), **{"class": layer_class})
    return _element("symbol", layer, name=number, type=kind)


def _options(values: dict[str, Any]) -> Markup:
    options = (_element("Option", type="QString", name=k, value=v) for k, v in values.items())
    return _element("Option", *options, type="Map")


def _element(name: str, /, *children: Markup, **attributes: object) -> Markup:
    listed = Markup().join(Markup(' {}="{}"').format(*pair) for pair in attributes.items())
    return Markup("<{0}{1}>{2}</{0}>").format(name, listed, Markup().join(children))
