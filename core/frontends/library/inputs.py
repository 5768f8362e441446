"""A caller's frames and paths, as the layers that a job expects."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd
import pyogrio

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.sources import Source, layer_position
from ...inputs.tables.frames import frame_from_json, own_columns
from ...inputs.tables.map_files import read_map
from ...inputs.tables.provenance import Provenance, name_of, set_provenance
from ...interface.parameters import Algorithm, Field, File, Layer


class InputFrames:
    """The layers of one run, opened as frames.

    `values` are for the job: the frames, and the names of fields as those spell them. Outputs copy
    their rows from `originals`, and must not replace the files in `sources`.
    """

    def __init__(
        self, algorithm: Algorithm, given: Mapping[str, Any], settings: Mapping[str, Any]
    ) -> None:
        self.values: dict[str, Any] = {}
        self.originals: dict[str, pd.DataFrame] = {}
        self.sources: list[tuple[str, Source]] = []
        for parameter in algorithm.parameters:
            name, setting = parameter.name, settings[parameter.name]
            if isinstance(parameter, Layer) and setting:
                self._open(parameter, given[name], algorithm.fields_named(name, settings))
            elif isinstance(parameter, File) and setting:
                self.sources.append((name, Source.parse(setting)))
        for field in algorithm.parameters:
            if isinstance(field, Field) and settings[field.name] and field.layer in self.values:
                self.values[field.name] = _as_spelt_in(
                    settings[field.name], self.values[field.layer]
                )

    def _open(self, parameter: Layer, value: Any, fields: list[str]) -> None:
        if isinstance(value, pd.DataFrame):
            original, frame = value, _for_job(value, parameter.name)
        elif isinstance(value, str | os.PathLike):
            text = os.fspath(value)
            source = Source.parse(text)
            self.sources.append((parameter.name, source))
            if source.is_table:
                table = {"file": source.path, "sheet": source.layer, "expected": parameter.columns}
                original = frame = frame_from_json(table | {"fields": fields})
            else:
                original, frame = _read(text, parameter.geometry)
        else:
            raise InputError(
                tr("{name} must be a GeoDataFrame, a DataFrame or a path.", name=parameter.name)
            )
        self.originals[parameter.name], self.values[parameter.name] = original, frame


def _for_job(original: pd.DataFrame, name: str) -> pd.DataFrame:
    """A copy of a caller's frame, with feature ids as its index and the types of a file."""
    frame = original.rename(columns=str)
    if twice := list(frame.columns[frame.columns.duplicated()]):
        raise InputError(tr("{layer} has two fields called {field}.", layer=name, field=twice[0]))
    if frame.index.name is not None and str(frame.index.name) not in frame:
        frame[str(frame.index.name)] = frame.index
    if not (frame.index.is_unique and pd.api.types.is_integer_dtype(frame.index)):
        frame = frame.reset_index(drop=True)
    for column in own_columns(frame):
        cells = frame[column]
        if pd.api.types.is_datetime64_any_dtype(cells):
            cells = cells.dt.strftime("%Y-%m-%dT%H:%M:%S")
        if pd.api.types.is_extension_array_dtype(cells):
            cells = cells.astype(object).where(cells.notna(), None)
        frame[column] = cells
    title = str(original.attrs.get("name", name_of(original) or name))
    set_provenance(frame, Provenance(title, fields=own_columns(frame)))
    return frame.rename_axis(None)


def _read(text: str, geometry: tuple[str, ...]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A layer with its fields in their own types, and as the job takes it."""
    source = Source.parse(text)
    if source.layer is None and (position := layer_position(text)) is not None:
        with suppress(pyogrio.errors.DataSourceError):  # which `read_map` puts in words
            names = list(pyogrio.list_layers(source.path)[:, 0])
            if position >= len(names):
                raise source.unreadable(
                    tr("its layers are {names}.", names=short_list(names, most=20))
                )
            source = source._replace(layer=names[position])
    frame, about = read_map(source, geometry)
    frame = frame.rename_axis(None)
    if about["fid_column"] and about["fid_column"] not in frame:  # QGIS shows it as a field
        frame.insert(0, about["fid_column"], frame.index)
    original = frame.copy(deep=False)
    for name, kind in zip(about["fields"], about["dtypes"], strict=True):
        with suppress(ValueError, TypeError):  # such as times in several zones, which stay text
            original[name] = _with_own_type(frame[name], kind)
    return original, frame


def _with_own_type(cells: pd.Series, kind: str) -> pd.Series:
    """A field in the type that its file declares.

    Whole numbers and flags are read as floats where a cell is empty, and dates as text.
    """
    if kind.startswith("datetime64"):
        return pd.to_datetime(cells, format="ISO8601")
    if kind.startswith(("int", "bool")) and cells.hasnans:
        return cells.astype("boolean" if kind == "bool" else kind.capitalize())
    return cells


def _as_spelt_in(names: str | list[str], frame: pd.DataFrame) -> Any:
    """Names of fields as the frame spells them, for QGIS finds a field in any letter case."""
    if isinstance(names, list):
        return [_as_spelt_in(name, frame) for name in names]
    alike = (column for column in frame.columns if column.casefold() == names.casefold())
    return names if names in frame else next(alike, names)
