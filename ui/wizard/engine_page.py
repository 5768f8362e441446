"""First use, and repair: installing the engine."""

from __future__ import annotations

from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import Qt, pyqtSignal

from ...core.words import tr
from ..algorithms.install import INSTALL
from .form import Form
from .page import FormPage
from .run_page import Progress
from .runner import Outcome
from .steps import Step
from .widgets import button, label


class EnginePage(FormPage):
    installed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(Form(INSTALL.parameters, None), tr("Engine"), "", "")
        self.form.setParent(self)
        self.body.addWidget(
            label(
                tr(
                    "It is a download of over 200 MB, takes a few minutes, and needs 1 GB of "
                    "disk. It goes into your QGIS profile, so it needs no administrator and "
                    "changes nothing else in QGIS. Your data never leaves this computer."
                )
            )
        )
        self.install = button("", self._start, "/mActionArrowDown.svg")
        self.install.setMinimumSize(200, 36)
        self.body.addSpacing(8)
        self.body.addWidget(self.install, 0, Qt.AlignmentFlag.AlignLeft)
        self.body.addSpacing(8)
        self.fold(tr("No internet access, or a Python of your own"), self.form.editors)
        self.form.editors["WHEELS"].control.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.progress = Progress()
        self.progress.hide()
        self.progress.ended.connect(self._ended)
        self.body.addWidget(self.progress)

    def explain(self, fault: str) -> None:
        """`fault` is why the engine does not work."""
        cause = fault.splitlines()[0]
        self.introduction.setText(
            tr("Care Districts calculates with an engine: free software that QGIS does not have.")
        )
        if cause == tr("The engine is not installed."):
            self.heading.setText(tr("One step before you start"))
            self.install.setText(tr("Install the engine"))
            self.notice.say("hint")
        else:
            self.heading.setText(tr("The engine needs repair"))
            self.install.setText(tr("Repair the engine"))
            self.notice.say("warning", cause)

    def _start(self) -> None:
        self.install.setEnabled(False)
        self.notice.say("busy")
        self.progress.show()
        self.progress.start([Step.of(INSTALL, self.form.values())])

    def _ended(self, outcome: Outcome) -> None:
        self.install.setEnabled(True)
        if outcome.cancelled:
            self.notice.say("hint", tr("Cancelled. Nothing was installed."))
        elif outcome.error or outcome.warnings:
            self.notice.report("", outcome.warnings, outcome.error)
        else:
            self.progress.hide()
            self.installed.emit()
