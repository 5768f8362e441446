"""One module an algorithm, each with `run(values, reporter) -> Result`.

This file loads no package until a job runs, so that the engine and the command start at once.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ..about import VERSION
from ..errors import InputError
from ..interface import JOBS
from ..interface.parameters import Algorithm, Layer, Output
from ..interface.results import Result
from ..reading import Values
from ..reporter import Reporter
from ..words import tr

RECORD_FORMAT = 1


def run(algorithm_id: str, given: Values, reporter: Reporter | None = None) -> Result:
    """Check the values, fill in the defaults, and run an algorithm."""
    from ..frames import report_reading

    algorithm = JOBS[algorithm_id]
    values, reporter = checked(algorithm, given), reporter or Reporter()
    if values.get("NOTES"):  # an earlier step has logged them, and they are no setting to store
        reporter.guesses += values["NOTES"].splitlines()
        values["NOTES"] = None
    for parameter in algorithm.parameters:
        if isinstance(parameter, Layer) and values[parameter.name] is not None:
            report_reading(values[parameter.name], reporter)
    job = import_module(f"{__name__}.{algorithm_id}")
    result: Result = job.run(values, reporter)
    result.record = {
        "format": RECORD_FORMAT,
        "version": VERSION,
        "algorithm": algorithm_id,
        "settings": settings_of(algorithm, values),
        "results": {name: value for name, value in result.values.items() if name != "NOTES"},
    }
    return result


def checked(algorithm: Algorithm, given: Values) -> dict[str, Any]:
    """A value for every parameter, with every named field known to exist."""
    from ..columns import columns_in_words

    values = algorithm.checked(given)
    for parameter in algorithm.parameters:
        frame = values[parameter.name]
        if not isinstance(parameter, Layer) or frame is None:
            continue
        frame = values[parameter.name] = frame.copy(deep=False)
        frame.attrs = {"name": parameter.name, **frame.attrs}
        frame.attrs |= {"confidential": parameter.confidential, "expected": parameter.columns}
        for name in algorithm.fields_named(parameter.name, values):
            if name not in frame.columns and "," in name:
                raise InputError(
                    tr(
                        "{layer} has no field called {field}. Separate fields with semicolons.",
                        layer=frame.attrs["name"],
                        field=name,
                    )
                )
            if name not in frame.columns:
                words = tr(
                    "{layer} has no field called {field}.", layer=frame.attrs["name"], field=name
                )
                raise InputError(f"{words} {columns_in_words(frame)}")
    return values


def settings_of(algorithm: Algorithm, values: Values) -> dict[str, Any]:
    """The values as they are stored with a plan: layers by name, and no destinations."""
    return {
        p.name: values[p.name].attrs["name"] if isinstance(p, Layer) else values[p.name]
        for p in algorithm.parameters
        if not isinstance(p, Output) and values[p.name] is not None
    }
