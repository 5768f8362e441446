"""What can be done with any result."""

from __future__ import annotations

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QApplication

from ...core.common.errors import OutputError
from ...core.common.i18n import tr
from .command import caveat, commands
from .task import FinishedRun, FollowUp


def common_follow_ups() -> list[FollowUp]:
    return [
        FollowUp(text, icon, action, needs_unedited=True)
        for text, icon, action in (
            (tr("Open the report"), "/mActionNewReport.svg", open_report),
            (tr("Copy as qgis_process command"), "/mActionEditCopy.svg", _copy_command),
        )
    ]


def open_report(finished: FinishedRun) -> None:
    path = finished.outcome.results["REPORT"]
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
        raise OutputError(tr("No browser would open the report. It is in {path}.", path=path))


def _copy_command(finished: FinishedRun) -> str:
    QApplication.clipboard().setText(commands(finished.outcome.steps))
    return caveat(finished.outcome.steps) or tr("The command is on the clipboard.")
