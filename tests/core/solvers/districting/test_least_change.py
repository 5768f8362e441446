"""The smallest change against brute force, where plans tie and districts open and close."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting.exact.bounds import simple_bound
from care_districts.core.solvers.districting.least_change import tidied
from care_districts.core.solvers.districting.problem import Problem, Rules, Travel
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.solution import Watch
from care_districts.core.solvers.districting.solve import solve
from care_districts.core.solvers.shared.options import Options, Solver
from support.problems import brute_force, random_problem, row_of


def with_ties(seed):
    """Whole visits, often none; today has a district more or fewer, and units in none."""
    random, districts = np.random.default_rng(seed), 2 + seed % 2
    problem = random_problem(seed, 8, districts, Goal.LEAST_CHANGE, 0)
    visits = random.integers(0, 3, 8).astype(float)
    today = districts + random.integers(-1, 2)
    order = np.argsort(np.argsort(problem.units.points[:, 0]))
    current = np.where(random.random(8) < 0.2, -1, order**2 * today // 64)
    return replace(
        problem,
        units=replace(problem.units, visits=visits, care_min=20 * visits),
        rules=replace(problem.rules, current=current),
    )


@pytest.mark.parametrize("seed", range(8))
def test_ties_go_to_the_compact_plan_in_both_solvers(seed):
    problem = with_ties(seed)
    best = brute_force(problem)
    found = solve(problem, Options(Solver.SEARCH, effort=0.5, cores=1))
    assert found.score.rank == pytest.approx(best.rank, rel=1e-9)
    if best.is_feasible:
        proved = solve(problem, Options(Solver.EXACT, effort=1e-6, cores=1))
        assert proved.score.rank == pytest.approx(best.rank, rel=1e-9)
        assert proved.status == "optimal"
        assert simple_bound(problem, np.inf) <= best.objective


@pytest.mark.parametrize(
    ("care_min", "visits", "current"),
    [
        ([30, 5, 5, 5, 5, 10], [1, 9, 9, 9, 1, 1], [0, 0, 0, 0, 1, 2]),  # heavy, with few visits
        ([40, 30, 5, 5, 5, 5], [2, 9, 1, 1, 1, 1], [0, 0, 1, 2, 3, 3]),  # two in one district
    ],
)
@pytest.mark.parametrize("solver", [Solver.SEARCH, Solver.EXACT])
def test_an_oversize_unit_takes_the_number_that_moves_least(care_min, visits, current, solver):
    units = replace(row_of(*care_min), visits=np.array(visits, dtype=float))
    rules = Rules(current=np.array(current))
    travel = Travel(TravelModel.NONE)
    problem = Problem(units, max(current) + 1, Goal.LEAST_CHANGE, 0.05, travel, rules)
    found = solve(problem, Options(solver, effort=0.05, cores=1))
    assert found.score.objective == pytest.approx(brute_force(problem).objective)
    assert found.proved == (solver == Solver.EXACT)


def test_on_a_large_map_of_equal_units_the_compact_border_is_found():
    """Any 20 cells of the left district may go, but only its two last columns leave it square."""
    cells = np.arange(240)
    points = np.column_stack([cells // 10, cells % 10, 0 * cells]).astype(float)
    links = np.argwhere(np.triu(cdist(points, points) == 1))
    units = replace(row_of(*[1] * 240), points=points, links=links)
    rules = Rules(current=(cells >= 140).astype(np.int64))
    problem = Problem(units, 2, Goal.LEAST_CHANGE, 0.001, Travel(TravelModel.NONE), rules)
    ragged = score(problem, (cells >= 140) | ((cells >= 40) & (cells % 10 < 2)))
    assert tidied(ragged, Options(effort=0.02), Watch()).plan.tolist() == (cells >= 120).tolist()
