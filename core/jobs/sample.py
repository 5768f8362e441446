"""The sample map, as a file."""

from __future__ import annotations

from pathlib import Path

from ..interface.results import Result
from ..reading import Values
from ..reporter import Reporter
from ..sample import write_counties


def run(values: Values, reporter: Reporter) -> Result:
    write_counties(Path(values["PATH"]))
    return Result()
