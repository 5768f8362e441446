"""The weight of short borders."""

from dataclasses import replace

import numpy as np
import pytest

from care_districts.core.common.goals import Goal
from care_districts.core.interface.model import USUAL_SHAPE
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.search.build import build_data
from care_districts.core.solvers.districting.search.start import first_plan
from care_districts.core.solvers.districting.search.v_cycle import ranked_plan
from care_districts.core.solvers.districting.solve import solve
from care_districts.core.solvers.shared.options import Options, Solver
from care_districts.core.solvers.shared.random_generator import new_random_state
from support.maps import design, evaluate, grid, real_layer
from support.problems import random_problem


def weighted(seed, count, districts, *rules, goal=Goal.COMPACT):
    problem, random = (
        random_problem(seed, count, districts, goal, 1, *rules),
        np.random.default_rng(seed),
    )
    km = random.uniform(-1, 5, len(problem.units.links)).clip(0)
    return replace(problem, units=replace(problem.units, border_km=km), shape_weight=0.5)


def test_the_plain_plan_pays_the_weight():
    """Four squares by two, cut down the middle: 0.5 km² of spread, and 2 km of border."""
    units = grid(4, 2, half=[1, 1, 2, 2] * 2)
    values = evaluate(units, DISTRICT_FIELD="half", TRAVEL=0, SHAPE=40)
    assert values["OBJECTIVE"] == pytest.approx(0.5 * 1.4, rel=1e-3)


def test_the_weight_means_the_same_on_a_map_of_any_size():
    town = weighted(0, 40, 4)
    units = replace(town.units, points=town.units.points * 30, border_km=town.border_km * 30)
    plan = first_plan(build_data(town), np.random.default_rng(0))
    small, large = score(town, plan), score(replace(town, units=units), plan)
    assert small.objective > small.spread
    assert large.objective / large.spread == pytest.approx(small.objective / small.spread)


def test_other_goals_and_maps_without_borders_put_no_price_on_them():
    assert weighted(0, 40, 4, goal=Goal.LONGEST_TRIP).border_price == 0
    problem = weighted(0, 40, 4)
    assert (
        replace(problem, units=replace(problem.units, border_km=problem.border_km * 0)).border_price
        == 0
    )


@pytest.mark.parametrize("rule", ["none", "table", "pieces", "bases"])
def test_the_search_counts_borders_as_the_scorer_does(rule):
    problem = weighted(1, 60, 4, rule)
    found = solve(problem, Options(Solver.SEARCH, effort=0.002)).score
    random_state = new_random_state(np.random.default_rng(0))
    rank = ranked_plan(build_data(problem), found.plan, random_state).rank
    assert rank.objective == pytest.approx(found.objective, rel=1e-4)
    assert found.objective > 1.1 * found.spread


def test_liege_loses_its_hook():
    communes = real_layer("liege.gpkg", "communes")
    lengths = []
    for shape in (0, USUAL_SHAPE):
        run = design(
            communes, CARE_FIELD="care_min", DISTRICTS=8, TRAVEL=1, EFFORT=0.05, SHAPE=shape
        )
        lengths.append(
            communes.dissolve(np.array(run.plan)).length.sum() - communes.union_all().length
        )
    assert lengths[1] < 0.9 * lengths[0]


def test_as_many_districts_as_units_have_a_spread_that_is_only_rounding():
    run = design(grid(6, 4), DISTRICTS=24, TRAVEL=6, SHAPE=30, TOLERANCE=20, EFFORT=0.02, SOLVER=1)
    assert sorted(run.plan) == list(range(1, 25))
