"""QGIS lives, whatever is freed, removed or unloaded while work goes on in the background."""

import gc
import threading
import weakref
from os import cpu_count

import pytest
import qgis.utils
from driving import click, pause, wait_for
from qgis.core import QgsApplication, QgsExpression, QgsField, QgsTask, QgsVectorLayer, qgsfunction
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QVariant

from care_districts.core.interface.demand import DEMAND
from care_districts.ui.wizard.placing import with_destinations
from care_districts.ui.wizard.run_page import RunProgress
from care_districts.ui.wizard.steps import RunStep
from support.desktop import answered, ask, design, edit, settled, shown_study
from support.layers import column, grid, saved

PEOPLE = {"DEMAND_FIELD": "load", "HOLDS": 3}  # estimated first, so each run has two steps


def is_idle():
    return not QgsApplication.taskManager().countActiveTasks()


def collect_until(condition):
    def collected():
        gc.collect()
        pause(0.1)
        return condition()

    wait_for(collected)


@pytest.fixture
def designed(wizard, project):
    units = project.addMapLayer(grid(3, 2, later=[1.0, 1.0, 1.0, 1.0, 1.1, 1.1]))
    design(wizard, units, DISTRICTS=2, TOLERANCE=20, **PEOPLE)
    return wizard


def test_several_years_are_planned_twenty_times_while_garbage_is_collected(designed, project):
    """As for a user, nothing here holds the dialog while it runs."""
    ask(designed, "Plan for several years", CARE_FIELDS=["load", "later"])
    for run in range(1, 21):
        if run > 1:
            click(shown_study(), "< Back")
            click(shown_study(), "Run the study")
        collect_until(is_idle)
        assert set(column(answered(shown_study())["OUTPUT_UNITS"], "period_2")) == {1, 2}
    assert project.layerTreeRoot().findGroup("Study 20")


def estimating(project):
    values = {"INPUT": project.addMapLayer(grid(2)).id(), "PROFILES": ["load", 1, 20, ""]}
    progress = RunProgress()
    progress.start(with_destinations([RunStep(DEMAND, values)], None))
    return progress


def test_a_task_keeps_what_it_borrows_when_its_dialog_is_destroyed(project):
    progress = estimating(project)
    feedback = weakref.ref(progress.runner.feedback)
    sip.delete(progress)
    del progress
    gc.collect()
    assert feedback() is not None
    collect_until(is_idle)
    pause(0.05)
    gc.collect()
    assert feedback() is None


def test_a_closed_study_carries_on_and_is_found_again(designed, project):
    ask(designed, "Will this plan hold?", DRAWS=20, SOLVED_DRAWS=0)
    click(shown_study(), "Close")
    collect_until(is_idle)
    click(designed, "Will this plan hold?")
    assert len(column(answered(shown_study())["OUTPUT"], "risk_pct")) == 2


@pytest.fixture
def endless_study(designed):
    dialog = ask(designed, "How many districts?", MAX_DISTRICTS=6, TIME_LIMIT=600)
    pause(0.2)
    assert not is_idle()
    return dialog


def test_removing_the_units_ends_a_study(endless_study, designed, project):
    project.removeMapLayer(designed.controller.task.form["INPUT"])
    assert "grid was removed" in endless_study.page.notice.lines[0]
    assert is_idle()


def test_clearing_the_project_ends_a_study_and_its_dialog(endless_study, project):
    project.clear()
    assert is_idle()
    assert endless_study.isHidden()
    assert not project.mapLayers()


def test_a_run_that_is_still_queued_can_be_abandoned(project):
    free = threading.Event()
    others = [QgsTask.fromFunction("", lambda task: free.wait(60)) for _ in range(2 * cpu_count())]
    for task in others:
        QgsApplication.taskManager().addTask(task)
    try:
        progress = estimating(project)
        project.removeAllMapLayers()
        assert progress.runner is None
    finally:
        free.set()
        wait_for(is_idle)


def test_the_editor_reads_virtual_fields_in_the_main_thread(editor, project):
    threads = set()

    @qgsfunction(args=0, group="Custom")
    def watched_care(values, feature, parent):
        threads.add(threading.get_ident())
        return 2.0

    units = grid(4, sector=["A", "A", "B", "B"])
    units.addExpressionField("watched_care()", QgsField("care", QVariant.Double))
    qgis.utils.iface.mapCanvas().setRenderFlag(False)  # it has threads of its own
    try:
        edit(editor, project.addMapLayer(units), DISTRICT_FIELD="sector", CARE_FIELD="care")
        assert settled(editor) == [4, 4]
    finally:
        project.clear()
        qgis.utils.iface.mapCanvas().setRenderFlag(True)
        QgsExpression.unregisterFunction("watched_care")
    assert threads == {threading.get_ident()}


@pytest.mark.usefixtures("own_engines")
def test_a_layer_can_be_removed_while_the_editor_reads_it(editor, project, tmp_path):
    path = saved(grid(60, 60, sector=["A", "B"] * 1800), tmp_path / "units.gpkg")
    for moment in (0.001, 0.01, 0.03):
        units = project.addMapLayer(QgsVectorLayer(path))
        edit(editor, units, DISTRICT_FIELD="sector", CARE_FIELD="load")
        pause(moment)
        project.removeMapLayer(units)
        gc.collect()
        assert editor.panel is None


def test_no_task_is_added_while_qgis_is_still_ending_the_last(wizard, project):
    """QGIS may then take the new one for the old, and leave it waiting for ever."""
    manager, others = QgsApplication.taskManager(), []
    wait_for(lambda: not manager.count())
    connection = manager.taskAdded.connect(lambda: others.append(manager.count() - 1))
    design(wizard, project.addMapLayer(grid(4)), SOURCE=1, PROFILES=["load", 1, 30, ""])
    manager.taskAdded.disconnect(connection)
    assert others == [0, 0]
