"""An algorithm's layers: opened in the main thread, and read in another."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProperty,
    QgsVectorLayer,
)

from ...core.common.sources import LayerChoice, Source
from ...core.interface.parameters import File, Layer, Parameter
from ..layers.compat import anchor_crs
from ..layers.files import assumed_encoding, layer_in_file, settle_encoding
from ..layers.read import Snapshot, detached, has_added_fields, table_file
from .places import ProviderTable, place_of


class Inputs:
    """The layers and files that one run of Processing reads.

    `tables` are the files that the engine reads itself, by parameter. `places` are all that the run
    reads, which no output may replace.
    """

    def __init__(self) -> None:
        self.tables: dict[str, Source] = {}
        self.places: list[tuple[str, Source | ProviderTable]] = []
        self._readers: dict[str, Callable[[], Snapshot]] = {}
        self._encodings: dict[str, tuple[Path, str]] = {}
        self._choices: dict[str, LayerChoice] = {}

    def open(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameter: Layer,
        given: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        """Find the layer or the table that a parameter names. It must run in the main thread."""
        name, selected_only, filtered = parameter.name, False, False
        value = given.get(name)
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            selected_only = value.selectedFeaturesOnly
            expression = getattr(value, "filterExpression", "")  # from QGIS 3.32
            filtered = bool(value.featureLimit >= 0 or expression)
            value = value.source
        file = file_named(value, context)
        is_bare_path = isinstance(given.get(name), str) and "|" not in given[name]
        if file and is_bare_path and (chosen := layer_in_file(file, parameter.geometry)):
            value, self._choices[name] = chosen
            given = {name: value}
        layer = algorithm.parameterAsVectorLayer({name: value}, name, context)
        if parameter.takes_tables and not (selected_only or filtered):
            table = file if file and file.is_table else None
            if layer is not None and (table is None or layer.isSpatial()):
                table = table_file(layer)
            if table is not None:
                self.tables[name] = table
                self.places.append((name, table))
                return
        source = algorithm.parameterAsSource(given, name, context)
        if source is None:
            if file:
                raise file.unreadable(algorithm.invalidSourceError(given, name))
            if value or not parameter.optional:
                raise QgsProcessingException(algorithm.invalidSourceError(given, name))
            return
        anchor_crs(source.sourceCrs())
        if layer is None or filtered or _reads_the_project(layer):
            snapshot = Snapshot.of(source)
            self._readers[name] = lambda: snapshot
        else:
            self._readers[name] = detached(layer, selected_only=selected_only)
        if layer is not None:
            self._note_layer(name, layer, context)

    def note_file(self, parameter: Parameter, value: Any) -> None:
        """Count the value among the inputs, if the parameter is a file that the engine opens."""
        if isinstance(parameter, File) and value:
            self.places.append((parameter.name, Source.parse(value)))

    def read(self) -> dict[str, Snapshot]:
        """Read the layers that were opened, in any thread."""
        layers = {name: read() for name, read in self._readers.items()}
        for name, layer in layers.items():
            choice = self._choices.get(name)
            layer.notes, layer.warnings = (choice.notes, choice.warnings) if choice else ([], [])
            place = next((place for each, place in self.places if each == name), None)
            layer.origin = place.in_words if isinstance(place, Source) else ""
            if name in self._encodings:
                settle_encoding(layer, *self._encodings[name])
        return layers

    def _note_layer(self, name: str, layer: QgsVectorLayer, context: QgsProcessingContext) -> None:
        self.places += [(name, place) for place in _places_behind(layer, context)]
        place = place_of(layer)
        if isinstance(place, Source) and (encoding := assumed_encoding(layer, place.path)):
            self._encodings[name] = place.path, encoding


def file_named(value: Any, context: QgsProcessingContext) -> Source | None:
    """The file that a value names by its path."""
    if isinstance(value, QgsProperty):
        value, _ = value.valueAsString(context.expressionContext())
    if not isinstance(value, str):
        return None
    source = Source.parse(value)
    with suppress(OSError):  # a layer's address may be no legal path
        return source if source.path.is_file() else None
    return None


def _reads_the_project(layer: QgsVectorLayer) -> bool:
    """Whether its features come from other layers, which from another thread can crash QGIS."""
    return has_added_fields(layer) or layer.providerType() == "virtual"


def _places_behind(
    layer: QgsVectorLayer, context: QgsProcessingContext
) -> Iterator[Source | ProviderTable]:
    """Where a layer is stored, and where those are that it joins or queries."""
    queried = (context.getMapLayer(each.layerId()) for each in layer.dependencies())
    for each in (layer, *(join.joinLayer() for join in layer.vectorJoins()), *queried):
        if isinstance(each, QgsVectorLayer) and (place := place_of(each)):
            yield place
