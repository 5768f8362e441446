"""Writing an algorithm's results to the destinations that Processing was given."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from ...core.errors import OutputError
from ...core.interface.parameters import Algorithm, FileOutput, Layer, Output
from ...core.interface.results import OutputLayer, Result
from ...core.interface.sources import Source
from ...core.staging import Staging, cannot_write
from ...core.words import tr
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
        self._tables: dict[str, Any] = {}  # the sinks of layers to add to a GeoPackage
        self._places: dict[str, tuple[Path, str]] = {}  # and their files and names
        self.wanted: list[str] = []
        self.files: dict[str, Path] = {}
        for parameter in declaration.parameters:
            if isinstance(parameter, Output):
                self._add(parameter)
        if self._tables:
            self._check_tables(declaration)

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
                    self._fill(name, {name: _in_utf8(staged)}, features)
                    _dress_file(staged, layers[name], result.record)
                else:
                    written[name] = self._fill(name, {**self._given, **self._tables}, features)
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
        elif table := _table_of(str(target)):
            self._tables[parameter.name] = self._as_table(parameter.name, *table)
        elif target and not _NOT_A_FILE.match(str(target)):
            self.files[parameter.name] = self._with_extension(parameter.name, Path(target))

    def _as_table(self, name: str, path: Path, table: str) -> Any:
        uri = QgsDataSourceUri()
        uri.setDatabase(str(path))
        uri.setDataSource("", table, "geom")
        self._places[name] = (path.resolve(), table.casefold())
        given = self._given[name]
        if not isinstance(given, QgsProcessingOutputLayerDefinition):
            return f"ogr:{uri.uri()}"
        definition = QgsProcessingOutputLayerDefinition(given)
        definition.sink = QgsProperty.fromValue(f"ogr:{uri.uri()}")
        return definition

    def _check_tables(self, declaration: Algorithm) -> None:
        """A layer may join the GeoPackage of an input, but not take the place of another."""
        taken = {(path.resolve(), ""): name for name, path in self.files.items()}
        for parameter in declaration.parameters:
            if isinstance(parameter, Layer) and (value := self._given.get(parameter.name)):
                selection = isinstance(value, QgsProcessingFeatureSourceDefinition)
                given = {parameter.name: value.source if selection else value}
                layer = self._algorithm.parameterAsVectorLayer(given, parameter.name, self._context)
                if layer is not None and layer.storageType() == "GPKG":
                    source = Source.parse(layer.source())
                    table = source.layer or layer.dataProvider().subLayers()[0].split("!!::!!")[1]
                    taken[source.path.resolve(), table.casefold()] = parameter.name
        for name, (path, table) in self._places.items():
            other = taken.get((path, "")) or taken.setdefault((path, table), name)
            if other != name:
                raise OutputError(
                    tr(
                        "{name} and {other} would both be the layer {table} of {path}. Choose "
                        "another name.",
                        name=name,
                        other=other,
                        table=table,
                        path=path,
                    )
                )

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
        )
        destination = str(self.files.get(name, source))
        if sink is None:
            raise cannot_write(destination, self._algorithm.invalidSinkError(given, name))
        try:
            features.write(sink, destination)
        finally:
            del sink  # closes the file
        return str(source)


def _table_of(target: str) -> tuple[Path, str] | None:
    """The GeoPackage and the layer in it, in either of the ways that QGIS names them."""
    if target.startswith("ogr:"):
        uri = QgsDataSourceUri(target[len("ogr:") :])
        source = Source(Path(uri.database()), uri.table())
    else:
        source = Source.parse(target)
    is_table = source.path.suffix.lower() == ".gpkg"
    return (source.path, source.layer) if source.layer and is_table else None


def _in_utf8(path: str) -> QgsProcessingOutputLayerDefinition:
    """The system's own encoding may lack the letters of a name."""
    definition = QgsProcessingOutputLayerDefinition(path)
    definition.createOptions = {"fileEncoding": "UTF-8"}
    return definition


def _dress_file(path: str, output: OutputLayer, record: dict[str, Any]) -> None:
    layer = QgsVectorLayer(path, output.title, "ogr")
    try:
        if layer.isValid():  # some formats can be written but not read
            dress(layer, output, record)
    finally:
        sip.delete(layer)  # the file must be closed before it moves
