"""The sample map, as a file."""

from __future__ import annotations

from pathlib import Path

from ..interface.results import Result
from ..reading import Values
from ..reporter import Reporter
from ..sample import counties, write_layers


def run(values: Values, reporter: Reporter) -> Result:
    write_layers(Path(values["PATH"]), counties=counties())
    return Result()
