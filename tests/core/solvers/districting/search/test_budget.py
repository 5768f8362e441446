"""When a search ends, and how many cores it can use."""

import threading
from dataclasses import replace
from functools import partial

import pytest

from care_districts.core.common.goals import Goal
from care_districts.core.solvers.districting.rank import Rank
from care_districts.core.solvers.districting.search.budget import SearchBudget
from care_districts.core.solvers.districting.search.population import PopulationSearch
from care_districts.core.solvers.districting.solution import Watch
from care_districts.core.solvers.shared.options import Options
from support.problems import random_problem

EASY = replace(random_problem(0, 70, 3, Goal.COMPACT, 1), tolerance=0.2)


def after(objectives, *, miss=0.0, is_independent=True, problem=EASY, share=1e-5, **options):
    budget = SearchBudget(problem, Options(**options), threading.Event())
    for objective in objectives:
        budget.spent += share * budget.whole
        budget.note(Rank(0, miss, miss, objective, objective), is_independent=is_independent)
    return budget


def test_a_search_settles_once_enough_fresh_starts_agree():
    assert not after([101] * 20 + [100] * 7).is_settled
    assert after([101] * 20 + [100] * 8).is_settled
    assert after([100, 100.01, 99.99] * 7).is_settled


def test_the_first_starts_may_all_agree_on_a_poor_layout():
    assert not after([100] * 18).is_settled
    assert after([100] * 19).is_settled


def test_only_valid_plans_of_their_own_count():
    assert not after([100] * 20, miss=0.01).is_settled
    assert not after([100] * 20, is_independent=False).is_settled


def test_a_clearly_better_plan_brings_the_work_back():
    assert after([100] * 20).progress > 0.5
    assert after([100] * 20 + [99]).progress < 0.01


def test_a_search_for_compact_districts_settles_when_it_has_long_gained_nothing():
    worked_over = partial(after, is_independent=False, share=0.005)
    assert worked_over([100] * 55).is_settled
    assert not worked_over([100] * 45).is_settled
    assert not worked_over([100] * 30 + [99] * 45).is_settled
    assert not worked_over([100] * 5, share=0.1).is_settled
    assert not worked_over([100] * 55, miss=0.01).is_settled


@pytest.mark.parametrize("change", [{"tolerance": 0.005}, {"goal": Goal.LONGEST_TRIP}])
def test_where_gains_come_late_a_long_wait_for_one_settles_nothing(change):
    problem = replace(EASY, **change)
    assert not after([100] * 99, is_independent=False, share=0.005, problem=problem).is_settled


def test_more_effort_asks_for_more_agreement_and_a_time_limit_is_used_whole():
    assert not after([100] * 23, effort=3).is_settled
    assert not after([100] * 99, seconds=3600).is_settled


def test_an_easy_search_ends_early_at_the_same_point_on_any_cores():
    searches = [PopulationSearch(EASY, Options(cores=cores), Watch()) for cores in (1, 5)]
    one, five = ((each.run().tolist(), each.budget.spent) for each in searches)
    assert one == five
    assert one[1] < searches[0].budget.whole / 5


def test_a_search_keeps_far_more_than_eight_cores_busy():
    before, threads = threading.active_count(), []
    watch = Watch(progress=lambda done: threads.append(threading.active_count() - before))
    PopulationSearch(random_problem(0, 100, 5, Goal.RANGE, 1), Options(cores=64), watch).run(0.1)
    assert max(threads) >= 16
