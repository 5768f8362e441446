"""Short ways through the wizard, its studies and the editor, for the tests in the desktop."""

from pathlib import Path

from driving import click, wait_for
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog
from qgis.utils import iface

QUICK = {"EFFORT": 0.02, "SOLVER": 1}


def engines():
    """The child processes of this QGIS that run the engine."""
    children = " ".join(p.read_text() for p in Path("/proc/self/task").glob("*/children")).split()
    return [pid for pid in children if b"start.py" in Path(f"/proc/{pid}/cmdline").read_bytes()]


def start(wizard):
    for text in ("Next >", "Next >", "Make the plan"):
        wait_for(wizard.next.isEnabled)
        click(wizard, text)


def finish(wizard):
    wait_for(lambda: not wizard.controller.running)
    assert wizard.controller.page is wizard.controller.result_page, (
        wizard.controller.page.notice.lines
    )
    return wizard.controller.result_page.finished.layers


def design(wizard, units, **settings):
    form = wizard.controller.task.form
    form.editors["INPUT"].control.setLayer(units)
    form.set(**QUICK | settings)
    start(wizard)
    return finish(wizard)


def figures(wizard):
    """The care of each district on the result page, once that has followed any edit."""
    page = wizard.controller.result_page
    assert wizard.controller.page is page
    wait_for(lambda: not page.is_busy)
    assert page.finished is not None, page.notice.lines
    return [bar.parts[0] for bar in page.bars.chart.bars]


def shown_study():
    """It is not found by its class, which is another once the plugin has been reloaded."""
    dialogs = iface.mainWindow().findChildren(
        QDialog, "", Qt.FindChildOption.FindDirectChildrenOnly
    )
    (dialog,) = (each for each in dialogs if each.isVisible() and hasattr(each, "question"))
    return dialog


def ask(wizard, question, **settings):
    click(wizard, question)
    dialog = shown_study()
    dialog.form.set(**settings)
    click(dialog, "Run the study")
    return dialog


def answered(dialog):
    wait_for(lambda: dialog.progress.runner is None)
    assert dialog.study is not None, dialog.page.notice.lines
    return dialog.study.layers


def edit(editor, units, **settings):
    """Edit a layer that the plugin did not write."""
    editor.open(units)
    editor.dialog.form.set(TRAVEL=0, EFFORT=0.02, **settings)
    editor.dialog.accept()


def settled(editor):
    """The care of each district, as the panel shows it."""
    wait_for(lambda: not editor.panel.plan.is_busy and editor.panel.optimiser.plan is None)
    return [bar["care_min"] for bar in editor.panel.districts.bars]
