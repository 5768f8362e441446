"""A Processing algorithm that hands its work to the engine."""

from __future__ import annotations

import time
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from ...core.errors import CareDistrictsError, EngineError, InputError
from ...core.interface.parameters import Algorithm, File, Layer, Output
from ...core.interface.results import Result
from ...core.interface.sources import Source
from ...core.reporter import Message
from ...core.staging import check_destinations
from ...core.words import tr, translation_notice
from ..engine.process import Engine, no_answer
from ..layers.read import Snapshot, has_added_fields, layer_to_json, restore_accents, table_file
from ..qgis_host import start_engine
from .feedback import LiveFeedback
from .outputs import Outputs
from .parameters import definition_of, plain_value

_POLL_SECONDS = 0.05
_SECONDS_TO_WRAP_UP = 120


class EngineAlgorithm(QgsProcessingAlgorithm):
    def __init__(self, declaration: Algorithm) -> None:
        super().__init__()
        self.declaration = declaration
        self._outputs: Outputs | None = None
        self._sources: dict[str, Any] = {}
        self._tables: dict[str, Source] = {}
        self._input_files: dict[str, Path] = {}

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
        """Table files are for the engine to judge: it reads some that QGIS refuses."""
        stand_in = QgsVectorLayer("None", "", "memory")
        tables = {
            p.name: stand_in
            for p in self.declaration.parameters
            if isinstance(p, Layer) and _table_path(p, given.get(p.name), context)
        }
        return super().checkParameterValues({**given, **tables}, context)

    def prepareAlgorithm(
        self, given: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        """Open the layers. This is the only step that may touch the project."""
        for parameter in self.declaration.parameters:
            if isinstance(parameter, Layer):
                self._open(parameter, given, context)
        return True

    def processAlgorithm(
        self, given: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        try:
            return self._run(given, context, feedback)
        except CareDistrictsError as error:
            raise QgsProcessingException(str(error)) from None

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        if self._outputs is not None:
            self._outputs.finish(context)
        return {}

    def _open(self, parameter: Layer, given: dict[str, Any], context: QgsProcessingContext) -> None:
        value = given.get(parameter.name)
        whole = True
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            filtered = getattr(value, "filterExpression", "")  # from QGIS 3.32
            whole = not (value.selectedFeaturesOnly or value.featureLimit >= 0 or filtered)
            value = value.source
        layer = self.parameterAsVectorLayer({parameter.name: value}, parameter.name, context)
        if whole and parameter.takes_tables:
            table = _table_path(parameter, value, context)
            if layer is not None and (table is None or layer.isSpatial()):
                table = table_file(layer)
            if table is not None:
                self._tables[parameter.name] = table
                self._input_files[parameter.name] = table.path
                return
        source = self.parameterAsSource(given, parameter.name, context)
        if source is None:
            if value or not parameter.optional:
                raise QgsProcessingException(self.invalidSourceError(given, parameter.name))
            return
        if layer is not None and has_added_fields(layer):
            # Reading them touches the project, which from another thread can crash QGIS.
            source = Snapshot.of(source)
        self._sources[parameter.name] = source
        if layer is not None:
            parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
            if parts.get("path"):
                self._input_files[parameter.name] = Path(parts["path"])

    def _run(
        self, given: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        parameters = self.declaration.parameters
        outputs = self._outputs = Outputs(self, self.declaration, given, context)
        values = {
            p.name: plain_value(self, p, given, context)
            for p in parameters
            if not isinstance(p, (Layer, Output))
        }
        values.update(dict.fromkeys(outputs.wanted, True))
        files = [
            Source.parse(values[p.name]).path
            for p in parameters
            if isinstance(p, File) and values[p.name]
        ]
        check_destinations(outputs.files, [*self._input_files.values(), *files])
        with self.engine() as engine:  # it loads its libraries while the layers are read
            inputs = {name: Snapshot.of(source) for name, source in self._sources.items()}
            self._sources.clear()
            for name, layer in inputs.items():
                if restore_accents(layer, self._input_files.get(name, Path())):
                    words = tr(
                        "{layer} is not in UTF-8, so it was read as cp1252.", layer=layer.name
                    )
                    feedback.pushInfo(words)
            engine.send(job_message(self.declaration, values, inputs, self._tables))
            result = _follow(engine, feedback, self.declaration)
        return {**result.values, **outputs.write(result, inputs)}


def _table_path(parameter: Layer, value: Any, context: QgsProcessingContext) -> Source | None:
    """The CSV file or workbook that a value names by its path."""
    if isinstance(value, QgsProperty):
        value, _ = value.valueAsString(context.expressionContext())
    if not parameter.takes_tables or not isinstance(value, str):
        return None
    source = Source.parse(value)
    return source if source.is_table and source.path.is_file() else None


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
            if parameter.all_fields:
                names += layer.fields.names()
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
            live.message.emit(message)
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
