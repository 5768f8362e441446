"""A run in progress."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from qgis.gui import QgsCollapsibleGroupBoxBasic
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ...core.common.i18n import tr
from ...core.common.reporter import News
from ..processing.feedback import LiveFeedback
from ..widgets.basic import button, log_view
from ..widgets.progress import ProgressView
from .page import Page
from .runner import Runner, RunOutcome
from .steps import RunStep
from .task import WayOn


class RunProgress(QWidget):
    """Runs steps, and shows their progress and a log that is folded away."""

    ended = pyqtSignal(object)  # a `RunOutcome`

    def __init__(self, keep_text: str = "") -> None:
        super().__init__()
        self.runner: Runner | None = None
        self.view, self.log = ProgressView(keep_text), log_view()
        self.view.cancel_button.clicked.connect(self._cancel)
        details = QgsCollapsibleGroupBoxBasic(tr("Log"))
        QVBoxLayout(details).addWidget(self.log)
        details.setCollapsed(True)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.view)
        column.addWidget(details)

    def start(self, steps: list[RunStep]) -> None:
        """Run these steps in the background. `ended` follows, however they end."""
        self.runner = runner = Runner(steps, self)
        self.log.clear()
        self.view.begin(tr("Working…"))
        self._follow(runner.feedback)
        runner.ended.connect(self._ended)
        runner.start()

    def _follow(self, feedback: LiveFeedback) -> None:
        feedback.progressChanged.connect(self._advance)
        feedback.headline.connect(self.view.headline.setText)
        feedback.logged.connect(self.log.appendPlainText)

    def abandon(self) -> None:
        """Cancel any run, and return only when nothing is reading its layers."""
        if self.runner is not None:
            self.runner.abandon()

    def _advance(self, percent: float) -> None:
        self.view.advance(percent)

    def _cancel(self) -> None:
        if self.runner is not None:
            self.view.cancel_button.setEnabled(False)
            self.runner.cancel()

    def _ended(self, outcome: RunOutcome) -> None:
        if self.runner is not None:
            self.runner.deleteLater()
        self.runner = None
        self.view.hide()
        self.ended.emit(outcome)


class SearchProgress(RunProgress):
    """A run that can also be ended early without losing what it has found."""

    designing = pyqtSignal(object)  # as in `LiveFeedback`
    found = pyqtSignal(object)  # the best plan so far

    def __init__(self) -> None:
        super().__init__(tr("Stop and keep the best plan"))
        self.view.keep_button.clicked.connect(self._keep)

    def _follow(self, feedback: LiveFeedback) -> None:
        super()._follow(feedback)
        feedback.news.connect(self._heard)
        feedback.designing.connect(self._began)

    def _began(self, units: object) -> None:
        if self.runner is not None:  # it may have been abandoned since
            self.designing.emit(units)

    def _heard(self, news: News) -> None:
        if news["kind"] == "best":
            self.view.keep_button.setEnabled(True)
            self.found.emit(news["plan"] or [])

    def _keep(self) -> None:
        if self.runner is not None:
            self.runner.feedback.keep_best()
            self.runner.feedback.news.disconnect(self._heard)
            self.view.keep_button.setEnabled(False)


class StudyProgress(RunProgress):
    """A study. Cancel keeps the runs that have finished, and a second Cancel drops them too."""

    def __init__(self) -> None:
        super().__init__()
        self._has_some = self._stopping = False
        self.finding = ""

    def _follow(self, feedback: LiveFeedback) -> None:
        super()._follow(feedback)
        self._has_some = self._stopping = False
        feedback.news.connect(self._heard)

    def _heard(self, news: News) -> None:
        if news["kind"] == "info":  # a study says last what it has found
            self.finding = news["text"]

    def _advance(self, percent: float) -> None:
        super()._advance(percent)
        self._has_some = True

    def _cancel(self) -> None:
        if self.runner is None or self._stopping or not self._has_some:
            super()._cancel()
            return
        self._stopping = True
        self.view.headline.setText(tr("Cancelled. Writing the runs that have finished…"))
        self.runner.feedback.keep_best()


class RunPage(Page):
    """The page that is shown while a task runs, and that says why if it fails."""

    way_chosen = pyqtSignal(object)  # a `WayOn`

    def __init__(self) -> None:
        super().__init__(tr("Run"), "", "")
        self.progress = SearchProgress()
        self.body.addWidget(self.progress)
        self._ways = QHBoxLayout()
        self.column.addLayout(self._ways)

    def start(self, steps: list[RunStep], heading: str = "") -> None:
        """Run the steps, and say that the user need not wait."""
        self.heading.setText(heading or tr("Looking for the best plan"))
        self.introduction.setText(
            tr("You can go on working in QGIS, and even close this window: the run carries on.")
        )
        self.notice.say("busy")
        self._offer([])
        self.progress.start(steps)

    def show_failure(self, outcome: RunOutcome, ways: Sequence[WayOn]) -> None:
        """Say that the run was cancelled, or why it failed, with a button for each way on."""
        self._offer(ways)
        self.heading.setText(tr("Cancelled") if outcome.cancelled else tr("No plan was made"))
        self.introduction.setText(tr("Nothing was changed. Go back to the settings, or run again."))
        if outcome.cancelled:
            self.notice.say("hint", outcome.error)
        else:
            self.notice.say("error", outcome.error)

    def show_success(self) -> None:
        """Say where the result is."""
        self.heading.setText(tr("Finished"))
        self.introduction.setText(tr("The result is on the map, and on the next page."))

    def _offer(self, ways: Sequence[WayOn]) -> None:
        while (item := self._ways.takeAt(0)) is not None:
            item.widget().hide()
            item.widget().deleteLater()
        for way in ways:
            self._ways.addWidget(button(way.text, partial(self.way_chosen.emit, way)))
