"""Districts for a territory."""

from __future__ import annotations

from ..districting.obstacle import explained
from ..districting.solution import Options, Solution
from ..fewest import with_count
from ..interface.results import Result
from ..presenting.progress import watcher
from ..presenting.result import plan_result
from ..reading import Values
from ..reading.presets import with_preset
from ..reading.problem import Case, read_options
from ..reading.territory import read_territory
from ..reporter import Reporter
from ..splitting import Splitter


def run(values: Values, reporter: Reporter) -> Result:
    values = with_preset(values, reporter)
    splitter = Splitter(read_territory(values, reporter), values, reporter)

    def attempt(count: int, options: Options, reporter: Reporter) -> tuple[Case, Solution]:
        return splitter.solve(count, options, watcher(reporter), reporter)

    case, solution = with_count(attempt, splitter, values, reporter)
    splitter.report(case, reporter)
    if solution.score.tolerance_missed:
        solution = explained(solution, read_options(values), reporter.stop)
    return plan_result(case, solution, values, reporter)
