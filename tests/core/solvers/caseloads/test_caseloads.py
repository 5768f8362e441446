"""The scorer and both solvers, against a plain reading of the model and brute force."""

import itertools
import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from care_districts.core.common.reporter import Reporter
from care_districts.core.solvers.assignment.problem import NOBODY
from care_districts.core.solvers.caseloads import exact
from care_districts.core.solvers.caseloads.problem import Nurses, Patients, Problem
from care_districts.core.solvers.caseloads.score import LEGS, score
from care_districts.core.solvers.caseloads.search.run import _with_idle_nearby, alternatives, search
from care_districts.core.solvers.caseloads.solve import prove, solve
from care_districts.core.solvers.shared.deadline import Deadline
from care_districts.core.solvers.shared.driving import Places, Roads, RoadTable
from care_districts.core.solvers.shared.options import Options, Solver

SEEDS = range(40)


def random_problem(seed, patients=None, nurses=3):
    """A case with every limit in turn: hours, skills, kept nurses, a table, and no base."""
    rng = np.random.default_rng(seed)
    count = patients or 7 - seed % 2
    centres = np.column_stack([rng.uniform(0, 15, (4, 2)), np.zeros(4)])

    def places(size):
        units = rng.integers(0, 4, size)
        return Places(units, centres[units] + rng.normal(0, 2, (size, 3)) * [1, 1, 0])

    minutes = np.triu(rng.uniform(5, 40, (4, 4)), 1)
    table = RoadTable(centres, minutes + minutes.T, rng.uniform(1, 3, 4)) if seed % 3 == 0 else None
    visits = rng.choice([0, 0.25, 1, 2, 3, 7], count)
    care = visits * rng.choice([20, 30, 45, 60], count)
    contract = rng.choice([480.0, 960, 2400], nurses)
    usual = (care.sum() + 25 * visits.sum()) / nurses
    limit = np.where(rng.random(nurses) < 0.75, usual * rng.uniform(0.6, 1.6, nurses), np.inf)
    current = np.where(rng.random(count) < 0.6, NOBODY, rng.integers(0, nurses, count))
    return Problem(
        Nurses(contract, limit, places(nurses), rng.random(nurses) < 0.8),
        Patients(places(count), visits, care, current),
        rng.random((count, nurses)) < 0.8,
        Roads(1.5, table),
        rng.choice([0, 3]),
        rng.choice([0, 0.3, 0.7, 0.7, 1]),
        [None, None, 0, 1, 2][seed % 5],
    )


@pytest.mark.parametrize("seed", [0, 1])
def test_a_large_caseload_is_scored_in_parts_to_the_same_figures(seed, monkeypatch):
    problem, plan = random_problem(seed, 61), np.arange(61) % 2
    whole = score(problem, plan).travel_min
    monkeypatch.setattr("care_districts.core.solvers.caseloads.score._MOST_PAIRS", 20)
    assert score(problem, plan).travel_min == pytest.approx(whole, rel=1e-12)


@pytest.mark.parametrize("seed", [0, 1, 5, 6, 10, 11])
def test_a_first_plan_made_in_a_hurry_keeps_the_rules_and_leaves_over_none_who_fit(seed):
    problem = random_problem(seed, 60, 5)
    found = search(problem, Options(seconds=1e-9, overtime=1e6), Reporter())
    assert not found.overrun_min.any()
    assert problem.allowed[np.arange(60), found.plan][~found.left_over].all()
    for patient, nurse in np.argwhere(problem.allowed & found.left_over[:, None]):
        assert score(problem, np.where(np.arange(60) == patient, nurse, found.plan)).rank[0] > 0


def by_definition(problem, plan):
    """The overrun, the care left over and the objective, in plain loops."""
    nurses, people = problem.nurses, problem.patients
    between = problem.roads.between(people.homes, people.homes).tolist()
    from_base = problem.roads.between(nurses.bases, people.homes).tolist()
    v, contract, staff = people.visits, nurses.contract_min, range(len(nurses))
    travel, load = [], []
    for n in staff:
        own = [p for p in range(len(people)) if plan[p] == n]
        visits, driving = sum(v[p] for p in own), 0
        if visits:
            rounds = min(visits, 5, math.ceil(contract[n] / 480))
            out = nurses.has_base[n] * sum(v[p] * from_base[n][p] for p in own) / visits
            apart = sum(v[p] * v[q] * between[p][q] for p in own for q in own) / visits**2
            driving = rounds * (2 * out + LEGS * (math.sqrt(visits / rounds) - 1) * apart)
        travel.append(driving + problem.stop_min * visits)
        load.append(travel[n] + sum(people.care_min[p] for p in own))
    peers = [
        [m for m in staff if m != n and problem.allowed[:, [n, m]].all(1).any()] for n in staff
    ]
    free = 0.02 * (people.care_min.sum() + problem.stop_min * v.sum()) / contract.sum()
    gaps = sum(
        max(load[n] / contract[n] - load[m] / contract[m] - free, 0)
        * contract[n]
        * contract[m]
        / max(contract[peers[n]].sum(), contract[peers[m]].sum())
        for n in staff
        for m in peers[n]
    )
    return (
        sum(max(load[n] - nurses.limit_min[n], 0) for n in staff),
        sum(round(60 * people.care_min[p]) + 1 for p in range(len(people)) if plan[p] == NOBODY),
        sum(travel) + problem.evenness * gaps,
    )


def keeps_the_rules(problem, plan):
    held = problem.held
    pairs = enumerate(plan)
    return all(n in (NOBODY, held[p]) or problem.allowed[p, n] for p, n in pairs) and (
        ((held != NOBODY) & (held != plan)).sum() <= (problem.max_changes or 0)
    )


@cache
def brute_force(seed):
    """The best rank of all plans, from each nurse's load with each set of patients."""
    problem = random_problem(seed)
    count, staff, held = len(problem.patients), range(len(problem.nurses)), problem.held
    plans = np.array(list(itertools.product([NOBODY, *staff], repeat=count)))
    may = problem.allowed[np.arange(count), plans] | (plans == NOBODY) | (plans == held)
    changes = ((held != NOBODY) & (plans != held)).sum(axis=1)
    plans = plans[may.all(axis=1) & (changes <= (problem.max_changes or 0))]
    travel, care = np.zeros((2, len(plans), len(staff)))
    for n in staff:
        sets, which = np.unique(plans == n, axis=0, return_inverse=True)
        scores = [score(problem, np.where(own, n, NOBODY)) for own in sets]
        travel[:, n] = np.array([each.travel_min[n] for each in scores])[which]
        care[:, n] = (plans == n) @ problem.patients.care_min
    shares = (travel + care) / problem.nurses.contract_min
    gaps = np.maximum(shares[:, :, None] - shares[:, None] - problem.free_gap, 0)
    objective = travel.sum(axis=1) + (gaps * problem.gap_weights).sum(axis=(1, 2))
    overrun = np.maximum(travel + care - problem.nurses.limit_min, 0).sum(axis=1).round(9)
    best = np.lexsort([objective, (plans == NOBODY) @ problem.care_seconds, overrun])[0]
    return score(problem, plans[best])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_score_is_the_model_as_it_is_written(seed):
    problem = random_problem(seed, patients=20, nurses=4)
    plan = np.random.default_rng(seed).integers(-1, 4, 20)
    assert score(problem, plan).rank == pytest.approx(by_definition(problem, plan))


def test_the_small_cases_meet_every_limit():
    best = [brute_force(seed) for seed in SEEDS]
    assert sum(each.overrun_min.any() for each in best) >= 1
    assert 5 <= sum(each.left_over.any() for each in best) <= len(best) - 5


@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_equals_brute_force(seed):
    problem = random_problem(seed)
    found = solve(problem, Options(Solver.SEARCH, seed), Reporter()).score
    assert keeps_the_rules(problem, found.plan)
    best = brute_force(seed)
    assert found.rank[0] == pytest.approx(best.rank[0])
    if not best.overrun_min.any():
        assert found.rank == pytest.approx(best.rank)


@pytest.mark.parametrize("seed", SEEDS[:20])
@pytest.mark.parametrize("listed", [True, False], ids=["sets", "floors"])
def test_cp_sat_from_a_poor_start_has_a_true_bound(seed, listed, monkeypatch):
    problem, best = random_problem(seed), brute_force(seed)
    start = score(problem, problem.held)
    if start.overrun_min.any():
        start = best
    if best.overrun_min.any():
        assert solve(problem, Options(Solver.EXACT), Reporter()).lower_bound is None
        return
    if not listed:
        monkeypatch.setattr(exact, "_MOST_LISTED", 0)
        start = best
    found = prove(start, 10, None, 0, Reporter())
    assert keeps_the_rules(problem, found.score.plan)
    assert found.score.rank == pytest.approx(best.rank, rel=1e-5)
    assert found.is_optimal or not listed


@pytest.mark.parametrize("seed", range(10))
def test_the_floor_under_a_large_case_is_below_every_plan(seed, monkeypatch):
    # `prove` caps its bound at the objective, which would hide a false one.
    monkeypatch.setattr(exact, "_MOST_LISTED", 0)
    problem = random_problem(seed, patients=40)
    problem = replace(problem, nurses=replace(problem.nurses, limit_min=np.full(3, np.inf)))
    plan = search(problem, Options(effort=0.1), Reporter()).plan
    held = np.where(np.arange(40) < 4, NOBODY, plan)
    problem = replace(problem, patients=replace(problem.patients, current=held), max_changes=0)
    best = search(problem, Options(effort=0.3), Reporter())
    budget = exact.Budget(1, None, 0, Reporter().stop)
    bound = exact.CaseloadModel(best, budget).least_objective(best.rank.left_over, budget).bound
    assert 0.5 * best.objective < bound <= best.objective


@pytest.mark.parametrize("seed", range(10))
def test_a_longer_way_never_lowers_the_objective(seed):
    problem = replace(random_problem(seed, patients=30, nurses=5), evenness=1.0)
    plan = score(problem, np.random.default_rng(seed).integers(0, 5, 30))
    for longer in 10 * np.eye(5):
        assert replace(plan, travel_min=plan.travel_min + longer).objective >= plan.objective - 1e-9


@pytest.mark.parametrize("seed", range(6))
def test_the_next_best_nurse_is_the_cheapest_with_time(seed):
    problem = replace(random_problem(seed, patients=25, nurses=4), max_changes=None)
    best = search(problem, Options(effort=0.1), Reporter())
    rows = np.flatnonzero(~best.left_over)
    nurses, rises = alternatives(problem, best.plan, rows, Deadline(Options()))
    for patient in rows:
        others = set(np.flatnonzero(problem.allowed[patient])) - {best.plan[patient]}
        moved = {
            n: score(problem, np.where(np.arange(25) == patient, n, best.plan)) for n in others
        }
        costs = {
            n: s.objective - best.objective for n, s in moved.items() if not s.overrun_min.any()
        }
        if costs:
            assert rises[patient] == pytest.approx(min(costs.values()), abs=1e-6)
            assert rises[patient] == pytest.approx(costs[nurses[patient]], abs=1e-6)
            assert rises[patient] > -1e-6
        else:
            assert nurses[patient] == NOBODY


def test_a_search_that_is_stopped_at_once_still_places_all_who_fit():
    problem, reporter = replace(random_problem(1, patients=60), max_changes=None), Reporter()
    problem = replace(problem, nurses=replace(problem.nurses, limit_min=np.full(3, np.inf)))
    reporter.stop.set()
    assert (search(problem, Options(), reporter).left_over == ~problem.allowed.any(axis=1)).all()


@pytest.mark.parametrize("seed", range(3))
def test_a_patient_with_no_visits_keeps_their_nurse_or_gets_a_neighbours(seed):
    problem = random_problem(seed, patients=40)
    nurses = replace(problem.nurses, limit_min=np.full(3, np.inf))
    problem = replace(problem, nurses=nurses, allowed=np.ones((40, 3), bool), max_changes=40)
    plan, patients = search(problem, Options(effort=0.1), Reporter()).plan, problem.patients
    points, active = patients.homes.points, patients.visits > 0
    for idle in np.flatnonzero(~active):
        nearest = plan[active][np.linalg.norm(points[active] - points[idle], axis=1).argmin()]
        assert plan[idle] == (
            nearest if patients.current[idle] == NOBODY else patients.current[idle]
        )
    assert not active.all()


def test_patients_with_no_visits_get_a_nurse_even_when_the_run_is_overdue():
    problem, active = random_problem(1, patients=400), np.arange(400) < 20
    patients = replace(
        problem.patients, visits=1.0 * active, care_min=30.0 * active, current=np.full(400, NOBODY)
    )
    nurses = replace(problem.nurses, limit_min=np.full(3, np.inf))
    problem = replace(problem, nurses=nurses, patients=patients, allowed=np.ones((400, 3), bool))
    plan = np.where(active, np.arange(400) % 3, NOBODY)
    overdue = Deadline(Options(seconds=1, overtime=-2))
    assert (_with_idle_nearby(problem, plan, overdue) != NOBODY).all()
