"""The result of an algorithm that ends in one plan."""

from __future__ import annotations

from ..common.reporter import Reporter
from ..inputs.problem.problem import Case
from ..interface.parameters import Values
from ..interface.results import Result
from ..solvers.districting.solution import Solution
from . import summary
from .districts import districts_layer, units_layer


def plan_result(case: Case, solution: Solution, values: Values, reporter: Reporter) -> Result:
    score, notes = solution.score, reporter.notes
    if shortfall := summary.shortfall(solution):
        reporter.warn(shortfall)
    reporter.table(summary.workload_table(case, score))
    reporter.info(summary.achieved(solution))
    for warning in summary.warnings(case, score):
        reporter.warn(warning)
    layers = {"OUTPUT": districts_layer(case, score)}
    if values["OUTPUT_UNITS"]:
        layers["OUTPUT_UNITS"] = units_layer(case, score)
    figures = {
        "STATUS": solution.status,
        "OBJECTIVE": score.objective,
        "LOWER_BOUND": solution.lower_bound,
        "RANGE": score.range_min,
        "MAX_DEVIATION": score.max_deviation_pct,
        "TRAVEL_MIN": float(score.travel_min.sum()),
        "UNSERVED_MIN": case.unserved_min,
        "MOVED": None if score.problem.rules.current is None else 100 * score.moved_share,
        "BREACHES": len(score.breaches),
    }
    files = {}
    if values.get("REPORT"):
        from .report import plan_report

        files["REPORT"] = plan_report(case, solution, values, notes)
    return Result(layers=layers, files=files, values=figures)
