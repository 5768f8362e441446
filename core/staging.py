"""Writing files so that a failed run leaves the old ones as they were."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from . import files
from .errors import OutputError
from .words import tr

# Indexes and journals of a replaced file, which would be applied to the new one.
_STALE = {
    ".gpkg": (".gpkg-wal", ".gpkg-shm", ".gpkg-journal"),
    ".shp": (".qix", ".sbn", ".sbx", ".qpj"),
}
# The other files of a format that has several.
_PARTS = {".shp": (".shx", ".dbf", ".prj", ".cpg")}
# Formats whose style is a .qml file of the same name.
_STYLED_BESIDE = (".shp", ".geojson", ".json", ".gml", ".kml", ".fgb", ".csv", ".xlsx", ".ods")


def check_destinations(destinations: Mapping[str, Path], inputs: Iterable[Path]) -> None:
    """Refuse, before any work is done, what cannot be written or would destroy something."""
    for path in destinations.values():
        check_name(path)
    read = {path.resolve() for path in inputs}
    read |= {style for path in read for style in _styles(path) if style.exists()}
    written: dict[Path, str] = {}
    paths = [(name, each) for name, path in destinations.items() for each in (path, *_styles(path))]
    for name, path in paths:
        if path.resolve() in read:
            raise OutputError(
                tr(
                    "{name} would replace {path}, which is an input of this run. Choose another "
                    "file.",
                    name=name,
                    path=path,
                )
            )
        first = written.setdefault(path.resolve(), name)
        if first != name:
            raise OutputError(
                tr(
                    "{first} and {second} would both be written to {path}. Give each its own file.",
                    first=first,
                    second=name,
                    path=path,
                )
            )
        _check_writable(path)


def check_name(path: Path) -> None:
    """It comes before any other use of the path, since Windows fails even to look some up."""
    names = path.parts[1:] if path.anchor else path.parts
    if os.name == "nt" and not all(map(files.is_legal_name, names)):
        raise cannot_write(
            path, tr('Windows allows none of < > : " | ? * in a name, nor CON or NUL.')
        )


def _check_writable(path: Path) -> None:
    suffixes = (*_STALE.get(path.suffix.lower(), ()), *_PARTS.get(path.suffix.lower(), ()))
    for each in (path, *map(path.with_suffix, suffixes)):
        try:
            if each.exists():
                files.check_replaceable(each)
        except OSError as error:
            raise _refused(each, error) from error
    try:
        folders = (parent for parent in path.absolute().parents if parent.exists())
        files.check_writable(next(folders, path.parent))  # none exists on a missing drive
    except OSError as error:
        raise cannot_write(path, error.strerror) from error


def _refused(path: Path, error: OSError) -> OutputError:
    """Why a file cannot be replaced."""
    if path.is_dir() or not files.is_in_use(error):
        return cannot_write(path, error.strerror)
    return OutputError(
        tr(
            "{path} is open in QGIS or another program, or is protected, so it cannot be replaced. "
            "Remove its layer from the project or close it there, or choose another file.",
            path=path,
        )
    )


def _styles(path: Path) -> list[Path]:
    return [path.with_suffix(".qml")] if path.suffix.lower() in _STYLED_BESIDE else []


def cannot_write(path: object, why: object) -> OutputError:
    return OutputError(tr("{path} cannot be written: {why}", path=path, why=why))


class Staging:
    """Files are written in hidden folders, and all move into place when the block succeeds."""

    def __init__(self) -> None:
        self._folders: dict[Path, Path] = {}

    def path_for(self, destination: Path) -> Path:
        destination = destination.resolve()
        try:
            destination.parent.mkdir(parents=True, exist_ok=True)
            folder = files.new_folder(destination.parent, ".writing-")
        except OSError as error:
            raise cannot_write(destination, error.strerror) from error
        self._folders[destination] = folder
        return folder / destination.name

    def write_text(self, destination: Path, text: str) -> None:
        try:
            self.path_for(destination).write_bytes(text.encode())
        except OSError as error:
            raise cannot_write(destination, error.strerror) from error

    def __enter__(self) -> Staging:
        return self

    def __exit__(self, failure: object, *details: object) -> None:
        try:
            if failure is None:
                _move_into_place(self._folders)
        finally:
            for folder in self._folders.values():
                shutil.rmtree(folder, ignore_errors=True)


def _move_into_place(folders: Mapping[Path, Path]) -> None:
    """Old files are set aside first, and come back if any move fails or is interrupted."""
    moves: list[tuple[Path, Path]] = []

    def move(origin: Path, target: Path) -> None:
        moves.append((origin, target))
        files.move(origin, target)

    try:
        for destination, folder in folders.items():
            new = sorted(folder.iterdir())
            stale = map(destination.with_suffix, _STALE.get(destination.suffix.lower(), ()))
            aside = files.new_folder(folder, "old-")
            for old in (*stale, *(destination.with_name(path.name) for path in new)):
                if old.is_file():
                    move(old, aside / old.name)
            for path in new:
                move(path, destination.with_name(path.name))
    except BaseException as error:
        for origin, moved in reversed(moves):
            if not origin.exists():
                files.move(moved, origin)
        if isinstance(error, OSError):
            raise _refused(destination, error) from error
        raise
