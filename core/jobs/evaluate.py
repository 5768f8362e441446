"""The figures of a plan that exists."""

from __future__ import annotations

from dataclasses import dataclass

from ..common.reporter import Reporter
from ..inputs.problem.builder import read_inputs
from ..inputs.problem.case import read_plan
from ..inputs.problem.settings import ProblemSettings
from ..interface.districts import EVALUATE
from ..interface.parameters import Values
from ..interface.results import Result
from ..interface.settings import Settings
from ..outputs.result import plan_result
from ..outputs.settings import PlanOutputs
from ..solvers.districting.score import score
from ..solvers.districting.solution import Solution
from .values import with_preset


@dataclass(frozen=True, kw_only=True)
class EvaluateSettings(Settings):
    """The parameters of `evaluate`."""

    problem: ProblemSettings
    district_field: str
    outputs: PlanOutputs


def run(values: Values, reporter: Reporter) -> Result:
    """Score the plan in a field."""
    values = with_preset(values, reporter)
    settings = EvaluateSettings.of(values)
    builder = read_inputs(settings.problem, reporter)
    case = builder.case()
    builder.report_roster(case, reporter)
    solution = Solution(score(case.problem.as_reported(), read_plan(case, settings.district_field)))
    listing = EVALUATE.paired(values)
    return plan_result(case, solution, settings.outputs, listing, reporter, designed=False)
