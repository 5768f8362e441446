"""The scorer against figures worked out by hand."""

from dataclasses import fields, replace

import numpy as np
import pytest

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting import workload
from care_districts.core.solvers.districting.problem import Further, Problem, Rules, Travel
from care_districts.core.solvers.districting.score import score
from support.problems import fields_set, random_problem, row_of

NO_TRAVEL = Travel(TravelModel.NONE, speed_kmh=60, detour=1)


def test_a_round_of_the_commune_of_liege_takes_167_minutes():
    units = replace(row_of(502), area_km2=np.array([68.5]))
    assert score(Problem(units, 1), [0]).travel_min[0] == pytest.approx(166.9, abs=0.05)


TRAVEL_BY_HAND = {
    TravelModel.NONE: 0,
    TravelModel.AREA: 4 * 0.75 * np.sqrt(3 * 56 / 4),
    TravelModel.NEAREST_UNIT: 4 * (0.75 * (1 + 2 + 3) + 2 + 2 + 2),
    TravelModel.PAIRWISE: 10 * 2 + 26 * 2 + 20 * 4,
    TravelModel.PAIRWISE_IN_ROW_ORDER: 4 * 2 + 4 * 4 + 16 * 2,
    TravelModel.TOUR: 4 * (0.75 * (1 + 2 + 3) + 8),
    # A day: 14 visits, 1.12 × (1 + 2 + 3) between them, and one round, at 2 minutes a km.
    TravelModel.ROUNDS: 4 * (3 * 14 + 1.12 * 6 + (1.3 + 1.85) * np.sqrt(4 * 19 / 49 + 2 / np.pi)),
}


@pytest.mark.parametrize("model", TravelModel)
def test_each_travel_model(model):
    problem = Problem(row_of(4, 16, 36), 1, travel=Travel(model, days=4, speed_kmh=60, detour=2))
    assert score(problem, [0, 0, 0]).travel_min[0] == pytest.approx(TRAVEL_BY_HAND[model])


OBJECTIVE_BY_HAND = {
    Goal.COMPACT: (3 / 4 + 5 * 2 / 7) / 15,
    Goal.RANGE: 3,
    Goal.LARGEST_DEVIATION: 2,
    Goal.BALANCE_AND_TRIP: 1.5,
    Goal.LONGEST_TRIP: 1,
    Goal.TOTAL_DEVIATION: 4,
    Goal.CUT_BORDERS: 2,
    Goal.TRAVEL_THEN_BALANCE: 0,
    Goal.LEAST_CHANGE: 5 / 15,
}


@pytest.mark.parametrize("goal", Goal)
def test_each_goal(goal):
    problem = Problem(row_of(1, 3, 4, 5, 2), 3, goal, travel=NO_TRAVEL, oversize_rule=False)
    problem = replace(problem, rules=Rules(current=np.array([0, -1, 1, 1, 2])))
    assert score(problem, [0, 0, 1, 2, 2]).objective == pytest.approx(OBJECTIVE_BY_HAND[goal])


def test_targets_follow_team_sizes():
    problem = Problem(row_of(3, 3, 3), 2, travel=NO_TRAVEL, team_sizes=np.array([1.0, 2.0]))
    assert score(problem, [0, 1, 1]).max_deviation_pct == 0
    assert score(problem, [0, 0, 1]).deviation_pct.tolist() == [100, -50]


def test_with_a_table_compactness_is_to_the_best_centre_or_the_base():
    minutes = np.array([[0, 1, 5], [1, 0, 2], [5, 2, 0]], dtype=float)
    problem = Problem(row_of(1, 1, 1), 1, travel=Travel(minutes=minutes))
    assert score(problem, [0, 0, 0]).objective == pytest.approx(5 / 3)
    assert score(replace(problem, bases=np.array([0])), [0, 0, 0]).objective == pytest.approx(
        26 / 3
    )


BROKEN_RULES = [
    (Rules(max_distance_km=1.5), "distance", "u0 and u2 are 2.0 km apart"),
    (Rules(apart=np.array([[0, 1]])), "apart", "u0 and u1"),
    (Rules(zones=np.array([0, 0, 1, 1])), "zone", "u2"),
    (Rules(groups=np.array([-1, -1, 0, 0])), "group", "u2 and u3"),
    (Rules(locks=np.array([1, -1, -1, -1])), "lock", "u0"),
    (Rules(ceiling_min=2.5), "ceiling", "3 minutes"),
    (Rules(further=(Further("aides", np.ones(4), 0.4),)), "further", "aides is +50.0 %"),
    (Rules(current=np.array([0, 0, 1, 1]), max_moved=0.2), "moved", "25.0 %"),
]


@pytest.mark.parametrize(("rules", "broken", "named"), BROKEN_RULES)
def test_each_broken_rule_is_named(rules, broken, named):
    breaches = score(
        Problem(row_of(1, 1, 1, 1), 2, travel=NO_TRAVEL, rules=rules), [0, 0, 0, 1]
    ).breaches
    assert {breach.rule for breach in breaches} == {broken}
    assert named in breaches[0].text


def test_those_cases_break_every_rule_but_contiguity():
    covered = set().union(*(fields_set(rules) for rules, _, _ in BROKEN_RULES))
    assert covered == {field.name for field in fields(Rules)} - {"contiguous"}


def test_a_district_in_pieces_names_the_strays():
    checked = score(Problem(row_of(1, 1, 1, 1), 2), [0, 0, 1, 0])
    assert checked.pieces.tolist() == [2, 1]
    assert [(b.rule, b.units.tolist()) for b in checked.breaches] == [("pieces", [3])]


@pytest.mark.parametrize("seed", range(5))
def test_the_shortcut_to_a_large_districts_diameter_is_exact(seed):
    problem, everyone = random_problem(seed, 300, 1, 0, 0), np.arange(300)
    assert workload.diameter_km(problem, everyone) == problem.km(everyone, everyone).max()


@pytest.mark.parametrize("count", [3, 5, 9, 40])
def test_a_tour_of_points_on_a_circle_goes_round_it(count):
    angles = np.random.default_rng(count).permutation(count) * 2 * np.pi / count
    points = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(count)])
    units = replace(row_of(*[0] * count), points=points)
    problem = Problem(units, 1, travel=Travel(TravelModel.TOUR, speed_kmh=60, detour=1))
    round_trip = 2 * count * np.sin(np.pi / count)
    assert score(problem, [0] * count).travel_min[0] == pytest.approx(round_trip)


@pytest.mark.parametrize("model", TravelModel)
def test_the_shortcut_to_each_units_own_workload_is_exact(model):
    problem = random_problem(0, 6, 6, Goal.RANGE, model)
    alone = score(problem, np.arange(6)).workload_min
    assert workload.lone_workloads_min(problem) == pytest.approx(alone)


def test_distances_are_by_road():
    problem = Problem(row_of(1, 1, 1), 1, travel=Travel(detour=1.5))
    assert score(problem, [0, 0, 0]).diameter_km.tolist() == [3]


def test_the_range_is_of_deviations_from_each_teams_own_target():
    problem = Problem(row_of(4, 4, 4), 2, travel=NO_TRAVEL, team_sizes=np.array([1.0, 3.0]))
    assert score(problem, [0, 1, 1]).range_min == (4 - 3) - (8 - 9)


def test_moves_count_by_visits_and_a_unit_with_no_district_today_does_not_move():
    problem = Problem(row_of(1, 2, 3, 4), 2, rules=Rules(current=np.array([0, -1, 0, 1])))
    assert score(problem, [0, 0, 1, 1]).moved_share == 0.3


def at_fault(problem, plan):
    return [(breach.rule, breach.district) for breach in score(problem, plan).breaches]


@pytest.mark.parametrize(("ceiling", "faults"), [(11, []), (10.99, [("ceiling", 0)])])
def test_the_ceiling_holds_care_and_travel_and_may_be_reached(ceiling, faults):
    travel = Travel(TravelModel.AREA, speed_kmh=60)
    problem = Problem(row_of(4, 4), 1, travel=travel, rules=Rules(ceiling_min=ceiling))
    assert at_fault(problem, [0, 0]) == faults  # 8 minutes of care, and 0.75 √(2 × 8)


@pytest.mark.parametrize(
    ("loads", "faults"), [((1, 1, 1), [("further", 0)]), ((9, 1, 1), [])], ids=["even", "oversize"]
)
def test_too_little_of_a_further_field_is_a_breach_unless_the_district_is_oversize(loads, faults):
    rules = Rules(further=(Further("aides", np.array([6.0, 12, 12]), 0.25),))
    assert at_fault(Problem(row_of(*loads), 3, travel=NO_TRAVEL, rules=rules), [0, 1, 2]) == faults
