"""The sample map: Georgia's counties (US Census, 1990), as libpysal ships them.

The demand is made up: each day, one in a hundred people aged 65 or more has a 30-minute visit.
"""

from __future__ import annotations

from functools import partial
from importlib.resources import files
from pathlib import Path

import geopandas as gpd
import pandas as pd

from ..common.sources import Source
from ..common.writing import AtomicWriter
from ..outputs.gdal import count_rows, write_frame


def counties() -> gpd.GeoDataFrame:
    """The 159 counties, with their elderly people and their minutes of care a day."""
    source = files("libpysal") / "examples" / "georgia" / "G_utm.shp"
    census = gpd.read_file(str(source)).set_crs("EPSG:26916", allow_override=True)
    elderly = (census["TotPop90"] * census["PctEld"] / 100).round()
    columns = {
        "county": census["AreaKey"].astype(str),
        "elderly": elderly,
        "care_min": elderly * 0.3,
    }
    return gpd.GeoDataFrame(columns, geometry=census.geometry)


def write_layers(geopackage: Path, **layers: pd.DataFrame) -> None:
    """Write frames as the layers of a GeoPackage, all or none."""
    with AtomicWriter() as writer:
        for name, frame in layers.items():
            write = partial(write_frame, frame)
            writer.write_layer(Source(geopackage, name), len(frame), write, count_rows)
