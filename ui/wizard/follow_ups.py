"""What can be done with a result."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QApplication

from ...core.common.i18n import tr
from ..editor.editor import PlanEditor
from ..widgets.documents import open_document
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
    open_document(finished.outcome.results["REPORT"])


def open_workbook(finished: FinishedRun) -> None:
    """Show a plan's workbook in the program for spreadsheets."""
    open_document(finished.outcome.results["WORKBOOK"])


def edit_on_map(editor: PlanEditor, plan: FinishedRun) -> None:
    """Open a plan in the editing panel."""
    editor.open(plan.layers["OUTPUT_UNITS"])


def _copy_command(finished: FinishedRun) -> str:
    QApplication.clipboard().setText(commands(finished.outcome.steps))
    return caveat(finished.outcome.steps) or tr("The command is on the clipboard.")
