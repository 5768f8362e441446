"""From today's districts to the next: the smallest change, names, colours, before and after."""

import numpy as np
import pandas as pd
import pytest

from care_districts.core.common.amounts import duration
from care_districts.core.common.deviations import decimals_beside
from care_districts.core.common.errors import InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.jobs.dispatch import run_job
from care_districts.core.outputs.colours import PALETTE, colours_for
from support.maps import Run, design, evaluate, grid, real_layer

LEAST = {"GOAL": 8, "CURRENT_FIELD": "plan", "DISTRICTS": 0}
# Mending this by its borders cannot be done. A takes in B, and C is halved.
LOPSIDED = {"plan": list("ABCCCC"), "load": [5.0, 3, 4, 4, 4, 4]}


def colours(run):
    return {shade.label: shade.colour for shade in run.result.layers["OUTPUT"].styles[0].shades}


def test_liege_is_mended_by_its_proved_smallest_change():
    liege = real_layer("liege.gpkg", "communes").rename(columns={"arrond": "plan"})
    run = design(liege, CARE_FIELD="care_min", EFFORT=0.1, **LEAST)
    assert 30.21 < run["MOVED"] <= 30.5
    assert run["MAX_DEVIATION"] <= 5
    assert "No plan moves fewer than 30.2 %" in run.log
    teams = dict(zip(liege["name_fr"], run.column("OUTPUT_UNITS", "team"), strict=True))
    assert all(teams[town] == town for town in ("Huy", "Liège", "Verviers", "Waremme"))


def test_before_and_after_are_in_the_values_the_layers_and_the_log():
    units = grid(6, plan=["W\tE"] * 4 + ["East", ""], load=[20.0, 20, 40, 60, 10, 10])
    run = design(units, **LEAST)
    assert run.column("OUTPUT_UNITS", "former") == ["W\tE"] * 4 + ["East", None]
    assert run.column("OUTPUT", "former_pct") == pytest.approx([-87.5, 75])  # of 80 each
    assert run["FORMER_DEVIATION"] == pytest.approx(260 / 3)
    assert (run["MOVED_UNITS"], run["MOVES"]) == (
        2,
        "u3\tW E\tEast\t3.0\nu5\tNo district\tEast\t0.50",
    )
    assert "with 3 visits: 37.5 % of all. 1 unit that had no district gets one." in run["CHANGE"]
    assert run["OBJECTIVE"] == pytest.approx(3 / 8)
    assert "was 86.7 % from its target; now it is 0.0 %. 1 unit changes" in run["CHANGE"]
    assert all(text in run.log for text in (run["CHANGE"], "+75.00 %", "No district  East"))


@pytest.mark.parametrize(
    ("label", "load", "doubt"),
    [
        ("33", 1, "Is District 33 in plan a slip? It holds only u8."),
        ("Nroth", 4, "Is Nroth in plan a slip for North? It holds only u8."),
        ("City", 4, None),
    ],
)
def test_a_slip_in_todays_plan_is_told_and_what_closes_comes_first(label, load, doubt):
    plan = ["North"] * 5 + ["South"] * 3 + [label, "South", "South"]
    units = grid(11, plan=plan, load=[1.0] * 8 + [load, 1, 1])
    run = design(units, **LEAST | {"DISTRICTS": 2, "TOLERANCE": 20})
    assert [line for line in run.warnings.splitlines() if "slip" in line] == [doubt] * bool(doubt)
    assert run["CHANGE"].replace("District ", "").startswith(f"Closed: {label}.")
    assert run.column("OUTPUT", "former_pct") == pytest.approx([1000 / (10 + load) - 100] * 2)


def test_many_tiny_districts_are_no_slips():
    units = grid(23, plan=[*sorted("ABCD" * 5), *"XYZ"])
    assert "slip" not in evaluate(units, CURRENT_FIELD="plan").warnings


def test_the_change_tells_of_driving_and_of_a_district_that_it_wraps_round_another():
    units = grid(4, 4, plan=list("AAAAAAAABBBBBBBB"), lock=list("AAAAABBAABBAABBA"))
    run = design(units, LOCK_FIELD="lock", TOLERANCE=90, TRAVEL=6, **LEAST)
    was, now = (
        sum(each.column("OUTPUT", "drive_day") * np.array(each.column("OUTPUT", "fte")))
        / each["FTE"]
        for each in (evaluate(units, TRAVEL=6), run)
    )
    assert f"was {duration(was)}; now it is {duration(now)}." in run["CHANGE"]
    assert "Much less compact than today: A. For tidier" in run["CHANGE"]


def test_with_no_current_plan_nothing_speaks_of_one():
    run = design(grid(4), DISTRICTS=2)
    assert {run[name] for name in ("FORMER_DEVIATION", "MOVED_UNITS", "CHANGE", "MOVES")} == {None}
    fields = [column.name for layer in run.result.layers.values() for column in layer.columns]
    assert "former" not in " ".join(fields)


@pytest.mark.parametrize("solver", range(3))
def test_a_balanced_plan_stays_though_a_unit_with_no_visits_lies_nearer_another(solver):
    units = grid(6, plan=[1, 2, 2, 2, 2, 2], load=[1.0, 0, 0, 0, 0, 1])
    run = design(units, SOLVER=solver, **LEAST)
    assert (run.plan, run["STATUS"]) == (list(units["plan"]), "optimal")
    assert "already meets the tolerance" in run.log


@pytest.mark.parametrize(
    ("field", "said"), [(None, "Choose the field that holds them"), ("plan", "plan is empty")]
)
def test_the_smallest_change_needs_a_plan(field, said):
    with pytest.raises(InputError, match=said):
        design(grid(4, plan=[""] * 4), GOAL=8, CURRENT_FIELD=field)


def test_teams_that_are_not_todays_districts_are_told_of():
    units = grid(4, plan=list("AABB"))
    run = design(units, TEAMS=pd.DataFrame({"name": ["a", "East"]}), **LEAST)
    assert "No team is called B, as in plan" in run.warnings
    with pytest.raises(InputError, match="The teams are West and East"):
        design(units, TEAMS=pd.DataFrame({"name": ["West", "East"]}), **LEAST)


@pytest.mark.parametrize("values", [{}, {"GOAL": 0}, {"GOAL": 0, "MAX_MOVED": 100}])
def test_a_district_on_other_ground_is_a_new_one(values):
    run = design(grid(6, **LOPSIDED), **LEAST | values)
    teams = run.column("OUTPUT_UNITS", "team")
    assert (teams[:2], sorted(teams[2:])) == (["A", "A"], ["C", "C", *["New district 2"] * 2])
    assert "B closes, and its ground goes to A" in run.warnings
    assert run["MOVED"] == pytest.approx(100 * 11 / 24)
    assert "u1\tB\tA" in run["MOVES"]
    assert run.column("OUTPUT", "former_pct")[1] is None
    assert colours(run)["New district 2"] not in colours(evaluate(grid(6, **LOPSIDED))).values()


def test_a_team_that_is_sent_elsewhere_keeps_its_name_and_is_warned_of():
    run = design(grid(6, **LOPSIDED), TEAMS=pd.DataFrame({"name": list("ABC")}), **LEAST)
    assert run.column("OUTPUT", "team") == list("ABC")
    assert "B keeps none of its ground, which goes to A" in run.warnings


@pytest.mark.parametrize("seed", range(4))
def test_districts_keep_their_colours_unless_two_alike_come_to_touch(seed):
    random, count = np.random.default_rng(seed), 4 + 3 * seed
    cells, seeds = np.indices((8, 8)).reshape(2, -1).T, random.permutation(64)[:count]
    nearest = np.linalg.norm(cells[:, None] - cells[seeds], axis=2).argmin(axis=1)
    units = grid(8, 8, plan=[f"Team {k}" for k in nearest])
    teams = pd.DataFrame({"name": random.permutation(units["plan"].unique())[seed % 2 :]})
    run = design(units, TEAMS=teams, TOLERANCE=30, SOLVER=1, **LEAST | {"GOAL": 8 * (seed < 3)})
    before, after = colours(evaluate(units)), colours(run)
    plan = np.reshape(run.column("OUTPUT_UNITS", "team"), (8, 8))
    sides = [*zip(plan[1:].flat, plan[:-1].flat, strict=True)]
    sides += zip(plan[:, 1:].flat, plan[:, :-1].flat, strict=True)
    touching = {pair for a, b in sides if a != b for pair in ((a, b), (b, a))}
    assert all(after[a] != after[b] for a, b in touching)
    for team in set(units["plan"][units["plan"] == plan.ravel()]):
        assert before[team] in {after[team], *(after[b] for a, b in touching if a == team)}


def test_a_colour_gives_way_where_a_district_is_surrounded_by_all():
    spokes = np.array([[8, rim] for rim in range(8)])
    *rim, hub = colours_for(9, spokes, dict(enumerate(PALETTE)))
    assert hub not in rim
    assert sum(now != was for now, was in zip(rim, PALETTE, strict=True)) == 1


def test_a_stopped_run_says_so():
    said = []
    reporter = Reporter(said.append)
    reporter.stop.set()
    values = {"INPUT": grid(6, 6), "CARE_FIELD": "load", "REPORT": True}
    result = run_job("design", values, reporter)
    assert result.values["STOPPED"] == 1
    assert "stopped early" in str(said)
    assert "stopped early" in result.files["REPORT"]


def test_years_prove_nothing_while_an_oversize_unit_might_take_another_number():
    units = grid(6, y1=[30, 5, 5, 5, 5, 10], y2=[30, 10, 5, 5, 5, 5], v=[1, 9, 9, 9, 1, 1])
    values = {"CARE_FIELDS": ["y1", "y2"], "VISITS_FIELD": "v", "TRAVEL": 0, "EFFORT": 0.02}
    given = {"INPUT": units.assign(now=list("AAAABC")), "CURRENT_FIELD": "now", "DISTRICTS": 3}
    found = run_job("years", {**given, **values, "GOAL": 8}, Reporter()).values
    assert (found["STATUS"], found["LOWER_BOUND"]) == ("feasible", None)


@pytest.mark.parametrize(
    ("off", "decimals"), [(4.9, 1), (-4.995, 1), (-5.04, 2), (5.004, 3), (5 + 1e-9, 1), (125.84, 1)]
)
def test_a_deviation_has_one_decimal_unless_that_would_hide_a_miss(off, decimals):
    assert decimals_beside(5.0, off) == decimals


@pytest.mark.parametrize(
    ("job", "settings", "words"),
    [
        ("alternatives", {"PLANS": 2}, "B keeps none of its ground"),
        ("tradeoff", {"BY_CHANGE": True}, "keeps its name, but none of today's ground"),
    ],
)
def test_other_plans_tell_of_a_district_on_other_ground(job, settings, words):
    given = {name: value for name, value in LEAST.items() if name != "GOAL" or job != "tradeoff"}
    run = Run(job, INPUT=grid(6, **LOPSIDED), CARE_FIELD="load", TRAVEL=0, **given, **settings)
    assert words in run.log
