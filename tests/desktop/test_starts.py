"""The first page's three starts, in orders that the stories do not take."""

import json

import pytest
from driving import checked, click, wait_for
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QComboBox

from support.layers import grid


@pytest.fixture
def form(wizard):
    return wizard.controller.task.form


def start_with(form, option):
    form.editors["START"].control.layout().itemAt(option).widget().click()


def test_todays_plan_sets_the_count_and_the_goal_and_takes_the_goal_back(wizard, form, project):
    layer = project.addMapLayer(grid(6, team=["A", "a ", "B", "B", "C", ""]))
    form.editors["INPUT"].control.setLayer(layer)
    assert form["CURRENT_FIELD"] is None
    start_with(form, 1)
    assert (form["CURRENT_FIELD"], form["DISTRICTS"], form["GOAL"]) == ("team", 3, 8)
    layer.selectByIds([1, 2, 3])
    click(wizard, "Selected features only")
    assert form["DISTRICTS"] == 2
    click(wizard, "Next >")
    click(wizard, "Next >")
    wizard.controller.page.aim.control.layout().itemAt(1).widget().click()
    assert form["GOAL"] == 0
    form.set(GOAL=8)
    start_with(form, 0)
    assert (form["CURRENT_FIELD"], form["GOAL"]) == (None, 0)


def test_settings_with_a_plan_and_no_start_keep_their_count_and_goal(
    wizard, form, project, tmp_path
):
    form.editors["INPUT"].control.setLayer(project.addMapLayer(grid(4, team=list("AABB"))))
    path = tmp_path / "settings.json"
    wizard.save_settings(path)
    stored = json.loads(path.read_text())
    del stored["values"]["START"]
    stored["values"].update(CURRENT_FIELD="team", DISTRICTS=3, GOAL=0)
    path.write_text(json.dumps(stored))
    wizard.load_settings(path)
    assert [form[name] for name in ("START", "DISTRICTS", "GOAL")] == [1, 3, 0]
    assert form.editors["CURRENT_FIELD"].isVisible()


def test_the_map_comes_back_after_a_look_at_the_patients_start(form, project):
    layer = project.addMapLayer(grid(4, other=[2.0] * 4))
    form.editors["INPUT"].control.setLayer(layer)
    form.set(DEMAND_FIELD="other", NAME_FIELD=None, PERIOD=2)
    before = form.stored()
    start_with(form, 2)
    assert form["INPUT"] is None
    assert form.editors["PATIENTS"].isVisible()
    start_with(form, 0)
    assert form.stored() == before


@pytest.mark.parametrize(("option", "finding"), [(1, "159 units"), (2, "and 8 offices")])
def test_each_start_has_a_sample_whose_offices_go_with_it(wizard, form, project, option, finding):
    start_with(form, option)
    click(wizard, "Try sample data")
    wait_for(wizard.next.isEnabled)
    assert finding in checked(wizard)[0]
    click(wizard, "Next >")
    click(wizard, "Next >")
    assert not form.editors["DISTRICTS"].isVisible()
    assert checked(wizard)[0].startswith("8 districts to balance")
    form.editors["INPUT"].control.setLayer(project.addMapLayer(grid(4)))
    assert form["TEAMS"] is None


def test_a_heading_gives_the_period_and_another_choice_is_queried(wizard, form, project):
    layer = grid(2, visits_a_week=[5, 5], care_min_week=[100.0, 100.0])
    form.editors["INPUT"].control.setLayer(project.addMapLayer(layer))
    click(wizard, "Next >")
    assert (form["PERIOD"], form["VISITS_FIELD"]) == (1, "visits_a_week")
    form.set(PERIOD=3)
    assert wizard.controller.page.period_note.text().startswith("Check this")
    form.set(PERIOD=1, DEMAND_FIELD="load")
    assert form["PERIOD"] == 0


def test_a_total_that_was_typed_outlasts_a_change_of_source(wizard, form, project):
    form.editors["INPUT"].control.setLayer(project.addMapLayer(grid(2, m_65p=[10, 10])))
    form.set(TOTAL_VISITS=777, PERIOD=1, SOURCE=1)
    form.editors["SOURCE"].control.activated.emit(1)
    assert form["PROFILES"][0] == "m_65p"
    assert (form["TOTAL_VISITS"], form["PERIOD"]) == (777, 1)


def test_the_start_that_is_clicked_is_the_one_that_is_taken(form, project):
    form.editors["INPUT"].control.setLayer(project.addMapLayer(grid(4, team=list("AABB"))))
    for option in (1, 2, 0):
        start_with(form, option)
    assert [form[name] for name in ("START", "CURRENT_FIELD", "GOAL")] == [0, None, 0]


def test_the_period_is_that_of_the_source_in_use(wizard, form, project):
    patients = project.addMapLayer(grid(2, visits_a_year=[9, 9], visits_a_week=[1, 1]))
    start_with(form, 2)
    form.editors["PATIENTS"].control.setLayer(patients)
    form.set(PATIENT_VISITS_FIELD="visits_a_year")
    start_with(form, 0)
    form.editors["INPUT"].control.setLayer(project.addMapLayer(grid(2)))
    assert [form[name] for name in ("SOURCE", "DEMAND_FIELD", "PERIOD")] == [3, "load", 3]
    click(wizard, "Next >")
    checked(wizard)
    assert form["PATIENT_VISITS_FIELD"] == "visits_a_year"
    form.set(SOURCE=0)
    assert form["PERIOD"] == 0
    assert "heading" not in wizard.controller.page.period_note.text()
    before = form.stored()
    start_with(form, 2)
    assert form["PERIOD"] == 3
    start_with(form, 0)
    assert form.stored() == before


def test_a_tables_columns_come_though_the_window_was_closed(wizard, form, project, tmp_path):
    (tmp_path / "census.csv").write_text("name,population\nu0,5\nu1,6\n")
    form.editors["INPUT"].control.setLayer(project.addMapLayer(grid(2)))
    click(wizard, "Next >")
    form.set(SOURCE=2, TABLE=str(tmp_path / "census.csv"))
    wizard.close()
    wizard.present()
    wait_for(lambda: not wizard.checker.busy)
    assert form.editors["PROFILES"].cells.names == ("population",)


def test_a_list_under_a_title_offers_its_own_headings_and_keeps_its_period(
    wizard, form, project, tmp_path
):
    rows = "".join(f"C{k};50.6{k};5.5{k};5;30;7\n" for k in range(9))
    header = "Clients\n\nClient;Lat;Long;Calls per week;Minutes per visit;Other\n"
    (tmp_path / "clients.csv").write_text(header + rows)
    start_with(form, 2)
    form.editors["PATIENTS"].open_file(str(tmp_path / "clients.csv"))
    wait_for(lambda: form["PATIENT_VISITS_FIELD"])
    assert form.editors["PATIENT_VISITS_FIELD"].control.fields().names()[-1] == "Other"
    names = ("PATIENT_VISITS_FIELD", "PATIENT_MINUTES_FIELD", "PERIOD")
    assert [form[name] for name in names] == ["Calls per week", "Minutes per visit", 1]
    form.set(PATIENT_VISITS_FIELD="Other")
    form.set(PATIENT_VISITS_FIELD=None)
    assert form["PERIOD"] == 1
    form.set(PATIENT_VISITS_FIELD="Other")
    stored = form.stored()
    form.set(PATIENTS=None)
    assert not form.editors["PATIENT_VISITS_FIELD"].control.fields().names()
    assert form.restore(stored) == []
    assert form.stored() == stored


def test_a_table_of_units_under_a_title_offers_its_own_headings(form, tmp_path):
    (tmp_path / "codes.csv").write_text("Postcodes\n\nCode;Lat;Long;Visits\nA1;50.6;5.5;3\n")
    form.editors["INPUT"].open_file(str(tmp_path / "codes.csv"))
    wait_for(lambda: "Visits" in form.editors["DEMAND_FIELD"].control.fields().names(), 30)


def test_a_column_counts_as_soon_as_it_is_picked(wizard, form, project):
    form.editors["INPUT"].control.setLayer(project.addMapLayer(grid(2)))
    click(wizard, "Next >")
    form.set(SOURCE=1, PROFILES=["", 0.01, 20, ""])
    table = form.editors["PROFILES"].control
    table.setCurrentCell(0, 0)
    QTest.keyClick(table.findChild(QComboBox), Qt.Key.Key_Down)
    assert form["PROFILES"][0] in ("name", "load")
