"""Writing an algorithm's results to the destinations that Processing was given."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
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
from qgis.PyQt.QtCore import QThread

from ...core.common.errors import OutputError
from ...core.common.files import is_same
from ...core.common.i18n import tr
from ...core.common.sources import Source
from ...core.common.writing import (
    AtomicWriter,
    cannot_write,
    check_destinations,
    check_whole_file,
    is_database,
    layer_name,
    table_is_input,
    would_be_lost,
    writing_to,
)
from ...core.interface.parameters import FileOutput, Output
from ...core.interface.results import OutputLayer, Result
from ..layers.read import Snapshot
from ..layers.style import style_result
from ..layers.write import OutputFeatures, count_rows
from .inputs import Inputs
from .places import LayerFile, ProviderTable, destination_of, place_of


class Outputs:
    """The destinations of one run of Processing.

    Files follow `common.writing`. Temporary layers and servers are QGIS's affair. Only `check` and
    `write` may run outside the main thread.
    """

    def __init__(self) -> None:
        self._documents: dict[str, Path] = {}
        self._files: dict[str, LayerFile] = {}
        self._tables: dict[str, ProviderTable] = {}
        self._appended: dict[str, Source] = {}
        self._definitions: dict[str, QgsProcessingOutputLayerDefinition] = {}
        self._unstyled: list[tuple[str, OutputLayer, dict[str, Any]]] = []
        self._written: list[Source] = []
        self.warnings: list[str] = []

    @property
    def wanted(self) -> list[str]:
        """The names of the outputs that have a destination."""
        return [*self._documents, *self._definitions]

    def folder_of(self, name: str) -> Path | None:
        """The folder of a layer that goes to a file."""
        return self._files[name].place.path.absolute().parent if name in self._files else None

    def add(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameter: Output,
        given: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        """Note where an output is to go, unless it is optional and was skipped."""
        name, target = parameter.name, given.get(parameter.name)
        definition = QgsProcessingOutputLayerDefinition()
        if isinstance(target, QgsProcessingOutputLayerDefinition):
            definition, target = QgsProcessingOutputLayerDefinition(target), target.sink
        if isinstance(target, QgsProperty):
            target, _ = target.valueAsString(context.expressionContext())
        if not target and parameter.optional:
            return
        if isinstance(parameter, FileOutput):
            self._documents[name] = parameter.path(
                algorithm.parameterAsFileOutput(given, name, context)
            )
            return
        text = str(target or QgsProcessing.TEMPORARY_OUTPUT)
        definition.sink = QgsProperty.fromValue(text)
        self._definitions[name] = definition
        destination = destination_of(
            text, algorithm.parameterDefinition(name).defaultFileExtension()
        )
        if isinstance(destination, ProviderTable):
            self._tables[name] = destination
        elif definition.useRemapping():  # "Append to layer"
            self._appended[name] = destination.place
            definition.sink = QgsProperty.fromValue(destination.address)
        else:
            self._files[name] = destination

    def check_project(self, context: QgsProcessingContext) -> None:
        """Refuse to replace a layer that is being edited.

        Edits that are not saved yet would later be applied to the rows of the new layer.
        """
        for layer in _loaded(context, [file.place for file in self._files.values()]):
            if layer.isEditable():
                raise OutputError(
                    tr(
                        "The layer {layer} is being edited, so it cannot be replaced. Stop editing "
                        "it, or choose another file.",
                        layer=layer.name(),
                    )
                )

    def check(self, inputs: Inputs) -> None:
        """Refuse a destination that cannot be written, or would destroy an input or an output."""
        places = {name: file.place for name, file in self._files.items()}
        documents = {name: Source(path) for name, path in self._documents.items()}
        files = [(name, place) for name, place in inputs.places if isinstance(place, Source)]
        check_destinations({**places, **self._appended, **documents}, files)
        for path in self._documents.values():
            check_whole_file(path)
        for file in self._files.values():
            if file.would_lose_layers():
                raise cannot_write(file.place.path, would_be_lost())
        read = [(name, place) for name, place in inputs.places if isinstance(place, ProviderTable)]
        for name, table in self._tables.items():
            for other, theirs in (*read, *self._tables.items()):
                if other != name and table.may_be_read_as(theirs):
                    raise table_is_input(name, other, table.name, table.database or theirs.database)

    def write(
        self,
        algorithm: QgsProcessingAlgorithm,
        result: Result,
        inputs: Mapping[str, Snapshot],
        context: QgsProcessingContext,
    ) -> dict[str, str]:
        """Write the outputs, and give the source that opens each."""
        written = {name: str(path) for name, path in self._documents.items()}
        layers = {name: layer for name, layer in result.layers.items() if name in self._definitions}
        files = {name: file for name, file in self._files.items() if name in layers}
        with AtomicWriter() as writer:
            for name, content in result.contents().items():
                if name in self._documents:
                    writer.write_bytes(self._documents[name], content)
            for name, file in files.items():
                features = OutputFeatures(layers[name], inputs)
                write = partial(_write_draft, file, features, layers[name], result.record)
                as_in_qgis = file.place.path.name.partition(".")[0]  # "plan" for plan.v2.gpkg
                writer.write_layer(file.place, len(features), write, count_rows, as_in_qgis)
            # These cannot be undone, so they come when little is left to go wrong.
            for name in layers.keys() - files.keys():
                written[name] = self._write_to_sink(
                    algorithm, name, OutputFeatures(layers[name], inputs), context
                )
                if not self._definitions[name].useRemapping():
                    self._unstyled.append((written[name], layers[name], result.record))
        self.warnings = writer.warnings
        for name, file in files.items():
            written[name] = writer.source_of(file.place)
            self._written.append(Source.parse(written[name]))
            # This call tells Processing to open the layer afterwards, if the user asked for that.
            self._definitions[name].sink = QgsProperty.fromValue(written[name])
            algorithm.parameterAsOutputLayer(self._definitions, name, context)
        return written

    def finish(self, context: QgsProcessingContext) -> None:
        """Style the layers that are not files, and show the new rows of those that are loaded."""
        for source, output, record in self._unstyled:
            layer = QgsProcessingUtils.mapLayerFromString(source, context)
            if layer is not None:
                style_result(layer, output, record)
        for layer in _loaded(context, self._written):
            layer.reload()
            layer.triggerRepaint()

    def _write_to_sink(
        self,
        algorithm: QgsProcessingAlgorithm,
        name: str,
        features: OutputFeatures,
        context: QgsProcessingContext,
    ) -> str:
        """Have Processing write a layer that is temporary, on a server, or appended to."""
        sink, source = algorithm.parameterAsSink(
            self._definitions, name, context, features.fields, features.wkb_type, features.crs
        )
        if sink is None:
            raise cannot_write(name, algorithm.invalidSinkError({}, name))
        try:
            features.write(sink)
        except OSError as error:
            raise cannot_write(name, error) from None  # its address may hold a password
        finally:
            del sink  # closes it
        return str(source)


def _write_draft(
    file: LayerFile,
    features: OutputFeatures,
    output: OutputLayer,
    record: dict[str, Any],
    path: Path,
    name: str,
) -> None:
    features.save(path, name, file.driver, file.geometry_column)
    layer = QgsVectorLayer(str(path), output.title, "ogr")
    try:
        # Some formats can be written but not read.
        if layer.isValid() and not style_result(layer, output, record):
            raise OSError(tr("its style could not be stored."))
    finally:
        sip.delete(layer)  # the file must be closed before it moves


def _loaded(context: QgsProcessingContext, places: list[Source]) -> Iterator[QgsVectorLayer]:
    """The project's layers that come from these places."""
    project = context.project()
    # Within a model, QGIS 3.22 runs even the first and the last step in the background.
    if not places or project is None or project.thread() != QThread.currentThread():
        return
    for layer in project.mapLayers().values():
        own = place_of(layer) if isinstance(layer, QgsVectorLayer) else None
        if isinstance(own, Source) and any(_is_layer_of(own, place) for place in places):
            yield layer


def _is_layer_of(own: Source, place: Source) -> bool:
    if not is_same(own.path, place.path):
        return False
    if not (own.layer and is_database(own.path)):
        return True
    with writing_to(place.path):
        return own.layer.lower() == layer_name(place).lower()
