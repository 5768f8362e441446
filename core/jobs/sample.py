"""The sample map, as a file."""

from __future__ import annotations

from pathlib import Path

from ..common.reporter import Reporter
from ..interface.parameters import Values
from ..interface.results import Result
from .sample_map import counties, offices, patients, write_layers


def run(values: Values, reporter: Reporter) -> Result:
    """Write the counties, the offices and the patients to the GeoPackage at PATH."""
    units = counties()
    write_layers(
        Path(values["PATH"]), counties=units, offices=offices(units), patients=patients(units)
    )
    return Result()
