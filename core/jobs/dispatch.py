"""Running an algorithm: its values are checked, its job is run, and the run is recorded.

This file loads no package until a job runs, so that the engine and the command start at once.
"""

from __future__ import annotations

from importlib import import_module

from ..common.about import VERSION
from ..common.reporter import Reporter
from ..interface import JOBS
from ..interface.parameters import Layer, Values
from ..interface.results import Result

RECORD_FORMAT = 1


def run_job(algorithm_id: str, given: Values, reporter: Reporter | None = None) -> Result:
    """Check the values, fill in the defaults, and run an algorithm."""
    from ..inputs.tables.frames import report_reading
    from .values import checked, settings_of

    algorithm = JOBS[algorithm_id]
    values, reporter = checked(algorithm, given), reporter or Reporter()
    if values.get("NOTES"):  # an earlier step has logged them, and they are no setting to store
        reporter.guesses += values["NOTES"].splitlines()
        values["NOTES"] = None
    for parameter in algorithm.parameters:
        if isinstance(parameter, Layer) and values[parameter.name] is not None:
            report_reading(values[parameter.name], reporter)
    job = import_module(f"{__package__}.{algorithm_id}")
    result: Result = job.run(values, reporter)
    result.record = {
        "format": RECORD_FORMAT,
        "version": VERSION,
        "algorithm": algorithm_id,
        "settings": settings_of(algorithm, values),
        "results": {name: value for name, value in result.values.items() if name != "NOTES"},
    }
    return result
