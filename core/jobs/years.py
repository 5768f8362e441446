"""Plans for several periods at once."""

from __future__ import annotations

from dataclasses import replace

from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.problem.periods import read_periods
from ..inputs.problem.presets import with_preset
from ..inputs.problem.problem import Case, read_options
from ..inputs.territory.read import read_territory
from ..inputs.territory.settings import TerritorySettings
from ..interface.parameters import Values
from ..interface.results import Result
from ..outputs.progress import watcher
from ..outputs.studies.years import years_result
from ..solvers.districting.obstacle import find_obstacle
from ..solvers.districting.periods.horizon import Horizon
from ..solvers.shared.options import Options
from ..solvers.studies.pool import open_pool
from ..solvers.studies.years import Years, solve_years
from .fewest import with_count
from .splitting import Splitter


def run(values: Values, reporter: Reporter) -> Result:
    fields = values["CARE_FIELDS"]
    values = {**with_preset(values, reporter), "CARE_FIELD": fields[0]}
    whole = read_territory(TerritorySettings.of(values), reporter)
    splitter = Splitter(whole, values, reporter)
    later = [Splitter(whole, {**values, "CARE_FIELD": field}, Reporter()) for field in fields[1:]]

    def attempt(count: int, options: Options, reporter: Reporter) -> tuple[Case, Years]:
        split = splitter.oversize(count).union(*(each.oversize(count) for each in later))
        case = splitter.case(count, reporter, split)
        shared_out = tuple(dict.fromkeys([*case.territory.shared_out, *fields]))
        case = replace(case, territory=replace(case.territory, shared_out=shared_out))
        horizon = Horizon.of(read_periods(case, values, reporter), values["MAX_CHANGES"])
        return case, solve_years(horizon, fields, options, pool, watcher(reporter))

    with open_pool(values["SCHEDULER"], reporter.stop) as pool:
        case, years = with_count(attempt, splitter, values, reporter)
    splitter.report(case, reporter)
    if reporter.stop.is_set():
        reporter.warn(tr("The study was stopped early. These are the best plans found by then."))
    elif years.history.tolerance_missed:
        limit = values["MAX_CHANGES"] if values["MAX_CHANGES"] < len(fields) - 1 else None
        worst = years.history.scores[years.worst]
        obstacle = find_obstacle(worst, read_options(values), reporter.stop, limit)
        years = replace(years, obstacle=obstacle)
    return years_result(case, years, values, reporter)
