"""Patients to nurses, on made-up caseloads over the 39 tracts of Côte-des-Neiges.

Name some of the parts (exact, borders, daily, large, annealing) to run only those.
"""

from __future__ import annotations

import resource
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from care_districts.core.common.i18n import aligned
from care_districts.core.common.reporter import Reporter
from care_districts.core.inputs.caseload.agency import read_agency
from care_districts.core.inputs.caseload.settings import AgencySettings
from care_districts.core.inputs.tables.frames import open_frame
from care_districts.core.interface.assign import ASSIGN
from care_districts.core.jobs.caseload import made_up_frames
from care_districts.core.jobs.dispatch import run_job
from care_districts.core.jobs.values import checked
from care_districts.core.solvers.assignment.problem import Problem, Weights
from care_districts.core.solvers.assignment.score import score
from care_districts.core.solvers.assignment.search.run import search
from care_districts.core.solvers.assignment.solve import prove, solve
from care_districts.core.solvers.assignment.start import nearest_nurses
from care_districts.core.solvers.assignment.warm import warm
from care_districts.core.solvers.shared.options import Options, Solver

MONTREAL = Path(__file__).resolve().parents[2] / "shared" / "data" / "montreal.gpkg"
AFRESH = {"KEEP_CURRENT": False, "WEIGHT_CASES": 0}


@cache
def units() -> Any:
    """The tracts, in six districts of about equal population."""
    tracts = open_frame(f"{MONTREAL}|layername=island_tracts")
    tracts = tracts[tracts["borough"].str.startswith("Côte-des-Neiges", na=False)].copy()
    given = {"INPUT": tracts, "VISITS_FIELD": "pop_2016", "DISTRICTS": 6, "TRAVEL": 0, "SOLVER": 1}
    layer = run_job("design", given | {"OUTPUT_UNITS": True}).layers["OUTPUT_UNITS"]
    district = next(column.values for column in layer.columns if column.name == "district")
    tracts["district"] = ["_ABCDEF"[district[k]] for k in np.argsort(layer.rows)]
    return tracts


def inputs(count: int = 1413, new: int = 0, seed: int = 0) -> dict[str, Any]:
    """The values for `assign`, with `count` made-up patients of whom `new` have no nurse."""
    given = {"INPUT": units(), "ID_FIELD": "ctuid", "DISTRICT_FIELD": "district"}
    sizes = {"PATIENT_COUNT": count, "NEW_COUNT": new, "SEED": seed, "WEIGHT_FIELD": "pop_2016"}
    nurses, patients = made_up_frames(given | sizes)
    return given | {"NURSES": nurses, "PATIENTS": patients}


def problem_of(given: dict[str, Any]) -> Problem:
    """The problem that `assign` would read from these values."""
    return read_agency(AgencySettings.of(checked(ASSIGN, given)), Reporter()).problem


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[Any, list[str]]:
    """What a call gives, with its seconds on the clock and of CPU."""
    wall, cpu = time.perf_counter(), time.process_time()
    result = work(*arguments)
    return result, [f"{time.perf_counter() - wall:.2f}", f"{time.process_time() - cpu:.2f}"]


def exact() -> None:
    """10 s of search against 120 s of CP-SAT, one thread each, with weights 1, 0, 1."""
    problem = problem_of(inputs() | AFRESH)
    start = score(problem, nearest_nurses(problem))
    runs = {
        "search": timed(solve, problem, Options(Solver.SEARCH, seconds=10), Reporter()),
        "CP-SAT": timed(prove, start, 0, time.monotonic() + 120, 0, Reporter()),
    }
    rows = [
        [name, f"{found.score.objective:,.2f}", f"{found.lower_bound or 0:,.2f}", found.status, *t]
        for name, (found, t) in runs.items()
    ]
    print(aligned(["solver", "objective", "bound", "status", "wall s", "CPU s"], rows))


def borders() -> None:
    """The case managers' mean visit overload, with weights 100, 0, 1 and λ = 1."""
    policies = ({"BORDERS": 1}, {"BORDERS": 2, "POOLS": "AB, CDEF"}, {"BORDERS": 0})
    rows = []
    for seed in range(3):
        given = inputs(seed=seed) | AFRESH | {"WEIGHT_VISITS": 100, "CROSSING": 1}
        found = [solve(problem_of(given | each), Options(), Reporter()) for each in policies]
        over = [solution.score.measures(0).visits for solution in found]
        rows.append([str(seed), *(f"{x:.2f}" for x in over), f"{1 - over[2] / over[0]:.1%}"])
    print(aligned(["caseload", "closed", "AB, CDEF", "open", "cut"], rows))


def daily() -> None:
    """Solving for 20 new patients, while the others keep their nurse."""
    _, times = timed(solve, problem_of(inputs(new=20)), Options(), Reporter())
    print(aligned(["wall s", "CPU s"], [times]))


def large() -> None:
    """The whole job for ten times the patients and nurses, all assigned afresh."""
    given = inputs(14_130) | {"KEEP_CURRENT": False, "OUTPUT_TRIPS": True, "REPORT": True}
    result, times = timed(run_job, "assign", given)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    row = [str(len(given["NURSES"])), f"{result.values['OBJECTIVE']:,.0f}", *times, f"{peak:.0f}"]
    print(aligned(["nurses", "objective", "wall s", "CPU s", "peak MB"], [row]))


def annealing() -> None:
    """The tabu search alone and with annealing, for the same work."""
    rows = []
    for weights in (Weights(1, 1, 1), Weights(100, 0, 1), Weights(10_000, 100, 1)):
        problem = replace(problem_of(inputs() | AFRESH), weights=weights)
        start = nearest_nurses(problem)
        plans = [search(problem, start, Reporter(), annealing=on) for on in (False, True)]
        found = [f"{score(problem, plan).objective:,.0f}" for plan in plans]
        rows.append([", ".join(map(str, weights)), *found])
    print(aligned(["weights", "tabu alone", "with annealing"], rows))


if __name__ == "__main__":
    if not MONTREAL.exists():
        print(f"{MONTREAL} is missing, so there is nothing to measure.")
        sys.exit()
    warm()
    for part in (daily, large, borders, annealing, exact):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            print(f"\n{part.__doc__}")
            part()
