"""The scorer and both solvers, against a plain reading of the model and brute force."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from care_districts.core.common.reporter import Reporter
from care_districts.core.solvers.assignment.problem import (
    FULL_TIME,
    NOBODY,
    Nurses,
    Patients,
    Problem,
    Weights,
    steps_from,
)
from care_districts.core.solvers.assignment.score import score
from care_districts.core.solvers.assignment.search import moves, objective, run
from care_districts.core.solvers.assignment.solve import prove, solve
from care_districts.core.solvers.assignment.start import nearest_nurses
from care_districts.core.solvers.assignment.synthetic import synthetic_caseload
from care_districts.core.solvers.shared.deadline import Deadline
from care_districts.core.solvers.shared.options import Options, Solver

ROW = np.column_stack([np.arange(5), np.arange(1, 6)])
DISTRICT = np.repeat([0, 1], 3)
WEIGHTS = [(1, 1, 1), (1, 1, 100), (10_000, 1, 100), (10_000, 100, 1), (1, 100, 0), (0.3, 2, 0.01)]


def small_problem(seed, cases=True):
    random = np.random.default_rng(seed)
    count, types = 10 - seed % 4, np.array([0, 0, 1, 1, seed % 2][: 4 + (seed % 4 == 3)])
    own = [random.choice(6, random.integers(1, 3), replace=False) for _ in types]
    steps = steps_from(own, ROW, DISTRICT, random.choice([1, 1.5, 3]))
    shares = random.choice([FULL_TIME, FULL_TIME, 5000, 3333], len(types))
    category = np.concatenate([[0, 0], random.integers(0, 5, count - 2)])
    visits = random.choice([1, 1, 2, 4, 4.5, 9, 57], count)
    current = np.where(random.random(count) < 0.5, NOBODY, random.integers(0, 4, count))
    weights = Weights(*WEIGHTS[seed % len(WEIGHTS)])
    return Problem(
        Nurses(types, shares, steps, np.ones(steps.shape, bool)),
        Patients(random.integers(0, 6, count), category, visits, current),
        weights=weights if cases else weights._replace(cases=0),
        max_changes=[None, None, None, 0, 2][seed % 5],
    )


def by_definition(problem, plan):
    nurses, patients, (w1, w2, w3) = problem.nurses, problem.patients, problem.weights
    people = list(zip(plan, *(a.tolist() for a in vars(patients).values()), strict=True))
    heavy, value = [0.75, 1, 1, 2, 4], 0
    for kind in (0, 1):
        team = [n for n in range(len(nurses)) if nurses.type[n] == kind]
        staff = int(sum(nurses.share[team]))
        ours = [
            (n, j, v, v * math.exp(nurses.steps[n, u])) for n, u, j, v, _ in people if n in team
        ]
        load, travel = sum(v * heavy[j] for _, j, v, _ in ours), sum(p[3] for p in ours)
        value += w3 * (travel / staff * FULL_TIME) ** 2
        for nurse in team:
            part, hers = (
                Fraction(int(nurses.share[nurse]), staff),
                [p for p in ours if p[0] == nurse],
            )
            c1 = max(0, sum(v * heavy[j] for _, j, v, _ in hers) - part * load)
            c3 = max(0, sum(p[3] for p in hers) - part * travel)
            c2 = 0
            for j in {p[1] for p in hers}:
                visits = [p[2] for p in hers if p[1] == j]
                excess = len(visits) - math.ceil(part * sum(p[1] == j for p in ours))
                c2 += max(0, excess) * sum(visits) / len(visits) * heavy[j]
            value += w1 * c1**2 + w2 * c2**2 + w3 * c3**2 / len(nurses)
    return value


def is_valid(problem, plan):
    held, rows = problem.held, np.arange(len(plan))
    moved = ((held != NOBODY) & (held != plan)).sum()
    return problem.allowed(rows)[rows, plan].all() and moved <= (problem.max_changes or 0)


def brute_force(problem):
    held, most = problem.held.tolist(), problem.max_changes or 0
    options = [np.flatnonzero(row).tolist() for row in problem.allowed(np.arange(len(held)))]
    return min(
        by_definition(problem, plan)
        for plan in itertools.product(*options)
        if sum(h not in (NOBODY, n) for h, n in zip(held, plan, strict=True)) <= most
    )


def large_problem(**changes):
    xy = np.column_stack([np.arange(6.0), np.zeros(6)])
    return replace(synthetic_caseload(DISTRICT, ROW, xy, np.ones(6), count=400).problem, **changes)


@pytest.mark.parametrize("seed", range(20))
def test_the_search_equals_brute_force(seed):
    problem = small_problem(seed)
    found = solve(problem, Options(Solver.SEARCH), Reporter()).score
    assert is_valid(problem, found.plan)
    assert found.objective == pytest.approx(by_definition(problem, found.plan), rel=1e-12)
    assert found.objective == pytest.approx(brute_force(problem), rel=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_cp_sat_alone_equals_brute_force_without_case_load(seed):
    problem = small_problem(seed, cases=False)
    found = prove(score(problem, nearest_nurses(problem)), 10, None, 0, Reporter())
    least = brute_force(problem)
    assert is_valid(problem, found.score.plan)
    assert found.score.objective == pytest.approx(least, rel=1e-9)
    assert found.status == "optimal"
    assert found.lower_bound <= least * (1 + 1e-12)


@pytest.mark.parametrize(
    ("seed", "status"), [(1, "optimal"), (3, "optimal"), (4, "feasible"), (6, "feasible")]
)
def test_with_case_load_the_bound_is_the_optimum_without_it(seed, status):
    problem = small_problem(seed)
    found = prove(score(problem, nearest_nurses(problem)), 10, None, 0, Reporter())
    least_without = brute_force(small_problem(seed, cases=False))
    assert least_without * (1 - 1e-5) <= found.lower_bound <= least_without * (1 + 1e-12)
    assert found.status == status
    assert (found.score.objective == pytest.approx(least_without)) == (status == "optimal")


@pytest.mark.parametrize("move", moves.MOVES)
@pytest.mark.parametrize("rule", moves.RULES)
def test_every_neighbourhood_improves_and_keeps_true_books(rule, move):
    problem = large_problem(max_changes=None, weights=Weights(10, 10, 1))
    random, allowed = np.random.default_rng(0), problem.allowed(np.arange(400))
    start = (random.random(allowed.shape) * allowed).argmax(axis=1)
    model, state = run.prepare(problem, start, 0)
    run.explore(model, state, rule, move, False, 20_000)
    assert is_valid(problem, state.plan)
    assert state.tally["value"][0] == pytest.approx(score(problem, state.plan).objective)
    objective.restore_best(model, state)
    assert state.tally["value"][0] < score(problem, start).objective


@pytest.mark.parametrize("seed", range(0, 30, 5))
def test_the_next_best_nurse_is_the_best_other_one(seed):
    problem = small_problem(seed + 1)
    best = solve(problem, Options(Solver.SEARCH), Reporter()).score
    others, rises = run.alternatives(problem, best.plan, Deadline(Options()))
    for patient, allowed in enumerate(problem.allowed(np.arange(len(others)))):
        costs = {
            nurse: by_definition(
                problem, np.where(np.arange(len(others)) == patient, nurse, best.plan)
            )
            for nurse in np.flatnonzero(allowed)
            if nurse != best.plan[patient]
        }
        assert costs[others[patient]] == pytest.approx(min(costs.values()))
        assert best.objective + rises[patient] == pytest.approx(min(costs.values()))


def test_a_seed_repeats_and_a_stopped_run_still_assigns_everybody():
    problem, options = large_problem(max_changes=None), Options(effort=0.02, seed=3)
    first, second = (solve(problem, options, Reporter()).score.plan for _ in range(2))
    assert (first == second).all()
    stopping = Reporter(lambda message: stopping.stop.set())
    stopped = solve(problem, Options(Solver.EXACT, seconds=1e5), stopping)
    assert is_valid(problem, stopped.score.plan)
    assert (stopped.status, stopped.lower_bound) == ("feasible", None)
    assert is_valid(
        problem, solve(problem, Options(seconds=0.05, effort=1000), Reporter()).score.plan
    )
