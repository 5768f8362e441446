"""Refusing, before any work is done, what cannot be written or would destroy something."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from itertools import combinations
from pathlib import Path

from .. import files
from ..errors import OutputError
from ..i18n import tr
from ..sources import Source
from . import databases, workbooks
from .formats import companions, is_database, is_spreadsheet, layer_name, layers_in, styles_beside
from .refusals import cannot_keep, cannot_write, would_be_lost, writing_to


def check_destinations(
    places: Mapping[str, Source], inputs: Sequence[tuple[str, Source]] = ()
) -> None:
    """Check that each output can be written and destroys nothing, or raise `OutputError`.

    `places` are where the outputs go, and `inputs` what the run reads, both by parameter.
    """
    for place in places.values():
        _check_name(place.path)
    for name, place in places.items():
        with writing_to(place.path):
            if place.layer and is_database(place.path):
                _check_table_is_unread(name, place, inputs)
            else:
                _check_file_is_unread(name, place, [source.path for _, source in inputs])
            _check_layer_is_own(name, place)
            _check_writable(place)
    for first, second in combinations(places, 2):
        if path := _clash(places[first], places[second]):
            raise OutputError(
                tr(
                    "{first} and {second} would both be written to {path}. Give each its own file.",
                    first=first,
                    second=second,
                    path=path,
                )
            )


def check_whole_file(path: Path) -> None:
    """Refuse to replace a file that holds layers or sheets, unless a run wrote it whole."""
    with writing_to(path):
        if layers_in(path) and not workbooks.is_own(path):
            raise would_be_lost()


def table_is_input(name: str, other: str, table: str, database: object) -> OutputError:
    """The error for an output `name` that would replace the table of the parameter `other`."""
    return OutputError(
        tr(
            "{name} and {other} would both be the layer {table} of {path}. Choose another name.",
            name=name,
            other=other,
            table=table,
            path=database,
        )
    )


def _check_name(path: Path) -> None:
    """Refuse a name that Windows forbids. This comes first, since it fails even to look some up."""
    names = path.parts[1:] if path.anchor else path.parts
    if os.name == "nt" and not all(map(files.is_legal_name, names)):
        raise cannot_write(
            path, tr('Windows allows none of < > : " | ? * in a name, nor CON or NUL.')
        )


def _check_file_is_unread(name: str, place: Source, inputs: list[Path]) -> None:
    parts = (part for path in inputs for part in (*companions(path), *styles_beside(path)))
    read = [*inputs, *filter(os.path.lexists, parts)]
    for path in _files_of(place):
        if any(files.is_same(path, each) for each in read):
            raise OutputError(
                tr(
                    "{name} would replace {path}, which is an input of this run. Choose another "
                    "file.",
                    name=name,
                    path=path,
                )
            )


def _check_table_is_unread(name: str, place: Source, inputs: Sequence[tuple[str, Source]]) -> None:
    """A layer may join the database of an input, but not take the input's place."""
    table = layer_name(place)
    for other, source in inputs:
        if not files.is_same(place.path, source.path):
            continue
        if source.layer and source.layer.lower() == table.lower():
            raise table_is_input(name, other, table, place.path)
        if not source.layer and table in (layers_in(place.path) or ()):
            raise OutputError(
                tr(
                    "{name} would replace the layer {table} of {path}, which {other} may read. "
                    "Choose another name, or add |layername= and its layer to {other}.",
                    name=name,
                    other=other,
                    table=table,
                    path=place.path,
                )
            )


def _check_layer_is_own(name: str, place: Source) -> None:
    """Among others, a layer that only happens to have the file's name is not for a run to take."""
    held = layers_in(place.path) or []
    if place.layer or len(held) < 2 or not is_database(place.path):
        return
    if (table := layer_name(place)) in held and not databases.has_own_style(place.path, table):
        raise OutputError(
            tr(
                "{name} would replace the layer {table} of {path}, which no earlier run made. Add "
                "|layername= and a name for the result, or choose another file.",
                name=name,
                table=table,
                path=place.path,
            )
        )


def _check_writable(place: Source) -> None:
    held = layers_in(place.path)
    if held is None and place.layer and place.path.is_file() and place.path.stat().st_size:
        raise cannot_keep()
    if held and not is_database(place.path) and set(held) - {layer_name(place)}:
        workbooks.check_sheet(place.path, layer_name(place))
    if held is not None and is_database(place.path):
        files.check_changeable(place.path)  # in place, so others may have it open
    else:
        for path in filter(Path.exists, _files_of(place)):
            with writing_to(path):
                files.check_replaceable(path)
    folders = (parent for parent in place.path.absolute().parents if parent.exists())
    files.check_writable(next(folders, place.path.parent))  # none exists on a missing drive


def _clash(one: Source, other: Source) -> Path | None:
    """A file that both would write, unless each has a layer of its own in it."""
    if one.layer and other.layer and layer_name(one).lower() != layer_name(other).lower():
        return None
    mine, theirs = ([*_files_of(place), *_styles_of(place)] for place in (one, other))
    return next((a for a in mine for b in theirs if files.is_same(a, b)), None)


def _files_of(place: Source) -> list[Path]:
    """The files that an output replaces. A spreadsheet leaves a style that is another's too."""
    parts = [] if place.layer else companions(place.path)
    return [place.path, *parts, *([] if is_spreadsheet(place.path) else _styles_of(place))]


def _styles_of(place: Source) -> list[Path]:
    return [] if place.layer else styles_beside(place.path)
