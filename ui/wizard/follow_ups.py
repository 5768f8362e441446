"""What can be done with a result."""

from __future__ import annotations

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QApplication

from ...core.common.errors import OutputError
from ...core.common.i18n import tr
from ..editor.editor import PlanEditor
from .command import caveat, commands
from .task import FinishedRun, FollowUp


def common_follow_ups() -> list[FollowUp]:
    """The buttons that every task's result has."""
    return [
        FollowUp(text, icon, action, needs_unedited=True)
        for text, icon, action in (
            (tr("Open the report"), "/mActionNewReport.svg", open_report),
            (tr("Copy as qgis_process command"), "/mActionEditCopy.svg", _copy_command),
        )
    ]


def open_report(finished: FinishedRun) -> None:
    """Show a run's report in the browser."""
    path = finished.outcome.results["REPORT"]
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
        raise OutputError(tr("No browser would open the report. It is in {path}.", path=path))


def open_workbook(finished: FinishedRun) -> None:
    """Show a plan's workbook in the program for spreadsheets."""
    path = finished.outcome.results["WORKBOOK"]
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
        raise OutputError(tr("No program would open the workbook. It is in {path}.", path=path))


def edit_on_map(editor: PlanEditor, plan: FinishedRun) -> None:
    """Open a plan in the editing panel."""
    editor.open(plan.layers["OUTPUT_UNITS"])


def _copy_command(finished: FinishedRun) -> str:
    QApplication.clipboard().setText(commands(finished.outcome.steps))
    return caveat(finished.outcome.steps) or tr("The command is on the clipboard.")
