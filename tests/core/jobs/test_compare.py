"""Two plans of one territory, side by side."""

import re

import numpy as np
import pandas as pd
import pytest
import shapely

from care_districts.core.common.errors import InputError
from support.maps import Run, evaluate, grid, hexagons, layer, square
from support.studies import PLANS, uneven

MOVES = "OUTPUT_MOVES"


def compare(units, **values):
    usual = {"CARE_FIELD": "load", "NAME_FIELD": "name", "VISIT_MINUTES": 1, "REPORT": True}
    usual |= {"DISTRICT_FIELD": "a", "OTHER_FIELD": "b", MOVES: True, PLANS: True}
    return Run("compare", INPUT=units, **usual | values)


def moves(run):
    columns = (run.column(MOVES, name) for name in ("name", "from_dist", "to_dist", "visits"))
    return sorted(zip(*columns, strict=True))


@pytest.mark.parametrize("seed", range(3))
def test_each_plan_has_its_own_figures_whatever_the_order_of_rows_and_numbers(seed):
    rng = np.random.default_rng(seed)
    units = uneven(seed=seed, a=np.arange(20) % 3 + 1, b=rng.permutation(20) % (2 + seed) + 1)
    run = compare(units)
    for row, field in enumerate("ab"):
        alone = evaluate(units, DISTRICT_FIELD=field, TRAVEL=1, VISIT_MINUTES=1)
        for column, name in (
            ("max_dev", "MAX_DEVIATION"),
            ("fte", "FTE"),
            ("breaches", "BREACHES"),
        ):
            assert run.column(PLANS, column)[row] == pytest.approx(alone[name])
    other = units.assign(b=rng.permutation(9)[units.b]).sample(frac=1, random_state=seed)
    assert compare(units, OTHER=other.to_crs(4326))["MOVED"] == pytest.approx(run["MOVED"])
    back = compare(units, DISTRICT_FIELD="b", OTHER_FIELD="a")
    assert back["MOVED"] == pytest.approx(run["MOVED"])


def test_a_new_number_or_a_new_name_is_no_move():
    run = compare(grid(4, a=[1, 1, 2, 2], b=[2, 2, 2, 1]))
    assert moves(run) == [("u2", "District 2", "District 1", 1)]
    assert "2 → 1" in run.guesses
    renamed = compare(grid(4, a=list("xxyy"), b=list("xxzz")))
    assert (renamed["MOVED"], moves(renamed)) == (0, [])


def test_names_come_before_ground():
    units = grid(4, a=[1, 1, 2, 2], b=[1, 1, 2, 2], s=list("xxyy"), t=["Y", "Y", "<i>", "X"])
    run = compare(units.assign(b=[1, 1, 2, 3]), TEAM_FIELD="s", OTHER_TEAM_FIELD="t")
    assert run["MOVED"] == 100
    assert ("u2", "y", "<i>", 1) in moves(run)
    assert "<i>" not in run.result.files["REPORT"].split("</h1>")[1].replace("<i style", "")


def halves(column):
    return [shapely.box(x, 0, x + 500, 1000) for x in (1000 * column, 1000 * column + 500)]


def test_plans_that_split_different_units_meet_on_the_parts_of_both():
    first = layer([*halves(0), square(1), square(2)], load=[6, 4, 10, 8], a=[1, 2, 2, 3])
    other = layer([square(0), *halves(1), square(2)], load=[10, 7, 3, 8], b=[3, 1, 2, 2])
    run = compare(first, OTHER=other)
    assert moves(run) == [
        ("u1", "District 2", "District 1", 4),
        ("u2, tract 2", "District 2", "District 3", pytest.approx(3)),
    ]
    back = compare(other, OTHER=first, DISTRICT_FIELD="b", OTHER_FIELD="a")
    assert back["MOVED"] == pytest.approx(run["MOVED"]) == 25
    assert back.column(PLANS, "max_dev")[::-1] == pytest.approx(run.column(PLANS, "max_dev"))
    assert "by their area" in compare(first, OTHER=other.drop(columns="load")).warnings


def test_the_other_plan_may_be_drawn_as_districts_that_leave_a_unit_out():
    drawn = layer([shapely.box(-50, 0, 1100, 1000), shapely.box(1100, 0, 3000, 1000)], b=["W", "E"])
    run = compare(grid(4, a=[1, 1, 2, 2]), OTHER=drawn, FIRST_TITLE="New", OTHER_TITLE="Old")
    assert moves(run) == [("u1", "District 1", "E", 1)]
    assert "Old: It gives no district for u3" in run.warnings
    gaps = compare(grid(4, a=[1, 1, 2, 2], b=[None, 1, 2, None]), TRAVEL=0)
    assert (gaps["MOVED"], len(gaps.warnings.splitlines())) == (0, 1)
    assert gaps.column(PLANS, "breaches") == gaps.column(PLANS, "oversize") == [0, 0]


def test_teams_follow_their_ground_and_another_count_gets_equal_shares():
    teams = pd.DataFrame({"name": ["Small", "Big"], "size": [1, 3]})
    units = grid(4, a=[1, 2, 2, 2], b=[2, 1, 1, 1], c=[1, 2, 3, 4])
    run = compare(units, TEAMS=teams, TRAVEL=0)
    assert (run["MOVED"], run.column(PLANS, "max_dev")) == (0, [0, 0])
    assert run.column("OUTPUT", "label") == ["Small", "Big", "Big", "Small"]
    run = compare(units, OTHER_FIELD="c", TEAMS=teams, TRAVEL=0)
    assert run.column(PLANS, "max_dev") == [0, 0]
    assert "districts of c are not those of the teams" in run.guesses


def test_both_plans_are_measured_against_todays():
    units = grid(4, a=[2, 2, 1, 1], b=[1, 2, 2, 2], today=list("xxxy"))
    assert compare(units, CURRENT_FIELD="today").column(PLANS, "today_pct") == [25, 50]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"OTHER_FIELD": "c"}, "has no field called c"),
        ({"OTHER_FIELD": "none"}, "none is empty"),
        ({"OTHER": layer([square(9)], b=[1])}, "covers only 0 of the 2 units"),
    ],
)
def test_a_plan_that_is_not_there_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        compare(grid(2, a=[1, 2], none=[None, None]), **values)


def test_the_report_names_no_hexagon():
    plans = {"a": [1, 1, 2, 2], "b": [1, 1, 1, 2], "name": ["w", "x", "Home", "z"], "load": [9] * 4}
    assert "Home" in compare(grid(4, **plans)).result.files["REPORT"].split("What moves")[1]
    moved = compare(hexagons(4, **plans)).result.files["REPORT"].split("What moves")[1]
    cells = re.findall("<td[^>]*>([^<]*)</td>", moved.split("</table>")[0])
    assert cells == ["District 2", "District 1", "1"]  # its visits may be one patient's
    assert "Home" not in moved
    assert "base64" not in moved
