"""Every field of `Rules` is among the rules that the tests try, and that can be lifted."""

from dataclasses import fields

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting.problem import Rules
from care_districts.core.solvers.districting.relaxing import rules_of, without
from support.problems import RULES, fields_set, random_problem


def with_every_rule():
    return random_problem(0, 12, 3, Goal.COMPACT, TravelModel.AREA, *RULES)


def test_the_random_problems_try_every_rule():
    assert fields_set(with_every_rule().rules) == {field.name for field in fields(Rules)}


def test_every_rule_can_be_lifted():
    problem = with_every_rule()
    free = without(problem, rules_of(problem))
    # The current plan is no rule without its cap, and contiguity is the default.
    assert fields_set(free.rules) == {"current", "contiguous"}
