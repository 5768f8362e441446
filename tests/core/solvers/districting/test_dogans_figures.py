"""Dogan's seeds and his estimate, against sections 4.2.1 and 5.2.1 of the thesis."""

from dataclasses import replace
from math import dist, sqrt

import pytest

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting.dogan import rough_bound, solve_by_phases
from care_districts.core.solvers.districting.problem import Problem, Travel
from care_districts.core.solvers.districting.solution import Watch
from care_districts.core.solvers.shared.options import Options
from support.problems import random_problem, row_of


def province(seed):
    """Sixty units in a square of 50 km, which has room for four seeds. Each quarter is a city."""
    problem = random_problem(seed, 60, 4, Goal.RANGE, TravelModel.AREA)
    points = problem.units.points * 2.5
    cities = (points[:, :2] > 25) @ [1, 2]
    return replace(problem, units=replace(problem.units, points=points), cities=cities)


def seeds_by_the_thesis(problem):
    points, links = problem.units.points.tolist(), set(map(frozenset, problem.units.links.tolist()))
    everyone, city = range(len(points)), problem.cities

    def km(i, j):
        return dist(points[i], points[j]) * problem.travel.detour

    def incompatibility(i):
        index = [
            0.1 * km(i, j) + 2 * ({i, j} not in links) + (city[i] != city[j]) for j in everyone
        ]
        return sum(each > 4 for each in index), sum(index)

    seeds = []
    for unit in sorted(everyone, key=incompatibility, reverse=True):
        if all(km(unit, seed) >= 22 for seed in seeds):
            seeds.append(unit)
    return seeds[: problem.districts]


@pytest.mark.parametrize("seed", range(40))
def test_each_district_grows_from_the_seed_that_the_thesis_gives_it(seed):
    problem = province(seed)
    balanced = solve_by_phases(problem, Options(effort=0.001), Watch())[0]
    assert balanced.plan[seeds_by_the_thesis(problem)].tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("model", "districts", "minutes"),
    [
        (TravelModel.AREA, 1, 0),
        (TravelModel.AREA, 2, 100 - 114 / 2 - 0.9 * sqrt(4 / 2 * 114 / 2)),
        (TravelModel.AREA, 3, 100 - 114 / 3 - 0.9 * sqrt(4 / 3 * 114 / 3)),
        (TravelModel.NEAREST_UNIT, 3, 100 - (114 + 0.9 * (10 + 3 + 2 + 1) + 4 * 1.2) / 3),
    ],
)
def test_his_estimate_is_the_heaviest_care_less_an_ideal_district(model, districts, minutes):
    # At 50 km/h a km takes 1.2 minutes, and a round 0.9 minutes for each √(km² × visits).
    travel = Travel(model, detour=1)
    problem = Problem(row_of(100, 9, 4, 1), districts, Goal.RANGE, travel=travel)
    assert rough_bound(replace(problem, oversize_rule=False)) == pytest.approx(minutes)
