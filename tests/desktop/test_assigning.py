"""From an agency's own spreadsheets to the nurses' lists, and on from there."""

import json
import re
import shutil
from pathlib import Path

import pytest
from driving import checked, click, open_wizard, pause, wait_for
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QFileDialog, QListWidget
from qgis.utils import iface

from care_districts.ui.widgets.layer_editors import LayerEditor
from care_districts.ui.wizard.checker import TYPING_PAUSE_MS
from support.desktop import QUICK, finish
from support.layers import column, grid

STAFF = "Our staff\n\nStaff ID,Role,Hours per week,Hours limit\nS1,RN,8,9\nS2,RN,8,9\nS3,aide,4,5\n"


def clients(numbers):
    rows = (f"C{k},{50.6 + k % 4 / 100},{5.5 + k // 4 / 100},2\n" for k in numbers)
    return "Client,Lat,Long,Visits per week\n" + "".join(rows)


@pytest.fixture
def assigning(project):
    wizard = open_wizard("careDistrictsAssign")
    wizard.controller._pause.setInterval(10)  # nobody is typing
    yield wizard
    wizard.controller._pause.setInterval(TYPING_PAUSE_MS)
    project.clear()  # or a plan in it would be evaluated on the engine that the tests share
    open_wizard()


def open_tables(wizard, folder, nurses, patients):
    form = wizard.controller.task.form
    for name, text in (("NURSES", nurses), ("PATIENTS", patients)):
        (folder / f"{name}.csv").write_text(text)
        form.editors[name].open_file(str(folder / f"{name}.csv"))
    form.set(**QUICK)
    return form


def assign(wizard):
    click(wizard, "Next >")
    click(wizard, "Assign")
    return finish(wizard)


def tick_the_first(wizard):
    click(wizard, "Cover an absence…")
    question = wizard.controller.task.next_runs.question
    wait_for(question.findChild(QListWidget).count, 30)
    question.findChild(QListWidget).item(0).setCheckState(Qt.CheckState.Checked)
    return question


def nurses_of(layers, field):
    return dict(
        zip(column(layers["OUTPUT"], "Client"), column(layers["OUTPUT"], field), strict=True)
    )


def test_two_spreadsheets_lead_to_lists_new_patients_and_cover(assigning, tmp_path, opened):
    wizard, page = assigning, assigning.controller.result_page
    open_tables(wizard, tmp_path, STAFF, clients(range(12)))
    assert "12 hours of care before travel, and 20 hours of contract" in checked(wizard)[0]
    assert "Hours per week as the hours" in wizard.controller.page.assumed.text()
    layers = assign(wizard)
    first = nurses_of(layers, "assigned")
    assert [bar.target for bar in page.bars.chart.bars] == [8, 8, 4]
    assert sum(bar.parts[0] for bar in page.bars.chart.bars) == pytest.approx(12)
    assert "nobody is over" in page.total.text()
    pause(0.05)
    assert iface.mapCanvas().extent().contains(layers["OUTPUT"].extent())
    click(wizard, "Open the nurses' lists")
    click(wizard, "Open the workbook")
    assert [Path(path).suffix for path in opened] == [".html", ".xlsx"]

    (tmp_path / "next.csv").write_text(clients([11, 12, 13]))
    click(wizard, "Place new patients…")
    question = wizard.controller.task.next_runs.question
    question.findChild(LayerEditor).open_file(str(tmp_path / "next.csv"))
    click(question, "Assign")
    wait_for(lambda: wizard.controller.running)
    second = nurses_of(finish(wizard), "assigned")
    assert (page.heading.text(), len(second)) == ("2 patients placed", 14)
    assert first.items() <= second.items()

    click(tick_the_first(wizard), "Assign")
    wait_for(lambda: not wizard.controller.running)
    assert "No nurse was found" in wizard.controller.page.notice.lines[0]
    pause(0.05)
    click(wizard, "Give these patients to a surplus team")
    third = nurses_of(finish(wizard), "assigned")
    assert {key for key in second if third[key] != second[key]} == {
        key for key, nurse in second.items() if nurse == "S1"
    }
    assert [bar.name for bar in page.bars.chart.bars] == ["S2", "S3", "Surplus team"]
    assert sum(bar.parts[0] for bar in page.bars.chart.bars) == pytest.approx(14)
    over = [bar.name for bar in page.bars.chart.bars[:2] if sum(bar.parts) > bar.target + 0.05]
    assert over
    assert sorted(re.findall(r"(S\d) by", page.total.text())) == over


def test_a_guess_is_shown_in_its_box_and_can_be_switched_off(assigning, tmp_path):
    form = open_tables(assigning, tmp_path, STAFF, clients(range(4)))
    checked(assigning)
    hours = form.editors["NURSE_HOURS_FIELD"]
    assert (hours.shown(), hours.stored()) == ("Hours per week", None)
    QTest.keyClick(hours.control, Qt.Key.Key_Home)
    assert "23 hours of contract" in checked(assigning)[0]
    (tmp_path / "other.csv").write_text(clients(range(5)))
    form.editors["PATIENTS"].open_file(str(tmp_path / "other.csv"))
    assert "5 patients" in checked(assigning)[0]
    assert "23 hours of contract" in checked(assigning)[0]
    assert (form["NURSE_FIELD"], form["PATIENT_FIELD"]) == ("Staff ID", "Client")


def test_tables_that_are_refused_still_offer_their_headings(assigning, tmp_path):
    form = open_tables(assigning, tmp_path, STAFF, clients([1]).replace("Visits per week", "Freq"))
    assert "No column of PATIENTS.csv was found to hold visits" in checked(assigning)[0]
    assert form.editors["NURSE_FIELD"].shown() == "Staff ID"
    form.set(PATIENT_VISITS_FIELD="Freq", VISITS_PER=2, VISIT_MINUTES=90)
    assert "3 hours of care" in checked(assigning)[0]


def test_a_plan_is_offered_as_the_map(assigning, project, tmp_path):
    path = shutil.copy(Path(__file__).with_name("format_1") / "plan.gpkg", tmp_path)
    units = project.addMapLayer(QgsVectorLayer(f"{path}|layername=units", "Ours"))
    form = open_wizard("careDistrictsAssign").controller.task.form
    assert form["INPUT"] is None
    click(assigning, "Use the districts of Ours")
    assert (form.layer("INPUT"), form["DISTRICT_FIELD"]) == (units, "district")


def test_settings_that_the_first_release_saved_keep_the_papers_model(assigning, project, tmp_path):
    nurses = "nurse,Role,district\nm1,manager,A\nm2,manager,B\n"
    patients = "patient,category,visits,Place\np1,4,3,u0\np2,4,3,u1\n"
    form = open_tables(assigning, tmp_path, nurses, patients)
    project.addMapLayer(grid(2, zone=["A", "B"])).setName("squares")
    path = Path(__file__).with_name("released_assignment.json")
    assigning.load_settings(path)
    for name, value in json.loads(path.read_text())["values"].items():
        if not isinstance(value, dict):
            assert form[name] == value, name
    assert column(assign(assigning)["OUTPUT"], "assigned") == ["m1", "m2"]
    assert assigning.controller.result_page.bars.chart.legend[-1] == "Fair share"


def test_patients_with_no_ids_keep_their_numbers_through_an_absence(assigning, project, tmp_path):
    nurses = "nurse,hours,max_hours\nS1,4,4\nS2,4,4\nBank,1,1\n"
    patients = "Title\n\nLat,Long,visits,minutes\n50.6,5.5,40,60\n50.61,5.5,4,60\n"
    form = open_tables(assigning, tmp_path, nurses, patients)
    form.set(SURPLUS_TEAM="Bank")
    assert column(assign(assigning)["OUTPUT"], "patient") == ["4", "5"]
    page = assigning.controller.result_page
    assert page.heading.text() == "1 patient placed, 1 patient left to Bank"
    assert "Bank by" not in page.total.text()
    click(tick_the_first(assigning), "Assign")
    layers = finish(assigning)
    assert (form["PATIENT_FIELD"], column(layers["OUTPUT"], "patient")) == ("patient", ["4", "5"])

    layers["OUTPUT"].setSubsetString("patient = '4'")
    click(assigning, "Cover an absence…")
    assert "has a filter" in assigning.messages.currentItem().text()
    layers["OUTPUT"].setSubsetString("")
    tick_the_first(assigning)
    project.removeMapLayer(form.layer("NURSES"))
    assert assigning.controller.task.next_runs.question is None


def test_the_sample_has_believable_hours(assigning):
    click(assigning, "Try sample data")
    wait_for(assigning.next.isEnabled)
    form = assigning.controller.task.form
    form.set(**QUICK)
    loads = assign(assigning)["OUTPUT_NURSES"]
    assert all(70 < share < 100 for share in column(loads, "load_pct"))
    assert {assigning.isAncestorOf(editor) for editor in form.editors.values()} == {True}


def test_a_patient_added_to_the_first_file_is_not_lost(assigning, tmp_path):
    page, runs = assigning.controller.result_page, assigning.controller.task.next_runs
    open_tables(assigning, tmp_path, STAFF, clients(range(6)))
    first = nurses_of(assign(assigning), "assigned")
    click(tick_the_first(assigning), "Assign")
    covered = nurses_of(finish(assigning), "assigned")
    (tmp_path / "PATIENTS.csv").write_text(clients(range(1, 7)))
    click(assigning, "Run again")
    assert not assigning.controller.running
    click(runs.question, "Take in the changes")
    wait_for(lambda: assigning.controller.running, 30)
    later = nurses_of(finish(assigning), "assigned")
    del first["C0"], covered["C0"]
    assert later == {**covered, "C6": later["C6"]}
    assert "a copy of PATIENTS" in page.introduction.text()

    click(assigning, "A nurse is back…")
    wait_for(runs.question.findChild(QListWidget).count, 30)
    runs.question.findChild(QListWidget).item(0).setCheckState(Qt.CheckState.Unchecked)
    click(runs.question, "Assign")
    assert first.items() < nurses_of(finish(assigning), "assigned").items()
    assert "back with their nurse" in page.heading.text()


def test_a_saved_result_is_carried_on_another_day(
    assigning, project, tmp_path, opened, monkeypatch
):
    open_tables(assigning, tmp_path, STAFF, clients(range(6)))
    assign(assigning)
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    click(assigning, "Save in a folder…")
    project.write(str(tmp_path / "ours.qgz"))
    project.clear()
    project.read(str(tmp_path / "ours.qgz"))
    assert assigning.controller.result_page.heading.text() == "6 patients placed"
    click(assigning, "Open the nurses' lists")
    assert Path(opened[0]).samefile(tmp_path / "Assignment 1" / "report.html")
    click(tick_the_first(assigning), "Assign")
    assert "S1" not in column(finish(assigning)["OUTPUT"], "assigned")

    (tmp_path / "NURSES.csv").write_text(STAFF.replace("S1,RN,8,9\n", ""))
    click(assigning, "Run again")
    assert set(column(finish(assigning)["OUTPUT"], "change")) == {"new", "kept"}
    assert "Absent" not in assigning.controller.result_page.introduction.text()


def test_a_chosen_column_outlasts_its_table_and_a_reshuffle_does_not(assigning, tmp_path):
    form = open_tables(assigning, tmp_path, STAFF, clients(range(4)))
    text = "Client;Lat;Long;Visits per week;Pas à\nC1;50,6;5,5;2;S1\n"
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text(text, "cp1252")
    form.editors["PATIENTS"].open_file(str(tmp_path / "a.csv"))
    form.set(PATIENT_NOT_WITH_FIELD="Pas à", KEEP_CURRENT=False)
    for name, chosen in (("b.csv", "Pas à"), ("PATIENTS.csv", None)):
        form.editors["PATIENTS"].open_file(str(tmp_path / name))
        checked(assigning)
        assert (form["PATIENT_NOT_WITH_FIELD"], form["KEEP_CURRENT"]) == (chosen, True)
