"""Districts for a territory."""

from __future__ import annotations

from ..districting.solve import solve_with_fewest
from ..interface.results import Result
from ..presenting.progress import watcher
from ..presenting.result import plan_result
from ..reading import Values
from ..reading.presets import with_preset
from ..reading.problem import read_options
from ..reading.territory import read_territory
from ..reporter import Reporter
from ..splitting import Splitter


def run(values: Values, reporter: Reporter) -> Result:
    values = with_preset(values, reporter)
    splitter = Splitter(read_territory(values, reporter), values, reporter)
    options, watch, count = read_options(values), watcher(reporter), values["DISTRICTS"]
    if count == 0 and values["MAX_WORKLOAD"] and values["TEAMS"] is None:
        split = splitter.oversize(0)
        solution = solve_with_fewest(
            lambda count: splitter.case(count, Reporter(), split).problem,
            options,
            splitter.watching(splitter.case(1, Reporter(), split), watch),
        )
        case = splitter.case(solution.score.problem.districts, reporter, split)
    else:
        case, solution = splitter.solve(count, options, watch, reporter)
    splitter.report(case, reporter)
    return plan_result(case, solution, values, reporter)
