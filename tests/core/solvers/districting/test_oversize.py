"""Which units get a district of their own."""

from dataclasses import replace

import numpy as np
import pytest

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting.infeasibility import RulesError
from care_districts.core.solvers.districting.problem import Problem, Rules, Travel
from care_districts.core.solvers.districting.solve import solve
from support.problems import row_of


def row(loads, districts, goal=Goal.RANGE, **more):
    return Problem(row_of(*loads), districts, goal, travel=Travel(TravelModel.NONE), **more)


def reserved(problem):
    return [each.members.tolist() for each in problem.reserved]


@pytest.mark.parametrize(
    ("goal", "sets"),
    [(Goal.RANGE, [[0]]), (Goal.COMPACT, []), (Goal.TRAVEL_THEN_BALANCE, [])],
)
def test_the_test_depends_on_the_goal(goal, sets):
    assert reserved(row([10.4, 5, 5], 2, goal)) == sets


def test_the_test_is_repeated_on_the_others():
    assert reserved(row([100, 10, 1, 1, 1, 1], 4)) == [[0], [1]]


def test_a_small_part_that_is_cut_off_joins_the_oversize_unit():
    assert reserved(row([1, 50, 6, 6, 6, 6], 3)) == [[0, 1]]


def test_a_part_that_can_fill_a_district_gets_one():
    solution = solve(row([2, 2, 50, 2, 2], 3))
    assert solution.score.plan.tolist() == [0, 0, 1, 2, 2]
    assert solution.score.oversize.tolist() == [False, True, False]
    assert solution.score.range_min == 0


def test_the_rule_can_be_turned_off():
    solution = solve(row([10, 1, 1], 2, oversize_rule=False))
    assert (solution.score.range_min, solution.score.oversize.any()) == (8, False)


def test_a_hard_rule_comes_before_the_oversize_rule():
    together = Rules(groups=np.array([0, 0, -1, -1]))
    assert solve(row([10, 1, 1, 1], 2, rules=together)).score.plan.tolist() == [0, 0, 1, 1]


def test_an_oversize_unit_does_not_take_the_district_that_a_zone_needs():
    zones = Rules(contiguous=False, zones=np.array([0, 0, 1, 1]))
    assert solve(row([10, 1, 1, 1], 2, rules=zones)).score.plan.tolist() == [0, 0, 1, 1]


def test_a_refusal_that_rests_on_an_oversize_unit_says_so():
    problem = row([10, 1, 1, 1, 1, 1], 3, rules=Rules(apart=np.array([[1, 2], [4, 5]])))
    with pytest.raises(RulesError, match=r"with u0 set apart as oversize\. OVERSIZE=false"):
        solve(problem)
    assert not solve(replace(problem, oversize_rule=False)).score.breaches


def test_the_largest_team_takes_the_oversize_unit():
    problem = row([50, 2, 2, 4], 3, team_sizes=np.array([1.0, 3.0, 1.0]))
    assert solve(problem).score.plan.tolist() == [1, 0, 0, 2]
