"""Finding a layer again: in the project, by its source, or by the way to it from another file."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path
from typing import Any, TypedDict

from qgis.core import QgsProject, QgsProviderRegistry, QgsVectorLayer


class StoredLayer(TypedDict):
    """A layer as settings keep it. Each key is a way to find it again, and may be empty."""

    id: str
    name: str
    source: str


class Way(TypedDict):
    """How to reach a table from a plan's folder: the parts of its source, with a relative path."""

    name: str
    provider: str
    parts: dict[str, Any]


def stored_layer(layer: QgsVectorLayer) -> StoredLayer:
    """What is needed to find a layer again."""
    return {"id": layer.id(), "name": layer.name(), "source": layer.publicSource()}


def file_of(layer: QgsVectorLayer) -> Path | None:
    """The file that a layer comes from, if any."""
    path = _parts(layer.providerType(), layer.source()).get("path")
    return Path(path) if path else None


def provider_of(source: str) -> str:
    """The provider that opens the source of a file."""
    return "delimitedtext" if source.startswith("file:") else "ogr"


def is_file(source: str) -> bool:
    """Whether a source is that of a file that is there."""
    path = _parts(provider_of(source), source).get("path", "")
    return os.path.isabs(path) and os.path.exists(path)  # noqa: PTH110, PTH117 - never raises


def way_to(table: StoredLayer, folder: Path) -> Way | None:
    """The way from a folder to a table, unless that is in no file."""
    provider = provider_of(table["source"])
    if not is_file(table["source"]):
        return None
    parts = _parts(provider, table["source"])
    with suppress(ValueError):  # there is no way to another drive
        parts["path"] = Path(os.path.relpath(parts["path"], folder)).as_posix()
    return {"name": table["name"], "provider": provider, "parts": parts}


def found_again(table: StoredLayer, way: Way | None, folder: Path | None) -> StoredLayer:
    """The table as it can be read now. Its `source` is empty if it is lost.

    The way comes before the source, so that the copy of a folder reads its own files.
    """
    name, project = table["name"], QgsProject.instance()
    layers = {key: each for key, each in project.mapLayers().items() if _has_rows(each)}
    sources = [table["source"]]
    if way is not None and folder is not None and way["name"] == name:
        parts = {**way["parts"], "path": os.path.normpath(folder / way["parts"]["path"])}
        sources.insert(0, QgsProviderRegistry.instance().encodeUri(way["provider"], parts))
    source = next(filter(is_file, sources), "")
    if table["id"] in layers:
        same = [layers[table["id"]]]
    elif source:
        same = [each for each in layers.values() if each.publicSource() == source][:1]
    else:
        same = [each for each in layers.values() if each.name() == name]
        same = same or [each for each in layers.values() if _is_named_by_file(each, name)]
    if len(same) == 1:
        return {"id": same[0].id(), "name": name, "source": same[0].publicSource()}
    return {"id": "", "name": name, "source": source}


def _has_rows(layer: Any) -> bool:
    """A temporary layer is empty once its project is reopened."""
    if not isinstance(layer, QgsVectorLayer) or not layer.isValid():
        return False
    return layer.providerType() != "memory" or layer.featureCount() > 0


def _is_named_by_file(layer: QgsVectorLayer, name: str) -> bool:
    """A record calls a table that the engine read itself by its file, and perhaps its sheet."""
    file = file_of(layer)
    return file is not None and name.startswith(file.name)


def _parts(provider: str, source: str) -> dict[str, Any]:
    parts = QgsProviderRegistry.instance().decodeUri(provider, source)
    return {key: part for key, part in parts.items() if isinstance(part, (str, int, list))}
