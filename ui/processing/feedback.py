"""Following a run: the engine's news goes to Processing's feedback, and Cancel comes back."""

from __future__ import annotations

import math
import time
from typing import cast

from qgis.core import QgsProcessingFeedback
from qgis.PyQt.QtCore import pyqtSignal

from ...core.common.errors import CareDistrictsError, EngineError
from ...core.common.i18n import tr
from ...core.common.reporter import News, PlanWarning
from ...core.interface.messages import JobRequest
from ...core.interface.parameters import Algorithm
from ...core.interface.results import Result
from ..engine import client
from ..engine.process import Engine, no_answer

_SECONDS_TO_WRAP_UP = 120  # for a cancelled study to write the runs that have finished


class LiveFeedback(QgsProcessingFeedback):
    """A dialog's feedback: it has the engine's news as it comes, and can end a search early."""

    news = pyqtSignal(dict)  # a `reporter.News`
    designing = pyqtSignal(object)  # a `Snapshot` of the units that its news has plans of
    headline = pyqtSignal(str)
    logged = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.wants_best_so_far = False
        self.warnings: list[str] = []
        self.guesses: list[str] = []
        self.plan_of_warning: dict[str, str] = {}  # where a warning is about one plan of a study
        self.errors: list[str] = []

    def hear(self, news: News) -> None:
        """Pass news on to the dialog, and keep what its result will need."""
        if news["kind"] == "warning" and "about" in news:
            self.plan_of_warning[news["text"]] = cast(PlanWarning, news)["about"]
        if news["kind"] == "info" and "guess" in news and news["text"] not in self.guesses:
            self.guesses.append(news["text"])
        self.news.emit(news)

    def keep_best(self) -> None:
        """Ask the run to finish with the best that it has."""
        self.wants_best_so_far = True

    def setProgressText(self, text: str) -> None:
        self.headline.emit(text)

    def pushInfo(self, text: str) -> None:
        self.logged.emit(text)

    def pushConsoleInfo(self, text: str) -> None:
        self.logged.emit(text)

    def pushWarning(self, text: str) -> None:
        if text not in self.warnings:  # two steps may read the same table
            self.warnings.append(text)
        self.logged.emit(text)

    def reportError(self, text: str, fatalError: bool = False) -> None:  # noqa: N803
        self.errors.append(text)
        self.logged.emit(text)


def run_with_feedback(
    engine: Engine, job: Algorithm, request: JobRequest, feedback: QgsProcessingFeedback
) -> Result:
    """Have the engine run a job, and wait for its result unless it is cancelled or overdue."""
    relay = _Relay(engine, job, feedback)
    try:
        return Result.from_json(client.ask(engine, request, relay.hear, relay.watch))
    except client.RequestError as error:
        if error.details:
            feedback.pushConsoleInfo(error.details)
        raise


class _Relay:
    """Stands between the engine and the feedback for the length of one run."""

    def __init__(self, engine: Engine, job: Algorithm, feedback: QgsProcessingFeedback) -> None:
        self._engine, self._job, self._feedback = engine, job, feedback
        self._live = feedback if isinstance(feedback, LiveFeedback) else None
        self._began = time.monotonic()
        self._has_finished_some = False
        self._wrap_up_by = math.inf

    def hear(self, news: News) -> None:
        """Show one piece of news."""
        feedback = self._feedback
        if self._live:
            self._live.hear(news)
        if news["kind"] == "progress":
            self._has_finished_some = True  # a study's progress moves only as its runs finish
            feedback.setProgress(100 * news["fraction"])
        elif news["kind"] == "best" or news["kind"] == "stage":
            feedback.setProgressText(news["text"])
        elif news["kind"] == "warning":
            feedback.pushWarning(news["text"])
        elif news["kind"] == "table":
            for line in news["text"].splitlines():
                # The log is HTML, which would fold ordinary spaces.
                feedback.pushConsoleInfo(line.replace(" ", "\N{NO-BREAK SPACE}"))
        else:
            feedback.pushInfo(news["text"])

    def watch(self) -> None:
        """Pass on a wish to stop early, and raise if the run is cancelled or overdue."""
        now, live = time.monotonic(), self._live
        if now >= self._wrap_up_by:
            raise _cancelled()
        if now - self._began > self._job.seconds:
            raise EngineError(no_answer(self._job.seconds))
        if self._feedback.isCanceled() and self._wrap_up_by == math.inf:
            # A dialog has its own way to stop and keep, so its Cancel is always at once.
            if live or not (self._job.keeps_finished and self._has_finished_some):
                raise _cancelled()
            self._feedback.pushInfo(tr("Cancelled. Writing the runs that have finished…"))
            self._engine.send({"kind": "stop"})
            self._wrap_up_by = now + _SECONDS_TO_WRAP_UP
        if live and live.wants_best_so_far:
            live.wants_best_so_far = False
            self._engine.send({"kind": "stop"})


def _cancelled() -> CareDistrictsError:
    return CareDistrictsError(tr("Cancelled. Nothing was written."))
