"""The report and the workbook beside a saved plan, which must describe that plan or leave.

The report ends in a stamp of the plan that it describes, which also vouches for the workbook.
"""

from __future__ import annotations

import math
import shutil
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer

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
_STAMP = b"<!-- plan "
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
    when = free_name(time.strftime("%Y-%m-%d %H.%M"), (each.name for each in old.glob("*")))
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


def _not_renewed(path: Path, error: OSError) -> OutputError:
    return OutputError(
        tr(
            "{path} is out of date, and cannot be replaced: {why}. Close it if it is open.",
            path=path,
            why=error.strerror,
        )
    )
