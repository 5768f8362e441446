"""The plugin under another name, in another locale, and beside the command."""

import subprocess

import pytest
from qgis.core import QgsVectorLayer

from care_districts.core.common.about import VERSION
from care_districts.ui.layers.setup import setup_of
from support import ROOT
from support.layers import grid, run, saved

PLAN = ["CARE_FIELD=load", "DISTRICT_FIELD=zone", "TRAVEL=0"]


@pytest.fixture
def units(tmp_path):
    return saved(grid(4, zone=[1, 1, 2, 2], load=[123_450.0] * 4), tmp_path / "in.gpkg")


def test_a_clone_of_any_name_speaks_the_language_of_qgis(tmp_path, monkeypatch, units):
    profile = tmp_path / "profiles" / "default"
    (profile / "python" / "plugins").mkdir(parents=True)
    (profile / "python" / "plugins" / "my-clone (2)").symlink_to(ROOT)
    (profile / "QGIS").mkdir()
    (profile / "QGIS" / "QGIS3.ini").write_text(
        "[PythonPlugins]\nmy-clone%20%282%29=true\n"
        "[locale]\noverrideFlag=true\nuserLocale=fr\nglobalLocale=de_DE\n"
    )
    monkeypatch.setenv("OWN_PROFILE", "1")
    monkeypatch.setenv("QGIS_CUSTOM_CONFIG_PATH", str(tmp_path))
    words = [f"INPUT={units}", *PLAN, f"OUTPUT={tmp_path}/out.csv", f"REPORT={tmp_path}/r.html"]
    command = [ROOT / "scripts" / "qgis_process", "run", "caredistricts:evaluate", "--", *words]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<h2>Paramètres</h2>" in report
    assert ">4.115,0<" in report
    assert ",246900" in (tmp_path / "out.csv").read_text()


def test_the_command_writes_the_plan_that_the_plugin_does(tmp_path, units):
    outputs = [f"OUTPUT={tmp_path}/d.gpkg", f"OUTPUT_UNITS={tmp_path}/u.gpkg"]
    command = [ROOT / ".venv/bin/care-districts", "evaluate", f"INPUT={units}", *PLAN, *outputs]
    subprocess.run(command, capture_output=True, check=True)
    paths = {"OUTPUT": f"{tmp_path}/qd.gpkg", "OUTPUT_UNITS": f"{tmp_path}/qu.gpkg"}
    run("evaluate", INPUT=units, **dict(word.split("=") for word in PLAN), **paths)

    def seen(name):
        layer = QgsVectorLayer(f"{tmp_path}/{name}.gpkg")
        assert layer.isValid()
        colours = [
            (c.label(), c.symbol().color().getRgb()[:3]) for c in layer.renderer().categories()
        ]
        fields = [(field.name(), field.alias()) for field in layer.fields()]
        rows = [(each.attributes(), each.geometry().area()) for each in layer.getFeatures()]
        return fields, rows, colours[:2], layer.crs().authid(), setup_of(layer, {})

    assert seen("d") == seen("qd")
    assert seen("u") == seen("qu")
    assert seen("u")[-1].is_complete


def test_diagnostics_tell_of_both_sides_even_without_an_engine(tmp_path, monkeypatch):
    text = run("diagnostics", OUTPUT=str(tmp_path / "d.txt"))["TEXT"]
    assert all(words in text for words in (f"Care Districts: {VERSION}", "QGIS: ", "ortools 9"))
    assert (tmp_path / "d.txt").read_text() == f"{text}\n"
    monkeypatch.setenv("CARE_DISTRICTS_PYTHON", "/nowhere/python")
    assert "Engine: CARE_DISTRICTS_PYTHON names /nowhere" in run("diagnostics", OUTPUT=None)["TEXT"]
