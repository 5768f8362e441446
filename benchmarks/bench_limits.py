"""Whether solving keeps to TIME_LIMIT in every algorithm, and France's design to 2 GB.

Name some cases, or the starts of their names, to run only those: `design`, `"assign by"`, `memory`.
"""

from __future__ import annotations

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import cache, partial
from importlib import import_module
from typing import Any, NamedTuple
from unittest.mock import patch

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from bench_assign import inputs
from bench_caseloads import square
from territories import data_folder, layer

from care_districts.core.common.errors import CareDistrictsError
from care_districts.core.common.goals import Goal
from care_districts.core.common.i18n import aligned
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.jobs.dispatch import run_job
from care_districts.core.solvers import warm
from care_districts.core.solvers.shared.options import Solver

Values = dict[str, Any]

_MOST_OVERRUN_SHARE, _MOST_OVERRUN_SECONDS, _MOST_MB = 0.2, 1.0, 2048
# Solving lasts from the end of a job's reading to the first of these, which present its result.
_PRESENTERS = {
    "design": ["plan_result"],
    "alternatives": ["choice_result"],
    "counts": ["counts_study"],
    "tradeoff": ["tolerances_study", "allowances_study", "change_study"],
    "stress": ["stress_study"],
    "years": ["years_study"],
    "assign": ["_present"],
}
_YEARS = ["pop_2021", "pop_2022", "pop_2023"]


class Case(NamedTuple):
    """A run of the algorithm that its name starts with. The data are made only if it is run."""

    name: str
    limit: float
    data: Callable[[], Values]
    values: Values


class SolvedError(Exception):
    """Ends a job where it would present its result."""


def liege() -> Values:
    return {"INPUT": layer("liege", "communes"), "CARE_FIELD": "care_min"}


def liege_with_sectors() -> Values:
    tracts = {"TRACTS": layer("liege", "sector_points"), "TRACT_WEIGHT_FIELD": "pop_2024"}
    return liege() | tracts


def cali() -> Values:
    return {"INPUT": layer("cali", "comunas"), "CARE_FIELD": "care_min"}


@cache
def france(count: int | None = None) -> Values:
    """That many communes around the middle of the country, or all. `care` is a day's minutes."""
    communes = gpd.GeoDataFrame(layer("france", "communes"))
    if count:
        middle = shapely.Point(communes.centroid.get_coordinates().mean())
        communes = communes.iloc[np.argsort(communes.distance(middle))[:count]]
    care = communes["population"].fillna(0) / 20
    growth = np.random.default_rng(0).uniform(0.9, 1.2, len(care))
    return {"INPUT": communes.assign(care=care, later=care * growth), "CARE_FIELD": "care"}


def crowded() -> Values:
    """20,000 patients for 3 nurses."""
    given, xy = square(4000, 0), np.random.default_rng(0).uniform(0, 12_000, (20_000, 2))
    columns = {"patient": range(len(xy)), "category": 2, "visits": 8}
    patients = gpd.GeoDataFrame(columns, geometry=shapely.points(xy), crs=given["INPUT"].crs)
    return given | {"NURSES": given["NURSES"].iloc[::4], "PATIENTS": patients}


def with_dates() -> Values:
    """The paper's caseload, with 600 patients who arrive over a year."""
    given = inputs(new=600)
    days = np.random.default_rng(0).integers(365, size=len(given["PATIENTS"]))
    dates = (pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D")).strftime("%Y-%m-%d")
    return given | {"PATIENTS": given["PATIENTS"].assign(arrival=dates), "REPLAY": True}


def design_cases() -> Iterator[Case]:
    central, today = partial(france, 3500), {"CURRENT_FIELD": "arrond"}
    for goal in Goal:
        values = {"GOAL": goal.value, "DISTRICTS": 6} | today
        yield Case(f"design goal {goal.value}, Liège in 6", 1, liege, values)
        values = values | {"DISTRICTS": 2, "CURRENT_FIELD": "region"}
        yield Case(f"design goal {goal.value}, 3,500 in 2", 2, central, values)
    for travel in TravelModel:
        values = {"TRAVEL": travel.value, "DISTRICTS": 2}
        yield Case(f"design travel {travel.value}, 3,500 in 2", 2, central, values)
    for solver in Solver:
        values = {"SOLVER": solver.value, "GOAL": 1, "DISTRICTS": 4}
        yield Case(f"design solver {solver.value}, Cali in 4", 1, cali, values)
        yield Case(f"design solver {solver.value}, 2,000 in 4", 2, partial(france, 2000), values)
    phases = {"SOLVER": 3, "GOAL": 1, "DISTRICTS": 2, "TRAVEL": 3}
    yield Case("design solver 3, pairwise, 2,000 in 2", 2, partial(france, 2000), phases)
    yield Case("design solver 2, Liège in 8", 2, liege, {"SOLVER": 2, "DISTRICTS": 8})
    yield Case("design France in 100", 5, france, {"DISTRICTS": 100})
    yield Case("design fewest, Liège", 1, liege, {"DISTRICTS": 0, "MAX_WORKLOAD": 11_500})
    ceiling = {"DISTRICTS": 0, "MAX_WORKLOAD": 20_000, "MAX_DISTANCE": 110}
    yield Case("design fewest, 3,500", 2, central, ceiling)
    tight = {"DISTRICTS": 20, "TOLERANCE": 0.01}
    yield Case("design tracts, Liège in 20", 2, liege_with_sectors, tight)
    rules = {"DISTRICTS": 14, "TOLERANCE": 0.1, "ZONE_FIELD": "region", "MAX_DISTANCE": 250}
    yield Case("design obstacle, 3,500", 2, central, rules)


def study_cases() -> Iterator[Case]:
    central = partial(france, 3500)
    for name, data, limit, field, years in (
        ("Liège", liege, 1, "arrond", _YEARS),
        ("3,500", central, 2, "departement", ["care", "later"]),
        ("France", france, 5, "departement", ["care", "later"]),
    ):
        eight = {"DISTRICTS": 8}
        yield Case(f"counts {name}", limit, data, {"MIN_DISTRICTS": 2, "MAX_DISTRICTS": 24})
        yield Case(f"tradeoff {name}", limit, data, eight | {"GOAL": 0})
        yield Case(f"tradeoff of travel, {name}", limit, data, eight | {"GOAL": 5})
        change = {"BY_CHANGE": True, "CURRENT_FIELD": field}
        yield Case(f"tradeoff of change, {name}", limit, data, change)
        yield Case(f"stress {name}", limit, data, {"DISTRICT_FIELD": field, "SOLVED_DRAWS": 50})
        yield Case(f"years {name}", limit, data, eight | {"CARE_FIELDS": years})
        yield Case(f"alternatives {name}", limit, data, eight | {"PLANS": 5})
    exact = {"DISTRICTS": 4, "CARE_FIELDS": ["pop_2018", "pop_2023"], "SOLVER": 2, "GOAL": 1}
    yield Case("years exact, Cali", 2, cali, exact)


def assign_cases() -> Iterator[Case]:
    for model, name in enumerate(("assign by steps", "assign by minutes")):
        afresh = {"TRAVEL_LOAD": model, "KEEP_CURRENT": False}
        exact = afresh | {"SOLVER": 2, "WEIGHT_CASES": 0}
        yield Case(f"{name}, 1,413", 1, inputs, afresh)
        yield Case(f"{name}, 14,130", 2, partial(inputs, 14_130), afresh)
        yield Case(f"{name}, 20,000 for 3", 2, crowded, afresh)
        yield Case(f"{name}, exact, 1,413", 5, inputs, exact)
        yield Case(f"{name}, exact, 14,130", 3, partial(inputs, 14_130), exact)
    yield Case("assign by steps, replayed", 2, with_dates, {})


def solving(case: Case) -> tuple[float, str]:
    """The seconds that a case spends in solving, and how it ends."""
    algorithm, marks = case.name.split()[0], []
    job = import_module(f"care_districts.core.jobs.{algorithm}")
    reader = "read_agency" if algorithm == "assign" else "read_inputs"
    read, values = getattr(job, reader), case.data() | case.values | {"TIME_LIMIT": case.limit}
    if algorithm == "years":
        del values["CARE_FIELD"]

    def read_and_mark(*arguments: Any) -> Any:
        found = read(*arguments)
        marks.append(time.perf_counter())
        return found

    with ExitStack() as patches:
        patches.enter_context(patch.object(job, reader, read_and_mark))
        for name in _PRESENTERS[algorithm]:
            patches.enter_context(patch.object(job, name, side_effect=SolvedError))
        try:
            run_job(algorithm, values)
        except SolvedError:
            ending = "solved"
        except CareDistrictsError as error:
            if not marks:
                raise
            ending = f"{str(error)[:50]}…"
    return time.perf_counter() - marks[0], ending


def clock(cases: list[Case]) -> None:
    """Each case's seconds of solving, and whether it is over by more than 20 % and 1 s."""
    warm.main()
    rows, late = [], 0
    for case in cases:
        seconds, ending = solving(case)
        over = seconds - case.limit
        late += (is_late := over > max(_MOST_OVERRUN_SHARE * case.limit, _MOST_OVERRUN_SECONDS))
        figures = [f"{case.limit:g}", f"{seconds:.2f}", f"{over:+.2f}"]
        rows.append([case.name, *figures, "NO" if is_late else "yes", ending])
    print(aligned(["case", "limit s", "solving s", "over s", "kept", "ending"], rows))
    print(f"{len(rows) - late} of {len(rows)} runs kept to their limit.")


def peak(travel: int, districts: int) -> tuple[str, float]:
    """The status of a design of France, and this process's peak memory in MB."""
    values = france() | {"TRAVEL": travel, "DISTRICTS": districts, "TIME_LIMIT": 2, "REPORT": True}
    status = run_job("design", values | {"OUTPUT_UNITS": True}).values["STATUS"]
    return status, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def memory(cases: dict[str, tuple[int, int]]) -> None:
    """The peak memory of each design, in a process of its own."""
    rows = []
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        for name, case in cases.items():
            status, mb = pool.submit(peak, *case).result()
            rows.append([name, status, f"{mb:,.0f}", "yes" if mb <= _MOST_MB else "NO"])
    print(aligned(["case", "status", "peak MB", "in 2 GB"], rows))


def main() -> None:
    data_folder()
    wanted = tuple(sys.argv[1:]) or ("",)
    sizes = [(each, 100) for each in TravelModel] + [
        (TravelModel.TOUR, 5),
        (TravelModel.PAIRWISE, 5),
    ]
    designs = {f"memory travel {t.value}, France in {k}": (t.value, k) for t, k in sizes}
    # Memory comes first: on Linux a new process starts with its parent's peak.
    if chosen := {name: each for name, each in designs.items() if name.startswith(wanted)}:
        memory(chosen)
    cases = [*design_cases(), *study_cases(), *assign_cases()]
    if cases := [each for each in cases if each.name.startswith(wanted)]:
        clock(cases)


if __name__ == "__main__":
    main()
