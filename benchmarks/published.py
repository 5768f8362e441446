"""Instances with published best plans, as `design` would solve them."""

from __future__ import annotations

from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj import Geod
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path
from territories import data_folder, problem_of

from care_districts.core.solvers.districting.problem import Problem
from care_districts.core.solvers.shared.arrays import Floats


class Instance(NamedTuple):
    """A map of Validi, Buchanan and Lykhovyd. `best` is in millions of people times km²."""

    name: str
    districts: int
    best: float


COUNTIES = (
    Instance("al_county", 7, 16_601.19),
    Instance("ar_county", 4, 16_531.03),
    Instance("ia_county", 4, 17_745.67),
    Instance("ks_county", 4, 23_723.19),
    Instance("la_county", 6, 17_297.58),
    Instance("ok_county", 5, 21_762.46),
    Instance("wv_county", 3, 12_006.20),
)
TRACTS = (
    Instance("nh_tract", 2, 2_690.01),
    Instance("ut_tract", 4, 22_028.00),
    Instance("ar_tract", 4, 15_574.72),
)
LONGEST_TRIPS = {"planar500_g0": 42.555, "planar500_g4": 41.800}  # Pereira and Vilà's best known


def census_problem(instance: Instance, **given: Any) -> Problem:
    """Compact districts within 0.5 %, with geodesic km for the table's minutes."""
    units, links = _read(instance.name)
    lon, lat = (np.meshgrid(units[axis], units[axis]) for axis in ("lon", "lat"))
    km = Geod(ellps="GRS80").inv(lon[0], lat[0], lon[1], lat[1])[2] / 1000
    points = gpd.points_from_xy(units["lon"], units["lat"], crs="EPSG:4269")
    model = {"CARE_FIELD": "pop", "DISTRICTS": instance.districts, "TOLERANCE": 0.5}
    return _problem(units.set_geometry(points), links, km, **(model | given))


def over_best(instance: Instance, problem: Problem, objective: float) -> float:
    """An objective or a bound of `census_problem`, divided by the published best."""
    return float(objective * problem.units.care_min.sum() / 1e6 / instance.best)


def planar_problem(name: str, **given: Any) -> Problem:
    """The shortest longest trip along the links, in 10 districts with three fields within 5 %."""
    units, links = _read(name)
    ends = [pd.Index(units["id"]).get_indexer(links[end]) for end in ("from_id", "to_id")]
    graph = coo_array((links["distance"], ends), shape=(len(units), len(units)))
    points = gpd.points_from_xy(units["x"] * 100, units["y"] * 100, crs="EPSG:3857")
    model = {
        "CARE_FIELD": "workload",
        "FURTHER_FIELDS": ["demand", "n_customers"],
        "FURTHER_TOLERANCES": "5",
        "DISTRICTS": 10,
        "GOAL": 4,
    }
    minutes = shortest_path(graph.tocsr(), directed=False)
    return _problem(units.set_geometry(points), links, minutes, **(model | given))


def _read(name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    folder, ids = data_folder() / "published", dict.fromkeys(("id", "from_id", "to_id"), str)
    units, links = (pd.read_csv(folder / f"{name}_{t}.csv", dtype=ids) for t in ("units", "links"))
    return units, links


def _problem(units: pd.DataFrame, links: pd.DataFrame, minutes: Floats, **given: Any) -> Problem:
    ids = units["id"].to_numpy()
    table = {"from_id": ids.repeat(len(ids)), "to_id": np.tile(ids, len(ids))}
    return problem_of(
        units,
        ID_FIELD="id",
        LINKS=links[["from_id", "to_id"]],
        TRAVEL_TIMES=pd.DataFrame(table | {"minutes": minutes.ravel()}),
        **({"TRAVEL": 0, "OVERSIZE": False} | given),
    )
