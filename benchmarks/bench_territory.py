"""All that the engine does other than solving: CPU seconds of each step, and peak memory."""

from __future__ import annotations

import json
import resource
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from care_districts.core.common.i18n import aligned
from care_districts.core.common.reporter import Reporter
from care_districts.core.inputs.problem.builder import CaseBuilder
from care_districts.core.inputs.problem.case import read_plan
from care_districts.core.inputs.tables.frames import open_frame
from care_districts.core.inputs.territory.corners import vertex_contiguity
from care_districts.core.inputs.territory.read import read_territory
from care_districts.core.interface import JOBS
from care_districts.core.jobs.evaluate import EvaluateSettings
from care_districts.core.jobs.values import checked
from care_districts.core.outputs.result import plan_result
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.solution import Solution

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
CASES = (("liege", "care_min", "arrond"), ("france", "population", "departement"))
T = TypeVar("T")


def measure(name: str, care: str, plan: str) -> list[str]:
    seconds = []

    def timed(step: Callable[[], T]) -> T:
        start = time.process_time()
        outcome = step()
        seconds.append(time.process_time() - start)
        return outcome

    layer = timed(lambda: open_frame(f"{DATA}/{name}.gpkg|layername=communes"))
    given = {"INPUT": layer, "CARE_FIELD": care, "DISTRICT_FIELD": plan, "EMPTY_AS_ZERO": True}
    settings = EvaluateSettings.of(checked(JOBS["evaluate"], {**given, "OUTPUT_UNITS": True}))
    territory = timed(lambda: read_territory(settings.problem.territory, Reporter()))
    case = CaseBuilder(territory, None, settings.problem, Reporter()).case()
    solution = Solution(score(case.problem, read_plan(case, plan)))
    result = timed(
        lambda: plan_result(case, solution, settings.outputs, [], Reporter(), designed=False)
    )
    timed(lambda: json.dumps(result, default=vars))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    sizes = (f"{len(territory):,}", f"{len(territory.links):,}")
    return [name, *sizes, *(f"{each:.2f}" for each in seconds), f"{peak_mb:.0f}"]


def main() -> None:
    if not DATA.exists():
        print(f"The real territories are not in {DATA}, so there is nothing to measure.")
        return
    vertex_contiguity()
    print(f"Starting, with all imports: {time.process_time():.2f} s")
    header = ["map", "units", "links", "read", "neighbours", "score, dissolve", "pack", "peak MB"]
    print(aligned(header, [measure(*case) for case in CASES]))


if __name__ == "__main__":
    main()
