"""The walk-through's three stories: from an empty project, by the mouse alone."""

import random
from collections import Counter
from pathlib import Path

import pytest
from driving import checked, open_wizard, wait_for
from qgis.core import QgsVectorLayer
from qgis.utils import plugins

from support.desktop import QUICK, figures, finish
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


def listed(wizard):
    """Each patient's team in the workbook of the plan as it is now; None without that sheet."""
    figures(wizard)
    path = wizard.controller.page.finished.outcome.results["WORKBOOK"]
    sheet = QgsVectorLayer(f"{path}|layername=Patients")
    rows = [row.attributes() for row in sheet.getFeatures()]
    return {row[0]: row[1] for row in rows if row[0] != "Patient"} if sheet.isValid() else None


def test_from_patients_and_offices_to_districts(hands, project, tmp_path):
    draw = random.Random(0).uniform
    rows = "".join(
        f"C{k};{draw(50.55, 50.65):.5f};{draw(5.4, 5.7):.5f};5\n".replace(".", ",")
        for k in range(400)
    )
    header = "Clients in March\n\nClient ID;Latitude;Longitude;Visits per week\n"
    (tmp_path / "clients.csv").write_text(header + rows + "C400;;;5\n")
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

    wizard, units = hands.wizard, layers["OUTPUT_UNITS"]
    offices = project.layerTreeRoot().findGroup("Plan 1").findLayers()[0].layer()
    assert column(offices, "team") == ["West", "East"]
    assert offices.labelsEnabled()
    homes = {row["team"]: row.geometry() for row in layers["OUTPUT"].getFeatures()}
    assert all(homes[row["team"]].contains(row.geometry()) for row in offices.getFeatures())
    teams = listed(wizard)
    assert not teams["C400"]
    assert "C400" in " ".join(wizard.controller.page.notice.lines)
    assert "C400" not in units.customProperty("care_districts/record")
    assert list(teams) == [f"C{k}" for k in range(401)]
    visits = {row["team"]: row["visits"] for row in layers["OUTPUT"].getFeatures()}
    assert {
        team: 5 * count for team, count in Counter(filter(None, teams.values())).items()
    } == visits

    wizard.controller.page.save_in(tmp_path)
    assert Path(offices.source()) == tmp_path / "Plan 1" / "offices.gpkg"
    assert column(offices, "team") == ["West", "East"]

    def give_to_the_east():
        """Move a hexagon with patients, save that, and say how many it has."""
        cells = (row for row in units.getFeatures() if row["district"] == 1 and row["visits"])
        cell = max(cells, key=lambda row: row.geometry().centroid().asPoint().x())
        units.startEditing()
        units.changeAttributeValue(cell.id(), units.fields().lookupField("district"), 2)
        assert units.commitChanges()
        wait_for(lambda: not plugins["care_districts"].keeper.busy)
        return cell["visits"] / 5

    wizard.close()
    project.clear()
    units = project.addMapLayer(QgsVectorLayer(str(tmp_path / "Plan 1" / "units_by_district.gpkg")))
    moved = give_to_the_east()
    edited = listed(open_wizard())
    assert [edited[key] for key in teams if edited[key] != teams[key]] == ["East"] * int(moved)

    wizard.close()
    away = (tmp_path / "clients.csv").rename(tmp_path / "away.csv")
    assert listed(open_wizard()) == edited
    wizard.close()
    give_to_the_east()
    assert listed(open_wizard()) is None
    assert "clients.csv, cannot be found" in " ".join(wizard.controller.page.notice.lines)
    wizard.close()
    away.rename(tmp_path / "clients.csv")
    assert listed(open_wizard()).keys() == teams.keys()

    wizard.close()
    (tmp_path / "clients.csv").write_text("Client ID;Town\nC0;Spa\n")
    give_to_the_east()
    assert listed(open_wizard()) is None
    assert "cannot be found or read" in " ".join(wizard.controller.page.notice.lines)
