"""The tables that a run was given, as a plan keeps them in order to find them again."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext

from ..layers.setup import TABLES
from ..layers.stored import StoredLayer, way_to
from .inputs import file_named


def given_tables(
    algorithm: QgsProcessingAlgorithm, given: dict[str, Any], context: QgsProcessingContext
) -> dict[str, StoredLayer]:
    """The tables by parameter, but for a selection, which could not be found again."""
    tables: dict[str, StoredLayer] = {}
    for name in filter(algorithm.parameterDefinition, [*(t.name for t in TABLES), "PATIENTS"]):
        if file := file_named(given.get(name), context):
            text = algorithm.parameterAsString(given, name, context)
            source = "|".join([str(file.path.absolute()), *text.split("|")[1:]])
            tables[name] = {"id": "", "name": file.path.name, "source": source}
        elif given.get(name):
            layer = algorithm.parameterAsVectorLayer(given, name, context)
            if layer is not None:
                source = layer.publicSource()
                tables[name] = {"id": layer.id(), "name": layer.name(), "source": source}
    return tables


def note_ways(
    record: dict[str, Any], tables: Mapping[str, StoredLayer], folder: Path | None
) -> None:
    """Add to a plan's record the way from its folder to each table that is in a file."""
    for name, table in tables.items():
        if folder and (way := way_to({**table, "name": record["settings"][name]}, folder)):
            record.setdefault("tables", {})[name] = way
