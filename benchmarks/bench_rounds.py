"""Rounds from a base (TRAVEL 6) against routed days, and what it costs in time.

Name some of the parts (liege, accuracy, roads, speed, fit) to run only those. `fit` finds the
estimate's constants again, and is run only when it is named.
"""

from __future__ import annotations

import resource
import sys
import time
from typing import Any

import numpy as np
from bench_kernel import moves_a_second
from bench_roads import real_cases
from routed_days import Map, RoutedCase, door_to_door, road_table, routed_cases
from scipy.optimize import least_squares
from territories import layer

from care_districts import design
from care_districts.core.common.i18n import aligned
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.jobs.dispatch import run_job
from care_districts.core.solvers.districting import rounds

FITTED_ON = {
    "Liège": Map("liege", "communes", "pop_2023", 6, 50),
    "Montréal": Map("montreal", "island_tracts", "pop_2016", 6, 30),
    "Cali": Map("cali", "comunas", "pop_2023", 4, 25),
    "Brussels": Map("belgium", "brussels_sectors", "pop_2024", 4, 25),
    "Iowa": Map("us_counties", "ia_2010", "pop", 30, 70),
    "Puy-de-Dôme": Map("france", "communes", "population", 6, 50, "departement == '63'"),
    "Nord": Map("france", "communes", "population", 6, 45, "departement == '59'"),
}
HELD_OUT = {
    "Sherbrooke": Map("sherbrooke", "dissemination_areas", "pop_2021", 3, 40),
    "Antwerp": Map("belgium", "municipalities", "pop_2023", 5, 45, "nis < '20000'"),
    "Oklahoma": Map("us_counties", "ok_2020", "pop", 25, 80),
    "Aveyron": Map("france", "communes", "population", 5, 55, "departement == '12'"),
    "Finistère": Map("france", "communes", "population", 4, 50, "departement == '29'"),
    "Val-de-Marne": Map("france", "communes", "population", 3, 25, "departement == '94'"),
}
VISITS = [15, 15, 30, 30, 60, 60, 120, 120, 220, 220, 400, 400]  # a day, with each kind of base


def cases_of(maps: dict[str, Map]) -> dict[str, list[RoutedCase]]:
    """The routed cases of each map, by straight lines."""
    return {
        name: list(
            routed_cases(
                each.units(), {"DISTRICTS": each.districts, "SPEED": each.speed_kmh}, VISITS, seed
            )
        )
        for seed, (name, each) in enumerate(maps.items())
    }


def print_errors(title: str, groups: dict[str, list[RoutedCase]]) -> None:
    """A row for each group of cases."""
    rows = []
    for name, cases in groups.items():
        errors = 100 * np.array([each.error() for each in cases])
        figures = (*np.percentile(np.abs(errors), [50, 90, 100]), np.median(errors))
        by_area = np.median([1 / (1 + each.error(TravelModel.AREA)) for each in cases])
        rows.append([name, str(len(cases)), *(f"{each:.1f}" for each in (*figures, by_area))])
    header = ["", "cases", "median %", "9th decile %", "worst %", "bias %", "routed ÷ TRAVEL 1"]
    print(f"\n{title}\n{aligned(header, rows)}")


def accuracy() -> None:
    """The error in driving, on maps that the constants were not fitted on."""
    by_map = cases_of(HELD_OUT)
    cases = [each for own in by_map.values() for each in own]
    groups = {
        "central base": [each for each in cases if each.base < 0],
        "off-centre base": [each for each in cases if each.base >= 0],
        "15 to 30 visits": [each for each in cases if each.visits < 31],
        "220 to 400 visits": [each for each in cases if each.visits > 200],
    }
    print_errors("Error in driving, against days routed by PyVRP", by_map | groups | {"all": cases})


def roads() -> None:
    """The same with Sherbrooke's table of road times, against days routed along its streets."""
    sherbrooke, streets = HELD_OUT["Sherbrooke"], real_cases()["Sherbrooke"]
    units = sherbrooke.units()
    streets.pop("INPUT")
    settings = {"DISTRICTS": sherbrooke.districts, "TRAVEL_TIMES": road_table(units, streets)}
    cases = list(routed_cases(units, settings, VISITS, 0, door_to_door(streets, units.crs)))
    print_errors("With road times, against days routed door to door", {"Sherbrooke": cases})


def speed() -> None:
    """TRAVEL 6 against TRAVEL 1: moves a second on Liège, and France in 100 districts."""
    turns = [[moves_a_second(30_000_000, travel) for travel in (1, 6)] for _ in range(3)]
    by_area, by_rounds = np.max(turns, axis=0)
    print(f"\nMoves a second on Liège: {by_rounds / by_area:.2f} times those of TRAVEL 1")
    france = {"INPUT": layer("france", "communes"), "CARE_FIELD": "population", "DISTRICTS": 100}
    rows, seconds = [], []
    for travel in (1, 6):
        result, taken = timed("design", france | {"EMPTY_AS_ZERO": True, "TRAVEL": travel})
        seconds.append(taken)
        figures = result.values["STATUS"], f"{result.values['MAX_DEVIATION']:.2f}"
        rows.append([str(travel), *figures, f"{taken:.1f}", f"{taken / seconds[0]:.2f}"])
    print(aligned(["France, TRAVEL", "status", "deviation %", "wall s", "ratio"], rows))


def liege() -> None:
    """Liège with its sectors, in 8 districts within 1 %, and then on the road."""
    communes, sectors = layer("liege", "communes"), layer("liege", "sector_points")
    given: dict[str, Any] = {"CARE_FIELD": "care_min", "TRAVEL": 6, "TOLERANCE": 1}
    tracts: dict[str, Any] = {"TRACTS": sectors, "TRACT_WEIGHT_FIELD": "pop_2024", "DISTRICTS": 8}
    began = time.perf_counter()
    plan = design(
        communes, **{name.lower(): x for name, x in (given | tracts).items()}, output_units=True
    )
    designing = time.perf_counter() - began
    judged = {"INPUT": plan.units.reset_index(drop=True), "DISTRICT_FIELD": "district", **given}
    (first, seconds), (again, _) = timed("rounds", judged), timed("rounds", judged)
    print(
        f"\nLiège: designed within {plan.values['MAX_DEVIATION']:.2f} % in {designing:.1f} s, and "
        f"routed within {first.values['ROUTED_DEVIATION']:.2f} % in {seconds / designing:.1f} "
        f"times that. Repeated exactly: {first.layers == again.layers}. Peak memory: "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"
    )


def fit() -> None:
    """The constants that fit the routed days of `FITTED_ON` best."""
    cases = [each for own in cases_of(FITTED_ON).values() for each in own]
    in_use = rounds.BETWEEN_VISITS, rounds.EDGE, rounds.ROUND_TRIP
    print_errors(f"With the constants in use, {in_use}", {"fitted maps": cases})

    def errors(constants: Any) -> Any:
        rounds.BETWEEN_VISITS, rounds.EDGE, rounds.ROUND_TRIP = constants
        return np.log1p([each.error() for each in cases])

    best = least_squares(errors, in_use, loss="soft_l1", f_scale=0.04).x
    errors(best)
    print_errors(f"With the best, {best.round(2)}", {"fitted maps": cases})
    errors(in_use)


def timed(algorithm: str, values: dict[str, Any]) -> tuple[Any, float]:
    """A job's result, and its seconds on the clock."""
    began = time.perf_counter()
    return run_job(algorithm, values), time.perf_counter() - began


def main() -> None:
    """Run the parts that are named, or all but `fit`."""
    parts = {each.__name__: each for each in (liege, accuracy, roads, speed, fit)}
    for name in sys.argv[1:] or [name for name in parts if name != "fit"]:
        parts[name]()


if __name__ == "__main__":
    main()
