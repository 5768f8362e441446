"""From a result to each study, and from a study's plan to the map and the editor."""

import pytest
import qgis.utils
from driving import click, wait_for
from qgis.core import QgsField
from qgis.PyQt.QtCore import QVariant

from care_districts.ui.wizard.study_dialog import StudyDialog
from support.layers import column, grid


@pytest.fixture
def designed(wizard, project):
    units = grid(6, 4)
    units.addExpressionField("1 + $id / 20", QgsField("later", QVariant.Double))
    form = wizard.course.task.form
    form.editors["INPUT"].control.setLayer(project.addMapLayer(units))
    form.set(EFFORT=0.02, SOLVER=1, DISTRICTS=3, TOLERANCE=20)
    for text in ("Next >", "Next >", "Make the plan"):
        click(wizard, text)
    wait_for(lambda: not wizard.course.running)
    return wizard


def ask(wizard, question, **settings):
    click(wizard, question)
    (dialog,) = (each for each in wizard.parent().findChildren(StudyDialog) if each.isVisible())
    dialog.form.set(**settings)
    click(dialog, "Run the study")
    return dialog


def answered(dialog):
    wait_for(lambda: dialog.progress.runner is None)
    assert dialog.study is not None, dialog.page.notice.lines
    return dialog.study.layers


def test_each_study_runs_from_the_result_and_a_plan_goes_to_the_editor(designed, project):
    care = designed.course.result_page.finished.setting("CARE_FIELD")
    for question, settings, fields in (
        ("What does balance cost?", {"ALLOWANCES": "5,30"}, ["plan_1", "plan_2"]),
        ("Will this plan hold?", {"SOLVED_DRAWS": 2, "DRAWS": 20}, ["plan_1", "plan_2"]),
        ("Plan for several years", {"CARE_FIELDS": [care, "later"]}, ["period_1", "period_2"]),
    ):
        dialog = ask(designed, question, **settings)
        units = answered(dialog)["OUTPUT_UNITS"]
        assert dialog.finding.text().endswith(".\nChoose a plan to see it on the map.")
        for row, field in enumerate(fields):
            dialog.table.selectRow(row)
            assert units.renderer().classAttribute() == field
            assert project.layerTreeRoot().findLayer(units.id()).isVisible()
        dialog.close()
    dialog.show()
    click(dialog, "Edit on the map")
    editor = qgis.utils.plugins["care_districts"].editor
    wait_for(lambda: dialog.progress.runner is None)
    assert editor.panel.layer is not units
    assert column(editor.panel.layer, "district") == column(units, "period_2")


def test_cancel_keeps_the_runs_that_finished(designed):
    dialog = ask(designed, "How many districts?", MAX_DISTRICTS=24, TIME_LIMIT=24)
    wait_for(lambda: dialog.progress.bar.value() > 0)
    click(dialog, "Cancel")
    statuses = column(answered(dialog)["OUTPUT_PLANS"], "status")
    assert "feasible" in statuses
    assert statuses[-1] == "stopped"
    dialog.close()
