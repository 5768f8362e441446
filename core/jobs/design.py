"""Districts for a territory."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..common.reporter import Reporter
from ..inputs.problem.builder import read_inputs
from ..inputs.problem.case import Case
from ..inputs.problem.renaming import renamed
from ..inputs.problem.settings import ProblemSettings
from ..inputs.solver_settings import SolverSettings
from ..interface.districts import DESIGN
from ..interface.parameters import Values
from ..interface.results import Result
from ..interface.settings import Settings
from ..outputs.progress import watcher
from ..outputs.result import plan_result
from ..outputs.settings import PlanOutputs
from ..solvers.districting.obstacle import explained
from ..solvers.districting.solution import Solution
from ..solvers.shared.deadline import Deadline
from ..solvers.shared.kernel_cache import numba_starting
from ..solvers.shared.options import Options
from .fewest import with_count
from .splitting import Splitter
from .values import with_preset


@dataclass(frozen=True, kw_only=True)
class DesignSettings(Settings):
    """The parameters of `design`."""

    problem: ProblemSettings
    districts: int
    solving: SolverSettings
    outputs: PlanOutputs


def run(values: Values, reporter: Reporter) -> Result:
    """Design a plan."""
    values = with_preset(values, reporter)
    settings = DesignSettings.of(values)
    with numba_starting():
        splitter = Splitter(read_inputs(settings.problem, reporter, settings.districts))

    def attempt(count: int, options: Options, reporter: Reporter) -> tuple[Case, Solution]:
        return splitter.solve(count, options, watcher(reporter), reporter)

    deadline = Deadline(settings.solving.options)
    case, solution = with_count(attempt, splitter, settings.districts, deadline.share(), reporter)
    splitter.report_split(case, reporter)
    if solution.score.tolerance_missed:
        solution = explained(solution, deadline.afterwards(), reporter.stop)
    case, score = renamed(case, solution.score, reporter)
    solution = replace(
        solution, score=score, stopped=reporter.stop.is_set() and not solution.proved
    )
    listing = DESIGN.paired(values)
    return plan_result(case, solution, settings.outputs, listing, reporter, designed=True)
