"""Layers as the engine holds them: a (Geo)DataFrame whose index is the feature id."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import pandas as pd
import shapely


def frame_from_json(data: dict[str, Any]) -> pd.DataFrame:
    """The layer that `ui.layers.read.layer_to_json` packed."""
    index = pd.Index(data["ids"])
    columns = {name: pd.Series(cells, index, object) for name, cells in data["columns"].items()}
    frame = pd.DataFrame(columns, index)
    if data["shapes"] is not None:
        wkb = [bytes.fromhex(shape) if shape else None for shape in data["shapes"]]
        shapes = shapely.from_wkb(wkb, on_invalid="fix") if wkb else []
        column = "geometry"
        while column in frame:
            column += "_"
        frame[column] = gpd.GeoSeries(shapes, index, crs=data["crs"])
        frame = gpd.GeoDataFrame(frame, geometry=column)
    frame.attrs = {"name": data["name"], "fields": data["fields"]}
    return frame
