"""What is said of a plan that is not balanced, or that breaks a rule."""

import re

import numpy as np
import pytest

from care_districts.core.common.errors import InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.inputs.problem.builder import read_inputs
from care_districts.core.inputs.problem.settings import ProblemSettings
from care_districts.core.interface.districts import DESIGN
from care_districts.core.jobs.values import checked
from care_districts.core.outputs.report import plan_report
from care_districts.core.outputs.summary import achieved
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.solution import Solution
from support.maps import design, evaluate, grid, real_layer
from support.studies import study, uneven

LOPSIDED = grid(
    8,
    now=[1] * 6 + [2] * 2,
    zone=list("aaaaaabb"),
    lock=[1, "", "", "", "", 1, "", 2],
)
CAP = {"CURRENT_FIELD": "now", "MAX_MOVED": 10}


def first_paragraph(run):
    """Of the report, after its subtitle."""
    return re.findall(r"<p>(.*?)</p>", run.result.files["REPORT"])[1]


@pytest.mark.parametrize(
    ("values", "binding"),
    [
        (CAP, ["MAX_MOVED"]),
        (CAP | {"MAX_DISTANCE": 50, "MAX_WORKLOAD": 7}, ["MAX_MOVED"]),
        (CAP | {"ZONE_FIELD": "zone", "MAX_WORKLOAD": 7}, ["MAX_MOVED", "ZONE_FIELD"]),
        ({"LOCK_FIELD": "lock", "CURRENT_FIELD": "now", "MAX_MOVED": 90}, ["LOCK_FIELD"]),
    ],
)
def test_the_advice_names_just_the_rules_that_bind(values, binding):
    run = design(LOPSIDED, DISTRICTS=2, REPORT=True, **values)
    verdict = first_paragraph(run)
    assert verdict.startswith("The plan is not balanced: a district is 50.0 % from its target")
    assert re.findall(r"\(([A-Z_]+)\)", run.log.split("not balanced")[1]) == binding
    assert "a plan within 0.00 % was found" in verdict
    assert run.log.index("The plan is not balanced") < run.log.index("Workload (h)")
    assert re.search(r"District \d, around u\d, is [-+]50.0 %", run.log)
    assert "Widen" not in run.log
    assert run.result.files["REPORT"].count("not balanced") == 1


def test_a_rule_is_not_blamed_for_units_that_are_too_coarse():
    run = design(grid(3), DISTRICTS=2, MAX_DISTANCE=2)
    assert "Widen the tolerance, or use smaller units." in run.log
    assert "MAX_DISTANCE" not in run.log


def test_a_cap_on_change_from_the_arrondissements_of_liege_is_named():
    values = {"CARE_FIELD": "care_min", "TRAVEL": 1, "CURRENT_FIELD": "arrond", "MAX_MOVED": 10}
    run = design(real_layer("liege.gpkg", "communes"), SOLVER=1, **values)
    assert "relax the cap of 10 % on change (MAX_MOVED)" in run.log


@pytest.mark.parametrize(("share", "gap"), [(0.81, "10.0"), (0.9999, "0.1")])
def test_the_log_and_the_report_give_one_gap_and_never_round_it_down(share, gap):
    given = {"INPUT": grid(4), "CARE_FIELD": "load", "TRAVEL": 0}
    settings = ProblemSettings.of(checked(DESIGN, given))
    case = read_inputs(settings, Reporter()).case(2)
    plan = score(case.problem, np.array([0, 0, 1, 1]))
    solution = Solution(plan, lower_bound=share * plan.objective)
    for text in (achieved(solution), plan_report(case, solution, [], [], designed=True)):
        assert f" {gap} % nearer to their centres" in text


@pytest.mark.parametrize(
    ("goal", "words"), [(0, "brings visits more than 46 % nearer"), (7, "is more than 70 % better")]
)
def test_a_loose_bound_is_not_passed_off_as_news(goal, words):
    given = {"INPUT": grid(4), "CARE_FIELD": "load", "GOAL": goal}
    case = read_inputs(ProblemSettings.of(checked(DESIGN, given)), Reporter()).case(2)
    plan = score(case.problem, np.array([0, 0, 1, 1]))
    text = achieved(Solution(plan, lower_bound=0.3 * plan.objective))
    assert f"All that is proved is that none {words}" in text


def test_with_a_weight_on_borders_the_distance_and_its_bound_leave_them_out():
    plain, shaped = (
        design(grid(66), DISTRICTS=2, SHAPE=shape, EFFORT=0.25, REPORT=True) for shape in (0, 30)
    )
    assert shaped["OBJECTIVE"] > plain["OBJECTIVE"] >= shaped["LOWER_BOUND"]
    distance = f"Visits lie about {plain['OBJECTIVE'] ** 0.5:.2f} km from their district's centre"
    assert f"{distance}, and the borders between districts are 1.0 km long." in shaped.log
    assert "however long its borders, can bring visits more than 0.1 % nearer" in shaped["BOUND"]
    assert shaped["BOUND"] in shaped.log


def test_a_given_plan_is_judged_in_its_first_sentence():
    run = evaluate(LOPSIDED, DISTRICT_FIELD="now", REPORT=True)
    assert first_paragraph(run).startswith("The plan is not balanced")
    run = evaluate(grid(4, plan=[1, 2, 1, 2]), REPORT=True)
    assert first_paragraph(run).startswith("The plan breaks a hard rule in 2 places.")


@pytest.mark.parametrize(
    ("values", "binding"),
    [({"MAX_CHANGES": 0}, ["MAX_CHANGES"]), (CAP, ["MAX_MOVED"])],
)
def test_years_names_the_period_and_the_rule(values, binding):
    units = grid(4, later=[3.0, 1, 1, 1], now=[1, 1, 2, 2])
    run = study("years", units, CARE_FIELDS=["load", "later"], DISTRICTS=2, TRAVEL=0, **values)
    verdict = first_paragraph(run)
    assert verdict.startswith("The plans are not balanced")
    assert "(Period 2: later)" in verdict
    assert re.findall(r"\(([A-Z_]+)\)", verdict) == binding


@pytest.mark.parametrize(
    ("algorithm", "values", "missed"),
    [
        ("counts", {"MAX_DISTRICTS": 3}, "Districts: 2"),
        ("tradeoff", {"DISTRICTS": 2, "GOAL": 0, "ALLOWANCES": "5,40"}, "Tolerance 5 %"),
    ],
)
def test_a_study_begins_with_its_plans_that_are_not_balanced(algorithm, values, missed):
    run = study(algorithm, grid(3), TRAVEL=0, **values)
    assert first_paragraph(run).startswith(f"Some plans are not balanced ({missed}).")


def test_a_breach_of_a_further_field_names_its_district():
    units = uneven(f2=np.arange(20) ** 0.5, now=["North"] * 8 + ["South"] * 12)
    values = {"FURTHER_FIELDS": "f2", "FURTHER_TOLERANCES": "0", "SOLVER": 1}
    values["NAME_FIELD"] = "name"
    with pytest.raises(InputError, match=r"The district around u\d+: Its f2 is"):
        design(units, DISTRICTS=2, **values)
    log = study("counts", units, MAX_DISTRICTS=2, CURRENT_FIELD="now", **values).log
    assert re.search(r"Districts: 2: .* The district around u\d+: Its f2 is", log)
    assert "Today (2): North: Its f2 is" in log


@pytest.mark.parametrize("seed", [1, 2])
def test_a_rule_that_cannot_bind_is_not_blamed_for_a_lucky_search(seed):
    values = {"CARE_FIELD": "care_min", "TRAVEL": 1, "TOLERANCE": 1, "MAX_DISTANCE": 1000}
    units = real_layer("liege.gpkg", "communes")
    run = design(units, DISTRICTS=12, SOLVER=1, EFFORT=0.1, SEED=seed, **values)
    assert run["BREACHES"] == 0
    assert "MAX_DISTANCE" not in run.log
