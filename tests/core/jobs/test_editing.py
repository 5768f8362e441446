import json

import numpy as np
import pytest
import shapely

from care_districts.core.common.errors import InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.frontends.worker import _plain
from care_districts.core.jobs.editing.session import Session
from care_districts.core.outputs.colours import PALETTE
from support.maps import evaluate, grid

# Each figure of a bar, and the field of the districts layer that it shows.
BARS = {
    "units": "units",
    "care_min": "care_min",
    "travel_min": "travel_min",
    "target_min": "target_min",
    "deviation_pct": "dev_pct",
}


def through_json(result):
    return json.loads(json.dumps(result, default=_plain))


class Editing:
    """A session whose replies have been through JSON, as the panel's have."""

    def __init__(self, units, **values):
        usual = {"DISTRICT_FIELD": "plan", "CARE_FIELD": "load", "NAME_FIELD": "name", "TRAVEL": 0}
        self.session = Session({"INPUT": units, "EFFORT": 0.02, **usual, **values}, Reporter())

    def __call__(self, kind, **arguments):
        request = {"kind": kind, "kept": [], **arguments}
        return through_json(self.session.answer(request, Reporter()))

    def moves(self, *kept):
        return self("optimise", kept=list(kept))["moves"]

    def outline(self):
        return through_json(self.session.outline())

    def set(self, field="plan", **cells):
        return self("update", changes={field: [(int(k[1:]), cell) for k, cell in cells.items()]})


def care(reply):
    return [bar["care_min"] for bar in reply["bars"]]


@pytest.mark.parametrize("travel", [1, 2, 3])
def test_after_any_moves_figures_and_shapes_are_those_of_evaluate(travel):
    random = np.random.default_rng(travel)
    plan, load = np.repeat([3, 5, 9], 10), random.uniform(1, 9, 30)
    editing = Editing(grid(6, 5, plan=plan.copy(), load=load), TRAVEL=travel)
    shapes = editing("draw")["layer"]["shapes"]
    for unit in random.integers(0, 30, 8):
        to = random.choice(np.setdiff1d([3, 5, 9], plan[unit]))
        foreseen = editing("preview", ids=[int(unit)], cell=int(to))
        reply, plan[unit] = editing.set(**{f"u{unit}": int(to)}), to
        assert foreseen["bars"] == reply["bars"]
        shapes = [new or old for new, old in zip(editing("draw")["shapes"], shapes, strict=True)]
    run = evaluate(grid(6, 5, plan=plan, load=load), TRAVEL=travel)
    for figure, column in BARS.items():
        assert [bar[figure] for bar in reply["bars"]] == run.column("OUTPUT", column)
    expected = run.result.layers["OUTPUT"].shapes
    assert shapely.equals(shapely.from_wkb(shapes), shapely.from_wkb(expected)).all()


def test_a_split_is_foreseen_then_reported_and_a_suggestion_mends_it():
    editing = Editing(grid(6, plan=[1, 1, 1, 2, 2, 2]), TOLERANCE=50)
    assert "2 pieces" in editing("preview", ids=[0], cell=2)["warning"]
    assert editing("preview", ids=[2], cell=2)["warning"] is None
    (warning,) = editing.set(u0=2)["warnings"]
    assert warning["ids"] == [0]
    best = editing("suggest")[0]
    assert (best["ids"], best["district"]) == ([0], 0)


def test_suggestions_balance_and_leave_locked_units():
    editing = Editing(grid(6, plan=[1, 1, 1, 1, 2, 2], lock=[None] * 6), LOCK_FIELD="lock")
    assert [(m["ids"], m["district"]) for m in editing("suggest")] == [([3], 1)]
    assert editing.set("lock", u3="1")["locked"] == [3]
    assert editing("suggest") == []
    assert editing("preview", ids=[3], cell=2) == {
        "text": "Locked: u3.",
        "warning": None,
        "bars": [],
    }


def test_a_group_is_suggested_whole():
    units = grid(8, plan=[1] * 6 + [2] * 2, group=[None] * 4 + ["a", "a", None, None])
    (move,) = Editing(units, GROUP_FIELD="group")("suggest")
    assert sorted(move["ids"]) == [4, 5]


def test_units_in_no_district_are_listed_and_can_be_given_one():
    editing = Editing(grid(4, plan=["North", None, "South", "South"]))
    outline = editing.outline()
    assert [district["cell"] for district in outline["districts"]] == ["North", "South"]
    assert outline["warnings"][0] == {"text": "In no district: u1.", "ids": [1]}
    assert [bar["target_min"] for bar in outline["bars"]] == [1.5, 1.5]
    assert editing("suggest")[0]["ids"] == [1]
    assert editing.moves() == [[1, 0]]
    with pytest.raises(InputError, match="u1"):
        editing("report")
    assert editing.set(u1="north")["warnings"] == []
    assert "North" in editing("report")


def test_an_emptied_district_stays_and_a_new_one_needs_a_new_reading():
    editing = Editing(grid(3, plan=[1, 1, 2]))
    editing("draw")
    reply = editing.set(u2=1)
    assert care(reply) == [3, 0]
    assert reply["warnings"][0]["text"] == "District 2: It has no units."
    assert shapely.from_wkb(editing("draw")["shapes"][1]).is_empty
    assert editing.set(u2=7) is None


def test_a_designed_plan_in_numbers_keeps_its_teams_locks_and_current_plan_in_names():
    teams = ["West", "West", "East", "East"]
    units = grid(4, plan=[1, 1, 2, 2], team=teams, was=teams, lock=["West", None, None, None])
    outline = Editing(units, TEAM_FIELD="team", LOCK_FIELD="lock", CURRENT_FIELD="was").outline()
    assert [(d["title"], d["cell"]) for d in outline["districts"]] == [("West", 1), ("East", 2)]
    assert (outline["warnings"], outline["locked"]) == ([], [0])
    assert dict(outline["homes"]) == {0: 0, 1: 0, 2: 1, 3: 1}
    assert units["lock"][0] == "West"


def test_optimising_keeps_locks_and_leaves_the_best_plan_alone():
    plan, lock = [1, 1, 1, 1, 1, 2], [None, None, None, 1, None, None]
    editing = Editing(grid(6, plan=plan, lock=lock), LOCK_FIELD="lock", SOLVER=1)
    for unit, district in editing.moves():
        plan[unit] = district + 1
    assert plan == [1, 1, 1, 1, 2, 2]  # to trade places would be more even
    editing.set(**{f"u{unit}": cell for unit, cell in enumerate(plan)})
    assert editing.moves() == []
    assert "stay on their ground" in editing("optimise")["text"]


@pytest.mark.parametrize("values", [{}, {"GOAL": 1}, {"GOAL": 8, "CURRENT_FIELD": "today"}])
def test_a_move_by_hand_does_not_make_two_districts_trade_places(values):
    today = [1, 1, 1, 1, 2, 2, 2, 2]
    units = grid(8, plan=[1, 1, 1, 1, 1, 1, 2, 2], today=today)
    assert Editing(units, SOLVER=1, **values).moves(4) == [[5, 1]]


def test_an_oversize_unit_does_not_take_another_team_when_it_is_given_a_neighbour():
    editing = Editing(grid(6, plan=[1, 1, 2, 2, 3, 3], load=[20, 1, 1, 1, 1, 1]), SOLVER=1)
    assert editing.moves(1) == []


def test_new_neighbours_of_one_colour_are_set_apart_unless_the_user_chose_it():
    editing = Editing(grid(9, plan=range(1, 10)))
    colours = [PALETTE[k] for k in (0, 2, 3, 4, 5, 6, 7, 0, 0)]
    words = " ".join(f"{n}={colour}" for n, colour in enumerate(colours, 1))
    opened = editing("colour", colours=words, touched=None)
    assert opened["colours"] == []
    assert editing("colour", colours=words, touched=opened["touching"])["colours"] == []
    assert editing("colour", colours=words.replace(PALETTE[0], "#123456"), touched=[]) == opened
    assert editing("colour", colours=words, touched=[])["colours"] == [[9, PALETTE[1]]]


def test_optimising_keeps_a_chosen_plan_and_says_how_much_moved():
    stripes = np.repeat([1, 2, 3, 4], 16)  # squares would be more compact
    stripes[16:18] = 1
    reply = Editing(grid(8, 8, plan=stripes), SOLVER=1)("optimise", kept=[16, 17])
    count = len(reply["moves"])
    assert 2 <= count <= 6
    assert f"Moved {count} units, with {100 * count / 64:.1f} % of the visits" in reply["text"]


@pytest.mark.parametrize("start", [0, 15, 35])
def test_a_new_district_grows_to_its_share_and_the_others_keep_ground(start):
    plan = np.repeat([1, 2, 3], 12)
    plan[start] = 4
    new = plan.copy()
    for unit, district in Editing(grid(6, 6, plan=plan), SOLVER=1).moves(start):
        new[unit] = district + 1
    assert np.bincount(new)[1:].tolist() == [9] * 4
    assert np.bincount(new[new == plan])[1:4].min() >= 3


def test_optimising_and_suggestions_leave_what_is_kept():
    editing = Editing(grid(6, plan=[1, 1, 1, 1, 2, 2]), SOLVER=1)
    assert editing.moves() == [[3, 1]]
    assert [move["ids"] for move in editing("suggest")] == [[3]]
    assert editing.moves(0, 3) == editing("suggest", kept=[3]) == []


def test_kept_units_that_no_plan_can_join_are_named_with_the_way_out():
    with pytest.raises(InputError, match="'Release' frees it"):
        Editing(grid(4, plan=[1, 2, 1, 2]), SOLVER=1).moves(0, 1, 2)


@pytest.mark.parametrize("seed", range(6))
def test_a_removed_district_leaves_the_others_whole_and_groups_together(seed):
    random = np.random.default_rng(seed)
    cells, seeds = np.indices((7, 8)).reshape(2, -1).T, random.choice(56, 5, replace=False)
    plan = np.abs(cells[:, None] - cells[seeds]).sum(axis=2).argmin(axis=1)
    gone = np.flatnonzero(plan == 2)
    pair = next([k, k + 1] for k in gone if k + 1 in gone and k % 8 < 7)
    group = ["g" if k in pair else None for k in range(56)]
    units = grid(8, 7, plan=plan + 1, load=random.uniform(1, 9, 56), group=group)
    moves = dict(Editing(units, GROUP_FIELD="group")("share", cell=3))
    assert sorted(moves) == gone.tolist()
    assert 2 not in moves.values()
    plan[list(moves)] = list(moves.values())
    assert evaluate(units.assign(plan=plan + 1), GROUP_FIELD="group")["BREACHES"] == 0


def test_the_lighter_neighbour_takes_more_and_zones_hold():
    plan = [1, 2, 2, 2, 2, 3, 3, 3]
    assert dict(Editing(grid(8, plan=plan))("share", cell=2)) == {1: 0, 2: 0, 3: 0, 4: 2}
    zoned = Editing(grid(8, plan=plan, zone=list("aabbbbbb")), ZONE_FIELD="zone")
    assert dict(zoned("share", cell=2)) == {1: 0, 2: 2, 3: 2, 4: 2}
    alone = Editing(grid(8, plan=plan, zone=list("abbbbccc")), ZONE_FIELD="zone")
    assert dict(alone("share", cell=2)) == {1: 0, 2: 0, 3: 2, 4: 2}


def test_given_colours_stay_and_a_new_district_gets_another():
    units = grid(4, plan=[1, 2, 3, 7])
    run = evaluate(units, COLOURS="1=#F0E442, 3=#56b4e9 7=#123456", REPORT=True)
    first, new, *others = (shade.colour for shade in run.result.layers["OUTPUT"].styles[0].shades)
    assert [first, *others] == ["#f0e442", "#56b4e9", "#123456"]
    assert new not in (first, *others)
    assert "#123456" in run.result.files["REPORT"]
    with pytest.raises(InputError, match="'1=red' is no colour"):
        evaluate(units, COLOURS="1=red")


def test_a_deviation_just_beyond_the_tolerance_does_not_read_as_within_it():
    outline = Editing(grid(4, plan=[1, 1, 2, 2], load=[50, 44.98, 50, 55.02])).outline()
    assert "-5.02 % from its target; 5 % is allowed" in str(outline["warnings"])


@pytest.mark.parametrize("labels", [["A", "B"], [0, 1], [4, 9]])
def test_a_plan_in_any_labels_is_judged_under_the_names_beside_it(labels):
    units = grid(3, plan=[labels[0], labels[1], labels[1]], team=["B", "A", "A"])
    run = evaluate(units, TEAM_FIELD="team")
    assert (run.column("OUTPUT", "team"), run.column("OUTPUT", "units")) == (["B", "A"], [1, 2])


def test_the_smallest_change_is_counted_from_the_plan_in_use():
    units = grid(6, plan=[1, 1, 2, 2, 2, 2], today=[1, 1, 1, 1, 2, 2])
    values = {"GOAL": 8, "TOLERANCE": 40}
    assert Editing(units, **values).moves() == []
    assert Editing(units, CURRENT_FIELD="today", **values).moves() == [[2, 0], [3, 0]]
