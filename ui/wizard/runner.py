"""Running Processing algorithms in the background, as QGIS tasks."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...core.common.i18n import tr
from ..processing.feedback import LiveFeedback
from ..qgis_host import PROVIDER_ID
from .steps import RunStep


def project_context() -> QgsProcessingContext:
    """A new Processing context that knows the project's layers."""
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    return context


@dataclass
class RunOutcome:
    """How a run ended. `steps` are as they were run, and `results` the last one's.

    `context` owns the temporary layers. Those that are not taken on `Runner.ended` are deleted.
    """

    context: QgsProcessingContext
    steps: list[RunStep] = field(default_factory=list)
    results: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    plan_of_warning: dict[str, str] = field(default_factory=dict)
    error: str = ""
    cancelled: bool = False


@dataclass
class _Loan:
    """What a task uses but does not own. QGIS dies if Python frees these before the task ends."""

    context: QgsProcessingContext
    feedback: LiveFeedback


class Runner(QObject):
    """Runs its steps once, and says `ended` once, however they end."""

    ended = pyqtSignal(object)  # a `RunOutcome`

    def __init__(self, steps: list[RunStep], parent: QObject) -> None:
        super().__init__(parent)
        self.feedback = LiveFeedback()
        self._waiting = list(steps)
        self._layers = {layer.id(): layer.name() for s in steps for layer in s.layers().values()}
        self._outcome = RunOutcome(
            project_context(),
            warnings=self.feedback.warnings,
            guesses=self.feedback.guesses,
            plan_of_warning=self.feedback.plan_of_warning,
        )
        self._task: QgsProcessingAlgRunnerTask | None = None
        self._over = self._succeeded = False
        self._afterwards = QTimer(self, singleShot=True, interval=0, timeout=self._carry_on)

    def start(self) -> None:
        """Start the first step. Removing a layer that the steps read ends the run."""
        QgsProject.instance().layersWillBeRemoved["QStringList"].connect(self._layers_going)
        self._next()

    def cancel(self) -> None:
        """Ask the run to stop, without waiting for it."""
        self.feedback.cancel()

    def abandon(self) -> None:
        """Cancel, and return only when nothing is reading the layers any more."""
        self.cancel()
        if self._task is not None and not sip.isdeleted(self._task):
            self._task.cancel()
            if self._task is not None:  # one that was still queued has just ended
                self._task.waitForFinished()
        self._end(cancelled=True)

    def _next(self) -> None:
        step = self._waiting.pop(0)
        taken = {name: self._outcome.results[result] for name, result in step.taken.items()}
        if notes := step.values.get("NOTES"):
            self._repeat(notes.splitlines())
            lines = [*notes.splitlines(), *taken.get("NOTES", "").splitlines()]
            taken["NOTES"] = "\n".join(dict.fromkeys(lines))
        step = replace(step, values={**step.values, **taken})
        self._outcome.steps.append(step)
        registry = QgsApplication.processingRegistry()
        algorithm = registry.algorithmById(f"{PROVIDER_ID}:{step.algorithm.id}")
        context, feedback = self._outcome.context, self.feedback
        task = QgsProcessingAlgRunnerTask(algorithm, step.values, context, feedback)
        if task.isCanceled():  # its inputs could not be opened
            self._outcome.error = "\n".join(feedback.errors)
            self._end(cancelled=False)
            return
        # A Qt property lasts as long as the task. A Python attribute goes with its wrapper.
        task.setProperty("loan", _Loan(context, feedback))
        task.executed.connect(self._executed)
        self._task = task
        QgsApplication.taskManager().addTask(task)

    def _repeat(self, notes: list[str]) -> None:
        """Say what an earlier run assumed, as this one rests on it."""
        for note in notes:
            if note not in (*self.feedback.guesses, *self.feedback.warnings):
                self.feedback.guesses.append(note)
                self.feedback.pushInfo(note)

    def _executed(self, succeeded: bool, results: dict[str, Any]) -> None:
        """Leave all that may start another task until QGIS has done with this one.

        Or QGIS may take the new task for the old, and leave it queued for ever.
        """
        self._task, self._succeeded = None, succeeded
        self._outcome.results = results
        self._afterwards.start()

    def _carry_on(self) -> None:
        if self._over:
            return
        if not self._succeeded and not self.feedback.isCanceled():
            self._outcome.error = "\n".join(self.feedback.errors) or tr("The run failed.")
        if self._succeeded and self._waiting and not self.feedback.isCanceled():
            self._next()
        else:
            self._end(self.feedback.isCanceled())

    def _layers_going(self, ids: list[str]) -> None:
        if gone := [self._layers[key] for key in ids if key in self._layers]:
            self._outcome.error = tr("The layer {layer} was removed during the run.", layer=gone[0])
            self.abandon()

    def _end(self, cancelled: bool) -> None:
        if self._over:
            return
        self._over = True
        QgsProject.instance().layersWillBeRemoved["QStringList"].disconnect(self._layers_going)
        self._outcome.cancelled = cancelled
        self.ended.emit(self._outcome)
        if self._task is None:  # the garbage collector might destroy them in another thread
            self._outcome.context.temporaryLayerStore().removeAllMapLayers()
