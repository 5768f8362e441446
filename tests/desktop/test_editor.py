"""The editing panel, worked with the mouse."""

import pytest
from driving import click, wait_for
from qgis.core import QgsGeometry, QgsPointXY, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QLineEdit
from qgis.utils import iface

from care_districts.ui.layers.plans import evaluate_values
from support.desktop import settled
from support.layers import column, grid, run, saved

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton


def frame(layer):
    canvas = iface.mapCanvas()
    canvas.setDestinationCrs(layer.crs())
    canvas.setExtent(layer.extent().buffered(1000))


def pixel(x, y=0):
    """The middle of the square in that column and row."""
    place = QgsPointXY(700_500 + 1000 * x, 650_500 + 1000 * y)
    point = iface.mapCanvas().getCoordinateTransform().transform(place)
    return QPoint(round(point.x()), round(point.y()))


def point_at(place, held=NONE):
    keys = Qt.KeyboardModifier.NoModifier
    event = QMouseEvent(QEvent.Type.MouseMove, QPointF(place), NONE, held, keys)
    QApplication.sendEvent(iface.mapCanvas().viewport(), event)


def press(x, button=LEFT):
    QTest.mouseClick(iface.mapCanvas().viewport(), button, pos=pixel(x))


def lasso(first, last):
    corners = [(first - 0.7, -0.3), (last + 0.7, -0.3), (last + 0.7, 0.3), (first - 0.7, 0.3)]
    start, *rest = (pixel(*corner) for corner in corners)
    QTest.mousePress(iface.mapCanvas().viewport(), LEFT, pos=start)
    for place in rest:
        point_at(place, LEFT)
    QTest.mouseRelease(iface.mapCanvas().viewport(), LEFT, pos=rest[-1])


def pick(view, row):
    QTest.mouseClick(view.viewport(), LEFT, pos=view.visualItemRect(view.item(row)).center())


def drawn(layer):
    """Each district's care, and its km²."""
    features = sorted(layer.getFeatures(), key=lambda feature: feature["district"])
    return [(each["care_min"], round(each.geometry().area() / 1e6)) for each in features]


def test_a_move_changes_the_figures_is_undone_and_survives_reopening(editor, project, tmp_path):
    paths = {name: str(tmp_path / f"{name}.gpkg") for name in ("OUTPUT", "OUTPUT_UNITS")}
    source = grid(6, district=["East"] * 3 + ["West"] * 3, load=[10.0] * 6)
    fields = {"DISTRICT_FIELD": "district", "CURRENT_FIELD": "district", "NAME_FIELD": "name"}
    run("evaluate", INPUT=source, CARE_FIELD="load", TRAVEL=0, **fields, **paths)
    districts, units = project.addMapLayers([QgsVectorLayer(path) for path in paths.values()])
    iface.setActiveLayer(districts)
    editor.open()
    assert settled(editor) == [30, 30]
    assert editor.panel.layer is units
    assert not districts.isEditable()
    frame(units)
    pick(editor.panel.districts, 1)
    point_at(pixel(2))
    wait_for(lambda: editor.panel.districts.after)
    assert [bar["care_min"] for bar in editor.panel.districts.after] == [20, 40]
    assert editor.panel.status.text().startswith("u2 to West")
    assert not units.isModified()

    press(2)
    assert settled(editor) == [20, 40]
    assert drawn(districts) == [(20, 2), (40, 4)]
    assert (column(units, "team")[2], column(units, "moved")) == ("West", [0, 0, 1, 0, 0, 0])
    iface.mainWindow().findChild(type(editor.panel.undo), "mActionUndo").trigger()
    assert settled(editor) == [30, 30]
    assert drawn(districts) == [(30, 3), (30, 3)]
    editor.panel.redo.trigger()
    settled(editor)
    assert column(paths["OUTPUT"], "care_min") == [30, 30]
    editor.panel.save.trigger()
    settled(editor)
    assert column(paths["OUTPUT"], "care_min") == [20, 40]

    press(1)
    assert settled(editor) == [10, 50]
    units.rollBack()
    assert settled(editor) == [20, 40]
    assert not districts.isEditable()

    assert project.write(str(tmp_path / "plan.qgz"))
    project.clear()
    assert editor.panel is None
    assert project.read(str(tmp_path / "plan.qgz"))
    assert settled(editor) == [20, 40]
    assert drawn(editor.panel.plan.district_layer.layer) == [(20, 2), (40, 4)]
    assert len(project.mapLayers()) == 2


def test_a_plan_with_tracts_and_teams_opens_with_its_own_figures(editor, project, tmp_path):
    teams = tmp_path / "teams.csv"
    teams.write_text("name,size\nNord,1\nSud,2\n")
    halves = grid(2, load=[9.0, 3.0])
    halves.dataProvider().changeGeometryValues(
        {
            key: QgsGeometry.fromRect(QgsRectangle(x, 650_000, x + 3000, 651_000))
            for key, x in ((1, 700_000), (2, 703_000))
        }
    )
    halves.updateExtents()
    values = {"CARE_FIELD": "load", "ID_FIELD": "name", "TEAMS": str(teams), "TRAVEL": 0}
    values |= {"TOLERANCE": 1, "SOLVER": 1, "EFFORT": 0.02, "OUTPUT_UNITS": "TEMPORARY_OUTPUT"}
    result = run("design", INPUT=halves, TRACTS=grid(6), **values)
    units, districts = project.addMapLayers([result["OUTPUT_UNITS"], result["OUTPUT"]])
    assert any(column(units, "split"))
    designed = column(districts, "care_min")
    editor.open(units)
    assert editor.panel is None  # the table is not in the project, so it is asked for
    editor.dialog.reject()
    editor.open(units, districts, {"TEAMS": str(teams)})
    assert settled(editor) == pytest.approx(designed)
    assert [district["title"] for district in editor.panel.plan.districts] == ["Nord", "Sud"]
    assert [bar["target_min"] for bar in editor.panel.districts.bars] == pytest.approx([4, 8])

    editor.panel.removing.trigger()
    assert "are the teams of teams.csv" in editor.panel.status.text()

    figures = editor.panel.plan.figures
    editor.panel.plan._session._engine._process.kill()
    click(editor.panel, "Suggest moves")
    settled(editor)
    assert "The engine stopped" in editor.panel.status.text()
    click(editor.panel, "Try again")
    settled(editor)
    assert editor.panel.plan.figures == figures
    editor.dock.close()
    assert editor.panel is None


def test_labels_from_0_are_not_taken_for_numbers(editor, project):
    source = grid(6, plan=[0, 0, 1, 1, 2, 2])
    values = {"CARE_FIELD": "load", "TRAVEL": 0, "OUTPUT_UNITS": "TEMPORARY_OUTPUT"}
    result = run("evaluate", INPUT=source, DISTRICT_FIELD="plan", **values)
    units, districts = project.addMapLayers([result["OUTPUT_UNITS"], result["OUTPUT"]])
    editor.open(units, districts)
    assert settled(editor) == [2, 2, 2]
    frame(units)
    pick(editor.panel.districts, 0)
    press(2)
    assert settled(editor) == [3, 1, 2]
    assert (column(units, "district")[2], column(units, "team")[2]) == (1, "0")
    editor.panel.locking.trigger()
    press(3)
    settled(editor)
    assert column(units, "locked_to")[3] == "1"
    assert [w["text"] for w in editor.panel.warnings.entries if "target" not in w["text"]] == []


def test_the_users_own_layer_is_edited_as_a_copy_unless_they_ask(editor, project, tmp_path):
    path = saved(grid(4, sector=["A", "A", "B", "B"]), tmp_path / "sectors.shp")
    theirs = project.addMapLayer(QgsVectorLayer(path, "sectors"))
    apart = tmp_path / "apart.csv"
    apart.write_text("from_id,to_id\n0,2\n")  # by feature id, which a shapefile counts from 0
    editor.open(theirs)
    editor.dialog.form.editors["INCOMPATIBLE"].open_file(str(apart))
    editor.dialog.form.set(DISTRICT_FIELD="sector", CARE_FIELD="load", TRAVEL=0)
    QTest.keyClick(editor.dialog, Qt.Key.Key_Return)
    assert settled(editor) == [2, 2]
    frame(theirs)
    pick(editor.panel.districts, 0)
    press(2)
    assert settled(editor) == [3, 1]
    assert not theirs.isEditable()
    assert column(editor.panel.layer, "sector") == ["A", "A", "A", "B"]
    assert "u0 and u2" in editor.panel.warnings.item(0).text()

    editor.open(theirs)
    editor.dialog.form.set(DISTRICT_FIELD="sector", CARE_FIELD="load", TRAVEL=0)
    click(editor.dialog, "Edit my layer itself")
    settled(editor)
    pick(editor.panel.districts, 0)
    press(2)
    settled(editor)
    assert theirs.isModified()
    assert "in edit mode" in editor.panel.status.text()


def test_a_plan_from_elsewhere_is_lassoed_locked_and_reoptimised(editor, project, tmp_path):
    path = saved(grid(8, sector=["A"] * 4 + ["B"] * 4), tmp_path / "sectors.shp")
    units = project.addMapLayer(QgsVectorLayer(path, "sectors"))
    editor.open(units)
    editor.dialog.form.set(DISTRICT_FIELD="sector", CARE_FIELD="load", TRAVEL=0, EFFORT=0.02)
    editor.dialog.accept()
    assert settled(editor) == [4, 4]
    panel = editor.panel
    frame(units)
    panel.locking.trigger()
    press(5)
    settled(editor)
    assert column(units, "locked_to")[5] == "B"
    panel.moving.trigger()
    press(7, Qt.MouseButton.RightButton)
    assert panel.districts.currentRow() == 1
    pick(panel.districts, 0)
    lasso(4, 6)
    assert settled(editor) == [6, 2]
    assert "".join(column(units, "sector")) == "AAAAABAB"
    assert "2 pieces" in panel.warnings.item(0).text()
    pick(panel.warnings, 0)
    assert iface.mapCanvas().extent().center().x() == pytest.approx(706_500)

    assert panel.plan.units.kept() == [4, 6]
    click(panel, "Release")
    click(panel, "Re-optimise the rest")
    click(panel, "Cancel")
    assert settled(editor) == [6, 2]
    assert "cancelled" in panel.status.text()
    click(panel, "Re-optimise the rest")
    assert "cancelled" not in panel.status.text()
    settled(editor)
    assert "".join(column(units, "sector")) == "AAAABBBB"
    panel.undo.trigger()
    assert settled(editor) == [6, 2]
    click(panel, "Suggest moves")
    settled(editor)
    pick(panel.suggestions, 0)
    click(panel, "Make this move")
    assert settled(editor) == [5, 3]

    units.changeAttributeValue(0, units.fields().lookupField("sector"), "C")
    assert settled(editor) == [4, 3, 1]
    load = units.fields().lookupField("load")
    units.changeAttributeValue(0, load, -1)
    settled(editor)
    assert panel.plan.figures is None
    assert "load" in panel.status.text()
    units.changeAttributeValue(0, load, 2)
    assert settled(editor) == [4, 3, 2]
    panel.plan.report(tmp_path / "report.html", lambda: None)
    settled(editor)
    assert "home-care districts" in (tmp_path / "report.html").read_text()

    panel.save.trigger()
    assert project.write(str(tmp_path / "plan.qgz"))
    assert project.read(str(tmp_path / "plan.qgz"))
    assert settled(editor) == [4, 3, 2]
    assert editor.panel.plan.figures["locked"] == [5]
    assert drawn(editor.panel.plan.district_layer.layer) == [(4, 4), (3, 3), (2, 1)]

    editor.panel.moving.trigger()
    tool = iface.mapCanvas().mapTool()
    click(editor.panel, "Re-optimise the rest")
    project.removeMapLayer(editor.panel.layer)
    assert editor.panel is None
    assert not editor.dock.isVisible()
    assert iface.mapCanvas().mapTool() is not tool


def legend(layer):
    return {each.label(): each.symbol().color().name() for each in layer.renderer().categories()}


def rename(panel, row, name):
    pick(panel.districts, row)
    panel.renaming.trigger()
    box = panel.districts.findChild(QLineEdit)
    box.setText(name)
    QTest.keyClick(box, Qt.Key.Key_Return)
    wait_for(lambda: not panel.districts.findChild(QLineEdit), 5)


def designed(editor, project, source, **values):
    values |= {"CARE_FIELD": "load", "TRAVEL": 0, "OUTPUT_UNITS": "TEMPORARY_OUTPUT"}
    result = run("evaluate", INPUT=source, DISTRICT_FIELD="plan", **values)
    units, districts = project.addMapLayers([result["OUTPUT_UNITS"], result["OUTPUT"]])
    editor.open(units)
    settled(editor)
    frame(units)
    return editor.panel, units, districts


def test_districts_are_renamed_added_and_removed_and_all_is_undone(editor, project):
    panel, units, districts = designed(editor, project, grid(9, plan=sorted([1, 2, 3] * 3)))
    cells, colours = [f.attributes() for f in units.getFeatures()], legend(districts)
    label = districts.labeling().settings().fieldName
    rename(panel, 0, "district 2")
    assert "already called" in panel.status.text()
    rename(panel, 0, " L'Ouest ")
    settled(editor)
    assert legend(districts)["L'Ouest"] == legend(units)["L'Ouest"] == colours["District 1"]
    assert column(districts, "team") == ["L'Ouest", "District 2", "District 3"]
    assert '"team"' in districts.labeling().settings().fieldName

    panel.adding.trigger()
    press(8)
    assert settled(editor) == [3, 3, 2, 1]
    press(7)
    assert settled(editor) == [3, 3, 1, 2]
    assert legend(units)["District 4"] == legend(districts)["District 4"] not in colours.values()
    assert "keeps the 2 dotted units" in panel.kept.text()

    panel.plan.lock([5], on=True)
    settled(editor)
    pick(panel.districts, 1)
    panel.removing.trigger()
    assert sorted(settled(editor)) == [2, 3, 4]
    assert list(legend(districts)) == ["L'Ouest", "District 3", "District 4"]
    assert panel.plan.figures["locked"] == panel.plan.closed == []

    panel.plan.district_layer.recolour({4: colours["District 1"]})
    panel.plan.move(panel.plan.units.members(panel.plan.districts[1]), 2)
    settled(editor)
    assert legend(districts)["L'Ouest"] == colours["District 1"] != legend(districts)["District 4"]
    assert legend(units)["District 4"] == legend(districts)["District 4"]

    while panel.undo.isEnabled():
        panel.undo.trigger()
    assert settled(editor) == [3, 3, 3]
    assert [f.attributes() for f in units.getFeatures()] == cells
    assert (legend(districts), districts.labeling().settings().fieldName) == (colours, label)
    assert panel.plan.closed == []
    assert not panel.keeping.isVisible()


def test_a_renamed_district_keeps_its_locks_and_its_ground_of_today(editor, project):
    source = grid(4, plan=list("AABB"), today=list("AAAB"), lock=["A", "", "", ""])
    panel, units, _ = designed(editor, project, source, CURRENT_FIELD="today", LOCK_FIELD="lock")
    for name in ("North", "West"):
        rename(panel, 0, name)
        assert settled(editor) == [2, 2]
    assert (panel.plan.figures["locked"], panel.warnings.entries) == ([1], [])
    assert column(units, "today") == list("AAAB")
    assert run("evaluate", **evaluate_values(units))["MOVED"] == 25

    assert panel._locks.asGeometry().area() > 0
    for node in project.layerTreeRoot().findLayers():
        node.setItemVisibilityChecked(False)
    wait_for(lambda: panel._locks.asGeometry().isEmpty(), 5)
    assert not panel.districts.isVisible()
    assert "not on the map" in panel.absence.text()
    click(panel, "Show it on the map")
    assert panel.districts.isVisible()
    assert not panel.absence.isVisible()
