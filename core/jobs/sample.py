"""The sample map, as a file."""

from __future__ import annotations

from pathlib import Path

from ..common.reporter import Reporter
from ..interface.parameters import Values
from ..interface.results import Result
from .sample_map import counties, write_layers


def run(values: Values, reporter: Reporter) -> Result:
    """Write the counties to the GeoPackage at PATH."""
    write_layers(Path(values["PATH"]), counties=counties())
    return Result()
