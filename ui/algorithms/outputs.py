"""Writing an algorithm's results to the destinations that Processing was given."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from ...core.interface.parameters import Algorithm, FileOutput, Output
from ...core.interface.results import OutputLayer, Result
from ...core.staging import Staging, cannot_write
from ..layers.read import Snapshot
from ..layers.style import dress
from ..layers.write import Features

_NOT_A_FILE = re.compile(rf"\w{{2,}}:|{QgsProcessing.TEMPORARY_OUTPUT}$")


class Outputs:
    """Files are staged and styled before they replace anything. Other sinks are QGIS's affair."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        declaration: Algorithm,
        given: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        self._algorithm, self._given, self._context = algorithm, given, context
        self._undressed: list[tuple[str, OutputLayer, dict[str, Any]]] = []
        self.wanted: list[str] = []
        self.files: dict[str, Path] = {}
        for parameter in declaration.parameters:
            if isinstance(parameter, Output):
                self._add(parameter)

    def write(self, result: Result, inputs: Mapping[str, Snapshot]) -> dict[str, str]:
        written = {name: str(path) for name, path in self.files.items()}
        layers = {name: layer for name, layer in result.layers.items() if name in self.wanted}
        with Staging() as staging:
            for name in self.files.keys() & result.files.keys():
                staging.write_text(self.files[name], result.files[name])
            # Sinks that cannot be staged come last, when little is left to go wrong.
            for name in sorted(layers, key=lambda name: name not in self.files):
                features = Features(layers[name], inputs)
                if name in self.files:
                    staged = str(staging.path_for(self.files[name]))
                    self._fill(name, {name: staged}, features)
                    _dress_file(staged, layers[name], result.record)
                else:
                    written[name] = self._fill(name, self._given, features)
                    self._undressed.append((written[name], layers[name], result.record))
        for name in layers.keys() & self.files.keys():
            # This call tells Processing to open the file afterwards, if the user asked for that.
            self._algorithm.parameterAsOutputLayer(self._given, name, self._context)
        return written

    def finish(self, context: QgsProcessingContext) -> None:
        """Style the layers that are not plain files. Runs in the main thread."""
        for source, output, record in self._undressed:
            layer = QgsProcessingUtils.mapLayerFromString(source, context)
            if layer is not None:
                dress(layer, output, record)

    def _add(self, parameter: Output) -> None:
        target = self._given.get(parameter.name)
        if isinstance(target, QgsProcessingOutputLayerDefinition):
            target = target.sink
        if isinstance(target, QgsProperty):
            target, _ = target.valueAsString(self._context.expressionContext())
        if not target and parameter.optional:
            return
        self.wanted.append(parameter.name)
        if isinstance(parameter, FileOutput):
            path = self._algorithm.parameterAsFileOutput(self._given, parameter.name, self._context)
            self.files[parameter.name] = Path(path)
        elif target and not _NOT_A_FILE.match(str(target)):
            self.files[parameter.name] = self._with_extension(parameter.name, Path(target))

    def _with_extension(self, name: str, path: Path) -> Path:
        if path.suffix:
            return path
        extension = self._algorithm.parameterDefinition(name).defaultFileExtension()
        return path.with_suffix(f".{extension}")

    def _fill(self, name: str, given: dict[str, Any], features: Features) -> str:
        sink, source = self._algorithm.parameterAsSink(
            {name: given.get(name) or QgsProcessing.TEMPORARY_OUTPUT},
            name,
            self._context,
            features.fields,
            features.wkb_type,
            features.crs,
            features.sink_flags,
        )
        destination = str(self.files.get(name, source))
        if sink is None:
            raise cannot_write(destination, self._algorithm.invalidSinkError(given, name))
        try:
            features.write(sink, destination)
        finally:
            del sink  # closes the file
        return str(source)


def _dress_file(path: str, output: OutputLayer, record: dict[str, Any]) -> None:
    layer = QgsVectorLayer(path, output.title, "ogr")
    try:
        if layer.isValid():  # some formats can be written but not read
            dress(layer, output, record)
    finally:
        sip.delete(layer)  # the file must be closed before it moves
