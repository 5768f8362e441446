"""The made-up nurses and patients of a town, under headings such as an agency has."""

from __future__ import annotations

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from ..common.reporter import Reporter
from ..interface.parameters import Values
from ..interface.results import Result
from .sample_map import write_layers

_CRS = "EPSG:26917"
_CENTRE_M = (280_000, 3_759_500)  # of Athens, Georgia
# Each quarter's patients, and its place and spread in km from the centre.
_QUARTERS = ((70, 0, 0, 1.4), (40, -5, 2, 1.1), (40, 4, -3, 1.2), (30, 3, 4, 1.5))
# Each nurse's hours a week and skills, and her home in km from the centre.
_NURSES = (
    (37.5, "wound care", -4, 3),
    (37.5, "", -2, -2),
    (37.5, "wound care", 1, 1),
    (37.5, "", 5, -4),
    (37.5, "", 4, 5),
    (30, "wound care", 3, -2),
    (30, "", -6, 0),
    (24, "", 0, 3),
    (20, "", 1, -2),
)
_VISITS_A_WEEK = (1, 1, 2, 2, 3, 5)
_WITH_WOUNDS = 0.1  # of the patients


def run(values: Values, reporter: Reporter) -> Result:
    """Write the nurses and the patients to the GeoPackage at PATH."""
    write_layers(Path(values["PATH"]), nurses=_nurses(), patients=_patients())
    return Result()


def _nurses() -> pd.DataFrame:
    hours, skills, *km = zip(*_NURSES, strict=True)
    homes = _points(np.transpose(km)).to_crs("EPSG:4326")
    return pd.DataFrame(
        {
            "Staff ID": [f"N{number}" for number in range(1, len(hours) + 1)],
            "Hours per week": hours,
            "Skills": skills,
            "Latitude": homes.y.round(4),
            "Longitude": homes.x.round(4),
        }
    )


def _patients() -> gpd.GeoDataFrame:
    draws = np.random.default_rng(0)
    km = np.vstack([draws.normal((x, y), spread, (count, 2)) for count, x, y, spread in _QUARTERS])
    columns = {
        "Client": [f"C{number:03}" for number in range(1, len(km) + 1)],
        "Visits per week": draws.choice(_VISITS_A_WEEK, len(km)),
        "Needs": np.where(draws.random(len(km)) < _WITH_WOUNDS, "wound care", ""),
    }
    return gpd.GeoDataFrame(columns, geometry=_points(draws.permutation(km)))


def _points(km: np.ndarray) -> gpd.GeoSeries:
    return gpd.GeoSeries.from_xy(*(1000 * km + _CENTRE_M).T, crs=_CRS)
