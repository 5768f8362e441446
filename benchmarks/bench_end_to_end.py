"""`design` through qgis_process at default effort, from start to finish: time and memory."""

from __future__ import annotations

import json
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
from territories import ROOT, layer, source

from care_districts.core.common.i18n import aligned


class Run(NamedTuple):
    results: dict[str, Any]
    seconds: float
    engine_mb: float
    all_mb: float
    pieces: int = 0


def peaks_mb(process: int) -> dict[int, tuple[bool, float]]:
    """For a process and those below it: whether it is the engine, and its peak memory (Linux)."""
    found = {}
    with suppress(OSError, IndexError):
        folder = Path(f"/proc/{process}")
        peak = (folder / "status").read_text().split("VmHWM:")[1].split()[0]
        found[process] = b"start.py" in (folder / "cmdline").read_bytes(), int(peak) / 1024
        for children in folder.glob("task/*/children"):
            for child in children.read_text().split():
                found |= peaks_mb(int(child))
    return found


def measured(algorithm: str, **values: Any) -> Run:
    words = [f"{name}={value}" for name, value in values.items()]
    command = [ROOT / "scripts/qgis_process", "--json", "run", f"caredistricts:{algorithm}", "--"]
    started = time.perf_counter()
    peaks: dict[int, tuple[bool, float]] = {}
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(
            [*map(str, command), *words], stdout=log, stderr=subprocess.DEVNULL
        ) as run,
    ):
        while run.poll() is None:
            peaks |= peaks_mb(run.pid)
            time.sleep(0.05)
        seconds = time.perf_counter() - started
        log.seek(0)
        results = json.load(log)["results"]
    engine = max(mb for is_engine, mb in peaks.values() if is_engine)
    return Run(results, seconds, engine, sum(mb for _, mb in peaks.values()))


def design(output: Path, **values: Any) -> Run:
    run = measured("design", OUTPUT=output, **values)
    return run._replace(pieces=int(gpd.read_file(output, layer=output.stem)["pieces"].max()))


def tenth_of_france(path: Path) -> Path:
    """The 3,474 communes nearest to the middle of the country."""
    communes = gpd.GeoDataFrame(layer("france", "communes"))
    middle = communes.centroid.to_frame().dissolve().centroid.iloc[0]
    communes.iloc[np.argsort(communes.distance(middle))[: round(len(communes) / 10)]].to_file(path)
    return path


def main() -> None:
    liege = {"INPUT": source("liege", "communes"), "CARE_FIELD": "care_min"}
    france = {"CARE_FIELD": "population", "EMPTY_AS_ZERO": True}
    with tempfile.TemporaryDirectory() as folder:
        tenth = tenth_of_france(Path(folder) / "tenth.gpkg")
        cases: dict[str, dict[str, Any]] = {
            "Liège, GOAL 0, 4, 2 %": {**liege, "DISTRICTS": 4, "TOLERANCE": 2},
            **{
                f"Liège, GOAL 1, {k}": {**liege, "GOAL": 1, "DISTRICTS": k} for k in range(4, 13, 2)
            },
            "A tenth of France, 10": {"INPUT": tenth, "DISTRICTS": 10, **france},
            "France, 100": {"INPUT": source("france", "communes"), "DISTRICTS": 100, **france},
        }
        output = ROOT / "out" / "bench_districts.gpkg"
        runs = {name: design(output, **values) for name, values in cases.items()}
    rows = [
        [
            name,
            run.results["STATUS"],
            f"{run.results['OBJECTIVE']:.2f}",
            str(run.pieces),
            f"{run.seconds:.1f}",
            f"{run.engine_mb:.0f}",
            f"{run.all_mb:.0f}",
        ]
        for name, run in runs.items()
    ]
    header = ["case, districts", "status", "objective", "pieces", "s", "engine MB", "with QGIS MB"]
    print(aligned(header, rows))
    *_, small, large = runs.values()
    print(
        f"Ten times the units: {large.seconds / small.seconds:.1f} times the time, "
        f"{large.all_mb / small.all_mb:.1f} times the memory. France is in {output}."
    )


if __name__ == "__main__":
    main()
