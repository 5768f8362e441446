"""What the exact solver proves of the published maps in 120 s. Name some maps to run only those."""

from __future__ import annotations

import sys
import time

from published import COUNTIES, TRACTS, Instance, census_problem, over_best

from care_districts.core.common.i18n import aligned
from care_districts.core.solvers import warm
from care_districts.core.solvers.districting.solve import solve
from care_districts.core.solvers.shared.options import Options, Solver

SECONDS = 120


def measure(instance: Instance) -> list[str]:
    problem, began = census_problem(instance), time.perf_counter()
    solution = solve(problem, Options(Solver.EXACT, seconds=SECONDS, cores=2))
    figures = solution.score.objective, solution.lower_bound or 0.0
    return [
        instance.name,
        solution.status,
        f"{100 * (1 - figures[1] / figures[0]):.3f}",
        *(f"{over_best(instance, problem, figure):.5f}" for figure in figures),
        f"{time.perf_counter() - began:.1f}",
    ]


if __name__ == "__main__":
    warm.main()
    wanted = [each for each in COUNTIES + TRACTS if each.name in sys.argv[1:] or not sys.argv[1:]]
    header = ["map", "status", "gap %", "plan ÷ published", "bound ÷ published", "s"]
    print(aligned(header, [measure(each) for each in wanted]))
