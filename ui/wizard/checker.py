"""Quick jobs for the pages, on the engine that is kept waiting."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple

from qgis.core import QgsProcessingContext, QgsProcessingException, QgsProject
from qgis.PyQt.QtCore import QObject, Qt, QTimer, pyqtSignal

from ...core.common.errors import EngineError
from ...core.interface.parameters import Algorithm
from ..engine.process import Engine, NeverInstalledError
from ..engine.standby import SECONDS_TO_START
from ..processing.algorithm import EngineAlgorithm
from ..processing.feedback import LiveFeedback
from ..qgis_host import STANDBY
from .runner import project_context
from .steps import RunStep

TYPING_PAUSE_MS = 300  # after the last change, before a page is checked


class CheckResult(NamedTuple):
    """What a quick job returned, warned of and guessed, or why it failed."""

    values: dict[str, Any]
    warnings: list[str]
    error: str = ""
    guesses: Sequence[str] = ()
    is_first_use: bool = False  # the error is that no engine was ever installed


CheckListener = Callable[[CheckResult], None]


class _OnLentEngine(EngineAlgorithm):
    """An algorithm whose engine is borrowed beforehand, as `loan`."""

    loan: AbstractContextManager[Engine]

    def __init__(self, declaration: Algorithm) -> None:
        super().__init__(declaration)
        self.initAlgorithm()

    def engine(self) -> AbstractContextManager[Engine]:
        """The engine that was borrowed."""
        return self.loan


class _Check(NamedTuple):
    """A job under way, with all that its thread needs kept alive."""

    step: RunStep
    listener: CheckListener
    feedback: LiveFeedback
    context: QgsProcessingContext
    thread: threading.Thread
    began: float


class Checker(QObject):
    """Runs quick jobs in a thread, one at a time.

    A listener hears only the answer to the last thing that it asked.
    """

    _answered = pyqtSignal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: _Check | None = None
        self._waiting: dict[CheckListener, RunStep] = {}
        self._last_seconds = 0.0  # that a job took
        self._grace = QTimer(self, singleShot=True, interval=1000 * SECONDS_TO_START)
        self._grace.timeout.connect(self._give_up)
        self._answered.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        QgsProject.instance().layersWillBeRemoved["QStringList"].connect(self._layers_going)

    @property
    def busy(self) -> bool:
        """Whether a job is running."""
        return self._job is not None

    def ask(self, step: RunStep, listener: CheckListener) -> None:
        """Queue a job, in place of any that this listener is still waiting for."""
        self._waiting[listener] = step
        self._next()

    def close(self) -> None:
        """Forget every question, and end the job that is running."""
        self._waiting.clear()
        self._interrupt()

    def give_way(self) -> None:
        """Forget every question. The job that is running may finish, if that is likely to be soon.

        To end it is to end its engine, which the next job would rather have.
        """
        self._waiting.clear()
        if self._last_seconds > SECONDS_TO_START:
            self._interrupt()
        elif self._job is not None:
            self._grace.start()

    def _interrupt(self) -> None:
        job, self._job = self._job, None
        self._grace.stop()
        if job is not None:
            job.feedback.cancel()
            job.thread.join()

    def _give_up(self) -> None:
        self._interrupt()
        self._answered.emit(None, None)  # go on with the others, once any layers are gone

    def _layers_going(self, ids: list[str]) -> None:
        job = self._job
        if job is not None and any(layer.id() in ids for layer in job.step.layers().values()):
            self._give_up()

    def _next(self) -> None:
        while self._job is None and self._waiting:
            listener = next(iter(self._waiting))
            try:
                self._start(self._waiting.pop(listener), listener)
            except (EngineError, QgsProcessingException) as error:
                is_first_use = isinstance(error, NeverInstalledError)
                listener(CheckResult({}, [], str(error), is_first_use=is_first_use))

    def _start(self, step: RunStep, listener: CheckListener) -> None:
        algorithm = _OnLentEngine(step.algorithm)
        context, feedback = project_context(), LiveFeedback()
        algorithm.prepareAlgorithm(step.values, context, feedback)
        loan = STANDBY.lend(briefly=True)

        def work() -> None:
            try:
                with loan as engine:
                    algorithm.loan = nullcontext(engine)
                    results = algorithm.processAlgorithm(step.values, context, feedback)
                self._answered.emit(
                    job, CheckResult(results, feedback.warnings, "", feedback.guesses)
                )
            except Exception as error:  # whatever it is, the page must not wait for ever
                self._answered.emit(job, CheckResult({}, [], str(error)))

        thread = threading.Thread(target=work, daemon=True)
        self._job = job = _Check(step, listener, feedback, context, thread, time.monotonic())
        thread.start()

    def _deliver(self, job: _Check | None, result: CheckResult) -> None:
        if job is not None and job is self._job:
            self._job, is_forgotten = None, self._grace.isActive()
            self._grace.stop()
            self._last_seconds = time.monotonic() - job.began
            if job.listener not in self._waiting and not is_forgotten:
                job.listener(result)
        self._next()
