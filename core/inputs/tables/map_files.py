"""A layer of a map file, read without QGIS."""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

import pandas as pd

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.names import STYLES_TABLE
from ...common.sources import MAP_SUFFIXES, TABLE_SUFFIXES, Source, choose_layer, zipped
from .encoding import decoded
from .provenance import Provenance, set_provenance

_BYTES_AS_THEY_ARE = "ISO-8859-1"
_KINDS = ("point", "line", "polygon")


class _Layer(NamedTuple):
    """A layer of a map file, with the path by which GDAL opens it."""

    path: str
    name: str
    kind: str | None  # None where the file does not declare one


def read_map(source: Source, geometry: tuple[str, ...] = ()) -> tuple[pd.DataFrame, dict[str, Any]]:
    """A layer with its provenance, and GDAL's account of it (`pyogrio.read_info`).

    Where the source names no layer, the first with one of the kinds of `geometry` is read.
    """
    import pyogrio

    if not source.path.exists():
        raise InputError(tr("There is no file {path}.", path=source.path))
    notes: list[str] = []
    warnings: list[str] = []
    try:
        layers = _layers(source)
        name = source.layer or ""
        if not name:
            kinds = {title: each.kind for title, each in layers.items()}
            name, notes, warnings = choose_layer(source.path.name, kinds, geometry)
        path, layer, _ = layers.get(name) or _Layer(_paths(source)[0], name, None)
        encoding = _encoding(source, path, name, notes)
        about = pyogrio.read_info(path, layer=layer, encoding=encoding)
        frame = pyogrio.read_dataframe(
            path,
            layer=layer,
            where=source.subset,
            encoding=encoding,
            fid_as_index=True,
            datetime_as_string=True,
            on_invalid="fix",
        )
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, ValueError) as error:
        raise source.unreadable(error) from error
    title = name if source.layer or len(layers) > 1 else source.path.stem
    origin = source._replace(layer=name).in_words
    set_provenance(frame, Provenance(title, origin, notes=notes, warnings=warnings))
    return frame, about


def _paths(source: Source) -> list[str]:
    """What GDAL is to open. It finds a map at the top of a zip, but not in a folder of it."""
    members = zipped(source.path, MAP_SUFFIXES) if source.path.suffix.lower() == ".zip" else []
    return [f"/vsizip/{source.path.as_posix()}/{each}" for each in members] or [str(source.path)]


def _layers(source: Source) -> dict[str, _Layer]:
    """The source's layers by name; those of a zip that share a name, by their file."""
    import pyogrio

    def kind(declared: str | None) -> str | None:
        return next((k for k in _KINDS if k in declared.lower()), None) if declared else "table"

    layers = [
        _Layer(path, name, kind(declared))
        for path in _paths(source)
        for name, declared in pyogrio.list_layers(path)
        if name != STYLES_TABLE
    ]
    times = Counter(each.name for each in layers)
    return {
        each.name if times[each.name] == 1 else each.path.split(f"{source.path.name}/")[-1]: each
        for each in layers
    }


def _encoding(source: Source, path: str, layer: str, notes: list[str]) -> str | None:
    """The encoding to tell GDAL, where it would follow the system's or assume a Western one.

    A guess is added to `notes`.
    """
    import pyogrio

    if source.path.suffix.lower() in TABLE_SUFFIXES:
        return "UTF-8"
    if not path.lower().endswith(".shp") or source.names_its_encoding:
        return None
    if pyogrio.read_info(path)["encoding"] != _BYTES_AS_THEY_ARE:
        return None  # the .dbf names a code page itself
    cells = pyogrio.read_dataframe(path, encoding=_BYTES_AS_THEY_ARE, read_geometry=False)
    texts = [*cells.columns, *cells.select_dtypes(["str", "object"]).to_numpy().ravel()]
    if not (text := "\n".join(t for t in texts if isinstance(t, str) and not t.isascii())):
        return None
    encoding = decoded(text.encode(_BYTES_AS_THEY_ARE), layer, None, ())[1] or "UTF-8"
    notes.append(
        tr(
            "{layer} has no .cpg file, so its text was read as {encoding}. If names look wrong, "
            "put a .cpg file with the true encoding beside it.",
            layer=layer,
            encoding=encoding,
        )
    )
    return encoding
