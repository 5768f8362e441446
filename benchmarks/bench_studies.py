"""Gutiérrez and Vidal's two studies on Cali, whole: reading, solving, layers and report."""

from __future__ import annotations

import time
from typing import Any

from territories import layer

from care_districts.core.common.i18n import aligned
from care_districts.core.common.reporter import Reporter
from care_districts.core.jobs.dispatch import run_job
from care_districts.core.solvers.districting.warm import warm

GUTIERREZ = 7


def measure(algorithm: str, **own: Any) -> list[str]:
    def show(message: dict[str, Any]) -> None:
        if message["kind"] == "table":
            print(f"\n{algorithm}\n{message['text']}")

    given = {
        "INPUT": layer("cali", "comunas"),
        "CARE_FIELD": "care_min",
        "VISITS_FIELD": "visits",
        "DAYS": 250,
        "PRESET": GUTIERREZ,
        "OUTPUT_UNITS": True,
        "REPORT": True,
    }
    wall, cpu = time.perf_counter(), time.process_time()
    run_job(algorithm, given | own, Reporter(show))
    return [algorithm, f"{time.perf_counter() - wall:.1f}", f"{time.process_time() - cpu:.1f}"]


if __name__ == "__main__":
    warm()
    rows = [measure("counts", MIN_DISTRICTS=1, MAX_DISTRICTS=12), measure("tradeoff", DISTRICTS=8)]
    print("\n" + aligned(["study", "s", "CPU s"], rows))
