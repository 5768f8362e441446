"""The search beside published best plans. Name `compact`, `trips` or `fields` to run only that."""

from __future__ import annotations

import sys
import time
from typing import Any

import geopandas as gpd
from published import COUNTIES, LONGEST_TRIPS, TRACTS, census_problem, over_best, planar_problem
from territories import data_folder, problem_of

from care_districts.core.common.i18n import aligned
from care_districts.core.solvers import warm
from care_districts.core.solvers.districting.infeasibility import RulesError
from care_districts.core.solvers.districting.solve import solve
from care_districts.core.solvers.shared.options import Options

SEEDS = range(3)
TRIP_SECONDS = 60


def compact() -> None:
    """Goal 0 at the default effort, with the bound that a default run gives."""
    rows = []
    for instance in COUNTIES + TRACTS:
        problem, began = census_problem(instance), time.perf_counter()
        found = [solve(problem, Options(seed=seed)) for seed in SEEDS]
        seconds = (time.perf_counter() - began) / len(SEEDS)
        figures = [each.score.objective if each.score.is_feasible else 0.0 for each in found]
        rows.append(
            [
                instance.name,
                *map(str, (len(problem.units), instance.districts)),
                *(f"{over_best(instance, problem, figure):.4f}" for figure in figures),
                f"{over_best(instance, problem, found[0].lower_bound or 0):.4f}",
                found[0].status,
                f"{seconds:.1f}",
            ]
        )
    print("Goal 0: the objective and the bound, over the published best; 0 is no valid plan")
    seeds = (f"seed {seed}" for seed in SEEDS)
    print(aligned(["map", "units", "districts", *seeds, "bound", "status", "s a run"], rows))


def trips() -> None:
    """Goal 4 with three fields, with and without contiguity."""
    rows = []
    for name, best in LONGEST_TRIPS.items():
        row = [name, f"{best:.3f}"]
        for contiguous in (True, False):
            problem = planar_problem(name, CONTIGUOUS=contiguous)
            found = solve(problem, Options(seconds=TRIP_SECONDS)).score
            row.append(f"{found.objective / best:.4f}" if found.is_feasible else "-")
        rows.append(row)
    print(f"\nGoal 4 in {TRIP_SECONDS} s, over the best known")
    print(aligned(["map", "best known", "in one piece", "in any pieces"], rows))


def fields() -> None:
    """Four fields at once, on a map where a plan that balances all of them is known to exist."""
    further: dict[str, Any] = {"FURTHER_FIELDS": ["old", "f2", "f3"], "FURTHER_TOLERANCES": "3"}
    model: dict[str, Any] = {"DISTRICTS": 19, "TOLERANCE": 2.71, "OVERSIZE": False}
    units = gpd.read_file(data_folder() / "planted.gpkg")
    problem, rows = problem_of(units, CARE_FIELD="care", **model, **further), []
    for seed in SEEDS:
        began = time.perf_counter()
        try:
            status: str = solve(problem, Options(seed=seed)).status
        except RulesError:
            status = "no plan"
        rows.append([str(seed), status, f"{time.perf_counter() - began:.1f}"])
    print("\nThe planted plan's rules, at the default effort")
    print(aligned(["seed", "status", "s"], rows))


if __name__ == "__main__":
    warm.main()
    for part in (compact, trips, fields):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
