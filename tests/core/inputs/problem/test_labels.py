"""A district's number and its name are never looked up as one thing."""

import pandas as pd
import pytest

from care_districts.core.common.errors import InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.jobs.editing.session import Session
from support.maps import design, evaluate, grid

LABELS = [
    (0, 1, 2),
    (-1, 0, 1),
    (0.0, 1.0, 2.0),
    ("00", "01", "02"),
    ("2.0", "3.0", "4.0"),
    ("01", "1", "2"),
    ("2", "3", "North"),
]


def twice(labels):
    return [label for label in labels for _ in range(2)]


def teams(*names, **columns):
    return pd.DataFrame({"name": names, **columns})


def editing(run, units, **values):
    """A session on the units that a run wrote."""
    units = units.assign(district=run.plan, team=run.column("OUTPUT_UNITS", "team"))
    usual = {"DISTRICT_FIELD": "district", "TEAM_FIELD": "team", "CARE_FIELD": "load", "TRAVEL": 0}
    return Session({"INPUT": units, "TOLERANCE": 60, **usual, **values}, Reporter())


def change(session, field, unit, cell):
    return session.update({field: [(unit, cell)]})


@pytest.mark.parametrize("labels", LABELS)
def test_a_move_goes_to_the_district_with_that_number(labels):
    units = grid(6, plan=twice(labels))
    run = evaluate(units)
    session = editing(run, units, CURRENT_FIELD="plan")
    outline = session.outline()
    assert [district + 1 for _, district in sorted(outline["homes"].tolist())] == run.plan
    reply = change(session, "district", 2, run.plan[0])
    assert [reply["bars"][number - 1]["units"] for number in run.plan[::2]] == [3, 1, 2]
    assert reply["warnings"] == []


@pytest.mark.parametrize("kind", ["text", "number"])
def test_the_editor_reads_back_the_locks_that_it_offers(kind):
    units = grid(6, plan=twice([0, 1, 2]), lock=[None] * 6)
    session = editing(evaluate(units), units, LOCK_FIELD="lock")
    for place, district in enumerate(session.outline()["districts"]):
        assert change(session, "lock", 2 * place, district["lock"][kind])["warnings"] == []


def test_a_design_keeps_the_users_labels_beside_its_numbers_and_says_so():
    run = design(grid(6, was=twice([0, 1, 2])), DISTRICTS=3, CURRENT_FIELD="was")
    assert run.plan == twice([1, 2, 3])
    assert run.column("OUTPUT_UNITS", "team") == twice("012")
    assert run["MOVED"] == 0
    assert "in the field team: 1 is '0', 2 is '1' and 3 is '2'." in run.log


@pytest.mark.parametrize("was", [[0, 0, 0, 1, 1, 2], ["A", "A", "A", "B", "B", "2"]])
def test_a_district_that_closes_is_not_the_one_with_that_number(was):
    run = design(grid(6, was=was), DISTRICTS=2, CURRENT_FIELD="was")
    assert run.column("OUTPUT_UNITS", "moved") == [0, 0, 0, 0, 0, 1]


@pytest.mark.parametrize("names", [("2", "1"), ("0", "1"), ("2", "West"), ("East", "West")])
def test_a_plan_with_teams_reads_the_same_by_its_numbers_and_by_its_names(names):
    units, table = grid(6, lock=[names[0], *[None] * 5]), teams(*names, size=[1, 2])
    run = design(units, TEAMS=table, LOCK_FIELD="lock")
    written = run.column("OUTPUT_UNITS", "team")
    assert written == [names[0]] * 2 + [names[1]] * 4
    for plan in (run.plan, written):
        again = evaluate(units.assign(plan=plan), TEAMS=table, LOCK_FIELD="lock")
        assert (again["MAX_DEVIATION"], again["BREACHES"]) == (0, 0)


def test_teams_that_are_given_each_others_numbers_are_warned_of_and_still_edited():
    units, table = grid(6, plan=["2"] * 2 + ["1"] * 4), teams("2", "1", district=[1, 2])
    run = evaluate(units, TEAMS=table)
    assert run.plan == [1, 1, 2, 2, 2, 2]
    assert "named by each other's numbers" in run.log
    reply = change(editing(run, units, TEAMS=table), "district", 2, 1)
    assert [bar["units"] for bar in reply["bars"]] == [3, 3]


def test_one_field_may_mix_teams_names_and_numbers_that_cannot_be_confused():
    run = evaluate(grid(4, plan=["East", "1", "2", "west"]), TEAMS=teams("East", "West"))
    assert run.plan == [1, 1, 2, 2]


@pytest.mark.parametrize(("was", "lock"), [((1, 2), "02"), (("00", "01"), 1), ((1, 2), "2.0")])
def test_a_lock_may_spell_a_number_otherwise(was, lock):
    units = grid(4, was=twice(was), lock=[None, None, None, lock])
    run = design(units, DISTRICTS=2, CURRENT_FIELD="was", LOCK_FIELD="lock")
    assert (run.plan, run["MOVED"]) == ([1, 1, 2, 2], 0)
    assert "Closing" not in run.log


@pytest.mark.parametrize(
    ("plan", "lock"), [((1, 2), 9), (("East", "West"), "North"), (("East", "West"), 1), ((0, 1), 2)]
)
def test_a_lock_to_a_district_that_the_plan_lacks_is_named(plan, lock):
    units = grid(4, plan=twice(plan), lock=[None, lock, None, None])
    with pytest.raises(InputError, match=f"^lock puts u1 in '{lock}', which is not one of the 2"):
        evaluate(units, LOCK_FIELD="lock")
