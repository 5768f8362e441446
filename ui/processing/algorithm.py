"""A Processing algorithm that hands its work to the engine."""

from __future__ import annotations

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

from ...core.common.errors import CareDistrictsError
from ...core.common.i18n import tr, translation_notice
from ...core.common.sources import Source
from ...core.interface.districts import DESIGN
from ...core.interface.messages import JobRequest, PackedLayers
from ...core.interface.parameters import Algorithm, Layer, Output
from ..engine.process import Engine
from ..layers.read import Snapshot, layer_to_json
from ..layers.stored import StoredLayer
from ..qgis_host import STANDBY
from .feedback import LiveFeedback, run_with_feedback
from .inputs import Inputs, file_named
from .outputs import Outputs
from .parameters import definition_of, plain_value
from .tables import given_tables, note_ways
from .window import fit_when_open


class EngineAlgorithm(QgsProcessingAlgorithm):
    """The Processing algorithm for a declaration: it reads, asks the engine, and writes.

    Only `_prepare` and `postProcessAlgorithm`, in the main thread, may touch the project.
    So `_run` is not given the parameters: they hold layers, and expressions that read layers.
    Nothing that is kept refers back to the algorithm, or Python might free it in any thread.
    """

    def __init__(self, declaration: Algorithm) -> None:
        super().__init__()
        self.declaration = declaration
        self._refusal = ""
        self._values: dict[str, Any] = {}
        self._tables: dict[str, StoredLayer] = {}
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

    def createCustomParametersWidget(self, parent: Any = None) -> None:
        fit_when_open(self.displayName())

    def engine(self) -> AbstractContextManager[Engine]:
        """The engine for one run."""
        return STANDBY.lend()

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
        self._tables = given_tables(self, given, context)

    def _run(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        self._outputs.check(self._inputs)
        with self.engine() as engine:
            job, values = self.declaration, self._values
            engine.send({"kind": "load", "algorithm": job.id})  # while the layers are read
            layers = self._inputs.read()
            packed = packed_layers(job, values, layers, self._inputs.tables)
            if isinstance(feedback, LiveFeedback) and job is DESIGN and "INPUT" in layers:
                feedback.designing.emit(layers["INPUT"])
            request = JobRequest(kind="run", algorithm=job.id, values=values, layers=packed)
            result = run_with_feedback(engine, job, request, feedback)
        note_ways(result.record, self._tables, self._outputs.folder_of("OUTPUT_UNITS"))
        written = self._outputs.write(self, result, layers, context)
        for warning in self._outputs.warnings:
            feedback.pushWarning(warning)
        return {**result.values, **written}


def packed_layers(
    declaration: Algorithm,
    values: dict[str, Any],
    inputs: dict[str, Snapshot],
    tables: dict[str, Source],
) -> PackedLayers:
    """The inputs for a request, with only the fields that the algorithm will read."""
    layers: PackedLayers = {}
    for parameter in declaration.parameters:
        if not isinstance(parameter, Layer):
            continue
        names = declaration.fields_named(parameter.name, values)
        if table := tables.get(parameter.name):
            layers[parameter.name] = {
                "file": str(table.path.absolute()),
                "sheet": table.layer,
                "fields": names,
                "expected": parameter.columns,
            }
        elif layer := inputs.get(parameter.name):
            needs_all = parameter.all_fields or parameter.all_fields_with in inputs
            needs_all |= parameter.located and not layer.is_spatial  # any may hold coordinates
            names += layer.fields.names() if needs_all else parameter.columns
            layers[parameter.name] = layer_to_json(layer, names)
    return layers
