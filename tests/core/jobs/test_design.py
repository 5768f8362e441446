"""Design's parameters, from a layer to a plan."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from care_districts.core.common.errors import InputError
from care_districts.core.common.goals import Goal
from support.maps import CRS, design, evaluate, grid, real_layer

FIGURES = (
    "units",
    "visits",
    "care_min",
    "travel_min",
    "total_min",
    "dev_pct",
    "oversize",
    "pieces",
)


@pytest.fixture(scope="module")
def liege():
    return real_layer("liege.gpkg", "communes").rename(columns={"name_fr": "name"})


def on_liege(units, **values):
    return design(units, **{"CARE_FIELD": "care_min", "TRAVEL": 1, "EFFORT": 0.05} | values)


def test_districts_are_numbered_from_north_to_south():
    assert design(grid(1, 6), DISTRICTS=3).plan == [3, 3, 2, 2, 1, 1]


@pytest.mark.parametrize("count", [3, 4, 7])
def test_a_district_for_each_unit_is_optimal_however_zero_is_rounded(count):
    run = design(grid(count, load=[1.1] * count), DISTRICTS=count, TRAVEL=0)
    assert run["STATUS"] == "optimal"


def test_among_equally_balanced_plans_the_most_compact_is_chosen():
    plan = np.reshape(design(grid(4, 4), GOAL=1, EFFORT=1).plan, (4, 4))
    assert (plan == plan[::2, ::2].repeat(2, axis=0).repeat(2, axis=1)).all()


def test_units_without_visits_join_the_nearer_district():
    assert design(grid(8, load=[5, 0, 0, 0, 0, 0, 0, 5]), DISTRICTS=2, EFFORT=1).plan in (
        [1] * 4 + [2] * 4,
        [2] * 4 + [1] * 4,
    )


def test_visits_alone_give_care_and_access_levels_cut_both():
    units = grid(2, people=[10, 30], safe=[1, 0.5])
    run = design(units, CARE_FIELD=None, VISITS_FIELD="people", ACCESS_FIELD="safe", DISTRICTS=1)
    assert (run.column("OUTPUT", "care_min"), run.column("OUTPUT", "visits")) == ([500], [25])
    assert run["UNSERVED_MIN"] == 300
    assert (
        "300 minutes of care (37.5 %) and 15 visits, which go unserved, most of all in u1"
        in run.log
    )


def test_teams_have_their_sizes_names_and_bases():
    bases = [shapely.Point(5500, 500), shapely.Point(500, 500)]
    teams = gpd.GeoDataFrame({"Name": ["East", "West"], "SIZE": [4, 2]}, geometry=bases, crs=CRS)
    run = design(grid(6), TEAMS=teams.to_crs(4326))
    assert run.plan == [2, 2, 1, 1, 1, 1]
    assert run.column("OUTPUT", "team") == ["East", "West"]
    assert run["MAX_DEVIATION"] == pytest.approx(0)


def test_locks_name_districts_by_number_or_team():
    assert design(grid(4, lock=[7, None, None, None]), DISTRICTS=2, LOCK_FIELD="lock").plan == [
        7,
        7,
        1,
        1,
    ]
    teams = pd.DataFrame({"name": ["A", "B"]})
    assert design(grid(4, lock=["", "", "", "a"]), TEAMS=teams, LOCK_FIELD="lock").plan == [
        2,
        2,
        1,
        1,
    ]


def test_zones_groups_and_pairs_come_from_fields_and_tables():
    units = grid(4, zone=["fr", "de", "de", "de"], group=[None, "x", "x", None])
    for rule in (
        {"ZONE_FIELD": "zone"},
        {"INCOMPATIBLE": pd.DataFrame({"a": ["u0"], "b": ["u1"]})},
    ):
        plan = design(units, DISTRICTS=2, ID_FIELD="name", **rule).plan
        assert plan[0] != plan[1] == plan[2] == plan[3]
    plan = design(units, DISTRICTS=2, GROUP_FIELD="group").plan
    assert plan[1] == plan[2]


def test_further_fields_are_balanced_and_summed():
    units = grid(2, 2, aides=[1, 1, 3, 3], nurses=[1, 1, 1, 1])
    run = design(units, DISTRICTS=2, FURTHER_FIELDS=["aides", "nurses"], FURTHER_TOLERANCES="1, 50")
    assert (run.column("OUTPUT", "aides"), run.column("OUTPUT", "nurses")) == ([4, 4], [2, 2])


def test_replanning_keeps_the_numbers_and_marks_what_moved():
    run = design(grid(6, now=[30, 30, 30, 30, 10, 10]), DISTRICTS=0, CURRENT_FIELD="now")
    assert run.plan == [30, 30, 30, 10, 10, 10]
    assert run.column("OUTPUT_UNITS", "moved") == [0, 0, 0, 1, 0, 0]
    assert run["MOVED"] == pytest.approx(100 / 6)


@pytest.mark.parametrize(
    ("plan", "values", "status", "breaches"),
    [
        ([1, 2, 1, 2], {}, "rules_broken", 2),
        ([1, 2, 1, 2], {"CONTIGUOUS": False}, "feasible", 0),
        ([1, 1, 1, 2], {}, "tolerance_missed", 0),
        ([1, 1, 1, 2], {"MAX_WORKLOAD": 2}, "rules_broken", 1),
    ],
)
def test_the_status_of_a_given_plan_tells_of_broken_rules_first(plan, values, status, breaches):
    run = evaluate(grid(4, plan=plan), **values)
    assert (run["STATUS"], run["BREACHES"]) == (status, breaches)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"CARE_FIELD": None}, "CARE_FIELD.*VISITS_FIELD"),
        ({"CARE_FIELD": "lod"}, "no field called lod"),
        ({"FURTHER_FIELDS": "load,high"}, "with semicolons"),
        ({"DISTRICTS": 0}, "Give their number"),
        ({"DISTRICTS": 2.5}, "whole number"),
        ({"GOAL": len(Goal)}, f"from 0 to {max(Goal)}"),
        ({"MAX_MOVED": 5}, "needs the field of the current plan"),
        ({"PRESET": 1}, "MAX_DISTANCE"),
        ({"ACCESS_FIELD": "high"}, "not be over 1, but is for u3"),
        ({"ZONE_FIELD": "sparse"}, "no zone for"),
        ({"FURTHER_FIELDS": "load", "FURTHER_TOLERANCES": "1,2"}, "2 tolerances for load"),
        ({"FURTHER_FIELDS": "load", "FURTHER_TOLERANCES": "ten"}, "percentages"),
        ({"TEAMS": pd.DataFrame({"name": ["A", "B"], "size": [1, 0]})}, "size above zero for B"),
        ({"TEAMS": pd.DataFrame({"base": [1, 1]})}, "bases in the same unit, u1"),
        ({"TEAMS": pd.DataFrame({"name": ["A"]}), "LOCK_FIELD": "sparse"}, "puts u0 in 'x'"),
    ],
)
def test_a_setting_that_cannot_be_used_is_named(values, message):
    with pytest.raises(InputError, match=message):
        design(grid(4, high=[1, 1, 1, 2], sparse=["x", "", "", ""]), **values)


@pytest.mark.parametrize("preset", range(1, 8))
def test_evaluate_gives_the_figures_of_each_presets_plan(liege, preset):
    model = {
        "CARE_FIELD": "care_min",
        "PRESET": preset,
        "MAX_DISTANCE": 90 if preset == 1 else None,
    }
    made = design(liege, DISTRICTS=6, **model)
    judged = evaluate(liege.assign(plan=made.plan), **model)
    for name in FIGURES:
        assert judged.column("OUTPUT", name) == made.column("OUTPUT", name)
    assert (judged["OBJECTIVE"], judged["BREACHES"]) == (made["OBJECTIVE"], 0)


def test_liege_gives_the_same_plan_with_its_rows_shuffled(liege):
    shuffled = liege.sample(frac=1, random_state=1)
    plan = pd.Series(on_liege(liege, GOAL=1, DISTRICTS=8).plan)
    assert (
        on_liege(shuffled.reset_index(), GOAL=1, DISTRICTS=8).plan == plan[shuffled.index].tolist()
    )


@pytest.mark.parametrize(
    ("values", "most"),
    [
        ({"DISTRICTS": 4, "TOLERANCE": 2}, 133),
        ({"DISTRICTS": 6, "GOAL": 1}, 30),
        ({"DISTRICTS": 12, "GOAL": 1}, 120),
    ],
)
def test_liege_is_well_solved_with_a_third_of_the_default_effort(liege, values, most):
    run = on_liege(liege, EFFORT=0.3, **values)
    assert run["OBJECTIVE"] <= most
    assert set(run.column("OUTPUT", "pieces")) == {1}
    assert ("Liège alone exceeds one district's share" in run.log) == (values["DISTRICTS"] > 4)


def test_liege_is_replanned_after_demand_rises_around_verviers(liege):
    today = np.array(on_liege(liege, DISTRICTS=6).plan) * 10
    rise = np.where(liege["arrond"] == "Verviers", 1.15, 1)
    grown = liege.assign(care_min=liege["care_min"] * rise, plan=today)
    assert evaluate(grown, CARE_FIELD="care_min", TRAVEL=1)["STATUS"] == "tolerance_missed"
    run = on_liege(grown, DISTRICTS=6, CURRENT_FIELD="plan", MAX_MOVED=8, EFFORT=0.2)
    moved = np.array(run.plan) != today
    assert run["STATUS"] == "feasible"
    assert run.column("OUTPUT", "district") == [10, 20, 30, 40, 50, 60]
    assert run.column("OUTPUT_UNITS", "moved") == moved.tolist()
    assert 0 < grown["care_min"][moved].sum() <= 0.08 * grown["care_min"].sum()


def test_a_proof_that_is_left_undecided_keeps_the_plan_of_the_search(liege):
    run = on_liege(liege[liege["arrond"] == "Verviers"], DISTRICTS=5, TOLERANCE=1, EFFORT=0.1)
    assert (run["STATUS"], run["BREACHES"]) == ("tolerance_missed", 0)


def test_a_distance_that_liege_cannot_keep_names_the_communes(liege):
    with pytest.raises(
        InputError, match=r"more are all over 30 km from each other, so at least \d+"
    ):
        on_liege(liege, MAX_DISTANCE=30)


@pytest.mark.parametrize(("districts", "minutes"), [(3, 6_873_217), (8, 1_186_841)])
def test_the_least_travel_in_cali_is_proved(districts, minutes):
    model = {"GOAL": 5, "ALLOWANCE": 0, "TRAVEL": 3, "CONTIGUOUS": False, "SPEED": 40}
    run = design(
        real_layer("cali.gpkg", "comunas"),
        **{"CARE_FIELD": "care_min", "VISITS_FIELD": "visits", "DETOUR": 1.302, "EFFORT": 1},
        DISTRICTS=districts,
        **model,
    )
    assert run["LOWER_BOUND"] == pytest.approx(run["OBJECTIVE"]) == run["TRAVEL_MIN"]
    assert (run["STATUS"], run["TRAVEL_MIN"]) == ("optimal", pytest.approx(minutes, rel=1e-3))
