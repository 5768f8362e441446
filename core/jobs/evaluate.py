"""The figures of a plan that exists."""

from __future__ import annotations

import math
from dataclasses import replace

from ..districting.problem import Goal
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
    problem = case.problem
    if problem.goal == Goal.TRAVEL_THEN_BALANCE:  # judged as design judges it, by its second stage
        problem = replace(problem, travel_cap_min=math.inf)
    solution = Solution(score(problem, read_plan(case, values["DISTRICT_FIELD"])))
    return plan_result(case, solution, values, reporter)
