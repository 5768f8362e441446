"""Which district keeps which of today's numbers."""

import numpy as np
import pytest

from care_districts.core.solvers.districting.numbering import in_stable_order
from care_districts.core.solvers.districting.problem import Problem, Rules
from support.problems import row_of


@pytest.mark.parametrize(("third", "numbered"), [(1, [0, 0, 0, 1]), (10, [1, 1, 1, 0])])
def test_numbers_are_kept_for_most_visits_not_for_most_units(third, numbered):
    problem = Problem(row_of(1, 1, third, 1), 2, rules=Rules(current=np.array([0, 0, 1, 1])))
    assert in_stable_order(problem, np.array([0, 0, 0, 1])).tolist() == numbered
