"""The sample map: Georgia's counties (US Census, 1990), as libpysal ships them.

The rest is made up. Each day, one in a hundred people aged 65 or more has a 30-minute visit.
Care grows fastest where few are old yet. Today, each county is served by the nearest office.
"""

from __future__ import annotations

from functools import partial
from importlib.resources import files
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from ..common.sources import Source
from ..common.writing import AtomicWriter
from ..outputs.gdal import count_rows, write_frame

# Each team's name, and the code of the county in which its office lies.
_OFFICES = {
    "North-west": "13129",
    "North-east": "13011",
    "Atlanta west": "13121",
    "Atlanta east": "13089",
    "West": "13269",
    "East": "13163",
    "South-west": "13071",
    "Coast": "13179",
}
_VISITS_A_WEEK = (1, 2, 3, 5, 7)
_THIS_YEAR, _LATER_YEARS = 2025, (2030, 2035, 2040)
# Care grows by the first share a year, less the second for each per cent of people who are old.
_GROWTH, _SLOWING = 0.03, 0.0018


def counties() -> gpd.GeoDataFrame:
    """The 159 counties, with their minutes of care a day, now and later, and today's team."""
    source = files("libpysal") / "examples" / "georgia" / "G_utm.shp"
    census = gpd.read_file(str(source)).set_crs("EPSG:26916", allow_override=True)
    elderly = (census["TotPop90"] * census["PctEld"] / 100).round()
    codes = census["AreaKey"].astype(str)
    columns = {
        "county": codes,
        "elderly": elderly,
        "care_min": elderly * 0.3,
        "name": "County " + codes.str[2:].str.lstrip("0"),  # libpysal has no names
    }
    units = gpd.GeoDataFrame(columns, geometry=census.geometry)
    bases = offices(units)
    units["team_today"] = [bases["name"][bases.distance(c).idxmin()] for c in units.centroid]
    growth = 1 + _GROWTH - _SLOWING * census["PctEld"]
    for year in _LATER_YEARS:
        units[f"care_{year}"] = (units["care_min"] * growth ** (year - _THIS_YEAR)).round(1)
    return units


def offices(units: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The eight teams' offices among the counties, as points."""
    homes = units.set_index("county").loc[list(_OFFICES.values())]
    return gpd.GeoDataFrame({"name": list(_OFFICES)}, geometry=homes.representative_point().array)


def patients(units: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Points drawn at random in the counties, with about their visits over a week of five days."""
    draws = np.random.default_rng(0)
    counts = (units["care_min"] / 30 * 5 / np.mean(_VISITS_A_WEEK)).round().astype(int)
    homes = units.sample_points(counts, rng=draws).explode(ignore_index=True)
    columns = {
        "patient": [f"P{number}" for number in range(1, len(homes) + 1)],
        "visits_per_week": draws.choice(_VISITS_A_WEEK, len(homes)),
    }
    return gpd.GeoDataFrame(columns, geometry=homes.array)


def write_layers(geopackage: Path, **layers: pd.DataFrame) -> None:
    """Write frames as the layers of a GeoPackage, all or none."""
    with AtomicWriter() as writer:
        for name, frame in layers.items():
            write = partial(write_frame, frame)
            writer.write_layer(Source(geopackage, name), len(frame), write, count_rows)
