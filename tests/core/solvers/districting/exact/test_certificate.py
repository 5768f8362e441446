"""When a bound makes a plan optimal."""

from dataclasses import replace

import numpy as np
import pytest

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting.exact.certificate import Certificate
from care_districts.core.solvers.districting.periods.horizon import History, Horizon
from care_districts.core.solvers.districting.problem import Problem, Travel
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.shared.cp_sat import PlanAndBound
from support.problems import row_of

PROBLEM = Problem(
    row_of(3, 2, 2), 2, Goal.RANGE, travel=Travel(TravelModel.NONE), oversize_rule=False
)
BEST, WORSE = np.array([0, 1, 1]), np.array([0, 0, 1])  # with ranges of 1 and 3


def one_period(problem, plan):
    return History(Horizon.of([problem], 0), plan[None])


@pytest.mark.parametrize("judge", [score, one_period])
@pytest.mark.parametrize(
    ("bound", "proved", "reported"), [(0, False, None), (0.999999, False, 0.999999), (1, True, 1)]
)
def test_only_a_bound_that_meets_the_objective_proves_it(judge, bound, proved, reported):
    known = Certificate(judge(PROBLEM, BEST), bound)
    assert (known.proved, known.lower_bound) == (proved, reported)


@pytest.mark.parametrize("judge", [score, one_period])
def test_a_plan_outside_its_tolerance_is_never_proved(judge):
    known = Certificate(judge(replace(PROBLEM, goal=Goal.CUT_BORDERS), BEST), 1)
    assert (known.best.objective, known.proved, known.lower_bound) == (1, False, None)


@pytest.mark.parametrize(("bound", "proved"), [(1, True), (2, False)])
def test_a_models_plan_is_taken_but_not_a_bound_that_rules_it_out(bound, proved):
    known = Certificate(score(PROBLEM, WORSE), 0).with_answer(PlanAndBound(BEST, bound))
    assert (known.best.objective, known.proved) == (1, proved)
