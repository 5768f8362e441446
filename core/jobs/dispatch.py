"""Running an algorithm: its values are checked, its job is run, and the run is recorded.

This file loads no package until a job runs, so that the engine and the command start at once.
"""

from __future__ import annotations

from collections.abc import Callable

from ..common.about import VERSION
from ..common.reporter import Reporter
from ..interface import JOBS
from ..interface.parameters import Layer, Values
from ..interface.results import Result
from ..interface.validation import VALIDATE

RECORD_FORMAT = 1


def run_job(algorithm_id: str, given: Values, reporter: Reporter | None = None) -> Result:
    """Check the values, fill in the defaults, and run an algorithm."""
    from ..inputs.tables.frames import report_reading
    from ..outputs.made_units import on_made_units
    from .values import checked, recorded

    algorithm = JOBS[algorithm_id]
    values, reporter = checked(algorithm, given), reporter or Reporter()
    if values.get("NOTES"):  # an earlier step has logged them, and they are no setting to store
        reporter.guesses += values["NOTES"].splitlines()
        values["NOTES"] = None
    for parameter in algorithm.parameters if algorithm is not VALIDATE else ():  # it tells by page
        if isinstance(parameter, Layer) and values[parameter.name] is not None:
            report_reading(values[parameter.name], reporter)
    result = job_of(algorithm_id)(values, reporter)
    if (units := values.get("INPUT")) is not None:
        result.layers = {name: on_made_units(each, units) for name, each in result.layers.items()}
    if factor := result.values.get("DRIVING_FACTOR"):  # so that the plan reopens with its figures
        values["DRIVING_FACTOR"] = factor
    prose = {each.name for each in algorithm.returned if each.is_prose}
    result.record = {
        "format": RECORD_FORMAT,
        "version": VERSION,
        "algorithm": algorithm_id,
        "settings": recorded(algorithm, values),
        "results": {name: value for name, value in result.values.items() if name not in prose},
    }
    return result


def load_kernels(algorithm_id: str) -> None:
    """Load the kernels of `design` or of `assign`, as far as they have been compiled."""
    from ..solvers.shared.compiling import without_compiling

    if algorithm_id == "design":
        from ..solvers.centres import warm as centres
        from ..solvers.districting import warm as districting

        without_compiling(districting.warm)
        without_compiling(centres.warm)
    elif algorithm_id == "assign":
        from ..solvers.assignment import warm as assignment
        from ..solvers.caseloads import warm as caseloads

        without_compiling(caseloads.warm)
        without_compiling(assignment.warm)


def job_of(algorithm_id: str) -> Callable[[Values, Reporter], Result]:
    """The function that does an algorithm's work. Only what it needs is imported."""
    match algorithm_id:
        case "add_patients":
            from .add_patients import run
        case "alternatives":
            from .alternatives import run
        case "assign":
            from .assign import run
        case "caseload":
            from .caseload import run
        case "compare":
            from .compare import run
        case "compile":
            from .compile import run
        case "counts":
            from .counts import run
        case "demand":
            from .demand import run
        case "design":
            from .design import run
        case "evaluate":
            from .evaluate import run
        case "neighbours":
            from .neighbours import run
        case "preview_table":
            from .preview_table import run
        case "ready":
            from .ready import run
        case "rounds":
            from .rounds import run
        case "sample":
            from .sample import run
        case "sample_caseload":
            from .sample_caseload import run
        case "stress":
            from .stress import run
        case "team_figures":
            from .team_figures import run
        case "tradeoff":
            from .tradeoff import run
        case "traveltimes":
            from .traveltimes import run
        case "trial":
            from .trial import run
        case "validate":
            from .validate import run
        case "validate_caseload":
            from .validate_caseload import run
        case "years":
            from .years import run
        case _:
            raise KeyError(algorithm_id)
    return run
