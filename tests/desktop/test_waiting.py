"""What a planner has while she waits: an engine that is ready, and the best plan so far."""

import pytest
from driving import checked, click, open_wizard, pause, wait_for
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsMapLayerStyle
from qgis.PyQt.QtCore import QPointF
from qgis.PyQt.QtWidgets import QGraphicsPixmapItem
from qgis.utils import iface

from support.desktop import QUICK, engines, finish, start
from support.layers import grid

HALVES = {"DISTRICTS": 2, "TIME_LIMIT": 600, "SOLVER": 1}


def pictures():
    return [each for each in iface.mapCanvas().items() if isinstance(each, QGraphicsPixmapItem)]


def colours(units):
    """The colour that the picture has in the middle of each unit, or None."""
    (picture,) = pictures()
    view, image = iface.mapCanvas().mapSettings(), picture.pixmap().toImage()
    to_map = QgsCoordinateTransform(units.crs(), view.destinationCrs(), view.transformContext())
    middles = (
        to_map.transform(each.geometry().centroid().asPoint()) for each in units.getFeatures()
    )
    pixels = (view.mapToPixel().transform(middle) for middle in middles)
    places = (picture.mapFromScene(QPointF(each.x(), each.y())).toPoint() for each in pixels)
    return [image.pixel(each) if image.valid(each) else None for each in places]


def style_of(layer):
    style = QgsMapLayerStyle()
    style.readFromLayer(layer)
    return style.xmlData()


@pytest.fixture
def searching(wizard, project):
    """A row of 12 squares is being cut in two, and the first plan is on the map."""
    units, form = project.addMapLayer(grid(12)), wizard.controller.task.form
    form.editors["INPUT"].control.setLayer(units)
    form.set(**HALVES)
    project.setCrs(units.crs())
    pause(0.01)  # QGIS then zooms to a project's first layer
    iface.mapCanvas().setExtent(units.extent().buffered(2000))
    start(wizard)
    wait_for(lambda: pictures() and len(set(colours(units))) == 2)
    return units


def test_the_best_plan_so_far_follows_the_map_and_is_not_in_the_project(
    searching, wizard, project, tmp_path
):
    units, style, first = searching, style_of(searching), colours(searching)
    assert first == [first[0]] * 6 + [first[-1]] * 6
    assert pictures()[0].opacity() == 1  # or an earlier plan's labels would pass for its own
    iface.mapCanvas().zoomByFactor(1.5)
    assert colours(units) == first  # before it is drawn again
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    wait_for(lambda: pictures()[0].isVisible() and colours(units) == first)
    assert project.write(str(tmp_path / "meanwhile.qgs"))
    assert (tmp_path / "meanwhile.qgs").read_text().count("<maplayer ") == 1
    click(wizard, "Close")
    assert not pictures()
    open_wizard()
    wait_for(pictures)
    click(wizard, "Stop and keep the best plan")
    wait_for(lambda: not wizard.controller.running)
    assert not pictures()
    assert style_of(units) == style


@pytest.mark.parametrize("end", ["cancel", "remove", "clear"])
def test_the_picture_goes_however_the_run_ends(searching, wizard, project, end):
    iface.mapCanvas().zoomByFactor(1.5)  # so that another is being drawn
    if end == "cancel":
        click(wizard, "Cancel")
    elif end == "remove":
        project.removeMapLayer(searching)
    else:
        project.clear()
    wait_for(lambda: not wizard.controller.running)
    pause(0.1)
    assert not pictures()


@pytest.mark.usefixtures("own_engines")
def test_one_engine_serves_checks_and_runs_until_the_window_closes(project):
    wizard = open_wizard()
    first = engines()
    wizard.controller.task.form.editors["INPUT"].control.setLayer(project.addMapLayer(grid(4)))
    wizard.controller.task.form.set(**QUICK)
    for _ in range(2):
        click(wizard, "Next >")
    checked(wizard)
    click(wizard, "Make the plan")
    finish(wizard)
    click(wizard, "< Back")
    checked(wizard)
    assert len(first) == 1
    assert engines() == first
    click(wizard, "Close")
    assert engines() == []
