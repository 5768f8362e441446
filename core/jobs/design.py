"""Districts for a territory."""

from __future__ import annotations

from ..common.reporter import Reporter
from ..inputs.problem.presets import with_preset
from ..inputs.problem.problem import Case, read_options
from ..inputs.territory.read import read_territory
from ..inputs.territory.settings import TerritorySettings
from ..interface.parameters import Values
from ..interface.results import Result
from ..outputs.progress import watcher
from ..outputs.result import plan_result
from ..solvers.districting.obstacle import explained
from ..solvers.districting.solution import Solution
from ..solvers.shared.options import Options
from .fewest import with_count
from .splitting import Splitter


def run(values: Values, reporter: Reporter) -> Result:
    values = with_preset(values, reporter)
    splitter = Splitter(read_territory(TerritorySettings.of(values), reporter), values, reporter)

    def attempt(count: int, options: Options, reporter: Reporter) -> tuple[Case, Solution]:
        return splitter.solve(count, options, watcher(reporter), reporter)

    case, solution = with_count(attempt, splitter, values, reporter)
    splitter.report(case, reporter)
    if solution.score.tolerance_missed:
        solution = explained(solution, read_options(values), reporter.stop)
    return plan_result(case, solution, values, reporter)
