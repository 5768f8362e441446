"""Unpacking wheels and a Python, each only if its hash is the pinned one.

This is not left to pip, because a computer that is offline may have none.
"""

from __future__ import annotations

import hashlib
import re
import shutil
import tarfile
import zipfile
from pathlib import Path

from ...core.common.errors import EngineError
from ...core.common.i18n import tr
from .pins import PythonArchive, Wheel
from .steps import ReportProgress

# What a wheel would spread over a Python's folders goes in with the packages, as by `pip --target`.
_SCHEME_FOLDER = re.compile(r"^[^/]+\.data/[^/]+/")
_UNUSED = re.compile(r"[^/]+\.data/(scripts|headers)/")  # and a script may be named as its package


def unpack_wheels(
    wheels: list[Wheel], source: Path, packages: Path, report: ReportProgress
) -> None:
    """Unpack wheels from the folder `source` into the folder `packages`."""
    total, done = sum(wheel.size for wheel in wheels), 0
    for wheel in wheels:
        with zipfile.ZipFile(verified(source / wheel.file, wheel.sha256)) as archive:
            for member in archive.infolist():
                if not (member.is_dir() or _UNUSED.match(member.filename)):
                    _extract(archive, member, packages / _SCHEME_FOLDER.sub("", member.filename))
                done += member.compress_size
                report(done / total)


def _extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with archive.open(member) as packed, path.open("wb") as unpacked:
        shutil.copyfileobj(packed, unpacked)


def unpack_python(
    archive: PythonArchive, source: Path, folder: Path, report: ReportProgress
) -> Path:
    """Unpack the archive from `source` as `folder`/python, and give its program."""
    path = verified(source / archive.file, archive.sha256)
    size = path.stat().st_size
    with path.open("rb") as stream, tarfile.open(fileobj=stream) as members:
        members.extraction_filter = getattr(tarfile, "tar_filter", None)  # from Python 3.9.17
        for member in members:
            members.extract(member, folder)
            report(stream.tell() / size)
    on_windows = folder / "python" / "python.exe"
    return on_windows if on_windows.exists() else folder / "python" / "bin" / "python3"


def verified(path: Path, sha256: str) -> Path:
    """The path itself, if the file has this hash. Raises `EngineError` if not."""
    if hashlib.sha256(path.read_bytes()).hexdigest() != sha256:
        raise EngineError(
            tr(
                "{file} is not the file that was expected, so it was not used. It was damaged or "
                "changed on its way here. Fetch it again.",
                file=path.name,
            )
        )
    return path
