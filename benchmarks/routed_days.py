"""Districts of real maps with their days routed by PyVRP, to hold the travel estimates against."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import pyvrp
import shapely
from pyvrp.stop import MaxIterations
from scipy.spatial.distance import cdist
from territories import layer

from care_districts.core.common.reporter import Reporter
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.inputs.problem.builder import read_inputs
from care_districts.core.inputs.problem.settings import ProblemSettings
from care_districts.core.interface.districts import DESIGN
from care_districts.core.jobs.dispatch import run_job
from care_districts.core.jobs.values import checked
from care_districts.core.solvers.districting.problem import Problem
from care_districts.core.solvers.districting.workload import travel_min
from care_districts.core.solvers.shared.arrays import Floats, Ints

_VISITS_ROUTED, _FEWEST_DAYS = 500, 2  # of each case
_VISIT_MINUTES, _DAY_MINUTES = (15, 20, 20, 30, 45), (450, 480)
Minutes = Callable[[Floats], Floats]  # the table of times between places, given in metres


class Map(NamedTuple):
    """A territory, how many districts it is cut into, and a speed that suits it."""

    file: str
    layer: str
    people: str
    districts: int
    speed_kmh: float
    where: str = ""

    def units(self) -> gpd.GeoDataFrame:
        """Its units, in metres."""
        units = layer(self.file, self.layer)
        units = units.query(self.where) if self.where else units
        units = units.to_crs(units.estimate_utm_crs())
        return units.assign(geometry=units.make_valid(), people=units[self.people].fillna(0))


@dataclass(frozen=True)
class RoutedCase:
    """One district with so many visits a day, and its mean driving on routed days."""

    problem: Problem
    members: Ints
    base: int
    routed_min: float

    @property
    def visits(self) -> float:
        """In a day."""
        return float(self.problem.units.visits[self.members].sum())

    def error(self, model: TravelModel = TravelModel.ROUNDS) -> float:
        """How far an estimate of the driving is above that of the routed days, as a share."""
        problem = replace(self.problem, travel=replace(self.problem.travel, model=model))
        stops = problem.travel.stop_min * self.visits * model.traits.starts_at_base
        return (travel_min(problem, self.members, self.base) - stops) / self.routed_min - 1


def routed_cases(
    units: gpd.GeoDataFrame,
    settings: dict[str, Any],
    visits: list[int],
    seed: int,
    by_road: Minutes | None = None,
) -> Iterator[RoutedCase]:
    """A random district for each number of visits, with bases by turns central and off-centre."""
    given = {"INPUT": units, "VISITS_FIELD": "people", "TRAVEL": 6, **settings}
    values = checked(DESIGN, given)
    whole = read_inputs(ProblemSettings.of(values), Reporter()).case(values["DISTRICTS"])
    rough = {"TRAVEL": 0, "TOLERANCE": 30, "SOLVER": 1, "EFFORT": 0.03, "OUTPUT_UNITS": True}
    plan = np.array(run_job("design", given | rough).layers["OUTPUT_UNITS"].columns[0].values)
    plan, shapes = plan[whole.territory.rows], whole.territory.shapes
    centres, rng = shapely.get_coordinates(shapely.centroid(shapes)), np.random.default_rng(seed)
    for turn, count in enumerate(visits):
        members = np.flatnonzero(plan == rng.choice(np.unique(plan)))
        problem = _with_demand(whole.problem, members, count, rng)
        shares = problem.units.visits[members] / count
        middle = shares @ centres[members]
        away = np.linalg.norm(centres[members] - middle, axis=1)
        base = int(rng.choice(members[away >= np.median(away)])) if turn % 2 else -1
        if base < 0 and by_road:  # with a table, rounds start in a unit
            base = int(members[away.argmin()])
        start, days = middle if base < 0 else centres[base], []
        for _ in range(max(_VISITS_ROUTED // count, _FEWEST_DAYS)):
            drawn = zip(shapes[members], rng.multinomial(count, shares), strict=True)
            days.append(np.vstack([start, *(_inside(*each, rng) for each in drawn)]))
        driving = [_driving_min(problem, each, count) for each in _tables(problem, days, by_road)]
        if np.isfinite(driving).all():  # or else some visit is out of reach
            yield RoutedCase(problem, members, base, float(np.mean(driving)))


def _with_demand(problem: Problem, members: Ints, count: int, rng: np.random.Generator) -> Problem:
    visits = np.zeros(len(problem.units))
    visits[members] = problem.units.visits[members] * count / problem.units.visits[members].sum()
    units = replace(problem.units, visits=visits, care_min=visits * rng.choice(_VISIT_MINUTES))
    travel = replace(problem.travel, day_min=rng.choice(_DAY_MINUTES))
    return replace(problem, units=units, travel=travel)


def _inside(shape: shapely.Geometry, count: int, rng: np.random.Generator) -> Floats:
    found = np.empty((0, 2))
    while len(found) < count:
        tried = rng.uniform(shape.bounds[:2], shape.bounds[2:], (4 * count + 8, 2))
        found = np.vstack([found, tried[shapely.contains_xy(shape, *tried.T)]])
    return found[:count]


def _tables(problem: Problem, days: list[Floats], by_road: Minutes | None) -> list[Floats]:
    if by_road is None:
        return [cdist(day, day) / 1000 * problem.travel.minutes_per_straight_km for day in days]
    minutes, size = by_road(np.vstack(days)), len(days[0])
    return [minutes[at : at + size, at : at + size] for at in range(0, len(minutes), size)]


def _driving_min(problem: Problem, minutes: Floats, count: int) -> float:
    """The least driving that PyVRP finds for one day. Place 0 is the base."""
    visit_min, day_min = (
        problem.service_min.sum() / count + problem.travel.stop_min,
        problem.travel.day_min,
    )
    if not (minutes[0] + minutes[:, 0]).max() + visit_min < day_min:
        return np.nan
    seconds: Any = np.rint(60 * minutes).astype(int)  # PyVRP types an array's shape as an int
    day = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in seconds],
        [pyvrp.Client(k + 1, service_duration=round(60 * visit_min)) for k in range(count)],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(count // 3 + 3, shift_duration=round(60 * day_min))],
        [seconds],
        [seconds],
    )
    found = pyvrp.solve(day, MaxIterations(100 + 4 * count), collect_stats=False)
    return found.best.distance() / 60 if found.is_feasible() else np.nan


def road_table(places: gpd.GeoDataFrame, roads: dict[str, Any]) -> pd.DataFrame:
    """The times by road between the units of a layer, by their feature ids."""
    result = run_job("traveltimes", {"INPUT": places, "MAX_ACCESS": 20, **roads})
    return pd.DataFrame({each.name: each.values for each in result.layers["OUTPUT"].columns})


def door_to_door(roads: dict[str, Any], crs: Any) -> Minutes:
    """Times by road between the visits themselves. A pair with no route takes the way back."""

    def minutes(places: Floats) -> Floats:
        apart = places + np.arange(len(places))[:, None] * 1e-3  # each day has the same base
        doors = gpd.GeoDataFrame(geometry=shapely.buffer(shapely.points(apart), 1), crs=crs)
        table, square = road_table(doors, roads), np.zeros((len(places),) * 2)
        square[table["from_id"].astype(int), table["to_id"].astype(int)] = table["minutes"]
        return np.where(np.isnan(square), square.T, square)

    return minutes
