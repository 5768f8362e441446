"""Both solvers against every possible plan, on random maps of up to 10 units."""

import threading
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting.exact.bounds import simple_bound
from care_districts.core.solvers.districting.exact.compact import solve_compact, suits_compact
from care_districts.core.solvers.districting.exact.prove import ModelLimits, NoPlan, Prover
from care_districts.core.solvers.districting.infeasibility import RulesError
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.solve import solve
from care_districts.core.solvers.shared.cp_sat import Budget
from care_districts.core.solvers.shared.options import Options, Solver
from support.problems import RULES, brute_force, random_problem, valid_scores

SEEDS_A_GOAL = 6  # fixed, so that a new travel estimate leaves the maps of the others as they are
BUDGET = Budget(30, None, 0, threading.Event())
# The goals and rules that the compact model takes.
ALWAYS_COMPACT = [Goal.BALANCE_AND_TRIP, Goal.LONGEST_TRIP, Goal.CUT_BORDERS, Goal.LEAST_CHANGE]
COMPACT_WITHOUT_TRAVEL = [Goal.RANGE, Goal.LARGEST_DEVIATION, Goal.TOTAL_DEVIATION]
EXACT_WITHOUT_TRAVEL = list(product(sorted(ALWAYS_COMPACT + COMPACT_WITHOUT_TRAVEL), RULES))
BOUNDED_WITH_TRAVEL = list(product(ALWAYS_COMPACT, RULES))
# The smallest change takes two searches and reads no travel, so it gets a third of the mixes.
ALL_CASES = [
    (goal, travel, rule)
    for goal, travel, rule in product(Goal, TravelModel, RULES)
    if goal != Goal.LEAST_CHANGE or (travel + RULES.index(rule)) % 3 == 0
]


def small_problem(goal, travel, rule, attempt=0):
    seed = (goal * SEEDS_A_GOAL + travel) * len(RULES) + RULES.index(rule) + 1001 * attempt
    count, districts = ((10, 2), (7, 3), (8, 2), (6, 4), (8, 3))[seed % 5]
    if rule == "pieces":
        count, districts = ((7, 2), (6, 3))[seed % 2]
    return random_problem(seed, count, districts, goal, travel, rule)


def figures(checked):
    return checked.rank.worst_miss, checked.rank.total_miss, checked.rank.objective


@pytest.mark.parametrize(("goal", "travel", "rule"), ALL_CASES)
def test_both_solvers_equal_brute_force(goal, travel, rule):
    problem = small_problem(goal, travel, rule)
    best = brute_force(problem)
    search = Options(Solver.SEARCH, effort=0.5, cores=1)
    exact = Options(Solver.EXACT, effort=1e-6, cores=1)  # next to no help from the search
    if best is None:
        with pytest.raises(RulesError):
            solve(problem, search)
        with pytest.raises(RulesError, match="proved impossible"):
            solve(problem, exact)
        return
    found = solve(problem, search)
    assert figures(found.score) == pytest.approx(figures(best), rel=1e-6, abs=1e-6)
    assert found.score.rank.compactness == pytest.approx(best.rank.compactness, rel=1e-5)  # in ties
    unchanged = best.is_feasible and np.array_equal(best.plan, problem.rules.current)
    needs_no_proof = unchanged and goal == Goal.LEAST_CHANGE
    assert (found.proved, found.lower_bound) == ((True, 0) if needs_no_proof else (False, None))
    proved = solve(problem, exact)
    if best.tolerance_missed:
        assert proved.status == "tolerance_missed"
        assert proved.score.max_deviation_pct == pytest.approx(best.max_deviation_pct)
    else:
        assert figures(proved.score) == pytest.approx(figures(best), rel=1e-6, abs=1e-6)
        assert proved.status == "optimal"
        assert best.objective - 1e-4 <= proved.lower_bound <= best.objective + 1e-9


def within_tolerance(problem):
    scores = [each for each in valid_scores(problem) if not each.tolerance_missed]
    return sorted(scores, key=lambda each: each.objective)


@pytest.mark.parametrize(("goal", "rule"), list(product(Goal, RULES)))
def test_cp_sat_reaches_the_optimum_from_the_worst_plan(goal, rule):
    problem = small_problem(goal, (goal + RULES.index(rule)) % len(TravelModel), rule)
    prover = Prover(problem, ModelLimits(10**6, 10**4, unlisted=False), BUDGET)
    scores = within_tolerance(problem)
    if not scores:
        assert prover.find(problem) is NoPlan.IMPOSSIBLE
        return
    solution = prover.improve(scores[-1])
    assert solution.proved
    assert solution.score.objective == pytest.approx(scores[0].objective)
    assert simple_bound(problem, np.inf) <= scores[0].objective + 1e-9


def with_shape(problem, weight):
    lengths = np.random.default_rng(0).uniform(0.1, 9, len(problem.units.links))
    return replace(problem, units=replace(problem.units, border_km=lengths), shape_weight=weight)


@pytest.mark.parametrize("rule", ["none", "pieces", "table", "bases", "oversize"])
def test_cp_sat_counts_the_price_of_borders(rule):
    problem = with_shape(replace(small_problem(Goal.COMPACT, 0, rule), tolerance=0.6), 2)
    scores = within_tolerance(problem)
    solution = Prover(problem, ModelLimits(10**6, 10**4, unlisted=False), BUDGET).improve(
        scores[-1]
    )
    assert solution.proved
    assert solution.lower_bound == pytest.approx(scores[0].objective)
    assert scores[0].objective > scores[0].spread


def solvable(goal, travel, rule):
    """The first small problem that has a plan, and its optimum."""
    for attempt in range(50):
        problem = small_problem(goal, travel, rule, attempt)
        if scores := within_tolerance(problem):
            return problem, scores[0].objective
    pytest.fail("no map has a plan")


@pytest.mark.parametrize(("goal", "rule"), EXACT_WITHOUT_TRAVEL)
def test_the_compact_model_is_exact_without_travel(goal, rule):
    problem, optimum = solvable(goal, TravelModel.NONE, rule)
    answer = solve_compact(problem, None, np.inf, BUDGET)
    assert answer.bound <= optimum + 1e-9
    assert answer.bound == pytest.approx(optimum, abs=1e-6)
    assert not score(problem, answer.plan).breaches
    assert score(problem, answer.plan).objective == pytest.approx(optimum)


@pytest.mark.parametrize(("goal", "rule"), BOUNDED_WITH_TRAVEL)
def test_the_compact_model_gives_a_true_bound_with_travel(goal, rule):
    problem, optimum = solvable(goal, 1 + RULES.index(rule) % (len(TravelModel) - 1), rule)
    bound = solve_compact(problem, None, np.inf, BUDGET).bound
    assert bound <= optimum + 1e-9
    assert bound > 0 or goal == Goal.LEAST_CHANGE  # loosely weighed, today's plan may pass


def test_the_compact_model_finds_no_plan_where_there_is_none():
    problems = [
        small_problem(goal, TravelModel.NONE, rule)
        for goal, rule in product((Goal.LONGEST_TRIP, Goal.CUT_BORDERS), RULES)
    ]
    hopeless = [problem for problem in problems if not within_tolerance(problem)]
    assert len(hopeless) >= 5
    for problem in hopeless:
        assert solve_compact(problem, None, np.inf, BUDGET).bound == np.inf


@pytest.mark.parametrize("travel", TravelModel)
def test_the_compact_model_is_used_for_just_the_goals_that_are_tested_here(travel):
    cases = product(Goal, RULES)
    suited = [(g, rule) for g, rule in cases if suits_compact(small_problem(g, travel, rule))]
    assert suited == (BOUNDED_WITH_TRAVEL if travel else EXACT_WITHOUT_TRAVEL)
