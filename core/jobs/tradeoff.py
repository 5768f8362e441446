"""The frontier of balance against travel, or against a goal that has a tolerance."""

from __future__ import annotations

from typing import NamedTuple

from ..districting.causes import RulesError
from ..districting.problem import GOALS_WITH_TOLERANCE, Goal, TravelModel
from ..districting.score import Score
from ..districting.solution import Options
from ..errors import InputError
from ..fewest import asks_for_fewest, with_count
from ..interface.results import Result
from ..presenting.progress import watcher
from ..presenting.studies.tradeoff import allowances_result, tolerances_result
from ..reading import Values
from ..reading.presets import with_preset
from ..reading.problem import Case, percentages
from ..reading.territory import read_territory
from ..reporter import Reporter
from ..splitting import Splitter
from ..studies.frontier import allowance_frontier, tolerance_frontier
from ..studies.pool import open_pool
from ..studies.rows import Row
from ..words import tr


class _Frontier(NamedTuple):
    case: Case
    least_travel: Score | None  # for goal 5
    rows: list[Row]


def run(values: Values, reporter: Reporter) -> Result:
    steps = sorted(set(percentages(values["ALLOWANCES"], "ALLOWANCES")))
    values = _with_goal(with_preset(values, reporter), reporter)
    values = {**values, "TOLERANCE": 100 * steps[0], "BALANCE_WEIGHT": 1.0}
    splitter = Splitter(read_territory(values, reporter), values, reporter)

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
    if values["GOAL"] in GOALS_WITH_TOLERANCE:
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
