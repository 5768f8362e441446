"""An algorithm's layers: opened in the main thread, and read in another."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProperty,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

from ...core.interface.parameters import File, Layer, Parameter
from ...core.interface.sources import Source
from ...core.words import tr
from ..layers.read import Snapshot, has_added_fields, restore_accents, table_file
from .places import Table, place_of


class _Detached:
    """A layer's features, for any thread. Processing's own source calls the layer itself."""

    def __init__(self, layer: QgsVectorLayer, selected_only: bool) -> None:
        self._head = Snapshot(layer.name(), layer.fields(), layer.crs(), layer.wkbType(), [])
        self._source, self._request = QgsVectorLayerFeatureSource(layer), QgsFeatureRequest()
        if selected_only:
            self._request.setFilterFids(layer.selectedFeatureIds())

    def read(self) -> Snapshot:
        return replace(self._head, features=list(self._source.getFeatures(self._request)))


class Inputs:
    """`tables` are files for the engine to read. `places` are all that the run reads."""

    def __init__(self) -> None:
        self.tables: dict[str, Source] = {}
        self.places: list[tuple[str, Source | Table]] = []
        self._layers: dict[str, Snapshot | _Detached] = {}
        self._files: dict[str, Path] = {}

    def open(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameter: Layer,
        given: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        name, selected_only, filtered = parameter.name, False, False
        value = given.get(name)
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            selected_only = value.selectedFeaturesOnly
            expression = getattr(value, "filterExpression", "")  # from QGIS 3.32
            filtered = bool(value.featureLimit >= 0 or expression)
            value = value.source
        layer = algorithm.parameterAsVectorLayer({name: value}, name, context)
        if parameter.takes_tables and not (selected_only or filtered):
            table = table_path(parameter, value, context)
            if layer is not None and (table is None or layer.isSpatial()):
                table = table_file(layer)
            if table is not None:
                self.tables[name] = table
                self.places.append((name, table))
                return
        source = algorithm.parameterAsSource(given, name, context)
        if source is None:
            if value or not parameter.optional:
                raise QgsProcessingException(algorithm.invalidSourceError(given, name))
            return
        if layer is None or filtered or _reads_the_project(layer):
            self._layers[name] = Snapshot.of(source)
        else:
            self._layers[name] = _Detached(layer, selected_only)
        if layer is not None:
            self.places += [(name, place) for place in _places_behind(layer, context)]
            if isinstance(place := place_of(layer), Source):
                self._files[name] = place.path

    def note_file(self, parameter: Parameter, value: Any) -> None:
        if isinstance(parameter, File) and value:
            self.places.append((parameter.name, Source.parse(value)))

    def read(self, feedback: QgsProcessingFeedback) -> dict[str, Snapshot]:
        layers = {
            name: layer.read() if isinstance(layer, _Detached) else layer
            for name, layer in self._layers.items()
        }
        for name, layer in layers.items():
            if restore_accents(layer, self._files.get(name, Path())):
                words = tr("{layer} is not in UTF-8, so it was read as cp1252.", layer=layer.name)
                feedback.pushInfo(words)
        return layers


def table_path(parameter: Layer, value: Any, context: QgsProcessingContext) -> Source | None:
    """The CSV file or workbook that a value names by its path."""
    if isinstance(value, QgsProperty):
        value, _ = value.valueAsString(context.expressionContext())
    if not parameter.takes_tables or not isinstance(value, str):
        return None
    source = Source.parse(value)
    return source if source.is_table and source.path.is_file() else None


def _reads_the_project(layer: QgsVectorLayer) -> bool:
    """Whether its features come from other layers, which from another thread can crash QGIS."""
    return has_added_fields(layer) or layer.providerType() == "virtual"


def _places_behind(
    layer: QgsVectorLayer, context: QgsProcessingContext
) -> Iterator[Source | Table]:
    """Its own, and those of the layers that it joins or queries."""
    queried = (context.getMapLayer(each.layerId()) for each in layer.dependencies())
    for each in (layer, *(join.joinLayer() for join in layer.vectorJoins()), *queried):
        if isinstance(each, QgsVectorLayer) and (place := place_of(each)):
            yield place
