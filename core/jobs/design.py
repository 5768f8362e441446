"""Districts for a territory."""

from __future__ import annotations

from ..districting.solve import solve, solve_with_fewest
from ..interface.results import Result
from ..presenting.progress import watcher
from ..presenting.result import plan_result
from ..reading import Values
from ..reading.presets import with_preset
from ..reading.problem import read_case, read_options
from ..reading.territory import read_territory
from ..reporter import Reporter


def run(values: Values, reporter: Reporter) -> Result:
    values = with_preset(values, reporter)
    territory = read_territory(values, reporter)
    options, watch, count = read_options(values), watcher(reporter), values["DISTRICTS"]
    if count == 0 and values["MAX_WORKLOAD"] and values["TEAMS"] is None:
        solution = solve_with_fewest(
            lambda count: read_case(territory, values, count, Reporter()).problem, options, watch
        )
        case = read_case(territory, values, solution.score.problem.districts, reporter)
    else:
        case = read_case(territory, values, count, reporter)
        solution = solve(case.problem, options, watch)
    return plan_result(case, solution, values, reporter)
