"""The sample map: Georgia's counties (US Census, 1990), as libpysal ships them.

The demand is made up: each day, one in a hundred people aged 65 or more has a 30-minute visit.
"""

from __future__ import annotations

from importlib.resources import files
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio

from .staging import Staging


def counties() -> gpd.GeoDataFrame:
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
    geopackage.parent.mkdir(parents=True, exist_ok=True)
    with Staging() as staging:
        draft = staging.path_for(geopackage)
        for name, frame in layers.items():
            # The GDAL of QGIS 3.22 warns of later versions of the format.
            pyogrio.write_dataframe(frame, draft, layer=name, dataset_options={"VERSION": "1.2"})
