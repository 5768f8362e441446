"""Caseloads in minutes against the paper's model, on the made-up cases of `bench_assign.py`.

Name some of the parts (daily, large, cells, routed, legs) to run only those.
"""

from __future__ import annotations

import resource
import sys
import time
from collections.abc import Callable
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from bench_assign import MONTREAL, inputs

from care_districts.core.common.i18n import aligned
from care_districts.core.common.reporter import Reporter
from care_districts.core.inputs.caseload.agency import Agency, read_agency
from care_districts.core.inputs.caseload.settings import AgencySettings
from care_districts.core.interface.assign import ASSIGN
from care_districts.core.jobs.dispatch import run_job
from care_districts.core.jobs.values import checked
from care_districts.core.solvers.assignment import solve as by_steps
from care_districts.core.solvers.assignment import warm as warm_steps
from care_districts.core.solvers.caseloads import solve as by_minutes
from care_districts.core.solvers.caseloads import warm as warm_minutes
from care_districts.core.solvers.caseloads.problem import Problem
from care_districts.core.solvers.caseloads.score import LEGS, driving_min, score, sums_of
from care_districts.core.solvers.routing.router import route
from care_districts.core.solvers.shared.arrays import Floats, Ints
from care_districts.core.solvers.shared.driving import Places
from care_districts.core.solvers.shared.options import Options

MINUTES, AFRESH = {"TRAVEL_LOAD": 1}, {"KEEP_CURRENT": False}
WHOLE_RUN = {"OUTPUT_NURSES": True, "OUTPUT_TRIPS": True, "REPORT": True}
_WEEKS = 4  # routed for each nurse
_SQUARE_M, _SQUARE_CRS = 12_000, "+proj=tmerc +lat_0=50 +lon_0=5 +ellps=WGS84"


def agency_of(given: dict[str, Any]) -> Agency:
    """What `assign` would read from these values."""
    return read_agency(AgencySettings.of(checked(ASSIGN, given)), Reporter())


def in_whole_districts(seed: int) -> dict[str, Any]:
    """The paper-sized case, in which a nurse's own units are all those of her district."""
    given = inputs(seed=seed)
    return given | {"NURSES": given["NURSES"].drop(columns="units")} | AFRESH


def routed_min(week: Problem, plan: Ints, seed: int = 0) -> Floats:
    """Each nurse's driving in a week, with every day routed from her base and back.

    A patient's visits are evenly spaced over her days, from a random first one.
    """
    rng, homes, driving = np.random.default_rng(seed), week.patients.homes, []
    for nurse, days in enumerate(week.nurses.days.astype(int)):
        own, base = np.flatnonzero(plan == nurse), week.nurses.bases.take(np.array([nurse]))
        due = np.outer(np.arange(_WEEKS * days + 1), week.patients.visits[own] / days)
        total = 0.0
        for visited in np.diff(np.floor(due + rng.random(len(own))), axis=0).astype(int):
            stops = homes.take(own.repeat(visited))
            day = Places(np.append(base.units, stops.units), np.vstack([base.points, stops.points]))
            minutes = week.roads.between(day, day)
            minutes[0] = minutes[:, 0] = minutes[0] * week.nurses.has_base[nurse]
            # A long way out, the same for all, keeps the day to one round.
            minutes[0, 1:] = minutes[1:, 0] = minutes[0, 1:] + (away := minutes.max())
            found = route(minutes, np.zeros(visited.sum()), 1e6)
            total += found.driving_min - 2 * away * len(found.rounds)
        driving.append(total / _WEEKS)
    return np.array(driving)


def cpu_seconds(work: Callable[[], Any], repeats: int = 1) -> float:
    """The least processor time of some calls."""
    seconds = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        seconds.append(time.process_time() - began)
    return min(seconds)


def daily() -> None:
    """Placing 20 new patients: CPU seconds of the paper's model and of minutes."""
    rows = []
    for count in (1413, 14_130):
        given = inputs(count, new=20)
        rows += [[f"{count:,}", *row] for row in _placing(given)]
    print(aligned(["patients", "what", "steps", "minutes", "ratio"], rows))


def _placing(given: dict[str, Any]) -> list[list[str]]:
    problem, week = agency_of(given).problem, agency_of(given | MINUTES).week
    calls: dict[str, tuple[Callable[[], Any], ...]] = {
        "solving": (
            lambda: by_steps.solve(problem, Options(), Reporter()),
            lambda: by_minutes.solve(week, Options(), Reporter()),
        ),
        "whole run": (
            lambda: run_job("assign", given | WHOLE_RUN),
            lambda: run_job("assign", given | WHOLE_RUN | MINUTES),
        ),
    }
    seconds = {what: [cpu_seconds(call, 3) for call in pair] for what, pair in calls.items()}
    return [[what, f"{a:.2f}", f"{b:.2f}", f"{b / a:.2f}"] for what, (a, b) in seconds.items()]


def large() -> None:
    """The whole run by minutes, all afresh, and for ten times the patients and nurses."""
    cases = [inputs(count) | AFRESH | MINUTES | WHOLE_RUN for count in (1413, 14_130)]
    one, ten = (cpu_seconds(lambda given=given: run_job("assign", given)) for given in cases)  # type: ignore[misc]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    row = [f"{one:.1f}", f"{ten:.1f}", f"{ten / one:.1f}", f"{peak:.0f}"]
    print(aligned(["CPU s", "ten times", "ratio", "peak MB"], [row]))


def square(cell_m: int, seed: int) -> dict[str, Any]:
    """600 patients, a third of them in one corner, and 9 nurses with one cell each."""
    rng, starts = np.random.default_rng(seed), np.arange(0, _SQUARE_M, cell_m)
    x, y = (each.ravel() for each in np.meshgrid(starts, starts))
    cells = gpd.GeoDataFrame(
        {"cell": range(len(x)), "team": 1},
        geometry=shapely.box(x, y, x + cell_m, y + cell_m),
        crs=_SQUARE_CRS,
    )
    homes = np.array([2000, 6000, 10_000]) // cell_m
    own = (homes[:, None] * len(starts) + homes).ravel()
    xy = rng.random((600, 2)) * np.repeat([_SQUARE_M / 3, _SQUARE_M], [200, 400])[:, None]
    patients = {"patient": range(600), "category": 2, "visits": 8}
    return {
        "INPUT": cells,
        "ID_FIELD": "cell",
        "DISTRICT_FIELD": "team",
        "NURSES": pd.DataFrame({"nurse": range(9), "type": "technician", "units": own}),
        "PATIENTS": gpd.GeoDataFrame(patients, geometry=shapely.points(xy), crs=_SQUARE_CRS),
    }


def cells() -> None:
    """A 12 km square in cells of 4 km and of 250 m."""
    rows = []
    for seed in range(3):
        agencies = [agency_of(square(cell_m, seed) | MINUTES) for cell_m in (4000, 250)]
        weeks = [by_minutes.solve(each.week, Options(), Reporter()).score for each in agencies]
        coarse, fine = (np.bincount(week.plan) for week in weeks)
        steps = by_steps.solve(agency_of(square(250, seed)).problem, Options(), Reporter())
        counts = (coarse, fine, np.bincount(steps.score.plan))
        gap = max(week.load_min.max() / week.load_min.min() - 1 for week in weeks)
        change = np.abs(fine / coarse - 1).max()
        rows.append([*(f"{c.min()}–{c.max()}" for c in counts), f"{change:.1%}", f"{gap:.1%}"])
    header = ["patients, 4 km", "250 m", "250 m by steps", "largest change", "gap in minutes"]
    print(aligned(header, rows))


def routed() -> None:
    """Routed driving, and the spread of routed hours, with whole districts as own units."""
    rows = []
    for seed in range(3):
        given = in_whole_districts(seed)
        paper, week = agency_of(given).problem, agency_of(given | MINUTES).week
        plans = {
            "steps": by_steps.solve(paper, Options(), Reporter()).score.plan,
            "minutes": by_minutes.solve(week, Options(), Reporter()).score.plan,
        }
        driving = {name: routed_min(week, plan) for name, plan in plans.items()}
        for name, plan in plans.items():
            figures = score(week, plan)
            hours = (figures.care_min + week.stop_min * figures.visits + driving[name]) / 60
            spreads = (hours, hours[paper.nurses.type == 0], hours[paper.nurses.type == 1])
            change = driving[name].sum() / driving["steps"].sum() - 1
            cut = [f"{driving[name].sum() / 60:.1f}", f"{change:.1%}"]
            rows.append([str(seed), name, *cut, *(f"{each.std():.2f}" for each in spreads)])
    header = ["caseload", "model", "driving h", "change", "SD of hours", "managers", "technicians"]
    print(aligned(header, rows))


def legs() -> None:
    """The estimate of each nurse's driving against her routed days, and the constant that fits."""
    given, few = in_whole_districts(0), square(4000, 0)
    cases = {
        "Montréal": given,
        "square": few,
        "square, few visits": few | {"PATIENTS": few["PATIENTS"].assign(visits=2)},
        "square, no bases": few | {"NURSES": few["NURSES"].drop(columns="units")},
    }
    rows = []
    for name, values in cases.items():
        week = agency_of(values | MINUTES).week
        plan = by_minutes.solve(week, Options(), Reporter()).score.plan
        own = (sums_of(week, n, np.flatnonzero(plan == n)) for n in range(len(week.nurses)))
        _, visits, from_base, between = np.array(list(own)).T
        out, days = driving_min(visits, from_base, 0, week.nurses.days), week.nurses.days
        among, real = driving_min(visits, 0, between, days), routed_min(week, plan)
        errors = np.abs((out + among) / real - 1)
        fitted = LEGS * (real - out).sum() / among.sum()
        rows.append([name, f"{fitted:.2f}", f"{np.median(errors):.0%}", f"{errors.max():.0%}"])
    print(aligned(["case", "constant", "median error", "largest"], rows))


if __name__ == "__main__":
    if not MONTREAL.exists():
        print(f"{MONTREAL} is missing, so there is nothing to measure.")
        sys.exit()
    warm_steps.warm()
    warm_minutes.warm()
    for part in (daily, large, cells, routed, legs):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            print(f"\n{part.__doc__}")
            part()
