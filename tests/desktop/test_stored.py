"""What users have stored must open for ever. The files in format_1 are never made again."""

import gc
import json
import shutil
from pathlib import Path

from driving import click, wait_for
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtWidgets import QAction, QApplication
from qgis.utils import iface, plugins

from support.layers import grid

FORMAT_1 = Path(__file__).with_name("format_1")


def test_a_plan_of_format_1_opens_in_the_editor(project, tmp_path):
    path = shutil.copy(FORMAT_1 / "plan.gpkg", tmp_path)
    layers = [QgsVectorLayer(f"{path}|layername={name}") for name in ("districts", "units")]
    districts, units = project.addMapLayers(layers)
    editor = plugins["care_districts"].editor
    iface.setActiveLayer(districts)
    editor.open()
    wait_for(lambda: not editor.panel.plan.is_busy)
    assert editor.panel.layer is units
    assert [bar["care_min"] for bar in editor.panel.districts.bars] == [60, 60]
    units.rollBack()


def test_settings_of_format_1_fill_the_wizard(wizard, project):
    squares = project.addMapLayer(grid(6))
    squares.setName("squares")
    wizard.load_settings(FORMAT_1 / "settings.json")
    form = wizard.controller.task.form
    assert form.layer("INPUT") is squares
    names = ("DISTRICTS", "TOLERANCE", "GOAL", "MAX_DISTANCE", "ID_FIELD", "FURTHER_FIELDS")
    assert [form[name] for name in names] == [2, 8, 1, 12.5, "name", ["load"]]


def test_a_new_plan_has_rounds_and_stored_settings_keep_their_estimate(wizard, project, tmp_path):
    form, stored = wizard.controller.task.form, json.loads((FORMAT_1 / "settings.json").read_text())
    assert form["TRAVEL"] == 6
    del stored["values"]["TRAVEL"]
    (tmp_path / "settings.json").write_text(json.dumps(stored))
    for folder in (FORMAT_1, tmp_path):
        wizard.load_settings(folder / "settings.json")
        assert (form["TRAVEL"], form["SHAPE"]) == (1, 0)
        wizard.controller.reset()
        assert (form["TRAVEL"], form["SHAPE"] > 0) == (6, True)
    project.writeEntry("care_districts", "wizard/design", json.dumps(stored))
    wizard.controller.recall()
    assert (form["TRAVEL"], form["SHAPE"]) == (1, 0)


def test_a_plan_from_elsewhere_starts_from_rounds(editor, project):
    editor.open(project.addMapLayer(grid(2, district=[1, 2])))
    assert editor.dialog.form["TRAVEL"] == 6
    editor.dialog.reject()


def test_the_menu_gives_diagnostics_to_copy():
    iface.mainWindow().findChild(QAction, "careDistrictsDiagnostics").trigger()
    gc.collect()
    dialog = QApplication.activeModalWidget()
    click(dialog, "Copy")
    dialog.reject()
    assert "ortools 9" in QApplication.clipboard().text()
