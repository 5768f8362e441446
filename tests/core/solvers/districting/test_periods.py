"""Plans for several periods against every possible sequence of plans."""

import threading
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting.exact.prove import ModelLimits
from care_districts.core.solvers.districting.infeasibility import RulesError
from care_districts.core.solvers.districting.periods.exact import solve_periods
from care_districts.core.solvers.districting.periods.horizon import History, Horizon
from care_districts.core.solvers.districting.periods.search import search_periods
from care_districts.core.solvers.districting.problem import Problem, Travel
from care_districts.core.solvers.districting.score import better, score
from care_districts.core.solvers.districting.search.build import build_data
from care_districts.core.solvers.districting.search.start import first_plan
from care_districts.core.solvers.districting.solution import Watch
from care_districts.core.solvers.shared.cp_sat import Budget
from care_districts.core.solvers.shared.options import Options, Solver
from care_districts.core.solvers.studies.pool import open_pool
from care_districts.core.solvers.studies.years import solve_years
from support.problems import RULES, random_problem, row_of, valid_scores

CASES = [(goal, rule) for goal, rule in product(Goal, RULES) if (goal + RULES.index(rule)) % 4 == 2]


def grown(problem, seed, periods, max_changes):
    random, problems = np.random.default_rng(seed), [problem]
    for _ in range(periods - 1):
        units, growth = problems[-1].units, random.uniform(0.6, 1.4, len(problem.units))
        units = replace(units, care_min=units.care_min * growth, visits=units.visits * growth)
        problems.append(replace(problem, units=units))
    return Horizon.of(problems, max_changes)


def tiny(goal, rule):
    seed = goal * len(RULES) + RULES.index(rule)
    count, districts, periods, cap = ((7, 2, 3, 1), (6, 3, 2, 0), (5, 3, 3, 1))[seed % 3]
    count = min(count, 4) if rule == "pieces" else count
    travel = seed % (len(TravelModel) - 1) + (goal == Goal.TRAVEL_THEN_BALANCE)
    problem = random_problem(seed, count, districts, goal, travel, rule)
    return grown(problem, seed, periods, cap)


def lawful(problem):
    """Every valid plan under every numbering, and the ranks of those plans."""
    numberings = [np.array(each) for each in permutations(range(problem.districts))]
    plans = {tuple(n[s.plan]) for s in valid_scores(problem) for n in numberings}
    scores = [each for each in (score(problem, p) for p in sorted(plans)) if not each.breaches]
    return np.array([s.plan for s in scores]), np.array([s.rank for s in scores])


def brute_force(horizon):
    """The worst miss, total miss and objective of the best plans, and the plans; or None."""
    plans, ranks = zip(*map(lawful, horizon.periods), strict=True)
    if not all(map(len, plans)):
        return None
    picks = np.indices([len(each) for each in plans]).reshape(len(plans), -1)
    stacked = np.stack([own.astype(np.int8)[pick] for own, pick in zip(plans, picks, strict=True)])
    capped = ((stacked[1:] != stacked[:-1]).sum(axis=0) <= horizon.max_changes).all(axis=1)
    if not capped.any():
        return None
    figures = np.stack([own[pick] for own, pick in zip(ranks, picks[:, capped], strict=True)])
    keys = np.stack([figures[:, :, 1].max(axis=0), *figures[:, :, 2:4].sum(axis=0).T])
    best = np.lexsort(keys.round(9)[::-1])[0]
    return keys[:, best].tolist(), stacked[:, capped][:, best].astype(np.int64)


def years(horizon, solver, effort):
    watch, names = Watch(), [f"y{k}" for k in range(len(horizon.periods))]
    with open_pool(None, watch.stop) as pool:
        return solve_years(horizon, names, Options(solver, effort=effort), pool, watch)


@pytest.mark.parametrize(("goal", "rule"), CASES)
def test_both_solvers_equal_brute_force(goal, rule):
    horizon = tiny(goal, rule)
    best = brute_force(horizon)
    if best is None:
        with pytest.raises(RulesError, match="proved impossible"):
            years(horizon, Solver.EXACT, 0.01)
        return
    figures, plans = best
    budget = Budget(30, None, 0, Watch().stop)
    answer = solve_periods(
        horizon, np.inf, [0.0] * len(plans), ModelLimits(10**6, 10**5, False), budget
    )
    if figures[0] > 0:
        assert answer.bound == np.inf
    else:
        assert answer.bound == pytest.approx(figures[2], rel=1e-6, abs=1e-6)
        assert History(horizon, answer.plan).rank[:4] == pytest.approx([0, *figures], abs=1e-6)
    if goal == Goal.TRAVEL_THEN_BALANCE:
        least = History(horizon, plans).scores
        capped = [each.problem.but(travel_cap_min=each.objective * 1.1) for each in least]
        figures, _ = brute_force(replace(horizon, periods=tuple(capped)))
    found = years(horizon, Solver.SEARCH, 0.2)
    assert found.history.rank[:4] == pytest.approx([0, *figures], abs=1e-6)
    assert (found.proved, found.lower_bound) == (False, None)
    if figures[0] == 0:
        proved = years(horizon, Solver.EXACT, 0.01)
        assert proved.status == "optimal"
        assert proved.history.objective == pytest.approx(figures[2], abs=1e-6)
        assert proved.lower_bound <= figures[2] + 1e-9


@pytest.mark.parametrize("seed", range(8))
def test_the_search_improves_its_start_with_districts_whole_and_changes_capped(seed):
    rule, cap = ("none", "zones", "groups", "oversize")[seed % 4], seed % 3
    horizon = grown(
        random_problem(seed, 40, 5, seed % 2, seed % len(TravelModel), rule), seed, 5, cap
    )
    plan = first_plan(build_data(horizon.mean), np.random.default_rng(seed))
    start = History(horizon, np.array([plan] * 5))
    found = History(horizon, search_periods(horizon, start.plans, Options(effort=0.004), Watch()))
    assert not any(each.breaches for each in found.scores)
    assert min(cap, seed % 2) <= found.changes.max() <= cap  # compact districts may need none
    assert better(found.rank, start.rank)


def two_districts(*loads):
    return Problem(row_of(*loads), 2, Goal.RANGE, travel=Travel(TravelModel.NONE))


def test_a_unit_that_is_oversize_in_one_period_has_its_own_district_in_all():
    horizon = Horizon.of([two_districts(1, 1, 1), two_districts(9, 1, 1)], 1)
    assert [[each.unit for each in period.reserved] for period in horizon.periods] == [[0], [0]]


@pytest.mark.parametrize(("cap", "broken"), [(1, True), (2, False)])
def test_going_and_coming_back_are_two_changes(cap, broken):
    plans = np.array([[0, 0, 1], [0, 1, 1], [0, 0, 1]])
    assert History(Horizon.of([two_districts(1, 1, 1)] * 3, cap), plans).breaks_rules == broken


class StopsAfter(threading.Event):
    """A stop that comes after it has been looked at so many times."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    def is_set(self):
        self.looks -= 1
        return self.looks < 0


@pytest.mark.parametrize("looks", range(0, 120, 10))
def test_a_stop_while_the_model_is_built_leaves_no_answer_or_a_true_one(looks):
    horizon, limits = tiny(Goal.COMPACT, "none"), ModelLimits(10**6, 10**5, unlisted=False)
    floors = [0.0] * len(horizon.periods)
    answer = solve_periods(horizon, np.inf, floors, limits, Budget(1, None, 0, StopsAfter(looks)))
    whole = solve_periods(horizon, np.inf, floors, limits, Budget(1, None, 0, threading.Event()))
    assert answer is None or answer.bound <= whole.bound + 1e-9
