"""A run that is out of time gives a whole result or asks for more, and begins nothing in vain."""

import threading
import tracemalloc
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import shapely
from ortools.sat.python import cp_model

from care_districts.core.common.errors import InputError
from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting import dogan
from care_districts.core.solvers.districting.obstacle import find_obstacle
from care_districts.core.solvers.districting.problem import Problem, Travel
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.solution import Watch
from care_districts.core.solvers.shared import compiling, cp_sat_in_time
from care_districts.core.solvers.shared import deadline as deadlines
from care_districts.core.solvers.shared.cp_sat import Budget, new_solver
from care_districts.core.solvers.shared.cp_sat_in_time import status_and_bound
from care_districts.core.solvers.shared.deadline import Deadline
from care_districts.core.solvers.shared.options import Options
from care_districts.core.solvers.studies import pool
from care_districts.core.solvers.studies.runs import Solve
from support.maps import Run, design, grid, layer
from support.problems import random_problem, row_of
from support.studies import PLANS, UNITS, study, uneven

NO_TIME = {"TIME_LIMIT": 1e-9, "EFFORT": 1000}
ASKS = "more time (TIME_LIMIT)"


@pytest.fixture
def clock(monkeypatch):
    """A clock for deadlines that moves only when the test moves it."""
    clock = SimpleNamespace(now=0.0)
    for module in (deadlines, pool):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


@pytest.fixture
def no_overtime(monkeypatch):
    monkeypatch.setattr(deadlines, "_LEAST_OVERTIME_SECONDS", 0)


def test_later_steps_make_up_for_a_late_one_and_share_one_overtime(clock):
    whole = Deadline(Options(seconds=100))
    assert whole.share(0.3).seconds == pytest.approx(30)
    clock.now = 60
    step = Deadline(whole.share(0.5))
    assert step.seconds_left == pytest.approx(20)
    clock.now = 105
    inner = Deadline(step.share())
    assert whole.afterwards().seconds == pytest.approx(5)
    assert whole.has_passed
    assert not inner.is_overdue
    clock.now = 111
    assert inner.is_overdue


def test_without_a_limit_only_a_stop_ends_a_run(clock):
    options, stop = Options(effort=3), threading.Event()
    deadline, halt = Deadline(options, stop), np.zeros(1, np.int64)
    clock.now = 1e9
    assert (deadline.share(0.1), deadline.afterwards(), deadline.at) == (options, options, None)
    assert not deadline.has_passed
    stop.set()
    with deadline.halting(halt):
        assert halt[0]
    assert not deadline.is_overdue
    clock.now += 1
    assert deadline.is_overdue


def test_compiling_is_not_counted(clock, monkeypatch):
    deadline = Deadline(Options(seconds=5))
    monkeypatch.setattr(compiling, "time", deadlines.time)
    monkeypatch.setattr(Deadline, "compiling_seconds", Deadline.compiling_seconds)  # to restore it
    clock.now = 1
    compiling.before_compiling()
    clock.now = 61
    meanwhile = deadline.seconds_left  # as the thread that watches the search sees it
    compiling.after_compiling()
    clock.now = 62
    assert meanwhile == pytest.approx(4)
    assert deadline.seconds_left == pytest.approx(3)


@pytest.mark.parametrize("least", [0, 0.9, 3, 4.5])
def test_runs_in_turn_end_in_time_however_long_the_shortest_is(clock, least):
    turns, run = pool._Turns(10), Solve(Problem(row_of(1, 1), 2), Options(seconds=10))
    begun = 0
    while begun < 10 and (timed := turns.begin(run, begun, 1)):
        clock.now += max(timed.options.seconds, least)
        turns.end(begun)
        begun += 1
    assert begun == (10 if least < 1 else 11 // least)
    assert 9 <= clock.now <= 11


@pytest.mark.usefixtures("no_overtime")
class TestOutOfTime:
    def test_counts_gives_its_first_plan_and_says_why_not_the_others(self):
        run = study("counts", uneven(), MIN_DISTRICTS=2, MAX_DISTRICTS=9, **NO_TIME)
        assert run.column(PLANS, "status")[1:] == ["not_found"] * 7
        assert set(run.column(UNITS, "plan_1")) == {1, 2}
        assert ASKS in run.log

    @pytest.mark.parametrize("values", [{"GOAL": 0}, {"GOAL": 5}, {"BY_CHANGE": True}])
    def test_a_tradeoff_has_a_plan_for_each_step(self, values):
        units = uneven(now=[1] * 5 + [2] * 15)
        run = study("tradeoff", units, DISTRICTS=2, CURRENT_FIELD="now", **values, **NO_TIME)
        assert None not in run.column(PLANS, "max_dev")

    def test_the_stress_test_says_how_many_trials_it_made(self):
        run = study("stress", uneven(plan=[1] * 10 + [2] * 10), SOLVED_DRAWS=3, **NO_TIME)
        assert "The time limit ran out. Trials made: " in run.log
        assert run.column(PLANS, "status")[1:] == ["not_found"] * 2

    @pytest.mark.parametrize("goal", [0, 5])
    def test_every_period_has_a_plan(self, goal):
        units, fields = uneven(later=np.arange(20.0) + 1), ["load", "later"]
        run = study("years", units, CARE_FIELDS=fields, DISTRICTS=3, GOAL=goal, **NO_TIME)
        assert len(run.column(PLANS, "max_dev")) == 2
        assert None not in run.column(PLANS, "max_dev")

    def test_alternatives_do_not_blame_the_tolerance(self):
        run = Run("alternatives", INPUT=uneven(), CARE_FIELD="load", DISTRICTS=3, **NO_TIME)
        assert run.result.values["FOUND"] == 1
        assert ASKS in run.log

    def test_the_fewest_districts_come_with_a_doubt_or_ask_for_time(self):
        run = design(grid(6), DISTRICTS=0, MAX_WORKLOAD=9, **NO_TIME)
        assert run.column("OUTPUT", "district") == [1]
        assert ASKS in run.log
        with pytest.raises(InputError, match="allow more time"):
            design(grid(12), DISTRICTS=0, MAX_WORKLOAD=99, MAX_DISTANCE=1.4, **NO_TIME)

    def test_no_further_round_of_splitting_begins(self):
        tracts = layer(shapely.points(np.arange(250, 3000, 500), 500))
        run = design(grid(3), DISTRICTS=2, TRACTS=tracts, **NO_TIME)
        assert run.result.values["STATUS"] == "tolerance_missed"
        assert "Trying with tracts" not in run.log

    def test_no_rule_is_blamed_or_cleared_without_a_try(self):
        problem = Problem(row_of(1, 1, 1, 1), 2, travel=Travel(TravelModel.NONE))
        problem = replace(problem, rules=replace(problem.rules, zones=np.array([0, 1, 1, 1])))
        missed, stop = score(problem, np.array([0, 1, 1, 1])), threading.Event()
        assert "ZONE_FIELD" in find_obstacle(missed, Options(effort=0.1), stop).rules[0]
        assert find_obstacle(missed, Options(seconds=1e-9), stop) is None

    @pytest.mark.parametrize("model", [0, 1])
    def test_patients_who_all_got_a_nurse_may_lack_a_next_best(self, model, monkeypatch):
        monkeypatch.setattr(deadlines, "_BATCH", 2)
        nurses = {"nurse": ["n1", "n2"], "units": ["u0", "u1"], "type": "technician"}
        patients = {"patient": range(4), "visits": 4, "unit": "u0", "category": 2}
        patients |= {"nurse": ["n1", "n1", None, None] if model else None, "arrival": "2024-07-01"}
        values = {"NURSES": pd.DataFrame(nurses), "PATIENTS": pd.DataFrame(patients), **NO_TIME}
        values |= {"INPUT": grid(2, zone="A"), "ID_FIELD": "name", "DISTRICT_FIELD": "zone"}
        values |= {"TRAVEL_LOAD": model, "SOLVER": 2, "REPORT": True}
        run = Run("assign", **values, REPLAY=not model, OUTPUT_REPLAY=not model)
        assert set(run.column("OUTPUT", "assigned")) <= {"n1", "n2"}
        assert run.column("OUTPUT", "next_nurse")[2:] == [None, None]
        assert "next-best nurse was found for 2 patients" in run.warnings
        assert model or "before the replay had tried every interval" in run.warnings
        if model:
            with pytest.raises(InputError, match=r"each of the 4 patients.*Allow more time"):
                Run("assign", **values, KEEP_CURRENT=False)


def test_cp_sat_is_left_behind_where_it_looks_at_no_clock(monkeypatch):
    monkeypatch.setattr(cp_sat_in_time, "_LEAST_PATIENCE_SECONDS", 0)
    model, released = cp_model.CpModel(), threading.Event()
    model.minimize(model.new_int_var(3, 9, ""))
    budget = Budget(1.0, None, 0, threading.Event())
    assert status_and_bound(new_solver(budget), model, budget) == (cp_model.OPTIMAL, 3)

    def held_up(line):
        budget.stop.set()
        released.wait(5)
        released.set()

    solver = new_solver(budget)
    solver.parameters.log_search_progress, solver.parameters.log_to_stdout = True, False
    solver.log_callback = held_up
    try:
        assert status_and_bound(solver, model, budget) == (cp_model.UNKNOWN, 0)
        assert not released.is_set()
    finally:
        released.set()


def test_dogans_method_ends_with_its_first_plan_when_out_of_time():
    problem = random_problem(0, 40, 4, Goal.RANGE, TravelModel.AREA)
    first, *_, last = dogan.solve_by_phases(problem, Options(effort=0.1), Watch())
    assert last.objective < first.objective
    first, *_, last = dogan.solve_by_phases(problem, Options(seconds=1e-9), Watch())
    assert last.objective == first.objective
    assert not score(problem, last.plan).breaches


def test_dogans_first_plan_needs_no_table_of_all_pairs():
    problem = Problem(row_of(*np.ones(dogan.MOST_UNITS)), 4, Goal.RANGE)
    tracemalloc.start()
    seeds = dogan._preassign(problem)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sorted(seeds[seeds >= 0]) == [0, 1, 2, 3]
    assert peak < 8 * len(seeds) ** 2
