"""Roads in the wizard: from choosing the layer to all that follows a plan."""

import os
import shlex
import subprocess
from pathlib import Path

import pytest
from driving import checked, click, wait_for
from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsVectorLayer
from qgis.PyQt.QtWidgets import QApplication

from support.desktop import QUICK, answered, ask, design, figures, finish, settled
from support.layers import column, grid, saved


def street(units):
    """One slow street through a row of units."""
    roads = QgsVectorLayer(
        f"LineString?crs={units.crs().authid()}&field=kmh:int", "roads", "memory"
    )
    box, feature = units.extent(), QgsFeature(roads.fields())
    y = box.center().y()
    feature.setGeometry(
        QgsGeometry.fromWkt(f"LineString({box.xMinimum()} {y}, {box.xMaximum()} {y})")
    )
    feature.setAttributes([20])
    roads.dataProvider().addFeatures([feature])
    return roads


def with_roads(wizard, project, units, roads):
    editors = wizard.controller.task.form.editors
    editors["INPUT"].control.setLayer(project.addMapLayer(units))
    editors["ROADS"].control.setLayer(project.addMapLayer(roads))
    return wizard.controller.task.form


def tables(project):
    names = (layer.name() for layer in project.mapLayers().values() if not layer.isSpatial())
    return sorted(name for name in names if name.startswith("Travel times"))


def test_units_with_no_id_keep_their_times_in_all_that_follows(wizard, project, editor, tmp_path):
    """A shapefile counts its features from 0, and the layers that are made from it from 1."""
    units = QgsVectorLayer(saved(grid(4, load=[100.0, 200, 200, 100]), tmp_path / "u.shp"), "u")
    roads = QgsVectorLayer(saved(street(units), tmp_path / "roads.gpkg"), "roads")
    with_roads(wizard, project, units, roads)
    layers = design(wizard, units, ID_FIELD=None, DISTRICTS=2, HOLDS=3, VISITS_EACH=0.1)
    travel, finished = (
        column(layers["OUTPUT"], "travel_min"),
        wizard.controller.result_page.finished,
    )
    guess = "Speeds are read from kmh, in km/h, for 100 % of the roads."
    assert guess in finished.outcome.guesses
    assert guess in wizard.controller.run_page.progress.log.toPlainText()
    assert Path(finished.outcome.results["REPORT"]).read_text().count(guess) == 1
    assert not project.layerTreeRoot().findLayer(units).isVisible()

    click(wizard, "Copy as qgis_process command")
    profiles = Path(QgsApplication.qgisSettingsDirPath()).parents[1]
    variables = os.environ | {"QGIS_CUSTOM_CONFIG_PATH": str(profiles)}
    for line in QApplication.clipboard().text().splitlines():
        subprocess.run(
            shlex.split(line), cwd=tmp_path, env=variables, check=True, capture_output=True
        )
    assert column(tmp_path / "districts.gpkg", "travel_min") == pytest.approx(travel)

    study = ask(wizard, "How many districts?", MIN_DISTRICTS=2, MAX_DISTRICTS=2)
    assert column(answered(study)["OUTPUT_PLANS"], "travel_min") == pytest.approx([sum(travel)])
    click(study, "Close")
    click(wizard, "Edit on the map")
    settled(editor)
    assert [bar["travel_min"] for bar in editor.panel.districts.bars] == pytest.approx(travel)
    assert tables(project) == ["Travel times 1"]


def test_the_table_is_saved_and_made_again_only_after_a_change(wizard, project, tmp_path):
    units = QgsVectorLayer(saved(grid(4), tmp_path / "units.gpkg"), "units")
    roads = QgsVectorLayer(saved(street(units), tmp_path / "roads.gpkg"), "roads")
    form = with_roads(wizard, project, units, roads)
    first = design(wizard, units, ID_FIELD="name", DISTRICTS=2, FOLDER=str(tmp_path))
    slow = sum(column(first["OUTPUT"], "travel_min"))
    assert column(tmp_path / "Travel times 1" / "travel_times.gpkg", "minutes")[0] == pytest.approx(
        3, rel=0.01
    )
    project.write(str(tmp_path / "plan.qgz"))
    project.clear()
    project.read(str(tmp_path / "plan.qgz"))
    figures(wizard)
    assert wizard.controller.page.finished.outcome.results["TRAVEL_MIN"] == pytest.approx(slow)
    form.set(TOLERANCE=9)
    click(wizard, "Run again")
    again = finish(wizard)
    assert sum(column(again["OUTPUT"], "travel_min")) == pytest.approx(slow)
    assert tables(project) == ["Travel times 1"]
    roads = form.layer("ROADS")
    roads.dataProvider().changeAttributeValues({1: {roads.fields().lookupField("kmh"): 80}})
    click(wizard, "Run again")
    assert sum(column(finish(wizard)["OUTPUT"], "travel_min")) < slow
    assert tables(project) == ["Travel times 1", "Travel times 2"]


def test_the_page_states_its_guesses_and_refuses_too_many_units(wizard, project):
    units = grid(50, 41)
    form = with_roads(wizard, project, units, street(units))
    form.set(**QUICK)
    click(wizard, "Next >")
    click(wizard, "Next >")
    assert "2,050 units" in checked(wizard)[0]
    assert not wizard.next.isEnabled()
    units.selectByIds(list(range(1, 9)))
    form.editors["INPUT"].selected_only.click()
    assert wizard.next.isEnabled()
    notice = wizard.controller.page.roads_notice
    wait_for(lambda: notice.tone != "busy")
    assert "Speeds are read from kmh" in notice.lines[-1]
    form.set(GUESS_SPEEDS=False)
    wait_for(lambda: notice.tone != "busy")
    assert "kmh" not in " ".join(notice.lines)
