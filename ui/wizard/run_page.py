"""A run in progress."""

from __future__ import annotations

from qgis.core import QgsProcessingFeedback
from qgis.gui import QgsCollapsibleGroupBoxBasic
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from ...core.common.i18n import tr
from ...core.common.reporter import Message
from ..widgets.basic import button, label, log_view
from .page import Page
from .runner import Outcome, Runner
from .steps import Step


class Progress(QWidget):
    """Runs steps, with a bar, the latest news, Cancel, and a log that is folded away."""

    ended = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.runner: Runner | None = None
        self.bar, self.news, self.log = QProgressBar(), label(), log_view()
        self.cancel = button(tr("Cancel"), self._cancel, "/mTaskCancel.svg")
        self.buttons = QHBoxLayout()
        self.buttons.addStretch()
        self.buttons.addWidget(self.cancel)
        self._live = QWidget(self, visible=False)
        live = QVBoxLayout(self._live)
        live.setContentsMargins(0, 0, 0, 0)
        live.addWidget(self.bar)
        live.addWidget(self.news)
        live.addLayout(self.buttons)
        details = QgsCollapsibleGroupBoxBasic(tr("Log"))
        QVBoxLayout(details).addWidget(self.log)
        details.setCollapsed(True)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self._live)
        column.addWidget(details)

    def start(self, steps: list[Step]) -> None:
        self.runner = runner = Runner(steps, self)
        self.log.clear()
        self.bar.setRange(0, 0)
        self.news.setText(tr("Working…"))
        self.cancel.setEnabled(True)
        self._live.show()
        self.follow(runner.feedback)
        runner.ended.connect(self._ended)
        runner.start()

    def follow(self, feedback: QgsProcessingFeedback) -> None:
        feedback.progressChanged.connect(self._advance)
        feedback.headline.connect(self.news.setText)
        feedback.logged.connect(self.log.appendPlainText)

    def abandon(self) -> None:
        if self.runner is not None:
            self.runner.abandon()

    def _advance(self, percent: float) -> None:
        self.bar.setRange(0, 100)
        self.bar.setValue(int(percent))

    def _cancel(self) -> None:
        if self.runner is not None:
            self.cancel.setEnabled(False)
            self.runner.cancel()

    def _ended(self, outcome: Outcome) -> None:
        if self.runner is not None:
            self.runner.deleteLater()
        self.runner = None
        self._live.hide()
        self.ended.emit(outcome)


class Search(Progress):
    """A run that can also be ended early without losing what it has found."""

    def __init__(self) -> None:
        super().__init__()
        self.keep = button(tr("Stop and keep the best plan"), self._keep, "/mActionStop.svg")
        self.buttons.insertWidget(1, self.keep)

    def follow(self, feedback: QgsProcessingFeedback) -> None:
        super().follow(feedback)
        self.keep.setEnabled(False)
        feedback.message.connect(self._heard)

    def _heard(self, message: Message) -> None:
        if message["kind"] == "best":
            self.keep.setEnabled(True)

    def _keep(self) -> None:
        if self.runner is not None:
            self.runner.feedback.keep_best()
            self.runner.feedback.message.disconnect(self._heard)
            self.keep.setEnabled(False)


class Runs(Progress):
    """A study. Cancel keeps the runs that have finished, and a second Cancel drops them too."""

    def __init__(self) -> None:
        super().__init__()
        self._has_some = self._stopping = False
        self.finding = ""

    def follow(self, feedback: QgsProcessingFeedback) -> None:
        super().follow(feedback)
        self._has_some = self._stopping = False
        feedback.message.connect(self._heard)

    def _heard(self, message: Message) -> None:
        if message["kind"] == "info":  # a study says last what it has found
            self.finding = message["text"]

    def _advance(self, percent: float) -> None:
        super()._advance(percent)
        self._has_some = True

    def _cancel(self) -> None:
        if self.runner is None or self._stopping or not self._has_some:
            super()._cancel()
            return
        self._stopping = True
        self.news.setText(tr("Cancelled. Writing the runs that have finished…"))
        self.runner.feedback.keep_best()


class RunPage(Page):
    def __init__(self) -> None:
        super().__init__(tr("Run"), "", "")
        self.progress = Search()
        self.body.addWidget(self.progress)

    def start(self, steps: list[Step]) -> None:
        self.heading.setText(tr("Looking for the best plan"))
        self.introduction.setText(
            tr("You can go on working in QGIS, and even close this window: the run carries on.")
        )
        self.notice.say("busy")
        self.progress.start(steps)

    def show_failure(self, outcome: Outcome) -> None:
        self.heading.setText(tr("Cancelled") if outcome.cancelled else tr("No plan was made"))
        self.introduction.setText(tr("Nothing was changed. Go back to the settings, or run again."))
        if outcome.cancelled:
            self.notice.say("hint", outcome.error)
        else:
            self.notice.say("error", outcome.error)

    def show_success(self) -> None:
        self.heading.setText(tr("Finished"))
        self.introduction.setText(tr("The result is on the map, and on the next page."))
