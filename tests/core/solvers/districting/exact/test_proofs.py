"""What is claimed as proved, and what is not."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from care_districts.core.common.errors import InputError
from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting.exact.bounds import simple_bound
from care_districts.core.solvers.districting.exact.candidates import Candidates
from care_districts.core.solvers.districting.exact.partition import solve_partition
from care_districts.core.solvers.districting.exact.prove import ModelLimits, Prover, complete_list
from care_districts.core.solvers.districting.exact.recombine import recombine
from care_districts.core.solvers.districting.infeasibility import RulesError
from care_districts.core.solvers.districting.problem import Further, Problem, Rules, Travel
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.solution import Watch
from care_districts.core.solvers.districting.solve import (
    balance_within_allowance,
    solve,
    solve_least_travel,
)
from care_districts.core.solvers.shared.cp_sat import Budget
from care_districts.core.solvers.shared.options import Options, Solver
from support.problems import random_problem, row_of

BUDGET = Budget(5, None, 0, threading.Event())


def row(loads, districts, goal=Goal.RANGE, **rules):
    travel = Travel(TravelModel.NONE, detour=1)
    return Problem(
        row_of(*loads), districts, goal, travel=travel, rules=Rules(**rules), oversize_rule=False
    )


@pytest.mark.parametrize("scale", [1e-3, 1, 1e7])
def test_a_difference_of_a_millionth_is_not_rounded_away(scale):
    problem = row(np.array([1, 1e-6, 1 + 5e-7]) * scale, 2)
    prover = Prover(problem, ModelLimits(100, 100, unlisted=False), BUDGET)
    solution = prover.improve(score(problem, [0, 1, 1]))
    assert (solution.score.plan[0], solution.proved) == (solution.score.plan[1], True)
    assert solution.lower_bound <= solution.score.objective


def test_a_plan_over_some_of_the_candidates_is_not_optimal_but_has_a_true_bound():
    problem = random_problem(4, 14, 3, Goal.COMPACT, 1, "pieces")
    start = score(problem, np.minimum(np.arange(14), 2))
    solution = Prover(problem, ModelLimits(10**6, 300, unlisted=False), BUDGET).improve(start)
    searched = solve(problem, Options(Solver.SEARCH, effort=0.1))
    assert solution.status == "feasible"
    assert 0.99 < solution.lower_bound / searched.score.objective < 1


def test_with_a_price_on_borders_a_bound_that_is_no_proof_holds_for_the_spread():
    problem = replace(random_problem(4, 14, 3, Goal.COMPACT, 1, "pieces"), shape_weight=0.3)
    prover = Prover(problem, ModelLimits(10**6, 300, unlisted=False), BUDGET)
    solution = prover.improve(score(problem, np.minimum(np.arange(14), 2)))
    assert solution.status == "feasible"
    assert (solution.lower_bound or 0) <= solution.score.spread


@pytest.mark.parametrize(
    ("goal", "optimum"),
    [
        (Goal.RANGE, 10 - 1),
        (Goal.LARGEST_DEVIATION, 6),
        (Goal.BALANCE_AND_TRIP, 6 / 2),
        (Goal.TOTAL_DEVIATION, 6 + 3 + 3),
    ],
)
def test_the_bound_from_the_heaviest_unit_is_reached_when_the_others_are_even(goal, optimum):
    assert simple_bound(row([10, 1, 1], 3, goal), np.inf) == pytest.approx(optimum)


@pytest.mark.parametrize("proved", [True, False])
def test_the_balance_within_an_allowance_is_proved_only_if_the_least_travel_is(proved):
    problem = random_problem(0, 7, 2, Goal.TRAVEL_THEN_BALANCE, TravelModel.PAIRWISE)
    options = Options(Solver.EXACT, effort=0.01)
    least = replace(solve_least_travel(problem, options, Watch()), proved=proved)
    assert balance_within_allowance(least, 0.1, options, Watch()).proved == proved


def test_recombining_takes_the_good_half_of_each_of_two_plans():
    problem = row([1] * 120, 4)
    left, right = (np.repeat(range(4), sizes) for sizes in ([30, 30, 25, 35], [35, 25, 30, 30]))
    assert score(problem, recombine(score(problem, left), [right], [], BUDGET)).objective == 0


def test_a_map_too_large_to_list_says_so_and_is_only_feasible():
    notes = []
    options = Options(Solver.EXACT, effort=0.01)
    solution = solve(random_problem(1, 90, 4, Goal.RANGE, 1), options, Watch(note=notes.append))
    assert "too large for a proof" in notes[0]
    assert solution.status == "feasible"


def test_the_exact_solver_refuses_a_very_large_map():
    with pytest.raises(InputError, match="too large for the exact solver: it has 2001 units"):
        solve(row([1] * 2001, 4), Options(Solver.EXACT))


def test_the_compact_model_proves_a_map_too_large_to_list():
    problem = replace(row([1] * 70, 2, Goal.CUT_BORDERS), tolerance=0.01)
    solution = solve(problem, Options(Solver.EXACT, effort=0.01))
    assert (solution.status, solution.lower_bound) == ("optimal", 1)


def test_a_list_that_fits_is_made_and_a_spent_budget_ends_its_model():
    problem = random_problem(0, 30, 5, Goal.COMPACT, TravelModel.NONE)
    sets = complete_list(problem, np.inf, 10**6)
    assert len(complete_list(problem, np.inf, 20 * len(sets))) == len(sets)
    late = replace(BUDGET, deadline=0.0)
    assert complete_list(problem, np.inf, 10**6, budget=late) is None
    assert solve_partition(problem, sets, None, np.inf, late, 100).bound == 0


def test_sums_over_packed_candidates_equal_plain_ones():
    random = np.random.default_rng(0)
    members, amounts = random.random((50, 77)) < 0.3, random.random(77)
    assert Candidates.of(members).sum(amounts) == pytest.approx(members @ amounts)


def marks(**given):
    return np.array([given.get(f"u{unit}", -1) for unit in range(6)])


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"max_distance_km": 1.5}, "u0, u2 and u5 are all over 1.5 km|at least 3 districts"),
        ({"ceiling_min": 0.5}, "ceiling of 0.5 minutes is passed by u0, u1, u2 and 3 more alone"),
        ({"ceiling_min": 2}, "ceiling of 2 needs at least 3 districts"),
        ({"zones": np.array([0, 0, 1, 1, 0, 0])}, "u0, u2 and u4 lie in parts"),
        ({"apart": np.array([[0, 1], [1, 2], [0, 2]])}, "No two of u0, u1 and u2"),
        (
            {"apart": np.array([[0, 1]]), "groups": marks(u0=0, u1=0)},
            "u0 and u1 must be kept apart",
        ),
        (
            {"locks": marks(u0=0, u1=1), "groups": marks(u0=0, u1=0)},
            "u0 and u1 are locked to different",
        ),
        ({"locks": marks(u0=0, u2=1, u4=0)}, "u0 and u4 are locked to one district, but every way"),
        ({"locks": np.zeros(6, dtype=int)}, "Free some units"),
        (
            {"further": (Further("aides", np.array([9.0, 1, 1, 1, 1, 1]), 0.1),)},
            "u0 alone has 9 of aides",
        ),
        (
            {"current": np.array([0, 0, 1, 1, 2, 2]), "max_moved": 0.1},
            "u4 and u5 must change district",
        ),
        (
            {"apart": np.array([[0, 1], [4, 5]]), "ceiling_min": 6},
            "together: districts in one piece and keeping apart u0 – u1 and u4 – u5. Relax",
        ),
    ],
)
def test_impossible_rules_name_their_cause(rules, cause):
    with pytest.raises(RulesError, match=f"proved impossible.*({cause})") as raised:
        solve(row([1] * 6, 2, **rules))
    assert raised.value.proved


def test_the_search_alone_does_not_claim_that_rules_are_impossible():
    problem = row([1] * 6, 2, apart=np.array([[0, 1], [4, 5]]))
    with pytest.raises(RulesError, match="found in time, though one may exist") as raised:
        solve(problem, Options(Solver.SEARCH))
    assert not raised.value.proved
