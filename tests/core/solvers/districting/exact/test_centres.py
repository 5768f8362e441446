"""The search among centres, and the loads that it rests on, against every possible plan."""

import threading
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.centres.warm import warm
from care_districts.core.solvers.districting.exact.centres import SpreadSearch
from care_districts.core.solvers.districting.exact.cutoffs import DistrictKinds
from care_districts.core.solvers.districting.exact.loads import loads_near
from care_districts.core.solvers.districting.exact.prove import ModelLimits, Prover
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.solve import solve
from care_districts.core.solvers.districting.workload import bisected
from care_districts.core.solvers.shared.cp_sat import Budget
from care_districts.core.solvers.shared.options import Options, Solver
from support.problems import RULES, random_problem, valid_scores

BUDGET = Budget(5, None, 0, threading.Event())


def by_spread(seed, travel, *rules):
    """The valid plans of the first small map that has several, from the least spread up."""
    for attempt in range(50):
        count, districts = ((6, 3), (8, 2))[seed // 2 % 2]
        problem = random_problem(seed + 1000 * attempt, count, districts, 0, travel, *rules)
        if travel == TravelModel.ROUNDS:  # so much care that driving alone fills no district
            units = replace(
                problem.units, care_min=problem.units.care_min * 10 * problem.travel.days
            )
            problem = replace(problem, units=units, travel=replace(problem.travel, day_min=480.0))
        scores = [each for each in valid_scores(problem) if each.is_feasible]
        if len(scores) > 2 and min(each.spread for each in scores) > 1e-9:
            return sorted(scores, key=lambda each: each.spread)
    pytest.fail("no map has several plans")


@pytest.mark.parametrize("table", [(), ("table",)])
@pytest.mark.parametrize("rule", [rule for rule in RULES if rule not in ("table", "moved")])
def test_the_least_spread_is_found_and_proved_from_the_worst_plan(rule, table):
    seed = 2 * RULES.index(rule) + len(table)
    scores = by_spread(seed, TravelModel.AREA if seed % 3 else TravelModel.NONE, *table, rule)
    search = SpreadSearch(scores[-1])
    search.run(5, BUDGET)
    assert search.best.spread == pytest.approx(scores[0].spread, rel=1e-9)
    assert scores[0].spread * (1 - 1e-9) < search.bound <= scores[0].spread


@pytest.mark.parametrize("travel", TravelModel)
def test_the_bound_is_true_with_any_travel_and_a_cap_on_change(travel):
    scores = by_spread(travel, travel, "moved")
    search = SpreadSearch(scores[-1])
    search.run(0.05, BUDGET)
    assert search.best.is_feasible
    assert 0 < search.bound <= scores[0].spread


@pytest.mark.parametrize("rules", [(), ("table",), ("bases",), ("table", "bases"), ("sizes",)])
@pytest.mark.parametrize("travel", [TravelModel.AREA, TravelModel.ROUNDS])
def test_each_workload_lies_between_its_loads(travel, rules):
    scores = by_spread(len(rules), travel, *rules)
    scores = scores[: len(scores) // 2 + 1]
    problem = scores[0].problem
    kinds, everyone = DistrictKinds.of(problem), np.arange(len(problem.units))
    loads = loads_near(scores[-1], kinds)
    assert loads.slopes.all()
    least, most = (ends[kinds.of_district] for ends in loads.limits(problem, kinds))
    squares = problem.minutes(everyone, everyone) ** 2
    squares /= 1 if "table" in rules else problem.travel.minutes_per_straight_km**2
    for each in scores:
        assert (each.total(loads.low) <= each.workload_min * (1 + 1e-12)).all()
        assert ((least <= each.workload_min) & (each.workload_min <= most)).all()
        for kind, units, workload in zip(
            kinds.of_district, each.members, each.workload_min, strict=True
        ):
            falling = loads.falling[kind] + loads.far[kind] * squares[units]
            sums = loads.rising[units].sum(), falling[:, units].sum(axis=1).min()
            assert (
                loads.fixed[units].sum() + loads.slopes[kind] @ sums >= workload * (1 - 1e-12)
            ).all()


@pytest.mark.parametrize("rules", [(), ("table",), ("table", "pieces")])
def test_it_agrees_with_the_list_of_districts_at_a_tight_tolerance(rules):
    problem = replace(random_problem(3, 16, 3, 0, TravelModel.NONE, *rules), tolerance=0.03)
    lister = Prover(problem, ModelLimits(10**6, 10**4, unlisted=False), BUDGET)
    start = lister.find(problem.but(goal=Goal.CUT_BORDERS))
    search = SpreadSearch(score(problem, start.plan))
    search.run(5, BUDGET)
    listed = lister.improve(search.best)
    assert listed.proved
    assert search.bound == pytest.approx(listed.score.objective, rel=1e-8)


def test_a_map_too_large_to_list_is_proved():
    problem = random_problem(1, 70, 3, Goal.COMPACT, TravelModel.NONE, "table")
    assert solve(problem, Options(Solver.EXACT, effort=0.1)).status == "optimal"


def test_the_same_work_gives_the_same_bound_and_a_stop_ends_it():
    problem = random_problem(1, 200, 5, Goal.COMPACT, TravelModel.AREA)
    start = solve(problem, Options(Solver.SEARCH, effort=0.02)).score
    stopped = replace(BUDGET, stop=threading.Event())
    stopped.stop.set()
    searches = [SpreadSearch(start) for _ in range(3)]
    for search, budget in zip(searches, (BUDGET, BUDGET, stopped), strict=True):
        search.run(0.05, budget)
    assert searches[0].bound == searches[1].bound > searches[2].bound == 0


def test_with_bets_and_in_short_runs_the_bound_is_true_all_the_way_up(monkeypatch):
    monkeypatch.setattr("care_districts.core.solvers.centres.search._HEAD_START", 0)
    for seed in range(4):
        scores = by_spread(seed, TravelModel.AREA, *["table"] * (seed % 2))
        search = SpreadSearch(scores[-1])
        for _ in range(50):
            search.run(0.003, BUDGET)
            assert search.bound <= scores[0].spread
        search.run(5, BUDGET)
        assert search.bound == pytest.approx(scores[0].spread)


def test_many_districts_take_little_memory():
    problem = replace(random_problem(1, 400, 200, 0, TravelModel.NONE, "pieces"), tolerance=9)
    plan = np.zeros(400, dtype=np.int64)
    for district, members in enumerate(bisected(problem, np.arange(400), 200)):
        plan[members] = district
    search = SpreadSearch(score(problem, plan))
    warm()
    tracemalloc.start()
    search.run(0.001, BUDGET)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10e6
