"""The papers' cases: Dogan's method beside the default search on Liège, and proofs on Cali."""

from __future__ import annotations

import time
from typing import Any

from territories import layer, problem_of

from care_districts.core.common.i18n import aligned
from care_districts.core.solvers.districting.dogan import rough_bound, solve_by_phases
from care_districts.core.solvers.districting.problem import Problem
from care_districts.core.solvers.districting.solution import Solution, Watch
from care_districts.core.solvers.districting.solve import solve
from care_districts.core.solvers.districting.warm import warm
from care_districts.core.solvers.shared.options import Options, Solver

COUNTS = (4, 6, 8, 10, 12)


def liege(districts: int, travel: int, *, oversize: bool = True) -> Problem:
    """Dogan's problem on Liège, with the arrondissements as his four cities."""
    model: dict[str, Any] = {"GOAL": 1, "TRAVEL": travel, "OVERSIZE": oversize}
    given: dict[str, Any] = {"CARE_FIELD": "care_min", "CITY_FIELD": "arrond", "SOLVER": 3}
    return problem_of(layer("liege", "communes"), DISTRICTS=districts, **model, **given)


def timed(problem: Problem, options: Options) -> tuple[Solution, str]:
    """A solution, and the seconds that it took."""
    started = time.perf_counter()
    solution = solve(problem, options)
    return solution, f"{time.perf_counter() - started:.2f}"


def phases(travel: int, *, oversize: bool) -> None:
    """Print the range after each of Dogan's phases, and that of the default search."""
    rows = []
    for districts in COUNTS:
        problem = liege(districts, travel, oversize=oversize)
        row = [str(districts), f"{rough_bound(problem):,.0f}"]
        for phase in solve_by_phases(problem, Options(), Watch()):
            row += [f"{phase.objective:,.1f}", f"{phase.seconds:.2f}"]
        solution, seconds = timed(problem, Options())
        rows.append([*row, f"{solution.score.objective:,.1f}", seconds])
    among = "the districts that are not oversize" if oversize else "all districts, as printed"
    print(f"\nLiège, Dogan's scenario {travel}: range in minutes among {among}")
    steps = ("initial", "descent", "annealing", "default search")
    header = ["districts", "estimate", *(word for step in steps for word in (step, "s"))]
    print(aligned(header, rows))


def ten_seconds() -> None:
    """Print the range that the search reaches on Liège in ten seconds."""
    rows = []
    for districts in COUNTS:
        runs = (solve(liege(districts, 1), Options(seed=seed, seconds=10)) for seed in range(2))
        rows.append([str(districts), *(f"{run.score.objective:.1f}" for run in runs)])
    print("\nLiège, GOAL 1, 10 s: range in minutes")
    print(aligned(["districts", "seed 0", "seed 1"], rows))


def cali() -> None:
    """Print the least travel on Cali, and whether it is proved."""
    demand: dict[str, Any] = {"CARE_FIELD": "care_min", "VISITS_FIELD": "visits"}
    model: dict[str, Any] = {
        "GOAL": 5,
        "ALLOWANCE": 0,
        "TRAVEL": 3,
        "CONTIGUOUS": False,
        "SPEED": 40,
    }
    rows = []
    for districts in (3, 8):
        units = layer("cali", "comunas")
        problem = problem_of(units, DISTRICTS=districts, DETOUR=1.302, **demand, **model)
        solution, seconds = timed(problem, Options(Solver.EXACT))
        travel = f"{solution.score.travel_min.sum():,.0f}"
        rows.append([str(districts), travel, solution.status, seconds])
    print("\nCali, least pairwise travel")
    print(aligned(["districts", "minutes a year", "status", "s"], rows))


if __name__ == "__main__":
    warm()
    for oversize in (False, True):
        phases(1, oversize=oversize)
        phases(2, oversize=oversize)
    ten_seconds()
    cali()
