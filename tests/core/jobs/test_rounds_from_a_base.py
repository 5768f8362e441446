"""TRAVEL 6 through the jobs: observed travel, bases too far, and what the log says."""

import numpy as np
import pandas as pd
import pytest

from care_districts.core.common.errors import InputError
from care_districts.core.common.goals import Goal
from care_districts.core.common.reporter import Reporter
from care_districts.core.inputs.problem.builder import read_inputs
from care_districts.core.inputs.problem.current_plan import current_plan
from care_districts.core.inputs.problem.settings import ProblemSettings
from care_districts.core.interface.districts import DESIGN
from care_districts.core.jobs.editing.session import Session
from care_districts.core.jobs.values import checked
from support.maps import Run, design, evaluate, grid, layer, square

ROUNDS = {"TRAVEL": 6, "ID_FIELD": "name"}
HALVES = [1, 1, 1, 2, 2, 2] * 4


def town(**columns):
    return grid(6, 4, load=np.linspace(100, 300, 24), plan=HALVES, **columns)


def a_visit(run):
    return run["TRAVEL_MIN"] / sum(run.column("OUTPUT", "visits"))


@pytest.mark.parametrize("days", [1, 20])
@pytest.mark.parametrize("teams", [None, pd.DataFrame({"name": ["1", "2"], "base": ["u0", "u5"]})])
def test_a_plan_that_is_judged_gets_the_observed_travel(teams, days):
    run = evaluate(town(), OBSERVED_TRAVEL=7.5, TEAMS=teams, DAYS=days, **ROUNDS)
    assert a_visit(run) == pytest.approx(7.5)
    assert f"multiplied by {run['DRIVING_FACTOR']:.2f}" in run.guesses + run.warnings


def test_a_new_plan_comes_near_the_observed_travel_and_reopens_with_its_figures():
    units = town()
    run = design(units, DISTRICTS=3, OBSERVED_TRAVEL=5, **ROUNDS)
    assert a_visit(run) == pytest.approx(5, rel=0.02)
    stored = run.result.record["settings"]
    kept = {name: stored[name] for name in ("OBSERVED_TRAVEL", "DRIVING_FACTOR")}
    again = evaluate(units.assign(plan=run.plan), **kept, **ROUNDS)
    assert again["TRAVEL_MIN"] == pytest.approx(run["TRAVEL_MIN"], rel=1e-12)


def test_a_new_plan_for_unequal_teams_with_bases_comes_near_it_too():
    teams = pd.DataFrame({"name": ["a", "b"], "size": [4, 1], "base": ["u0", "u23"]})
    assert a_visit(design(town(), TEAMS=teams, OBSERVED_TRAVEL=9, **ROUNDS)) == pytest.approx(
        9, rel=0.02
    )


def test_travel_was_observed_in_todays_plan_so_a_better_one_drives_less():
    units = town(today=[1, 2] * 12)
    run = design(units, DISTRICTS=2, CURRENT_FIELD="today", OBSERVED_TRAVEL=6, **ROUNDS)
    today = evaluate(units, DISTRICT_FIELD="today", OBSERVED_TRAVEL=6, **ROUNDS)
    assert run["DRIVING_FACTOR"] == pytest.approx(today["DRIVING_FACTOR"])
    assert a_visit(run) < 5.9


def test_one_factor_serves_every_number_of_districts():
    given = {"CARE_FIELD": "load", "MAX_DISTRICTS": 4, "EFFORT": 0.02, "OBSERVED_TRAVEL": 6}
    run = Run("counts", INPUT=town(), **given, **ROUNDS)
    assert (np.diff(run.column("OUTPUT_PLANS", "travel_min")) < -1).all()
    assert run["DRIVING_FACTOR"] > 1


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"OBSERVED_TRAVEL": 2}, "OBSERVED_TRAVEL.*above the 3 minutes"),
        ({"STAFF_MINUTES": 0}, "STAFF_MINUTES"),
        ({"STAFF_MINUTES": 8}, "8 hours are 480"),
        ({"SPEED": 0.3}, "District 1 is too wide for a working day of 480 minutes"),
    ],
)
def test_impossible_settings_are_named(values, words):
    with pytest.raises(InputError, match=words):
        evaluate(town(), **values, **ROUNDS)


def with_an_outpost():
    """u2 lies 200 km away, and has a few of the visits."""
    return layer([square(0), square(1), square(200)], load=[900, 900, 20], plan=["West"] * 3)


@pytest.mark.parametrize("job", [design, evaluate])
def test_a_base_too_far_names_its_district(job):
    teams = pd.DataFrame({"name": ["West"], "base": ["u0"]})
    with pytest.raises(InputError, match=r"West: its base in u0 is too far from u2, at up to 312"):
        job(with_an_outpost(), TEAMS=teams, **ROUNDS)


def test_without_a_base_an_outpost_is_a_warning():
    assert "the way to u2 takes" in evaluate(with_an_outpost(), **ROUNDS).warnings
    assert "too wide" not in evaluate(with_an_outpost(), SPEED=100, **ROUNDS).warnings


def test_the_default_estimate_says_what_it_leaves_out():
    assert "leaves out the trips to and from a base" in evaluate(town(), TRAVEL=1).log
    assert "leaves out" not in evaluate(town(), **ROUNDS).log


def test_settings_of_rounds_change_no_other_estimate():
    run = evaluate(town(), TRAVEL=1, STOP_MINUTES=9, OBSERVED_TRAVEL=20)
    assert run["TRAVEL_MIN"] == evaluate(town(), TRAVEL=1)["TRAVEL_MIN"]
    assert "only for rounds from a base" in run.warnings


def test_a_table_sets_the_trips_out_and_the_pace_within_units():
    units = town()
    xy = np.column_stack([units.centroid.x, units.centroid.y]) / 1000
    one, other = np.triu_indices(24, 1)
    km = np.hypot(*(xy[one] - xy[other]).T)
    names = units["name"].to_numpy()
    table = pd.DataFrame({"from_id": names[one], "to_id": names[other], "minutes": 6 * km})
    by_table = evaluate(units, TRAVEL_TIMES=table, STOP_MINUTES=0, **ROUNDS)
    slow = evaluate(units, SPEED=10, DETOUR=1, STOP_MINUTES=0, **ROUNDS)
    assert by_table["TRAVEL_MIN"] == pytest.approx(slow["TRAVEL_MIN"], rel=0.04)
    assert "For it to count" not in by_table.log


@pytest.mark.parametrize("goal", Goal)
def test_no_unit_goes_to_a_base_that_cannot_reach_it_where_another_can(goal):
    row = layer([square(x, side=20_000) for x in range(10)], load=[3000, *[2] * 8, 3200])
    row["today"] = ["West"] * 9 + ["East"]
    teams = pd.DataFrame({"name": ["West", "East"], "base": ["u0", "u9"]})
    today = "today" if goal.traits.uses_current_plan else None
    run = design(row, TEAMS=teams, GOAL=goal, CURRENT_FIELD=today, **ROUNDS)
    assert 2 <= run.plan.count(1) <= 8
    assert "too far" not in run.warnings


def test_a_visit_that_is_a_whole_shift_is_not_blamed_on_the_base():
    teams = pd.DataFrame({"name": ["1", "2"], "base": ["u0", "u5"]})
    assert "too far" not in evaluate(town(), TEAMS=teams, VISIT_MINUTES=480, **ROUNDS).warnings


def test_the_editor_warns_of_a_base_too_far():
    teams = pd.DataFrame({"name": ["West"], "base": ["u0"]})
    given = {"INPUT": with_an_outpost(), "CARE_FIELD": "load", "DISTRICT_FIELD": "plan"}
    outline = Session(given | ROUNDS | {"TEAMS": teams}, Reporter()).outline()
    assert [each["ids"] for each in outline["warnings"] if "too far" in each["text"]] == [[2]]


def test_a_district_with_few_visits_a_day_is_said_to_be_overestimated():
    assert (
        "driving of District 1 and District 2 is over"
        in evaluate(town(), DAYS=50, **ROUNDS).warnings
    )
    assert "overestimated" not in evaluate(town(), **ROUNDS).warnings


def test_todays_plan_shows_the_observed_travel_even_if_a_base_lies_outside_its_district():
    teams = pd.DataFrame({"name": ["1", "2"], "base": ["u0", "u1"]})
    given = {"CURRENT_FIELD": "plan", "TEAMS": teams, "OBSERVED_TRAVEL": 6, **ROUNDS}
    settings = ProblemSettings.of(checked(DESIGN, {"INPUT": town(), "CARE_FIELD": "load", **given}))
    _, today = current_plan(read_inputs(settings, Reporter()).case())
    assert today.travel_min.sum() / today.problem.units.visits.sum() == pytest.approx(6)


def test_a_given_factor_that_is_far_from_the_observed_travel_is_a_warning():
    factor = evaluate(town(), OBSERVED_TRAVEL=6, **ROUNDS)["DRIVING_FACTOR"]
    runs = [evaluate(town(), OBSERVED_TRAVEL=x, DRIVING_FACTOR=factor, **ROUNDS) for x in (6, 12)]
    assert ["as given" in run.warnings for run in runs] == [False, True]


def test_in_a_town_the_advice_does_not_depend_on_where_the_range_starts():
    given = {"INPUT": town(), "CARE_FIELD": "load", "EFFORT": 0.02, "TOLERANCE": 30, **ROUNDS}
    for first in (1, 3):
        run = Run("counts", MIN_DISTRICTS=first, MAX_DISTRICTS=first + 1, **given)
        assert (run["ADVICE"][:26], run["ADVISED"]) == ("Choose by the size of team", None)
