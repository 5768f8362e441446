"""The figures of a plan that exists."""

from __future__ import annotations

from ..districting.score import score
from ..districting.solution import Solution
from ..interface.results import Result
from ..presenting.result import plan_result
from ..reading import Values
from ..reading.presets import with_preset
from ..reading.problem import read_case, read_plan
from ..reading.territory import read_territory
from ..reporter import Reporter


def run(values: Values, reporter: Reporter) -> Result:
    values = with_preset(values, reporter)
    case = read_case(read_territory(values, reporter), values, 0, reporter)
    solution = Solution(
        score(case.problem.as_reported(), read_plan(case, values["DISTRICT_FIELD"]))
    )
    return plan_result(case, solution, values, reporter)
