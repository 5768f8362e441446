"""Several good plans that really differ."""

from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest

from care_districts.core.common.goals import Goal
from care_districts.core.common.reporter import Reporter
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.jobs.dispatch import run_job
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.solution import Watch
from care_districts.core.solvers.shared.options import Options
from care_districts.core.solvers.studies.alternatives import Wanted, find_alternatives
from support.maps import design, grid
from support.problems import brute_force, random_problem, valid_scores
from support.studies import PLANS, UNITS, study, uneven, usual


def differs(plan, other, weights):
    """The share that changes district, by trying every numbering."""
    plan, other = (np.unique(each, return_inverse=True)[1] for each in (plan, other))
    numberings = permutations(range(plan.max() + 1))
    return min(weights[np.array(each)[plan] != other].sum() for each in numberings) / weights.sum()


def plans_of(run):
    return [np.array(run.column(UNITS, f"plan_{k + 1}")) for k in range(run["FOUND"])]


@pytest.mark.parametrize(("seed", "rule"), [(1, "locks"), (2, "bases"), (3, "sizes")])
def test_the_second_plan_is_the_best_that_differs_enough(seed, rule):
    problem = random_problem(seed, 8, 3, Goal.COMPACT, TravelModel.AREA, rule)
    problem = replace(problem, tolerance=0.4)
    first, weights = brute_force(problem), problem.weights
    lawful = [each for each in valid_scores(problem) if each.is_feasible]
    far = [each.objective for each in lawful if differs(each.plan, first.plan, weights) >= 0.2]
    found = find_alternatives(first, Wanted(2, 0.2, 100), Options(effort=0.2), Watch()).plans
    assert all(each.is_feasible for each in found)
    assert [each.objective for each in found[1:]] == pytest.approx([min(far)])


def test_three_plans_differ_and_keep_their_numbers_and_colours_with_their_ground():
    units, values = uneven(6, 6), {"DISTRICTS": 4, "TRAVEL": 0, "TOLERANCE": 10}
    run = study("alternatives", units, MIN_DIFFERENCE=15, OUTPUT_MOVES=True, **values)
    plans, loads = plans_of(run), units["load"].to_numpy()
    assert len(plans) == 3
    assert plans[0].tolist() == design(units, **values).plan
    nearest = min(differs(*two, loads) for two in combinations(plans, 2))
    assert run["DIFFERENCE"] == pytest.approx(100 * nearest)
    assert nearest >= 0.15
    figures = run.column(PLANS, "objective")
    assert max(figures) <= 1.25 * min(figures)
    assert max(run.column(PLANS, "max_dev")) <= 10
    moves = pd.DataFrame({n: run.column("OUTPUT_MOVES", n) for n in ("plan", "share_pct")})
    for number, plan in enumerate(plans[1:], 2):
        renumbered = loads[plan != plans[0]].sum() / loads.sum()
        assert renumbered == pytest.approx(differs(plan, plans[0], loads))
        assert moves[moves.plan == number].share_pct.sum() == pytest.approx(100 * renumbered)
    for output in (UNITS, "OUTPUT"):
        styles = run.result.layers[output].styles
        assert len({tuple(shade.colour for shade in each.shades) for each in styles}) == 1
    assert "What moves from Option A to Option C" in run.result.files["REPORT"]


def test_the_plans_do_not_depend_on_the_cores():
    problem = random_problem(1, 60, 3, Goal.RANGE, TravelModel.AREA)
    first = score(problem, np.arange(60) % 3)
    found = [
        find_alternatives(first, Wanted(2, 0.1, 1), Options(effort=0.005, cores=cores), Watch())
        for cores in (1, 3)
    ]
    assert found[0].plans[1].plan.tolist() == found[1].plans[1].plan.tolist()


def test_a_plan_in_hand_is_the_first_and_its_names_stay():
    plan = [7, 7, 3, 3] * 4
    units = grid(4, 4, plan=plan, team=["West" if each == 7 else "East" for each in plan])
    run = study("alternatives", units, DISTRICT_FIELD="plan", TEAM_FIELD="team", PLANS=2, TRAVEL=0)
    assert run.column(UNITS, "plan_1") == plan
    assert run.column(UNITS, "plan_2") != plan
    pairs = zip(run.column(UNITS, "plan_2"), run.column(UNITS, "name_2"), strict=True)
    assert set(pairs) == {(7, "West"), (3, "East")}


def test_too_few_plans_are_said_to_be_so():
    only = study("alternatives", grid(4), DISTRICTS=2, TRAVEL=0, OUTPUT_MOVES=True)
    assert (only["FOUND"], only["DIFFERENCE"]) == (1, None)
    assert "No further good plan" in only["FINDING"]
    assert "widen the tolerance" in only["FINDING"]
    poor = study("alternatives", grid(6), DISTRICTS=2, TRAVEL=0, TOLERANCE=40, PLANS=2)
    assert poor["FOUND"] == 1
    assert "is over 25 % worse" in poor["FINDING"]


def test_a_stop_keeps_the_first_plan():
    reporter = Reporter()
    reporter.stop.set()
    result = run_job("alternatives", usual("alternatives", uneven()), reporter)
    assert result.values["FOUND"] == 1
    assert "stopped" in result.values["FINDING"]
