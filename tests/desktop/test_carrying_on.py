"""A plan opens on the result page as it is now, wherever it comes from."""

import json
import shutil
from pathlib import Path

import pytest
from driving import click, open_wizard, pause, wait_for
from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.utils import plugins

from support.desktop import answered, ask, design, figures
from support.layers import column, grid, run, saved

TWO = {"DISTRICTS": 2, "TRAVEL": 0, "DEMAND_FIELD": "load"}


def offices():
    layer = QgsVectorLayer("Point?crs=EPSG:3812&field=name:string", "offices", "memory")
    for name, x in (("West", 700_500), ("East", 705_500)):
        feature = QgsFeature(layer.fields())
        feature.setAttributes([name])
        feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(x, 650_500)))
        layer.dataProvider().addFeature(feature)
    return layer


def titles(wizard):
    return [bar.name for bar in wizard.controller.page.bars.chart.bars]


def report(wizard):
    return Path(wizard.controller.page.finished.outcome.results["REPORT"])


def type_district(units, key, number):
    units.startEditing()
    units.changeAttributeValue(key, units.fields().lookupField("district"), number)


def test_a_saved_plan_reopens_after_its_folder_has_moved(wizard, project, tmp_path):
    home = tmp_path / "here"
    home.mkdir()
    teams = project.addMapLayer(QgsVectorLayer(saved(offices(), home / "o.gpkg"), "offices"))
    wizard.controller.task.form.editors["TEAMS"].control.setLayer(teams)
    squares = project.addMapLayer(QgsVectorLayer(saved(grid(6), home / "grid.gpkg"), "grid"))
    design(wizard, squares, **TWO, FOLDER=str(home))
    names = [layer.name() for layer in project.layerTreeRoot().layerOrder()]
    assert names[:3] == ["offices", "Plan 1: Districts", "Plan 1: Units by district"]
    written = report(wizard).read_bytes()
    wizard.close()
    assert project.write(str(home / "care.qgz"))
    project.clear()
    home = home.rename(tmp_path / "there")

    assert project.read(str(home / "care.qgz"))
    assert figures(open_wizard()) == [3, 3]
    assert titles(wizard) == ["West", "East"]
    assert [layer.name() for layer in project.layerTreeRoot().layerOrder()] == names
    assert wizard.controller.task.form["FOLDER"] == str(home)
    assert report(wizard) == home / "Plan 1" / "report.html"
    assert report(wizard).read_bytes() == written
    study = ask(wizard, "Will this plan hold?", DRAWS=20, SOLVED_DRAWS=0)
    assert column(answered(study)["OUTPUT"], "team") == ["West", "East"]

    project.clear()
    project.addMapLayer(QgsVectorLayer(str(home / "Plan 1" / "units_by_district.gpkg")))
    assert figures(open_wizard()) == [3, 3]
    assert titles(wizard) == ["West", "East"]
    assert Path(wizard.controller.page.finished.layers["OUTPUT"].source()).parent.name == "Plan 1"

    wizard.close()
    project.clear()
    shutil.copytree(home / "Plan 1", tmp_path / "alone")
    project.addMapLayer(QgsVectorLayer(str(tmp_path / "alone" / "units_by_district.gpkg")))
    assert "made with offices, which cannot" in open_wizard().controller.page.notice.lines[0]
    project.addMapLayer(offices())
    assert figures(wizard) == [3, 3]
    (teams,) = project.mapLayersByName("offices")
    teams.dataProvider().changeAttributeValues({1: {0: "Coast"}})
    figures(open_wizard())
    assert titles(wizard) == ["Coast", "East"]


def test_papers_beside_a_plan_follow_its_saved_edits_alone(
    wizard, project, editor, opened, tmp_path
):
    layers = design(wizard, project.addMapLayer(grid(4)), **TWO)
    page, units, keeper = (
        wizard.controller.page,
        layers["OUTPUT_UNITS"],
        plugins["care_districts"].keeper,
    )
    run_of_design = page.finished
    click(wizard, "Maps for the teams")
    page.save_in(tmp_path)
    assert not page.saving.isVisible()
    maps = tmp_path / "Plan 1" / "Maps for the teams.pdf"
    shutil.copy(maps, maps.with_name("Mine.pdf"))
    beside = tmp_path / "Plan 1" / "report.html"
    written, first = beside.read_bytes(), column(units, "district")[0]

    type_district(units, 3, first)
    assert sorted(figures(wizard)) == [1, 3]
    assert sorted(column(layers["OUTPUT"], "care_min")) == [1, 3]
    assert report(wizard).read_bytes() != written == beside.read_bytes()
    units.undoStack().undo()
    assert figures(wizard) == [2, 2]
    assert page.finished is run_of_design

    wizard.close()
    units.undoStack().redo()
    assert units.commitChanges()
    assert not beside.exists()
    wait_for(lambda: not keeper.busy)
    assert "50.0" in beside.read_text()
    assert [old.read_bytes() for old in tmp_path.glob("*/outdated/*/report.html")] == [written]
    assert [old.name for old in tmp_path.glob("*/outdated/*/*.pdf")] == [maps.name]
    assert [each.name for each in maps.parent.glob("*.pdf")] == ["Mine.pdf"]
    assert sorted(column(tmp_path / "Plan 1" / "districts.gpkg", "care_min")) == [1, 3]
    record = QgsVectorLayer(units.source()).customProperty("care_districts/record")
    assert json.loads(record)["results"]["MAX_DEVIATION"] == 50


def test_plans_of_the_toolbox_and_of_format_1_can_be_chosen(wizard, project, tmp_path):
    path = shutil.copy(Path(__file__).with_name("format_1") / "plan.gpkg", tmp_path)
    old = project.addMapLayer(QgsVectorLayer(f"{path}|layername=units", "old"))
    values = {"CARE_FIELD": "care_minutes", "TRAVEL": 0, "OUTPUT_UNITS": str(tmp_path / "u.shp")}
    source = grid(4, own=list("ABBB"), care_minutes=[1.0] * 4)
    made = run("evaluate", INPUT=source, DISTRICT_FIELD="own", **values)
    wizard.show_plan(project.addMapLayer(QgsVectorLayer(made["OUTPUT_UNITS"])))
    assert (figures(wizard), titles(wizard)) == ([1, 3], ["A", "B"])
    chooser = wizard.controller.page.chooser
    chooser.activated.emit(chooser.findText("old"))
    assert figures(wizard) == [60, 60]
    assert wizard.controller.page.units is old
    assert len(project.mapLayers()) == 4
    plans = answered(ask(wizard, "What does balance cost?", EFFORT=0.02))["OUTPUT_UNITS"]
    assert set(column(plans, plans.fields().names()[-1])) == {1, 2}


@pytest.mark.usefixtures("own_engines")  # still starting when the plan goes
def test_a_plan_may_go_while_it_is_evaluated(wizard, project, tmp_path):
    path = shutil.copy(Path(__file__).with_name("format_1") / "plan.gpkg", tmp_path)
    for end in (project.removeAllMapLayers, project.clear):
        wizard.show_plan(project.addMapLayer(QgsVectorLayer(f"{path}|layername=units")))
        page = wizard.controller.page
        pause(0.1)
        assert page.refresher.busy
        end()
        assert not page.refresher.busy
        wait_for(lambda: not QgsApplication.taskManager().countActiveTasks(), 10)
        assert not project.mapLayers()


def test_a_plan_whose_name_fits_no_folder_spares_the_one_it_is_saved_in(wizard, project, tmp_path):
    design(wizard, project.addMapLayer(grid(4)), **TWO)
    (tmp_path / "notes.txt").touch()
    project.layerTreeRoot().findGroup("Plan 1").setName("???")
    wizard.controller.page.save_in(tmp_path)
    assert sorted(each.name for each in tmp_path.iterdir()) == ["Plan", "notes.txt"]


def test_a_plan_made_permanent_as_a_shapefile_keeps_its_figures(wizard, project, tmp_path):
    squares = project.addMapLayer(grid(4, minutes_of_care=[3.0] * 4))
    units = design(wizard, squares, **TWO | {"DEMAND_FIELD": "minutes_of_care"})["OUTPUT_UNITS"]
    options = units.dataProvider().ProviderOptions()
    units.setDataSource(saved(units, tmp_path / "plan.shp"), units.name(), "ogr", options)
    assert figures(wizard) == [6, 6]


def test_a_workbook_that_was_taken_away_is_made_again(wizard, project, tmp_path, opened):
    design(wizard, project.addMapLayer(grid(4)), FOLDER=str(tmp_path), **TWO)
    wizard.close()
    (tmp_path / "Plan 1" / "workbook.xlsx").unlink()
    figures(open_wizard())
    click(wizard, "Open the workbook")
    assert Path(opened[0]).exists()


def test_a_report_with_no_stamp_stays_until_an_edit_is_saved(wizard, project, tmp_path):
    units = design(wizard, project.addMapLayer(grid(4)), **TWO, FOLDER=str(tmp_path))[
        "OUTPUT_UNITS"
    ]
    old, source = tmp_path / "Plan 1" / "report.html", units.source()
    wizard.close()
    project.clear()
    old.write_text("As version 0.1 left it")
    units = project.addMapLayer(QgsVectorLayer(source))
    assert figures(open_wizard()) == [2, 2]
    assert old.read_text() == "As version 0.1 left it"
    assert report(wizard) != old
    type_district(units, 2, column(units, "district")[-1])
    units.commitChanges()
    (kept,) = old.parent.glob("outdated/*/report.html")
    assert kept.read_text() == "As version 0.1 left it"
