import gc
import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import qgis.utils
from driving import checked, click, open_wizard, pause, wait_for
from qgis.core import QgsApplication, QgsProject, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QApplication, QPlainTextEdit, QTextEdit

from care_districts.core.interface.demand import DEMAND
from care_districts.core.interface.districts import DESIGN
from care_districts.core.interface.model import USUAL_SHAPE
from care_districts.core.interface.parameters import Output
from care_districts.ui import qgis_host
from care_districts.ui.engine.systems import Computer
from care_districts.ui.layers.read import table_file
from care_districts.ui.wizard import engine_page
from care_districts.ui.wizard.command import caveat
from support.desktop import QUICK, ask, design, engines, finish, start
from support.layers import column, grid, saved

ENDLESS = {"TIME_LIMIT": 600, "SOLVER": 1}


def choose(wizard, project, layer, **settings):
    form = wizard.controller.task.form
    form.editors["INPUT"].control.setLayer(project.addMapLayer(layer))
    form.set(**settings)
    return form


def searching(wizard, project):
    choose(wizard, project, grid(12, 12), **ENDLESS)
    start(wizard)
    wait_for(wizard.controller.run_page.progress.view.keep_button.isEnabled)


@pytest.mark.usefixtures("own_engines")
def test_five_clicks_give_styled_layers_and_the_plan_of_qgis_process(project, tmp_path):
    assert not project.mapLayers()
    window = qgis.utils.iface.mainWindow()
    action = window.findChild(QAction, "careDistrictsDesign")
    button = qgis.utils.iface.pluginToolBar().widgetForAction(action)
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)
    wizard = qgis.utils.plugins["care_districts"].wizard
    assert not wizard.isModal()
    click(wizard, "Try sample data")
    wait_for(wizard.next.isEnabled)
    assert checked(wizard)[0].startswith("159 units, all connected")
    wizard.controller.task.form.set(**QUICK, SEED=5)  # only to be quick
    start(wizard)
    layers = finish(wizard)

    group = project.layerTreeRoot().findGroup("Plan 1")
    assert [node.name() for node in group.children()] == [
        "Plan 1: Districts",
        "Plan 1: Units by district",
    ]
    assert len(layers["OUTPUT"].renderer().categories()) == 8
    assert layers["OUTPUT"].labelsEnabled()
    assert wizard.controller.result_page.finished.outcome.warnings == []
    bars = wizard.controller.result_page.bars.chart.bars
    assert [sum(bar.parts) for bar in bars] == pytest.approx(column(layers["OUTPUT"], "total_min"))

    click(wizard, "Copy as qgis_process command")
    words = shlex.split(QApplication.clipboard().text())
    assert {"SEED=5", "TRAVEL=6", f"SHAPE={USUAL_SHAPE:g}"} <= set(words)
    profiles = Path(QgsApplication.qgisSettingsDirPath()).parents[1]
    variables = os.environ | {"QGIS_CUSTOM_CONFIG_PATH": str(profiles)}
    subprocess.run(words, cwd=tmp_path, env=variables, check=True, capture_output=True)
    theirs = column(tmp_path / "units_by_district.gpkg", "district")
    assert theirs == column(layers["OUTPUT_UNITS"], "district")


def test_the_sample_replaces_the_users_settings_only_with_consent(wizard, project):
    form = choose(wizard, project, grid(4), DISTRICTS=3, TOLERANCE=12)
    theirs = form.stored()
    hidden = project.layerTreeRoot().addGroup("Hidden")
    hidden.setItemVisibilityChecked(False)
    qgis.utils.iface.setActiveLayer(hidden.addLayer(project.addMapLayer(grid(2), False)).layer())
    click(wizard, "Try sample data")
    assert QApplication.activeModalWidget() is not None
    QTest.keyClick(QApplication.activeModalWidget(), Qt.Key.Key_Return)
    pause(0.05)
    assert form.stored() == theirs
    click(wizard, "Try sample data")
    click(QApplication.activeModalWidget(), "Replace my settings")
    wait_for(lambda: form["DISTRICTS"] == 8)
    click(wizard, "Try sample data")
    assert QApplication.activeModalWidget() is None
    assert project.layerTreeRoot().children()[0].name() == "Georgia, made-up demand"


def test_the_samples_settings_go_with_it_and_the_users_stay(wizard, project):
    click(wizard, "Try sample data")
    wait_for(wizard.next.isEnabled)
    wizard.controller.task.form.set(DISTRICTS=6)
    form = choose(wizard, project, grid(4))
    assert (form["VISIT_MINUTES"], form["DISTRICTS"]) == (20, 6)


def test_a_table_that_begins_with_a_title_can_be_opened(project, tmp_path):
    table = tmp_path / "équipe 1.csv"
    table.write_text("Équipe\n\nnurse;type;district\nM1;manager;1\n", encoding="cp1252")
    nurses = open_wizard("careDistrictsAssign").controller.task.form.editors["NURSES"]
    nurses.open_file(str(table))
    assert table_file(nurses.layer()).path == table


def test_every_declared_parameter_is_on_a_page(wizard):
    declared = {p.name for p in DESIGN.parameters + DEMAND.parameters if not isinstance(p, Output)}
    editors = wizard.controller.task.form.editors
    shown = {name for name, editor in editors.items() if wizard.isAncestorOf(editor)}
    filled_in = {"CARE_FIELD", "RATES", "RATE_COLUMNS", "NOTES", "DEMAND_SOURCE"}
    assert declared - shown == filled_in


def test_short_borders_are_offered_with_compact_districts_alone(wizard, project):
    form = choose(wizard, project, grid(4))
    for _ in range(2):
        click(wizard, "Next >")
    box = wizard.controller.page.short_borders

    def weight():
        return wizard.controller.task.steps()[-1].values.get("SHAPE")

    assert (box.value(), weight()) == (True, USUAL_SHAPE)
    click(wizard, "Keep borders short")
    assert (box.value(), weight()) == (False, 0)
    form.set(SHAPE=80)
    assert (box.value(), weight()) == (True, 80)
    for other in ({"GOAL": 1}, {"GOAL": 0, "PRESET": 3}):
        form.set(**other)
        assert (box.isVisible(), weight()) == (False, None)


def test_each_page_is_checked_as_it_is_filled(wizard, project):
    assert not wizard.next.isEnabled()
    names = ["<b>Big</b>", "Bree", "Cerf", "Dour"]
    form = choose(wizard, project, grid(4, name=names, load=[10.0, 1.0, 1.0, -1.0]), DISTRICTS=3)
    assert (form["NAME_FIELD"], form["DEMAND_FIELD"]) == ("name", "load")
    assert checked(wizard) == ["4 units, all connected, over 4 km²."]
    click(wizard, "Next >")
    assert "Dour" in checked(wizard)[0]
    assert wizard.controller.page.notice.tone == "error"
    choose(wizard, project, grid(4, name=names, load=[10.0, 1.0, 1.0, 1.0]), HOLDS=1, PERIOD=0)
    assert checked(wizard)[0].startswith("A working day has 39 visits and 13 hours")
    click(wizard, "Next >")
    assert "<b>Big</b>" in checked(wizard)[1]
    assert "add tracts" in checked(wizard)[1]


def test_demand_from_a_table_is_estimated_first_and_saved_apart(wizard, project, tmp_path):
    table = tmp_path / "census.csv"
    table.write_text("Census\n\nname;Population\nu0;100\nu1;100\nu2;100\nu3;300\n")
    (tmp_path / "Plan 1").mkdir()
    form = choose(wizard, project, grid(4), DISTRICTS=2, TRAVEL=0, FOLDER=str(tmp_path), **QUICK)
    click(wizard, "Next >")
    form.set(NAME_FIELD="name", SOURCE=2, TABLE=str(table))
    wait_for(wizard.next.isEnabled)
    assert form["PROFILES"] == ["Population", 0.01, 20, ""]
    finding, _rates, _titles, key = checked(wizard)
    assert finding.startswith("A working day has 6 visits and 2 hours")
    assert key == "Column name of census.csv matches field name for 4 units."
    click(wizard, "Next >")
    click(wizard, "Make the plan")
    districts = finish(wizard)["OUTPUT"]
    assert column(districts, "care_min") == pytest.approx([60, 60])
    assert len(districts.renderer().categories()) == 2
    assert districts.styleManager().currentStyle() == "Districts"
    districts.styleManager().setCurrentStyle("Deviation")
    assert districts.renderer().classAttribute() == "dev_pct"
    assert column(tmp_path / "Plan 2" / "districts.gpkg", "units") in ([3, 1], [1, 3])
    assert key in wizard.controller.page.notice.lines
    report = (tmp_path / "Plan 2" / "report.html").read_text()
    assert f"<li>{key}</li>" in report
    assert "Estimated from the people counted in census.csv." in report
    assert len(column(f"{tmp_path / 'Plan 2' / 'workbook.xlsx'}|layername=Units", "Name")) == 4
    click(wizard, "Edit on the map")
    editor = qgis.utils.plugins["care_districts"].editor
    assert editor.panel.layer is project.mapLayersByName("Plan 2: Units by district")[0]
    assert not wizard.isVisible()


def test_groups_of_estimated_demand_become_kinds_of_staff(wizard, project):
    profiles = ["load", 1, 30, "nurse", "load", 2, 30, "aide"]
    design(wizard, project.addMapLayer(grid(4)), SOURCE=1, PROFILES=profiles)
    finished = wizard.controller.result_page.finished
    assert finished.setting("STAFF_FIELDS") == "care_nurse;care_aide"


def test_a_notice_that_is_cut_short_can_be_read_whole(wizard):
    notice, lines = wizard.controller.page.notice, [f"<b>Guess</b> {k}" for k in range(9)]
    notice.report("Found", [], "", lines)
    click(notice, "Show all")
    assert lines[-1] in notice.findChild(QPlainTextEdit).toPlainText()
    notice.findChild(QPlainTextEdit).window().close()


def test_a_notice_calls_a_setting_what_its_box_is_called(wizard, project):
    choose(wizard, project, grid(4), DISTRICTS=2, MAX_MOVED=10)
    click(wizard, "Next >")
    click(wizard, "Next >")
    assert "(Locked units, and a cap on change ▸ " in checked(wizard)[0]
    assert "MAX_MOVED" not in checked(wizard)[0]
    notice = wizard.controller.run_page.notice
    notice.say("error", "Give (ID_FIELD, SPEED) for Huy (BE), or (TRAVEL 0).")
    assert notice.lines == [
        "Give (Code of each unit, Speed (km/h)) for Huy (BE), or "
        "(Travel estimate ▸ None: balance care alone)."
    ]


def test_age_bands_get_starting_rates_and_a_selection_is_respected(wizard, project):
    bands = {"m_65p": [10, 10, 10], "f_0_19": [0, 0, 0], "pop": [50, 50, 50]}
    form = choose(wizard, project, grid(3, **bands))
    form.layer("INPUT").selectByIds([1, 2])
    form.editors["INPUT"].selected_only.click()
    assert checked(wizard)[0].startswith("2 units")
    click(wizard, "Next >")
    QTest.keyClick(form.editors["SOURCE"].control, Qt.Key.Key_Down)
    assert form["PROFILES"] == ["m_65p", 0.25, 20, "", "f_0_19", 0.01, 20, ""]
    (by_activity,) = (a for a in wizard.findChildren(QAction) if "Cali" in a.text())
    by_activity.trigger()
    demand, design = wizard.controller.task.steps()
    assert set(demand.values["PROFILES"][::4]) == {"pop"}
    assert design.values["DAYS"] == 250
    assert "grid" in caveat([demand, design])


def test_an_engine_that_was_never_installed_is_not_said_to_need_repair(
    wizard, monkeypatch, tmp_path
):
    wizard.close()
    bare = qgis_host.qgis_host()._replace(plugin=tmp_path, variables={})  # with no .venv
    monkeypatch.setattr(qgis_host, "qgis_host", lambda: bare)
    open_wizard()
    assert wizard.engine_page.heading.text() == "One step before you start"
    assert not wizard.engine_page.notice.isVisible()
    monkeypatch.undo()
    wait_for(open_wizard().next.isVisible)


def test_a_missing_engine_is_offered_for_repair(wizard, monkeypatch):
    wizard.close()
    monkeypatch.setenv("CARE_DISTRICTS_PYTHON", "/no/such/python")
    open_wizard()
    assert wizard.engine_page.install.isVisible()
    assert wizard.engine_page.install.text() == "Repair the engine"
    assert "/no/such/python" in wizard.engine_page.notice.lines[0]
    monkeypatch.undo()
    wait_for(open_wizard().next.isVisible)


def test_settings_come_back_with_the_project_and_from_a_file(wizard, project, tmp_path):
    layer = QgsVectorLayer(saved(grid(4), tmp_path / "Liège é.gpkg"), "units")
    changes = {"DISTRICTS": 3, "MAX_DISTANCE": 12.5, "FURTHER_FIELDS": ["load"], "NAME_FIELD": None}
    form = choose(wizard, project, layer, **changes, PROFILES=["load", 0.000125, 30, "nurse"])
    before = form.stored()
    click(wizard, "Next >")
    wizard.save_settings(tmp_path / "settings.json")
    project.write(str(tmp_path / "plan.qgz"))
    project.clear()
    assert (form["INPUT"], form["DISTRICTS"]) == (None, 4)
    project.read(str(tmp_path / "plan.qgz"))
    assert form.stored() == before
    project.clear()
    wizard.load_settings(tmp_path / "settings.json")
    assert form.layer("INPUT").source() == before["INPUT"]["source"]
    assert {**form.stored(), "INPUT": None} == {**before, "INPUT": None}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 2}, "later version"),
        ({"kind": "something else"}, "does not hold"),
        ({"values": 7}, "does not hold"),
        ({"values": {"DISTRICTS": 9, "TOLERANCE": "wide"}}, "TOLERANCE"),
        ({"values": {"DISTRICTS": 9, "INPUT": 3}}, "INPUT"),
    ],
)
def test_bad_settings_change_nothing(wizard, tmp_path, change, words):
    path, form = tmp_path / "settings.json", wizard.controller.task.form
    form.set(DISTRICTS=6)
    wizard.save_settings(path)
    path.write_text(json.dumps({**json.loads(path.read_text()), **change}))
    wizard.load_settings(path)
    assert words in wizard.messages.currentItem().text()
    assert form["DISTRICTS"] == 6
    QgsProject.instance().clear()
    assert not wizard.messages.items()


def test_a_long_message_is_shown_whole(wizard):
    wizard.controller.told.emit("A sentence of several words. " * 14, False)
    view = wizard.messages.currentItem().findChild(QTextEdit)
    wait_for(lambda: view.document().size().height() > 3 * view.fontMetrics().height(), 20)
    wait_for(lambda: view.verticalScrollBar().maximum() == 0, 20)
    wizard.messages.clearWidgets()


def test_a_failed_run_says_why_and_adds_nothing(wizard, project):
    choose(wizard, project, grid(3), DISTRICTS=5)
    start(wizard)
    wait_for(lambda: not wizard.controller.running)
    assert "5 districts cannot be made of 3 units" in wizard.controller.run_page.notice.lines[0]
    assert len(project.mapLayers()) == 1
    click(wizard, "< Back")
    assert wizard.controller.page.name == "Districts"


@pytest.mark.parametrize(("solver", "is_known"), [(0, True), (1, False)])
def test_the_result_says_whether_it_is_known_how_good_the_plan_is(
    wizard, project, solver, is_known
):
    design(wizard, project.addMapLayer(grid(9, 9)), SOLVER=solver, EFFORT=0.25)
    text = wizard.controller.result_page.introduction.text()
    assert ("best possible plan is not known" not in text) == is_known


def test_cancel_adds_nothing(wizard, project):
    searching(wizard, project)
    click(wizard, "Cancel")
    wait_for(lambda: not wizard.controller.running, 20)
    assert wizard.controller.page.heading.text() == "Cancelled"
    assert len(project.mapLayers()) == 1


def test_a_run_outlives_the_window_and_can_keep_its_best(wizard, project):
    searching(wizard, project)
    click(wizard, "Close")
    pause(0.2)
    assert open_wizard().controller.running
    click(wizard, "Stop and keep the best plan")
    click(wizard, "Close")
    assert sum(column(finish(wizard)["OUTPUT"], "units")) == 144
    assert any("4 districts" in item.text() for item in qgis.utils.iface.messageBar().items())


@pytest.mark.parametrize("moment", [0, 0.3])
def test_removing_the_layer_cancels_the_run(wizard, project, moment):
    form = choose(wizard, project, grid(12, 12), **ENDLESS)
    start(wizard)
    if moment:
        pause(moment)
    project.removeMapLayer(form["INPUT"])
    assert not wizard.controller.running
    assert "grid was removed" in wizard.controller.page.notice.lines[0]
    wait_for(lambda: not QgsApplication.taskManager().countActiveTasks(), 20)
    assert not project.mapLayers()
    click(wizard, "< Back")
    assert wizard.controller.page.name == "Territory"


def test_a_removed_layer_is_not_replaced_by_the_next(wizard, project):
    project.addMapLayer(grid(2))
    form = choose(wizard, project, grid(3))
    project.addMapLayer(grid(4))
    project.removeMapLayer(form["INPUT"])
    assert form["INPUT"] is None


def algorithms():
    provider = QgsApplication.processingRegistry().providerById("caredistricts")
    return {each.id(): len(each.parameterDefinitions()) for each in provider.algorithms()}


def test_unloading_ends_a_study_and_the_plugin_loads_again_whole(wizard, project):
    before = algorithms()
    design(wizard, project.addMapLayer(grid(3, 2)), DISTRICTS=2)
    study = ask(wizard, "How many districts?", MAX_DISTRICTS=6, TIME_LIMIT=600)
    assert qgis.utils.unloadPlugin("care_districts")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    assert not QgsApplication.taskManager().countActiveTasks()
    assert sip.isdeleted(study)
    assert not [name for name in sys.modules if name.startswith("care_districts")]
    assert qgis.utils.loadPlugin("care_districts")
    assert qgis.utils.startPlugin("care_districts")
    assert algorithms() == before


@pytest.mark.usefixtures("own_engines")
def test_unloading_in_mid_run_leaves_nothing_behind(wizard, project):
    searching(wizard, project)
    assert engines()
    assert qgis.utils.unloadPlugin("care_districts")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    pause(0.3)
    assert not engines()
    assert QgsApplication.processingRegistry().providerById("caredistricts") is None
    assert qgis.utils.iface.mainWindow().findChild(QAction, "careDistrictsDesign") is None
    assert len(project.mapLayers()) == 1
    project.clear()
    assert qgis.utils.loadPlugin("care_districts")
    assert qgis.utils.startPlugin("care_districts")


def test_a_computer_that_cannot_be_served_is_told_before_any_click(monkeypatch):
    page = engine_page.EnginePage()
    page.explain("The engine is not installed.", is_first_use=True)
    assert re.search(r"download of up to \d{3} MB", page.cost.text())
    page.form.set(OFFLINE="engine.zip")
    assert page.cost.text().startswith("Nothing will be downloaded.")
    assert page.install.isEnabled()

    old_mac = Computer("macos", ("x86_64",), (11, 0))
    monkeypatch.setattr(engine_page, "this_computer", lambda: old_mac)
    page.explain("The engine is not installed.", is_first_use=True)
    assert "needs macOS 13 or later" in page.notice.lines[0]
    assert not page.install.isEnabled()
    page.form.set(PYTHON="python3")  # one that has the packages already
    assert page.install.isEnabled()
