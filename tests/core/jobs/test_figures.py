"""Figures of demand, ground and plans, against values worked out by hand."""

from math import pi

import numpy as np
import pandas as pd
import pytest

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.inputs.demand.needs import Profile, needs_of
from care_districts.core.outputs.summary import achieved
from care_districts.core.solvers.districting.problem import Problem, Travel
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.solution import Solution
from support.maps import design, evaluate, grid, layer, square
from support.problems import row_of


def test_roundness_leaves_out_the_borders_inside_a_district():
    run = evaluate(grid(3, 2, plan=[1, 1, 2, 1, 1, 2]))
    assert run.column("OUTPUT", "polsby") == pytest.approx([4 * pi * 4 / 8**2, 4 * pi * 2 / 6**2])


def test_the_shades_of_deviation_change_at_the_tolerance():
    styles = evaluate(grid(2, plan=[1, 2]), TOLERANCE=8).result.layers["OUTPUT"].styles
    (shades,) = (style.shades for style in styles if style.column == "dev_pct")
    assert [shade.value[1] for shade in shades[:-1]] == [-16, -8, -2, 2, 8, 16]


def test_the_gap_is_a_share_of_the_plans_objective():
    travel = Travel(TravelModel.NONE)
    problem = Problem(row_of(13, 3), 2, Goal.RANGE, travel=travel, oversize_rule=False)
    assert " 5.0 %" in achieved(Solution(score(problem, [0, 1]), lower_bound=9.5))


def test_access_levels_cut_care_visits_and_further_fields_alike():
    units = grid(2, plan=[1, 1], load=[40, 80], visits=[2, 4], aides=[10, 20], access=[1, 0.25])
    run = evaluate(units, VISITS_FIELD="visits", FURTHER_FIELDS="aides", ACCESS_FIELD="access")
    sums = [run.column("OUTPUT", name) for name in ("care_min", "visits", "aides")]
    assert sums == [[60], [3], [15]]


@pytest.mark.parametrize(("first", "flags"), [(7, [0, 0]), (9, [0, 1])])
def test_a_unit_is_oversize_only_if_it_is_too_much_for_the_largest_team(first, flags):
    teams = pd.DataFrame({"name": ["Small", "Large"], "size": [1, 3]})
    run = design(grid(3, load=[first, 1, 1.5]), TEAMS=teams, GOAL=1)
    assert run.column("OUTPUT", "oversize") == flags


@pytest.mark.parametrize(("first", "taken"), [(2.5, True), (3, False)])
def test_an_oversize_unit_takes_in_what_it_cuts_off_if_that_is_under_half_a_district(first, taken):
    run = design(grid(4, load=[first, 50, 4, 4]), DISTRICTS=3, GOAL=1)
    assert (run.plan[0] == run.plan[1]) == taken


def test_a_site_grid_in_feet_gives_true_areas_and_distances():
    feet = 'LOCAL_CS["Site",UNIT["foot",0.3048],AXIS["X",EAST],AXIS["Y",NORTH]]'
    run = evaluate(layer([square(0), square(1)], crs=feet, plan=[1, 1]), DETOUR=1)
    assert run.column("OUTPUT", "area_km2") == pytest.approx([2 * 0.3048**2])
    assert run.column("OUTPUT", "diam_km") == pytest.approx([0.3048])


@pytest.mark.parametrize(("column", "km"), [("km", 5), ("metres", 0.005), ("miles", 8.04672)])
def test_a_tables_distances_are_in_the_unit_that_their_column_names(column, km):
    times = pd.DataFrame({"from_id": ["u0"], "to_id": "u1", "minutes": 2, column: 5})
    run = evaluate(grid(2, plan=[1, 1]), ID_FIELD="name", TRAVEL_TIMES=times)
    assert run.column("OUTPUT", "diam_km") == pytest.approx([km])


def test_a_total_of_visits_scales_each_group_with_the_rest():
    needs = needs_of(
        {"old": np.array([10.0, 30])},
        [Profile("old", 1, 20, "aide"), Profile("old", 3, 5, "nurse")],
    ).scaled_to(16)
    assert needs.visits == pytest.approx([4, 12])
    assert needs.care_min == pytest.approx([35, 105])
    assert needs.groups == {"aide": pytest.approx([20, 60]), "nurse": pytest.approx([15, 45])}
