"""Rounds from a base: the formula's cases, its bounds, and both solvers with a table and bases."""

from dataclasses import replace

import numpy as np
import pytest

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting import workload
from care_districts.core.solvers.districting.exact.candidates import Candidates
from care_districts.core.solvers.districting.exact.travel import travel_min, unit_workloads_min
from care_districts.core.solvers.districting.problem import Problem, Travel
from care_districts.core.solvers.districting.rounds import BETWEEN_VISITS, EDGE, ROUND_TRIP
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.search.build import build_data
from care_districts.core.solvers.districting.search.v_cycle import ranked_plan
from care_districts.core.solvers.districting.solve import solve
from care_districts.core.solvers.shared.options import Options, Solver
from care_districts.core.solvers.shared.random_generator import new_random_state
from support.problems import brute_force, random_problem, row_of

ROUNDS = Travel(TravelModel.ROUNDS, speed_kmh=60, detour=1, stop_min=0)  # a minute a km


def far_town(visits, care_min, km=30, **travel):
    """A base with no visits, and a town of no size that far away."""
    points = np.array([[0.0, 0, 0], [km, 0, 0]])
    figures = {"visits": np.array([0.0, visits]), "care_min": np.array([0.0, care_min])}
    units = replace(row_of(0, 0), points=points, area_km2=np.zeros(2), **figures)
    problem = Problem(units, 1, travel=replace(ROUNDS, **travel), bases=np.array([0]))
    return score(problem, [0, 0]).travel_min[0]


@pytest.mark.parametrize(
    ("visits", "care_min", "days", "trips"),
    [
        (100, 10 * (480 - 30 * ROUND_TRIP), 1, 10),  # the work fills ten rounds
        (2, 40, 1, 1),  # less than a round's work still takes one trip
        (10, 200, 5, 5),  # on every day
        (2, 40, 5, 2),  # that has a visit
        (0, 0, 1, 0),
    ],
)
def test_each_round_takes_one_trip_out_and_back(visits, care_min, days, trips):
    assert far_town(visits, care_min, days=days) == pytest.approx(trips * 30 * ROUND_TRIP, rel=2e-3)


def test_travel_is_finite_and_keeps_rising_as_the_base_gets_too_far():
    minutes = [far_town(20, 400, km) for km in np.linspace(10, 600, 60)]
    assert np.isfinite(minutes).all()
    assert (np.diff(minutes) > 0).all()


def test_indirect_work_fills_rounds_but_is_not_travel():
    units = replace(row_of(100), care_min=np.array([2000.0]), area_km2=np.array([2 * np.pi]))
    found = score(Problem(units, 1, travel=replace(ROUNDS, stop_min=3), indirect=0.5), [0])
    on_site = 3000 + 300 + BETWEEN_VISITS * np.sqrt(200 * np.pi) + EDGE
    assert found.workload_min[0] == pytest.approx(on_site / (1 - ROUND_TRIP / 480))
    assert (found.care_min[0], found.indirect_min[0]) == (2000, 1000)
    assert found.fte[0] == pytest.approx(found.workload_min[0] / 480)


@pytest.mark.parametrize("seed", range(5))
def test_a_table_of_the_straight_lines_at_half_the_speed_is_as_that_speed(seed):
    problem = random_problem(seed, 30, 1, Goal.RANGE, TravelModel.ROUNDS)
    problem, everyone = replace(problem, bases=np.array([0])), np.arange(30)
    slow = replace(problem, travel=replace(problem.travel, speed_kmh=25))
    pace = np.full(30, slow.travel.minutes_per_straight_km)
    table = replace(problem.travel, minutes=slow.minutes(everyone, everyone), pace=pace)
    by_table = workload.travel_min(replace(problem, travel=table), everyone, 0)
    # With a table the centre must be a unit, which adds a little to the edge.
    assert by_table == pytest.approx(workload.travel_min(slow, everyone, 0), rel=0.01)


@pytest.mark.parametrize("rules", [(), ("bases",), ("table",), ("table", "bases")])
@pytest.mark.parametrize("seed", range(10))
def test_the_three_forms_agree_and_lie_within_the_bounds_that_proofs_use(seed, rules):
    problem = random_problem(seed, 14, 4, Goal.RANGE, TravelModel.ROUNDS, *rules)
    rng = np.random.default_rng(seed)
    plan = rng.permutation(np.arange(14) % 4)  # so that some bases lie outside their districts
    scored, sets = score(problem, plan), Candidates.of_plan(plan)
    kept = ranked_plan(build_data(problem), plan, new_random_state(rng)).state.districts
    assert kept.workload_min == pytest.approx(scored.workload_min, rel=1e-9)
    listed = [travel_min(problem, sets, problem.base_of(j))[j] for j in range(4)]
    assert listed == pytest.approx(scored.travel_min, rel=1e-9, abs=1e-9)
    least, most = map(scored.total, unit_workloads_min(problem))
    assert (least <= scored.workload_min * (1 + 1e-12)).all()
    assert (scored.workload_min <= most).all()


@pytest.mark.parametrize("goal", Goal)
@pytest.mark.parametrize("solver", [Solver.SEARCH, Solver.EXACT])
def test_both_solvers_equal_brute_force_with_a_table_and_bases(goal, solver):
    problem = random_problem(goal, 8, 3, goal, TravelModel.ROUNDS, "table", "bases")
    found = solve(problem, Options(solver, effort=0.5 if solver == Solver.SEARCH else 1e-6))
    best = brute_force(problem).rank
    assert found.score.rank.worst_miss == pytest.approx(best.worst_miss, abs=1e-6)
    assert found.score.objective == pytest.approx(best.objective, rel=1e-6)


@pytest.mark.parametrize("travel", TravelModel)
@pytest.mark.parametrize("goal", [Goal.COMPACT, Goal.RANGE, Goal.TRAVEL_THEN_BALANCE])
@pytest.mark.parametrize("solver", [Solver.SEARCH, Solver.EXACT])
def test_both_solvers_count_indirect_work_with_any_estimate(travel, goal, solver):
    problem = replace(random_problem(travel, 7, 3, goal, travel), indirect=0.6)
    found = solve(problem, Options(solver, effort=0.5 if solver == Solver.SEARCH else 1e-6))
    assert found.score.objective == pytest.approx(brute_force(problem).objective, rel=1e-6)


@pytest.mark.parametrize("districts", [1, 2, 5, 40])
def test_bisection_puts_each_unit_in_one_set(districts):
    problem = random_problem(districts, 30, 2, Goal.RANGE, TravelModel.ROUNDS)
    sets = workload.bisected(problem, np.arange(30), districts)
    assert sorted(np.concatenate(sets)) == list(range(30))
    assert len(sets) == districts or 20 < len(sets) <= 30 < districts
