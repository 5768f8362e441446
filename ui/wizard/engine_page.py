"""First use, and repair: installing the engine."""

from __future__ import annotations

from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import Qt, pyqtSignal

from ...core.common.errors import EngineError
from ...core.common.i18n import tr
from ..engine.install import download_megabytes
from ..engine.pins import PYTHON_MEGABYTES
from ..engine.systems import this_computer
from ..processing.install import INSTALL
from ..widgets.basic import button, label
from ..widgets.form import Form
from .page import FormPage
from .run_page import RunProgress
from .runner import RunOutcome
from .steps import RunStep

_FOLDED = ("OFFLINE", "WHEELS", "PYTHON", "AFRESH")


class EnginePage(FormPage):
    """Offers to install or repair the engine, and shows the installation as it runs."""

    installed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(Form(INSTALL.parameters, None), tr("Engine"), "", "")
        self.form.setParent(self)
        self.cost = label()
        self.body.addWidget(self.cost)
        self.install = button("", self._start, "/mActionArrowDown.svg")
        self.install.setMinimumSize(200, 36)
        self.body.addSpacing(8)
        self.body.addWidget(self.install, 0, Qt.AlignmentFlag.AlignLeft)
        self.body.addSpacing(8)
        self.fold(tr("No internet access, or a Python of your own"), _FOLDED)
        self.form.editors["WHEELS"].control.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.progress = RunProgress()
        self.progress.hide()
        self.progress.ended.connect(self._ended)
        self.body.addWidget(self.progress)
        self._refusal = ""  # why nothing can be installed on this computer
        self.form.changed.connect(self._offer)

    def explain(self, fault: str, *, is_first_use: bool) -> None:
        """Word the page for a first use, or for a repair.

        `fault` is why the engine does not work.
        """
        self.introduction.setText(
            tr("Care Districts calculates with an engine: free software that QGIS does not have.")
        )
        if is_first_use:
            self.heading.setText(tr("One step before you start"))
            self.install.setText(tr("Install the engine"))
            self.notice.say("hint")
        else:
            self.heading.setText(tr("The engine needs repair"))
            self.install.setText(tr("Repair the engine"))
            self.notice.say("warning", fault.splitlines()[0])
        self._offer()
        if self._refusal:
            self.notice.say("error", self._refusal)

    def _offer(self) -> None:
        """Say what the button will cost. Where there are no wheels, it needs the user's Python."""
        try:
            self.cost.setText(self._cost())
        except EngineError as error:
            self._refusal = str(error)
        is_idle = self.progress.runner is None
        self.install.setEnabled(is_idle and bool(self.form["PYTHON"] or not self._refusal))

    def _cost(self) -> str:
        download = tr(
            "It is a download of up to {size} MB, and about {more} MB more if this computer has "
            "no suitable Python.",
            size=download_megabytes(this_computer()),
            more=PYTHON_MEGABYTES,
        )
        if self.form["OFFLINE"] or self.form["WHEELS"]:
            download = tr("Nothing will be downloaded.")
        rest = tr(
            "It takes a few minutes and 1 GB of disk, needs no administrator, and changes nothing "
            "else in QGIS. Your data never leaves this computer."
        )
        return f"{download} {rest}"

    def _start(self) -> None:
        self.install.setEnabled(False)
        self.notice.say(
            "hint",
            tr("You can go on working in QGIS, and even close this window: the run carries on."),
        )
        self.progress.show()
        self.progress.start([RunStep.of(INSTALL, self.form.values())])

    def _ended(self, outcome: RunOutcome) -> None:
        self._offer()
        if outcome.cancelled:
            self.notice.say("hint", tr("Cancelled. Nothing was installed."))
        elif outcome.error or outcome.warnings:
            self.notice.report("", outcome.warnings, outcome.error)
        else:
            self.progress.hide()
            self.installed.emit()
