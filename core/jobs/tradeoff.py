"""The frontier of balance against travel, a goal that has a tolerance, or change."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from ..common.errors import InputError
from ..common.goals import Goal
from ..common.i18n import tr
from ..common.reporter import Reporter
from ..common.travel_models import TravelModel
from ..inputs.problem.builder import read_inputs
from ..inputs.problem.case import Case
from ..inputs.problem.current_plan import current_plan
from ..inputs.problem.percentages import percentages
from ..interface.parameters import Values
from ..interface.results import Result
from ..interface.studies import TRADEOFF
from ..outputs.progress import watcher
from ..outputs.studies.change import change_study
from ..outputs.studies.study import Study
from ..outputs.studies.tradeoff import allowances_study, tolerances_study
from ..solvers.districting.infeasibility import RulesError
from ..solvers.districting.score import Score
from ..solvers.shared.deadline import Deadline
from ..solvers.shared.options import Options
from ..solvers.studies.change import change_frontier
from ..solvers.studies.frontier import allowance_frontier, tolerance_frontier
from ..solvers.studies.pool import open_pool
from ..solvers.studies.rows import Row
from .fewest import asks_for_fewest, with_count
from .splitting import Splitter
from .study_settings import StudySettings
from .values import with_preset


@dataclass(frozen=True, kw_only=True)
class TradeoffSettings(StudySettings):
    """The parameters of `tradeoff`."""

    districts: int
    allowances: str
    by_change: bool


class _Frontier(NamedTuple):
    """The plans of one number of districts, one a step."""

    case: Case
    least_travel: Score | None  # where the steps are allowances of travel
    rows: list[Row]


def run(values: Values, reporter: Reporter) -> Result:
    """Design a plan for each allowance, tolerance or step of change, and advise one."""
    values = _with_goal(with_preset(values, reporter), reporter)
    settings = TradeoffSettings.of(values)
    if settings.by_change:
        study, unused = _of_change(settings, reporter), dict.fromkeys(("ALLOWANCES", "DISTRICTS"))
    else:
        study, unused = _of_steps(settings, reporter), {"TOLERANCE": None}
    return study.result(settings.outputs, TRADEOFF.paired({**values, **unused}), reporter)


def _of_change(settings: TradeoffSettings, reporter: Reporter) -> Study:
    """It keeps today's number of districts, unless teams say otherwise."""
    splitter = Splitter(read_inputs(settings.problem, reporter))
    deadline = Deadline(settings.solving.options)
    case = splitter.reported_case(0, reporter)
    if (before := current_plan(case)) is None:
        raise InputError(tr("There is no current plan to change (CURRENT_FIELD)."))
    with open_pool(settings.scheduler, reporter.stop) as pool:
        options, watch = deadline.share(), watcher(reporter)
        rows = change_frontier(case.problem, before[1], options, pool, watch)
    splitter.report_split(case, reporter)
    return change_study(case, before, rows)


def _of_steps(settings: TradeoffSettings, reporter: Reporter) -> Study:
    steps = sorted(set(percentages(settings.allowances, tr("The list (ALLOWANCES)"))))
    # Units are split as the tightest step needs.
    tightest = replace(settings.problem, tolerance=100 * steps[0])
    splitter = Splitter(read_inputs(tightest, reporter, settings.districts))

    def attempt(count: int, options: Options, reporter: Reporter) -> _Frontier:
        deadline = Deadline(options)
        case, watch, least = splitter.reported_case(count, reporter), watcher(reporter), None
        if case.problem.has_tolerance:
            rows = tolerance_frontier(case.problem, steps, deadline.share(), pool, watch)
        else:
            least, rows = allowance_frontier(case.problem, steps, deadline.share(), pool, watch)
        seeks_count = asks_for_fewest(settings.districts, settings.problem)
        if seeks_count and not any(row.solution for row in rows):
            raise RulesError(rows[0].note, proved=rows[0].verdict == "impossible")
        return _Frontier(case, least, rows)

    with open_pool(settings.scheduler, reporter.stop) as pool:
        options = settings.solving.options
        case, least, rows = with_count(attempt, splitter, settings.districts, options, reporter)
    splitter.report_split(case, reporter)
    if least is None:
        return tolerances_study(case, steps, rows)
    return allowances_study(case, least, steps, rows)


def _with_goal(values: Values, reporter: Reporter) -> Values:
    """The values, with a goal that has something to trade: its tolerance, or else travel."""
    if values["BY_CHANGE"]:
        return {**values, "GOAL": Goal.LEAST_CHANGE.value}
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
