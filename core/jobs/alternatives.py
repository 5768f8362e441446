"""Several good plans that really differ."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.problem.builder import CaseBuilder, read_inputs
from ..inputs.problem.case import Case, read_plan
from ..inputs.problem.settings import ProblemSettings
from ..inputs.problem.two_plans import Side
from ..inputs.solver_settings import SolverSettings
from ..interface.choosing import ALTERNATIVES, option_letter, option_title
from ..interface.parameters import Values
from ..interface.results import Result
from ..interface.settings import Settings
from ..outputs.choosing.choice import Choice
from ..outputs.choosing.result import ChoiceOutputs, choice_result
from ..outputs.choosing.words import on_alternatives
from ..outputs.progress import watcher
from ..solvers.districting.score import Score, score
from ..solvers.districting.solution import Solution, Watch
from ..solvers.districting.solve import solve_least_travel
from ..solvers.shared.deadline import Deadline
from ..solvers.shared.options import Options
from ..solvers.studies.alternatives import Wanted, find_alternatives, usual_difference
from ..solvers.studies.matching import difference
from .fewest import with_count
from .splitting import Splitter
from .values import with_preset


@dataclass(frozen=True, kw_only=True)
class AlternativesSettings(Settings):
    """The parameters of `alternatives`."""

    problem: ProblemSettings
    districts: int
    plans: int
    min_difference: float | None
    max_worse: float
    solving: SolverSettings
    outputs: ChoiceOutputs


def run(values: Values, reporter: Reporter) -> Result:
    """Design or read a first plan, and find others to stand beside it."""
    values = with_preset(values, reporter)
    settings = AlternativesSettings.of(values)
    watch, share = watcher(reporter), 1 / settings.plans
    begin = _given if settings.problem.roster.district_field else _designed
    builder = read_inputs(settings.problem, reporter, settings.districts * (begin is _designed))
    deadline = Deadline(settings.solving.options)
    case, first = begin(builder, settings, deadline.share(share), watch.between(0, share), reporter)
    least = settings.min_difference / 100 if settings.min_difference else usual_difference(first)
    wanted = Wanted(settings.plans, least, settings.max_worse / 100)
    reporter.stage(
        tr("Looking for plans that move at least {share:g} % of the visits.", share=100 * least)
    )
    watch = watch.between(share if begin is _designed else 0, 1)
    found = find_alternatives(first, wanted, deadline.share(), watch)
    sides = [Side(case, each, np.arange(len(case.roster))) for each in found.plans]
    choices = [
        Choice(option_title(number), side, sides[0], option_letter(number))
        for number, side in enumerate(sides, 1)
    ]
    pairs = combinations(found.plans, 2)
    nearest = min((100 * difference(case.problem, a.plan, b.plan) for a, b in pairs), default=None)
    finding = on_alternatives(found, wanted, nearest or 0, stopped=reporter.stop.is_set())
    title, listing = tr("Plans to choose from"), ALTERNATIVES.paired(values)
    result = choice_result(title, choices, finding, settings.outputs, listing, reporter)
    result.values |= {"FOUND": len(choices), "DIFFERENCE": nearest}
    return result


def _designed(
    builder: CaseBuilder,
    settings: AlternativesSettings,
    options: Options,
    watch: Watch,
    reporter: Reporter,
) -> tuple[Case, Score]:
    """The plan that `design` gives."""
    splitter = Splitter(builder)

    def attempt(count: int, options: Options, reporter: Reporter) -> tuple[Case, Solution]:
        return splitter.solve(count, options, watch, reporter)

    case, solution = with_count(attempt, splitter, settings.districts, options, reporter)
    splitter.report_split(case, reporter)
    return case, solution.score


def _given(
    builder: CaseBuilder,
    settings: AlternativesSettings,
    options: Options,
    watch: Watch,
    reporter: Reporter,
) -> tuple[Case, Score]:
    """The plan in a field. An allowance of travel is counted from the least, so that is sought."""
    case = builder.case()
    builder.report_roster(case, reporter)
    problem, plan = case.problem, read_plan(case, settings.problem.roster.district_field or "")
    if problem.seeks_least_travel and problem.allowance > 0:
        least = solve_least_travel(problem, options.part(0.5), Watch(watch.stop), [plan]).score
        cap = max(least.objective * (1 + problem.allowance), score(problem, plan).objective)
        problem = replace(problem, travel_cap_min=cap)
    return case, score(problem, plan)
