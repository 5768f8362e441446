"""A Processing algorithm that hands its work to the engine."""

from __future__ import annotations

import time
from contextlib import AbstractContextManager
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsVectorLayer,
)

from ...core.common.errors import CareDistrictsError, EngineError, InputError
from ...core.common.i18n import tr, translation_notice
from ...core.common.reporter import Message
from ...core.common.sources import Source
from ...core.interface.parameters import Algorithm, Layer, Output
from ...core.interface.results import Result
from ..engine.process import Engine, no_answer
from ..layers.read import Snapshot, layer_to_json
from ..qgis_host import start_engine
from .feedback import LiveFeedback
from .inputs import Inputs, file_named
from .outputs import Outputs
from .parameters import definition_of, plain_value

_POLL_SECONDS = 0.05
_SECONDS_TO_WRAP_UP = 120


class EngineAlgorithm(QgsProcessingAlgorithm):
    """Only `_prepare` and `postProcessAlgorithm`, in the main thread, may touch the project.

    So `_run` is not given the parameters: they hold layers, and expressions that read layers.
    Nothing that is kept refers back to the algorithm, or Python might free it in any thread.
    """

    def __init__(self, declaration: Algorithm) -> None:
        super().__init__()
        self.declaration = declaration
        self._refusal = ""
        self._values: dict[str, Any] = {}
        self._inputs = Inputs()
        self._outputs = Outputs()

    def createInstance(self) -> EngineAlgorithm:
        return EngineAlgorithm(self.declaration)

    def name(self) -> str:
        return self.declaration.id

    def displayName(self) -> str:
        return tr(self.declaration.title)

    def shortHelpString(self) -> str:
        return f"{tr(self.declaration.help)}\n{translation_notice()}".strip()

    def icon(self) -> Any:
        return self.provider().icon() if self.provider() else super().icon()

    def engine(self) -> AbstractContextManager[Engine]:
        """A new engine for each run. A dialog may lend one that it keeps running."""
        return start_engine()

    def initAlgorithm(self, configuration: Any = None) -> None:
        for parameter in self.declaration.parameters:
            self.addParameter(definition_of(parameter))
        for value in self.declaration.returned:
            kind = QgsProcessingOutputNumber if value.numeric else QgsProcessingOutputString
            self.addOutput(kind(value.name, tr(value.label)))

    def checkParameterValues(self, given: dict[str, Any], context: QgsProcessingContext) -> Any:
        """A file that exists is judged when it is opened: some that QGIS refuses can be read."""
        stand_in = QgsVectorLayer("None", "", "memory")
        files = {
            p.name: stand_in
            for p in self.declaration.parameters
            if isinstance(p, Layer) and file_named(given.get(p.name), context)
        }
        return super().checkParameterValues({**given, **files}, context)

    def prepareAlgorithm(
        self, given: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        self._refusal = ""
        try:
            self._prepare(given, context)
        except CareDistrictsError as error:
            self._refusal = str(error)  # raised from here, its words would not reach a script
        return True

    def processAlgorithm(
        self, given: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        if self._refusal:
            raise QgsProcessingException(self._refusal)
        try:
            return self._run(context, feedback)
        except CareDistrictsError as error:
            raise QgsProcessingException(str(error)) from None

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        self._outputs.finish(context)
        self._inputs, self._outputs = Inputs(), Outputs()
        return {}

    def _prepare(self, given: dict[str, Any], context: QgsProcessingContext) -> None:
        inputs, outputs = self._inputs, self._outputs = Inputs(), Outputs()
        values = self._values = {}
        for parameter in self.declaration.parameters:
            if isinstance(parameter, Layer):
                inputs.open(self, parameter, given, context)
            elif isinstance(parameter, Output):
                outputs.add(self, parameter, given, context)
            else:
                values[parameter.name] = plain_value(self, parameter, given, context)
                inputs.note_file(parameter, values[parameter.name])
        values.update(dict.fromkeys(outputs.wanted, True))
        outputs.check_project(context)

    def _run(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        self._outputs.check(self._inputs)
        with self.engine() as engine:  # it loads its libraries while the layers are read
            layers = self._inputs.read()
            engine.send(job_message(self.declaration, self._values, layers, self._inputs.tables))
            result = _follow(engine, feedback, self.declaration)
        written = self._outputs.write(self, result, layers, context)
        for warning in self._outputs.warnings:
            feedback.pushWarning(warning)
        return {**result.values, **written}


def job_message(
    declaration: Algorithm,
    values: dict[str, Any],
    inputs: dict[str, Snapshot],
    tables: dict[str, Source] | None = None,
) -> Message:
    layers = {}
    for parameter in declaration.parameters:
        if not isinstance(parameter, Layer):
            continue
        names = declaration.fields_named(parameter.name, values)
        if table := (tables or {}).get(parameter.name):
            layers[parameter.name] = {
                "file": str(table.path.absolute()),
                "sheet": table.layer,
                "fields": names,
                "expected": parameter.columns,
            }
        elif layer := inputs.get(parameter.name):
            names += layer.fields.names() if parameter.all_fields else parameter.columns
            layers[parameter.name] = layer_to_json(layer, names)
    return {"kind": "run", "algorithm": declaration.id, "values": values, "layers": layers}


def _follow(engine: Engine, feedback: QgsProcessingFeedback, job: Algorithm) -> Result:
    """Relay the engine's messages until it answers.

    A dialog with live feedback has its own way to stop and keep, so its Cancel is always at once.
    """
    live = feedback if isinstance(feedback, LiveFeedback) else None
    began, has_finished_some, deadline = time.monotonic(), False, None
    while deadline is None or time.monotonic() < deadline:
        if time.monotonic() - began > job.seconds:
            raise EngineError(no_answer(job.seconds))
        if feedback.isCanceled() and deadline is None:
            if live or not (job.keeps_finished and has_finished_some):
                break
            feedback.pushInfo(tr("Cancelled. Writing the runs that have finished…"))
            engine.send({"kind": "stop"})
            deadline = time.monotonic() + _SECONDS_TO_WRAP_UP
        if live and live.wants_best_so_far:
            live.wants_best_so_far = False
            engine.send({"kind": "stop"})
        message = engine.receive(_POLL_SECONDS)
        if message is None:
            continue
        kind = message["kind"]
        if kind == "result":
            return Result.from_json(message["result"])
        if kind == "error":
            if "details" in message:
                feedback.pushConsoleInfo(message["details"])
            raise InputError(message["text"])
        if live:
            live.hear(message)
        if kind == "progress":
            has_finished_some = True  # a study's progress moves only as its runs finish
            feedback.setProgress(100 * message["fraction"])
        elif kind == "best":
            feedback.setProgressText(message["text"])
        elif kind == "warning":
            feedback.pushWarning(message["text"])
        elif kind == "table":
            for line in message["text"].splitlines():
                # The log is HTML, which would fold ordinary spaces.
                feedback.pushConsoleInfo(line.replace(" ", "\N{NO-BREAK SPACE}"))
        else:
            feedback.pushInfo(message["text"])
    raise CareDistrictsError(tr("Cancelled. Nothing was written."))
