"""The walk-through's three stories: from an empty project, by the mouse alone."""

import random
from collections import Counter

import pytest
from driving import checked, wait_for

from support.desktop import QUICK, finish
from support.hands import Hands
from support.layers import column, grid, saved
from support.pdf import pages_of

MOST_CLICKS = 12


@pytest.fixture
def hands(project):
    assert not project.mapLayers()
    hands = Hands()
    hands.open_wizard().controller.task.form.set(**QUICK)  # only to be quick
    yield hands
    assert hands.clicks <= MOST_CLICKS


def test_from_a_census_to_maps_for_the_teams(hands, opened, tmp_path):
    codes = [f"{k:05}" for k in range(16)]
    communes = grid(4, 4, code=codes)
    communes.dataProvider().deleteAttributes([1])  # the map has no demand of its own
    communes.updateFields()
    saved(communes, tmp_path / "communes.shp")
    rows = "".join(f"{code};1000\n" for code in codes)
    (tmp_path / "census.csv").write_text(f"Population by commune\n\nCode;Population\n{rows}")

    hands.open_file("INPUT", tmp_path / "communes.shp")
    hands.press("Next >")
    hands.pick("SOURCE", "A census table (CSV, Excel or ODS)")
    hands.open_file("TABLE", tmp_path / "census.csv")
    hands.press("Next >")
    hands.press("Make the plan")
    assert column(finish(hands.wizard)["OUTPUT"], "visits") == pytest.approx([40] * 4)
    hands.press("Maps for the teams")
    (pdf,) = opened
    assert [page[0] for page in pages_of(pdf)] == [
        "Care districts: Plan 1",
        *(f"District {k}" for k in "1234"),
    ]


def test_from_todays_districts_to_the_smallest_change(hands, tmp_path):
    today = ["West"] * 6 + ["Centre"] * 3 + ["East"] * 3
    saved(grid(12, antenne=today, load=[600.0] * 12), tmp_path / "today.gpkg")

    hands.press("We already have districts")
    hands.open_file("INPUT", tmp_path / "today.gpkg")
    balance = hands.wizard.controller.page.today
    wait_for(balance.bars.isVisible)
    assert balance.finding.text().startswith("Today, West has 5")
    assert [bar.name for bar in balance.bars.chart.bars] == ["Centre", "East", "West"]
    hands.press("Next >")
    hands.press("Next >")
    hands.press("Make the plan")
    units = finish(hands.wizard)["OUTPUT_UNITS"]
    assert column(units, "team") == ["West"] * 4 + ["Centre"] * 4 + ["East"] * 4
    assert sum(column(units, "moved")) == 3


def test_from_patients_and_offices_to_districts(hands, tmp_path):
    draw = random.Random(0).uniform
    rows = "".join(
        f"C{k};{draw(50.55, 50.65):.5f};{draw(5.4, 5.7):.5f};5\n".replace(".", ",")
        for k in range(400)
    )
    header = "Clients in March\n\nClient ID;Latitude;Longitude;Visits per week\n"
    (tmp_path / "clients.csv").write_text(header + rows)
    offices = grid(2, Office=["West", "East"], Lat=[50.6, 50.6], Long=[5.45, 5.65])
    offices.dataProvider().deleteAttributes([0, 1])
    offices.updateFields()
    saved(offices, tmp_path / "offices.xlsx")

    hands.press("I only have a list of patients")
    hands.open_file("PATIENTS", tmp_path / "clients.csv")
    hands.open_file("TEAMS", tmp_path / "offices.xlsx")
    assert hands.wizard.controller.task.form.layer("TEAMS").name() == "offices"
    assert checked(hands.wizard)[0].startswith("400 patients and 2 offices, on ")
    hands.press("Next >")
    assert checked(hands.wizard)[0].startswith("A working day has 400 visits")
    assert "'Visits per week'" in hands.wizard.controller.page.period_note.text()
    hands.press("Next >")
    hands.press("Make the plan")
    layers = finish(hands.wizard)
    assert Counter(column(layers["OUTPUT"], "team")) == {"West": 1, "East": 1}
    assert sum(column(layers["OUTPUT"], "visits")) == pytest.approx(2000)
    assert max(map(abs, column(layers["OUTPUT"], "dev_pct"))) <= 5
