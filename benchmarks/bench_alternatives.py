"""Three plans on real maps: how far apart they are, how much worse, and how long they take."""

from __future__ import annotations

import time
from typing import Any

import geopandas as gpd
import libpysal
from territories import layer

from care_districts.core.common.i18n import aligned
from care_districts.core.common.reporter import Reporter
from care_districts.core.jobs.dispatch import run_job
from care_districts.core.solvers.districting.warm import warm

TOWNS = ("Liège", "Huy", "Verviers", "Waremme", "Malmedy")


def cases() -> dict[str, dict[str, Any]]:
    communes, tracts = layer("liege", "communes"), layer("montreal", "island_tracts")
    towns = communes[communes["name_fr"].isin(TOWNS)]
    teams = gpd.GeoDataFrame({"name": towns["name_fr"]}, geometry=towns.representative_point())
    counties = gpd.read_file(libpysal.examples.get_path("G_utm.shp")).set_crs(26916)
    counties["care"] = counties["TotPop90"] * counties["PctEld"] / 100 * 0.05
    liege = {"INPUT": communes, "CARE_FIELD": "care_min", "DISTRICTS": 8, "TRAVEL": 6}
    sectors = {"TRACTS": layer("liege", "sector_points"), "TRACT_WEIGHT_FIELD": "pop_2024"}
    cali = {"CARE_FIELD": "care_min", "VISITS_FIELD": "visits", "DAYS": 250, "DISTRICTS": 5}
    montreal = tracts.assign(care=tracts["pop_2016"] * 0.03)
    return {
        "Cali": {"INPUT": layer("cali", "comunas"), **cali},
        "Liège": liege,
        "Liège, teams": liege | {"TEAMS": teams},
        "Liège, tracts": liege | sectors,
        "Liège, change": liege
        | {"CURRENT_FIELD": "arrond", "DISTRICTS": 4, "GOAL": 8, "TRAVEL": 0},
        "Georgia": {"INPUT": counties, "CARE_FIELD": "care", "DISTRICTS": 8},
        "Montréal": {"INPUT": montreal, "CARE_FIELD": "care", "DISTRICTS": 12},
    }


def measure(given: dict[str, Any]) -> list[str]:
    stages: list[float] = []

    def hear(message: dict[str, Any]) -> None:
        if message["kind"] == "stage":
            stages.append(time.process_time())

    began = time.process_time()
    result = run_job("alternatives", given | {"OUTPUT_PLANS": True}, Reporter(hear))
    first, others = stages[-1] - began, time.process_time() - stages[-1]
    columns = {each.name: each.values for each in result.layers["OUTPUT_PLANS"].columns}
    best, *rest = columns["objective"]
    worse = ", ".join(f"{100 * (each / best - 1):.1f}" for each in rest)
    return [f"{result.values['DIFFERENCE'] or 0:.1f}", worse, f"{first:.0f}", f"{others:.0f}"]


if __name__ == "__main__":
    warm()
    header = ["map", "least difference %", "worse %", "first, CPU s", "others, CPU s"]
    print(aligned(header, [[name, *measure(given)] for name, given in cases().items()]))
