"""A spreadsheet of patients to hexagons and districts, through qgis_process: time and memory."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
from bench_end_to_end import design, measured
from territories import layer

from care_districts.core.common.i18n import aligned

_SCATTER_M = 250  # around the centre of a sector
_DISTRICTS = 20


def write_patients(path: Path, count: int) -> None:
    """Made-up patients, who live where the people of the province of Liège do."""
    sectors, random = gpd.GeoDataFrame(layer("liege", "sector_points")), np.random.default_rng(0)
    people = sectors["pop_2024"].fillna(0)
    centres = sectors.get_coordinates().iloc[
        random.choice(len(people), count, p=people / people.sum())
    ]
    xy = centres.to_numpy() + random.normal(0, _SCATTER_M, (count, 2))
    homes = gpd.GeoSeries.from_xy(*xy.T, crs=sectors.crs).to_crs(4326)
    columns = {
        "Client ID": [f"C{number}" for number in range(count)],
        "Latitude": homes.y.round(6),
        "Longitude": homes.x.round(6),
        "Visits per week": random.choice([1, 2, 3, 5, 7, 14], count),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def main() -> None:
    rows, seconds = [], []
    with tempfile.TemporaryDirectory() as name:
        patients, cells, plan = (Path(name) / each for each in ("p.csv", "c.gpkg", "d.gpkg"))
        for count in (10_000, 100_000):
            write_patients(patients, count)
            before = os.times()
            first = measured("demand", PATIENTS=patients, OUTPUT=cells)
            passed = {key: first.results[key] for key in ("CARE_FIELD", "VISITS_FIELD", "DAYS")}
            second = design(plan, INPUT=cells, DISTRICTS=_DISTRICTS, **passed)
            after = os.times()
            seconds.append(first.seconds + second.seconds)
            processor = after.children_user + after.children_system
            processor -= before.children_user + before.children_system
            rows.append(
                [
                    f"{count:,}",
                    f"{len(gpd.read_file(cells, layer=cells.stem)):,}",
                    f"{second.results['MAX_DEVIATION']:.1f}",
                    f"{first.seconds:.1f}",
                    f"{second.seconds:.1f}",
                    f"{processor:.1f}",
                    f"{max(first.all_mb, second.all_mb):.0f}",
                ]
            )
    print(
        aligned(
            ["patients", "cells", "deviation %", "demand s", "design s", "CPU s", "with QGIS MB"],
            rows,
        )
    )
    print(f"Ten times the patients: {seconds[1] / seconds[0]:.1f} times the time.")


if __name__ == "__main__":
    main()
