"""The engine's files for a computer without internet access: a folder, or one zip file."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from ...core.common.about import VERSION
from ...core.common.errors import EngineError
from ...core.common.i18n import short_list, tr
from .pins import Pins, Wheel
from .steps import ReportProgress
from .systems import TARGETS, Target

_CHUNK_BYTES = 2**20


def file_name(system: str) -> str:
    """What the offline file for a system is called."""
    return f"care_districts-{VERSION}-engine-{system}.zip"


class OfflineFiles:
    """The wheels, and perhaps a Python, in a folder or a zip file.

    Files are known by their names, and believed only once their hashes are checked.
    """

    def __init__(self, path: Path, pins: Pins) -> None:
        self.path, self._pins = path, pins
        with self._reading():
            if path.is_dir():
                self._members = {each.name: each.name for each in path.iterdir()}
            else:
                with zipfile.ZipFile(path) as archive:
                    self._members = {PurePosixPath(name).name: name for name in archive.namelist()}
                    # A file that was cut short is taken for the last whole wheel in it.
                    if min((each.header_offset for each in archive.infolist()), default=0) > 0:
                        raise zipfile.BadZipFile
        if any(name.endswith(".whl") for name in self._members):
            return
        if path.is_dir():
            raise EngineError(tr("{folder} holds no wheels (.whl files).", folder=path))
        raise EngineError(
            tr(
                "{path} is not the engine's offline file, which has a name such as {example}.",
                path=path,
                example=file_name("windows"),
            )
        )

    def __contains__(self, file: str) -> bool:
        return file in self._members

    def wheels(self, target: Target) -> list[Wheel]:
        """The best wheel that it has of each package."""
        held = ([w for w in wheels if w.file in self] for wheels in self._pins.choices(target))
        return [wheels[0] for wheels in held if wheels]

    def served(self, targets: list[Target]) -> list[Target]:
        """The targets that it has every wheel for. Raises `EngineError` if there is none."""
        if complete := [target for target in targets if not self._lacking(target)]:
            return complete
        if others := [target for target in TARGETS if not self._lacking(target)]:
            is_for_this_system = any(other.system == targets[0].system for other in others)
            raise EngineError(
                tr(
                    "{path} is for {theirs}, but this computer needs {ours}.",
                    path=self.path,
                    theirs=_described(others),
                    ours=_described(targets) if is_for_this_system else targets[0].system,
                )
            )
        nearest = min(targets, key=lambda target: len(self._lacking(target)))
        raise EngineError(
            tr(
                "{path} lacks a wheel of {packages} for {target}. Make an offline file for this "
                "version of the plugin.",
                path=self.path,
                packages=short_list(self._lacking(nearest)),
                target=nearest,
            )
        )

    def copy(self, files: list[str], folder: Path, report: ReportProgress) -> None:
        """Copy the files with these names into `folder`."""
        for done, file in enumerate(files):
            with (folder / file).open("wb") as copy:
                for chunk in self._chunks(file):
                    copy.write(chunk)
                    report(done / len(files))

    def _lacking(self, target: Target) -> list[str]:
        held = {wheel.pin for wheel in self.wheels(target)}
        return [w.pin for w in self._pins.best(target) if not (w.pin in held or w.is_dispensable)]

    def _chunks(self, file: str) -> Iterator[bytes]:
        with self._reading(), self._open(file) as stream:
            yield from iter(lambda: stream.read(_CHUNK_BYTES), b"")

    def _open(self, file: str) -> IO[bytes]:
        if self.path.is_dir():
            return (self.path / file).open("rb")
        with zipfile.ZipFile(self.path) as archive:  # its file stays open while a member is
            return archive.open(self._members[file])

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (zipfile.BadZipFile, zlib.error, EOFError) as error:
            raise EngineError(
                tr(
                    "{path} is not the engine's offline file, or is damaged. Copy it again.",
                    path=self.path,
                )
            ) from error
        except OSError as error:
            why = error.strerror
            raise EngineError(
                tr("{path} cannot be read: {why}", path=self.path, why=why)
            ) from error


def _described(targets: list[Target]) -> str:
    """As "windows (Python 3.11, 3.12)"."""
    versions: dict[str, list[str]] = {}
    for target in sorted(targets):
        versions.setdefault(target.system, []).append(f"3.{target.minor}")
    return short_list(f"{system} (Python {', '.join(each)})" for system, each in versions.items())
