"""The figures of a plan that exists."""

from __future__ import annotations

from ..common.reporter import Reporter
from ..inputs.problem.presets import with_preset
from ..inputs.problem.problem import read_case, read_plan
from ..inputs.territory.read import read_territory
from ..inputs.territory.settings import TerritorySettings
from ..interface.parameters import Values
from ..interface.results import Result
from ..outputs.result import plan_result
from ..solvers.districting.score import score
from ..solvers.districting.solution import Solution


def run(values: Values, reporter: Reporter) -> Result:
    values = with_preset(values, reporter)
    case = read_case(read_territory(TerritorySettings.of(values), reporter), values, 0, reporter)
    solution = Solution(
        score(case.problem.as_reported(), read_plan(case, values["DISTRICT_FIELD"]))
    )
    return plan_result(case, solution, values, reporter)
