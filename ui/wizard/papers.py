"""The report, workbook and maps beside a saved plan, which must describe that plan or leave.

The report ends in a stamp of the plan that it describes, which also vouches for the workbook.
So do the maps that the dialog made, until the user renames them or writes in them.
"""

from __future__ import annotations

import math
import os
import shutil
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils, QgsVectorLayer

from ...core.common.errors import OutputError
from ...core.common.i18n import tr
from ...core.common.names import free_name
from ...core.interface.districts import EVALUATE
from ...core.interface.parameters import FileOutput, Output
from ..layers.plans import still_holds
from ..layers.record import plan_field
from ..layers.setup import setup_of
from ..layers.stored import file_of
from .steps import file_name

FILES = {each.name: file_name(each) for each in EVALUATE.parameters if isinstance(each, Output)}
# The report is last, so that its stamp is the last thing to come or to go.
_PAPERS = sorted(
    (each.name for each in EVALUATE.parameters if isinstance(each, FileOutput)),
    key=lambda name: name == "REPORT",
)
_OUTDATED = "outdated"  # the folder for papers that no longer hold
_WHEN = "%Y-%m-%d %H.%M"  # names each folder within that
_TAIL = 400  # bytes of a PDF, which hold any stamp
_STAMP = b"<!-- plan "
_MAPS_STAMP = b"%plan "  # a comment in a PDF
_FIGURES = ("MAX_DEVIATION", "TRAVEL_MIN")  # these tell of a change in the plan's tables
_CLOSE = 1e-3  # as a plan with tracts is measured a little differently once it is written


def is_as_written(units: QgsVectorLayer) -> bool:
    """Whether a layer is read as the plan that the plugin wrote in it, and not as another."""
    return bool(setup_of(units, {}).settings.get("DISTRICT_FIELD", "") == plan_field(units))


def folder_of(units: QgsVectorLayer) -> Path | None:
    """The folder that the wizard made for a plan, if it made one."""
    file = file_of(units)
    return file.parent if file is not None and file.name == FILES["OUTPUT_UNITS"] else None


def stamp(results: Mapping[str, Any], fingerprint: str) -> None:
    """Mark a run's report as that of the plan with this fingerprint."""
    words = " ".join([fingerprint, *(repr(float(results[name])) for name in _FIGURES)])
    with suppress(OSError), Path(results["REPORT"]).open("ab") as report:  # it is then made again
        report.write(_STAMP + words.encode() + b" -->\n")


def lacks_stamp(report: Path) -> bool:
    """Whether there is a report that does not say which plan it is of, as in version 0.1."""
    try:
        return _STAMP not in report.read_bytes()
    except OSError:
        return False


def describes(report: Path, fingerprint: str, results: Mapping[str, Any] | None = None) -> bool:
    """Whether a report is that of the plan with this fingerprint, and with any such results."""
    try:
        stamped, *figures, _ = report.read_bytes().rpartition(_STAMP)[2].decode().split()
        return still_holds(stamped, fingerprint) and all(
            math.isclose(float(figure), results[name], rel_tol=_CLOSE, abs_tol=_CLOSE)
            for name, figure in zip(_FIGURES, figures)
            if results is not None
        )
    except (OSError, ValueError):
        return False


def set_aside(folder: Path) -> None:
    """Move a plan's papers to a folder of outdated ones. Somebody may have written in them."""
    old, stuck = folder / _OUTDATED, []
    when = free_name(time.strftime(_WHEN), (each.name for each in old.glob("*")))
    for path in (folder / FILES[name] for name in _PAPERS):
        try:
            if path.exists():
                (old / when).mkdir(parents=True, exist_ok=True)
                path.rename(old / when / path.name)
        except OSError as error:
            stuck.append(_not_renewed(path, error))
    if stuck:
        raise stuck[0]


def put_in(folder: Path, results: Mapping[str, Any]) -> dict[str, str]:
    """Copy those of a run's papers that a folder lacks, and give the place of each."""
    places = {name: folder / FILES[name] for name in _PAPERS if results.get(name)}
    for name, path in places.items():
        try:
            if not path.exists():
                shutil.copyfile(results[name], path)
        except OSError as error:
            raise _not_renewed(path, error) from error
    return {name: str(path) for name, path in places.items()}


def maps_folder(units: QgsVectorLayer) -> Path:
    """Where a plan's maps go: beside it, or else in a temporary folder of its own."""
    if (file := file_of(units)) is not None:
        return file.parent
    folder = Path(QgsProcessingUtils.tempFolder(), units.id()[-36:])  # without the layer's name
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def stamp_maps(path: Path, fingerprint: str) -> None:
    """Mark a PDF as the plugin's maps of the plan with this fingerprint."""
    with suppress(OSError), path.open("ab") as maps:  # it then counts as the user's own
        maps.write(_MAPS_STAMP + fingerprint.encode() + _ending(path))


def current_maps(folder: Path, fingerprint: str) -> list[Path]:
    """The plugin's maps in a folder that show the plan with this fingerprint."""
    return [path for path, stamped in _maps(folder).items() if still_holds(stamped, fingerprint)]


def set_maps_aside(folder: Path, fingerprint: str) -> None:
    """Move the plugin's maps of any other state of the plan to the folder of outdated papers."""
    old = folder / _OUTDATED / time.strftime(_WHEN)
    for path, stamped in _maps(folder).items():
        if still_holds(stamped, fingerprint):
            continue
        try:
            old.mkdir(parents=True, exist_ok=True)
            path.rename(old / f"{free_name(path.stem, (e.stem for e in old.iterdir()))}.pdf")
        except OSError as error:
            raise _not_renewed(path, error) from error


def _maps(folder: Path) -> dict[Path, str]:
    """The fingerprint of each PDF that is as the plugin left it."""
    found = {}
    for path in folder.glob("*.pdf"):
        with suppress(OSError, ValueError), path.open("rb") as maps:
            maps.seek(-_TAIL, os.SEEK_END)
            _, is_stamped, words = maps.read().rpartition(_MAPS_STAMP)
            if is_stamped and words.endswith(_ending(path)):
                found[path] = words.split()[0].decode()
    return found


def _ending(path: Path) -> bytes:
    return f" {path.name}\n".encode()


def _not_renewed(path: Path, error: OSError) -> OutputError:
    return OutputError(
        tr(
            "{path} is out of date, and cannot be replaced: {why}. Close it if it is open.",
            path=path,
            why=error.strerror,
        )
    )
