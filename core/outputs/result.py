"""The result of an algorithm that ends in one plan."""

from __future__ import annotations

from base64 import b64encode

from ..common.reporter import Reporter
from ..inputs.demand.listed import listed_patients
from ..inputs.problem.case import Case
from ..interface.parameters import Listing
from ..interface.results import Result
from ..solvers.districting.solution import Solution
from ..solvers.studies.staffing import Staffing
from . import summary
from .change import change_in_words, change_values, moves_table
from .districts import districts_layer, units_layer
from .offices import offices_layer
from .reach import check_reach
from .settings import PlanOutputs
from .staffing import staff_in_words
from .workbook import plan_workbook


def plan_result(
    case: Case,
    solution: Solution,
    wanted: PlanOutputs,
    listing: Listing,
    reporter: Reporter,
    *,
    designed: bool,
) -> Result:
    """Log a plan, and give its layers, its report and its figures."""
    score, notes = solution.score, reporter.notes
    check_reach(case, score)
    if shortfall := summary.shortfall(solution):
        reporter.warn(shortfall)
    reporter.table(summary.workload_table(case, score))
    staffing = staff_in_words(case, score)
    reporter.info(staffing)
    reporter.info(summary.achieved(solution))
    if changes := change_in_words(case, score):
        reporter.info(changes)
    if moves := moves_table(case, score):
        reporter.table(moves)
    for warning in summary.warnings(case, score):
        reporter.warn(warning)
    layers = {"OUTPUT": districts_layer(case, score)}
    if wanted.output_units:
        layers["OUTPUT_UNITS"] = units_layer(case, score)
    if wanted.output_offices and case.roster.offices:
        layers["OUTPUT_OFFICES"] = offices_layer(case.roster)
    figures = {
        "STATUS": solution.status,
        "OBJECTIVE": score.objective,
        "LOWER_BOUND": solution.lower_bound,
        "RANGE": score.range_min,
        "MAX_DEVIATION": score.max_deviation_pct,
        "TRAVEL_MIN": float(score.travel_min.sum()),
        "FTE": Staffing(score).people,
        "STAFFING": staffing,
        "DRIVING_FACTOR": case.driving_factor,
        "UNSERVED_MIN": case.unserved_min,
        "MOVED": None if score.problem.rules.current is None else 100 * score.moved_share,
        "BREACHES": len(score.breaches),
        **change_values(case, score),
        "STOPPED": int(solution.stopped),
        **({"BOUND": summary.room_left(solution)} if designed else {}),
    }
    files = {}
    if wanted.report:
        from .report import plan_report

        files["REPORT"] = plan_report(
            case, solution, listing, notes, designed=designed, title=wanted.title
        )
    binaries = {}
    if wanted.workbook:
        has_list = wanted.listed.patients is not None
        patients = listed_patients(wanted.listed, case.territory) if has_list else None
        binaries["WORKBOOK"] = b64encode(plan_workbook(case, score, patients)).decode()
    return Result(layers=layers, files=files, values=figures, binaries=binaries)
