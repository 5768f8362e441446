"""What the search has for tables, narrow bands, several fields, long trips and long tours."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod
from scipy.spatial.distance import cdist

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting.problem import Further, Problem, Rules, Travel, Units
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.search.breakout import in_long_trips
from care_districts.core.solvers.districting.search.build import build_data
from care_districts.core.solvers.districting.search.population import PopulationSearch
from care_districts.core.solvers.districting.search.road_map import on_road_map, with_centres
from care_districts.core.solvers.districting.search.start import first_plan
from care_districts.core.solvers.districting.search.v_cycle import ranked_plan
from care_districts.core.solvers.districting.solution import Watch
from care_districts.core.solvers.districting.solve import solve
from care_districts.core.solvers.districting.tour import MOST_STOPS, loop_length, short_tour
from care_districts.core.solvers.shared.options import Options, Solver
from care_districts.core.solvers.shared.random_generator import new_random_state
from support import real_data
from support.problems import random_problem


def ranked(data, plan):
    return ranked_plan(data, plan, new_random_state(np.random.default_rng(0)))


def any_plan(problem):
    return first_plan(build_data(problem), np.random.default_rng(0))


def published(name, districts):
    """An instance of Validi, Buchanan and Lykhovyd, with km for minutes."""
    units, links = (pd.read_csv(real_data(f"published/{name}_{t}.csv")) for t in ("units", "links"))
    lon, lat, people = (units[column].to_numpy(float) for column in ("lon", "lat", "pop"))
    (lons, other_lons), (lats, other_lats) = np.meshgrid(lon, lon), np.meshgrid(lat, lat)
    km = Geod(ellps="GRS80").inv(lons, lats, other_lons, other_lats)[2] / 1000
    pairs = np.column_stack([pd.Index(units["id"]).get_indexer(links[end]) for end in links])
    points, rows = np.column_stack([lon * 85, lat * 111, 0 * lat]), np.arange(len(units))
    return Problem(
        Units(list(map(str, rows)), people, people, np.ones(len(rows)), points, pairs, rows),
        districts,
        tolerance=0.005,
        travel=Travel(TravelModel.NONE, minutes=km),
        oversize_rule=False,
    )


@pytest.mark.parametrize(
    ("name", "districts", "effort", "best"),
    [("nh_tract", 2, 0.1, 2_690.01), ("al_county", 7, 1, 16_601.19)],
)
def test_published_optima_are_reached(name, districts, effort, best):
    problem = published(name, districts)
    found = solve(problem, Options(Solver.SEARCH, effort=effort)).score
    assert found.is_feasible
    assert found.objective * problem.weights.sum() / 1e6 == pytest.approx(best, rel=1e-3)


@pytest.mark.parametrize("count", [4, 60, 250])
def test_a_table_of_straight_lines_gives_back_their_map(count):
    straight = random_problem(count, count, 2, Goal.COMPACT, 0)
    minutes = straight.minutes(*[np.arange(count)] * 2)
    by_table = replace(straight, travel=replace(straight.travel, minutes=minutes))
    plan = any_plan(straight)
    drawn = ranked(on_road_map(build_data(by_table)), plan).rank.objective
    assert drawn == pytest.approx(score(straight, plan).spread, rel=1e-4)


@pytest.mark.parametrize("rules", [["table"], ["table", "bases"]])
def test_spread_from_the_best_centres_is_the_scorers(rules):
    problem = random_problem(1, 50, 4, Goal.COMPACT, 0, *rules)
    plan, level = any_plan(problem), on_road_map(build_data(problem))
    pinned = with_centres(level, plan, np.ones(50))
    assert not pinned.spec[0].scans_pairs
    assert ranked(pinned, plan).rank.objective == pytest.approx(score(problem, plan).spread)


@pytest.mark.parametrize("seed", range(2))
def test_four_fields_are_balanced_at_once_where_a_hidden_plan_shows_that_they_can_be(seed):
    random = np.random.default_rng(seed)
    free = replace(random_problem(seed, 150, 11, Goal.CUT_BORDERS, 1), tolerance=0.03)
    hidden = solve(free, Options(Solver.SEARCH, effort=0.02)).score
    fields = random.lognormal(0, 0.6, (3, 150))
    further = tuple(Further("f", each / hidden.total(each)[hidden.plan], 0.03) for each in fields)
    problem = replace(free, goal=Goal.COMPACT, rules=Rules(further=further))
    assert score(problem, hidden.plan).is_feasible
    search = PopulationSearch(problem, Options(), Watch())
    plans = (search.run(share) for share in np.linspace(0.05, 1, 20))
    assert any(score(problem, plan).is_feasible for plan in plans)


def test_the_ends_of_long_trips_are_found():
    problem = random_problem(0, 60, 3, Goal.LONGEST_TRIP, 0, "table")
    data, plan = build_data(problem), any_plan(problem)
    limit = 0.8 * score(problem, plan).longest_trip_min
    ends = ((problem.travel.minutes > limit) & (plan[:, None] == plan)).any(axis=1)
    assert 0 < ends.sum() < 60
    assert in_long_trips(data, ranked(data, plan).state, 1 / limit).tolist() == ends.tolist()


def test_loops_are_as_few_and_as_even_as_their_size_allows():
    for stops in [*range(2, 6), *range(MOST_STOPS - 2, MOST_STOPS + 3), 1999, 2000, 34_739]:
        size = loop_length(stops)
        loops = len(range(0, stops - 1, size - 1))
        assert size <= MOST_STOPS
        assert loops == np.ceil((stops - 1) / (MOST_STOPS - 1))
        assert loops * (size - 2) < stops - 1


def test_a_long_tour_is_the_same_in_the_search_and_needs_no_table_of_all_units():
    problem = random_problem(0, 1200, 1, Goal.TOTAL_DEVIATION, TravelModel.TOUR)
    points = problem.units.points[np.argsort(problem.units.points[:, 1])]  # as maps are read
    problem = replace(problem, units=replace(problem.units, points=points))
    plan = np.zeros(1200, np.int64)
    state, judged = ranked(build_data(problem), plan).state, score(problem, plan)
    assert state.tour_table.shape == (MOST_STOPS, MOST_STOPS)
    assert state.districts.workload_min == pytest.approx(judged.workload_min)
    whole = short_tour(cdist(points, points), plan.copy()) * problem.travel.minutes_per_straight_km
    inside = problem.travel.round_factor * np.sqrt(problem.units.area_km2 * problem.weights).sum()
    assert (judged.travel_min[0] - inside) / problem.travel.days == pytest.approx(whole, rel=0.05)
