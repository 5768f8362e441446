"""One run, from what the caller gave to what comes back."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import wait
from contextlib import contextmanager
from typing import Any

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.reporter import Message, Reporter
from ...common.threads import in_background
from ...interface import ALGORITHMS
from ...interface.parameters import Algorithm, Layer, LayerOutput
from ...interface.results import Result
from ...jobs.dispatch import run_job
from .inputs import InputFrames
from .layers import to_frame
from .outcome import Outcome, outcome_type
from .writing import Destinations

_POLL_SECONDS = 0.1  # Windows delivers Ctrl-C only between two waits
# New objects between two collections of garbage. With Python's 700, those slow a large map down.
_COLLECT_AFTER = 10_000


def run(
    algorithm: str, /, *, listener: Callable[[Message], None] | None = None, **given: Any
) -> Outcome:
    """Run an algorithm by its id. The names of parameters may be in either letter case.

    A layer is a (Geo)DataFrame or a path. An output is a path to write, True to have it only in
    the outcome, or False to go without. `listener` is called, from another thread, with each
    message: a dict whose "kind" is "info", "table", "warning", "progress" or "best".
    """
    if algorithm not in ALGORITHMS:
        raise InputError(tr("There is no algorithm called {id}.", id=algorithm))
    values = {name.upper(): value for name, value in given.items()}
    return run_algorithm(
        ALGORITHMS[algorithm], values, Reporter(listener) if listener else Reporter()
    )


@contextmanager
def _collecting_rarely() -> Iterator[None]:
    before, *others = gc.get_threshold()
    if is_often := 0 < before < _COLLECT_AFTER:
        gc.set_threshold(_COLLECT_AFTER, *others)
    try:
        yield
    finally:
        if is_often:
            gc.set_threshold(before, *others)


@_collecting_rarely()
def run_algorithm(algorithm: Algorithm, given: Mapping[str, Any], reporter: Reporter) -> Outcome:
    """Check the values, open the inputs, run the job and write the outputs that have a path."""
    values = _settings(algorithm, given)
    inputs = InputFrames(algorithm, given, values)
    destinations = Destinations(algorithm, given, inputs.sources)
    values |= inputs.values
    result = _interruptible(lambda: run_job(algorithm.id, values, reporter), reporter)
    layers = {
        k: to_frame(layer, inputs.originals) for k, layer in result.layers.items() if values[k]
    }
    outcome = outcome_type(algorithm)(result, layers, reporter.warnings)
    outcome.guesses = reporter.guesses
    outcome.paths = destinations.write(layers, result.contents(), outcome.record, reporter)
    return outcome


def _settings(algorithm: Algorithm, given: Mapping[str, Any]) -> dict[str, Any]:
    """The values, checked before any layer is read. A layer or an output is only there or not."""
    values = dict(given)
    for parameter in algorithm.parameters:
        value: Any = given.get(parameter.name)
        if isinstance(parameter, LayerOutput) and value is None:
            values[parameter.name] = parameter.by_default
        elif isinstance(parameter, Layer) and not isinstance(value, str | None):
            values[parameter.name] = True
        elif hasattr(value, "tolist"):  # from NumPy or pandas
            values[parameter.name] = value.tolist()
    return algorithm.checked(values)


def _interruptible(job: Callable[[], Result], reporter: Reporter) -> Result:
    """Run a job in another thread, so that this one sees Ctrl-C, which compiled code does not."""
    answer = in_background(job)
    try:
        while not answer.done():
            wait([answer], _POLL_SECONDS)
    finally:
        reporter.stop.set()
    return answer.result()
