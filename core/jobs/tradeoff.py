"""The frontier of balance against travel, or against a goal that has a tolerance."""

from __future__ import annotations

from typing import NamedTuple

from ..common.errors import InputError
from ..common.goals import Goal
from ..common.i18n import tr
from ..common.reporter import Reporter
from ..common.travel_models import TravelModel
from ..inputs.problem.presets import with_preset
from ..inputs.problem.problem import Case, percentages
from ..inputs.territory.read import read_territory
from ..inputs.territory.settings import TerritorySettings
from ..interface.parameters import Values
from ..interface.results import Result
from ..outputs.progress import watcher
from ..outputs.studies.tradeoff import allowances_result, tolerances_result
from ..solvers.districting.infeasibility import RulesError
from ..solvers.districting.score import Score
from ..solvers.shared.options import Options
from ..solvers.studies.frontier import allowance_frontier, tolerance_frontier
from ..solvers.studies.pool import open_pool
from ..solvers.studies.rows import Row
from .fewest import asks_for_fewest, with_count
from .splitting import Splitter


class _Frontier(NamedTuple):
    case: Case
    least_travel: Score | None  # for goal 5
    rows: list[Row]


def run(values: Values, reporter: Reporter) -> Result:
    steps = sorted(set(percentages(values["ALLOWANCES"], "ALLOWANCES")))
    values = _with_goal(with_preset(values, reporter), reporter)
    values = {**values, "TOLERANCE": 100 * steps[0], "BALANCE_WEIGHT": 1.0}
    splitter = Splitter(read_territory(TerritorySettings.of(values), reporter), values, reporter)

    def attempt(count: int, options: Options, reporter: Reporter) -> _Frontier:
        case, watch, least = splitter.case(count, reporter), watcher(reporter), None
        if case.problem.has_tolerance:
            rows = tolerance_frontier(case.problem, steps, options, pool, watch)
        else:
            least, rows = allowance_frontier(case.problem, steps, options, pool, watch)
        if asks_for_fewest(values) and not any(row.solution for row in rows):
            raise RulesError(rows[0].note, proved=rows[0].verdict == "impossible")
        return _Frontier(case, least, rows)

    with open_pool(values["SCHEDULER"], reporter.stop) as pool:
        case, least, rows = with_count(attempt, splitter, values, reporter)
    splitter.report(case, reporter)
    if least is None:
        return tolerances_result(case, steps, rows, values, reporter)
    return allowances_result(case, least, steps, rows, values, reporter)


def _with_goal(values: Values, reporter: Reporter) -> Values:
    if Goal(values["GOAL"]).traits.has_tolerance:
        return values
    if values["TRAVEL"] == TravelModel.NONE:
        raise InputError(
            tr(
                "There is no travel to trade for balance. Choose a travel estimate (TRAVEL), or a "
                "goal that has a tolerance."
            )
        )
    if values["GOAL"] != Goal.TRAVEL_THEN_BALANCE:
        reporter.info(tr("This goal has no tolerance to vary, so travel is traded for balance."))
    return {**values, "GOAL": Goal.TRAVEL_THEN_BALANCE.value}
