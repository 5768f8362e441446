"""The search on maps too large for brute force."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from care_districts.core.common.errors import InputError
from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting.dogan import solve_by_phases
from care_districts.core.solvers.districting.problem import Further, Rules
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.solution import Watch
from care_districts.core.solvers.districting.solve import solve
from care_districts.core.solvers.shared.options import Options, Solver
from support.maps import design, grid
from support.problems import random_problem

QUICK = Options(Solver.SEARCH, effort=0.02)


@pytest.mark.parametrize("seed", range(4 * len(TravelModel)))
def test_every_plan_is_contiguous_and_has_every_district(seed):
    count, districts = 150 + 20 * (seed % 16), 3 + seed
    problem = random_problem(seed, count, districts, seed % len(Goal), seed // 4)
    checked = solve(problem, replace(QUICK, effort=0.005)).score
    assert checked.pieces.tolist() == [1] * districts


@pytest.mark.parametrize("goal", [Goal.COMPACT, Goal.RANGE, Goal.CUT_BORDERS])
def test_the_plan_depends_on_the_seed_and_not_on_the_cores(goal):
    problem = random_problem(5, 300, 9, goal, 1)

    def plans(cores, seed):
        """All that are told of, and the last. Two seeds may well end in the same."""
        told = []
        watch = Watch(improved=lambda _, plan, rank: told.append(plan.tolist()))
        found = solve(problem, replace(QUICK, cores=cores, seed=seed), watch)
        return [*told, found.score.plan.tolist()]

    one, three, other = plans(1, 0), plans(3, 0), plans(3, 1)
    assert one == three
    assert one != other


@pytest.mark.parametrize("seed", range(4))
def test_rules_that_a_hidden_plan_meets_are_met_all_at_once(seed):
    random = np.random.default_rng(seed)
    free = replace(random_problem(seed, 240, 6, Goal.COMPACT, 1), tolerance=0.05)
    hidden = solve(replace(free, goal=Goal.CUT_BORDERS), QUICK).score
    pairs = np.sort(random.choice(240, (30, 2), replace=False), axis=1)
    aides = random.uniform(1, 2, 240) * free.units.care_min
    rules = Rules(
        max_distance_km=hidden.diameter_km.max() * 1.05,
        apart=pairs[hidden.plan[pairs[:, 0]] != hidden.plan[pairs[:, 1]]],
        zones=(hidden.plan > 1).astype(np.int64),
        groups=np.where(random.random(240) < 0.08, hidden.plan, -1),
        locks=np.where(random.random(240) < 0.05, hidden.plan, -1),
        further=(
            Further("aides", aides, np.abs(hidden.relative(hidden.total(aides))).max() + 0.01),
        ),
        ceiling_min=hidden.workload_min.max() * 1.01,
    )
    solution = solve(replace(free, rules=rules), replace(QUICK, effort=0.1))
    assert (solution.status, solution.score.breaches) == ("feasible", [])


def test_a_current_plan_in_pieces_is_mended_within_the_cap():
    problem = replace(random_problem(2, 200, 5, Goal.COMPACT, 1), tolerance=0.1)
    current = (solve(problem, QUICK).score.plan + 2) % 5
    current[::40] = (current[::40] + 1) % 5
    assert score(problem, current).pieces.max() > 1
    checked = solve(replace(problem, rules=Rules(current=current, max_moved=0.05)), QUICK).score
    assert checked.pieces.max() == 1
    assert 0 < checked.moved_share <= 0.05


def test_without_a_cap_districts_still_keep_their_numbers():
    problem = replace(random_problem(2, 200, 5, Goal.COMPACT, 1), tolerance=0.1)
    current = (solve(problem, QUICK).score.plan + 2) % 5
    assert solve(replace(problem, rules=Rules(current=current)), QUICK).score.moved_share < 0.2


def test_stopping_gives_the_best_plan_so_far():
    stop, told = threading.Event(), []

    def improved(problem, plan, rank):
        told.append(rank.objective)
        stop.set()

    problem = random_problem(0, 100, 5, Goal.RANGE, 1)
    checked = solve(problem, Options(seconds=3600), Watch(stop, improved=improved)).score
    assert checked.objective == pytest.approx(told[-1])
    assert not checked.breaches


@pytest.mark.parametrize(("seed", "travel"), [(0, 1), (1, 2), (2, 1), (3, 2)])
def test_dogans_phases_each_improve_and_keep_districts_whole(seed, travel):
    problem, tables = random_problem(seed, 70, 4 + seed, Goal.RANGE, travel), []
    phases = solve_by_phases(problem, Options(), Watch(table=tables.append))
    first, descent, annealing = (phase.objective for phase in phases)
    assert first > descent >= annealing
    assert all(score(problem, phase.plan).pieces.max() == 1 for phase in phases)
    assert f"{annealing:,.1f}" in tables[0].splitlines()[-1]


def test_dogans_phases_refuse_what_they_cannot_keep():
    with pytest.raises(InputError, match="GOAL 1"):
        solve(random_problem(0, 20, 3, Goal.COMPACT, 1), Options(Solver.DOGAN))
    with pytest.raises(InputError, match="no rule but"):
        solve(random_problem(0, 20, 3, Goal.RANGE, 1, "locks"), Options(Solver.DOGAN))


def test_a_lawful_plan_is_not_spoilt_by_joining_up_its_locks():
    """The way between the locked corners that the plan takes is not the shortest."""
    horseshoe = np.ones((9, 9), dtype=int)
    horseshoe[1:, 1:-1] = 2
    locks = np.full(81, "")
    locks[[72, 80]] = "1"
    units = grid(9, 9, now=horseshoe.ravel(), lock=locks)
    values = {"CURRENT_FIELD": "now", "LOCK_FIELD": "lock", "MAX_MOVED": 0, "SOLVER": 1}
    run = design(units, DISTRICTS=2, GOAL=1, EFFORT=0.001, **values)
    assert run.plan == units["now"].tolist()
