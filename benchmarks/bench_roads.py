"""Travel tables from road layers, and districts that are designed from them."""

from __future__ import annotations

import time
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from care_districts.core.common.i18n import aligned
from care_districts.core.inputs.tables.frames import open_frame
from care_districts.core.interface.results import Result
from care_districts.core.jobs.dispatch import run_job

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def timed(algorithm: str, **values: Any) -> tuple[Result, list[str]]:
    """A job's result, with its seconds on the clock and of CPU."""
    wall, cpu = time.perf_counter(), time.process_time()
    result = run_job(algorithm, values)
    return result, [f"{time.perf_counter() - wall:.2f}", f"{time.process_time() - cpu:.2f}"]


def real_cases() -> dict[str, dict[str, Any]]:
    """The values for Sherbrooke and Montréal, where their data is at hand."""
    if not DATA.exists():
        print(f"The real territories are not in {DATA}, and are left out.")
        return {}
    return {
        "Sherbrooke": {
            "INPUT": open_frame(f"{DATA}/sherbrooke.gpkg|layername=dissemination_areas"),
            "ROADS": open_frame(f"{DATA}/sherbrooke.gpkg|layername=streets"),
            "SPEED_FIELD": "speed_kmh",
            "DIRECTION_FIELD": "oneway",
            "VALUE_FORWARD": "Même sens unique",
            "VALUE_BACKWARD": "Sens inverse",
        },
        "Montréal": {
            "INPUT": open_frame(f"{DATA}/montreal.gpkg|layername=island_tracts"),
            "ROADS": open_frame(f"{DATA}/montreal.gpkg|layername=roads"),
        },
    }


def lattice(side: int = 30) -> dict[str, Any]:
    """Made-up squares of 1 km, with a street every 200 m."""
    x, y = 600_000 + 1000 * np.indices((side, side)).reshape(2, -1)
    steps = 600_000 + 200.0 * np.arange(5 * side + 1)
    crossings = np.stack(np.meshgrid(steps, steps), axis=2)
    streets = shapely.linestrings(np.vstack([crossings, crossings.swapaxes(0, 1)]))
    speeds = np.random.default_rng(0).choice([30, 50, 70], len(streets))
    return {
        "INPUT": gpd.GeoDataFrame(geometry=shapely.box(x, y, x + 1000, y + 1000), crs=3812),
        "ROADS": gpd.GeoDataFrame({"speed": speeds}, geometry=streets, crs=3812),
        "SPEED_FIELD": "speed",
    }


def compare_plans(units: gpd.GeoDataFrame, times: Result) -> None:
    """Design from straight lines and from road times, and judge both plans by road."""
    table = pd.DataFrame({c.name: c.values for c in times.layers["OUTPUT"].columns})
    shared = {"VISITS_FIELD": "visits", "TRAVEL": 2}
    units = units.assign(visits=units["pop_65p"] / 100)
    rows = []
    for name, given in (("straight lines", None), ("road times", table)):
        plan, seconds = timed(
            "design", INPUT=units, DISTRICTS=6, TRAVEL_TIMES=given, OUTPUT_UNITS=True, **shared
        )
        output = plan.layers["OUTPUT_UNITS"]
        planned = units.iloc[output.rows].assign(plan=output.columns[0].values)
        by_road, _ = timed(
            "evaluate", INPUT=planned, DISTRICT_FIELD="plan", TRAVEL_TIMES=table, **shared
        )
        figures = [f"{by_road.values[key]:.2f}" for key in ("OBJECTIVE", "MAX_DEVIATION")]
        rows.append([name, *figures, *seconds])
    print("\nSherbrooke in 6 districts, with a visit a day for 100 people over 64, judged by road")
    print(aligned(["designed from", "spread (min²)", "deviation %", "wall s", "CPU s"], rows))


def main() -> None:
    """Time the table of each case."""
    cases = {**real_cases(), "lattice": lattice()}
    rows, tables = [], {}
    for name, values in cases.items():
        tables[name], seconds = timed("traveltimes", **values)
        vertices = values["ROADS"].count_coordinates().sum()
        counts = (len(values["INPUT"]), vertices, tables[name].values["UNREACHABLE"])
        rows.append([name, *(f"{count:,}" for count in counts), *seconds])
    print(aligned(["table", "units", "vertices", "unreachable", "wall s", "CPU s"], rows))
    if "Sherbrooke" in cases:
        compare_plans(cases["Sherbrooke"]["INPUT"], tables["Sherbrooke"])


if __name__ == "__main__":
    main()
