"""The result of testing a plan on the road."""

from __future__ import annotations

from dataclasses import dataclass

from ...common.reporter import Reporter
from ...inputs.problem.case import Case
from ...interface.parameters import Listing
from ...interface.results import Result
from ...interface.settings import Settings
from ...solvers.studies.days import RoadTest
from ..studies.study import log_table
from . import words
from .layers import rounds_layer, routed_layer
from .report import rounds_report


@dataclass(frozen=True, kw_only=True)
class RoundsOutputs(Settings):
    """What is wanted beside the districts."""

    output_routes: bool
    report: bool


def rounds_result(
    case: Case,
    test: RoadTest,
    wanted: RoundsOutputs,
    listing: Listing,
    reporter: Reporter,
    *,
    at_patients: bool,
) -> Result:
    """Log the test, and give its layers, its report and its figures."""
    if sectors := words.on_sectors(test):
        reporter.guess(sectors)
    for warning in words.warnings(case, test):
        reporter.warn(warning)
    reporter.table(log_table(words.comparison(case, test)))
    reporter.info(words.finding(case, test))  # the dialog shows the last news as the finding
    result = Result(
        layers={"OUTPUT": routed_layer(case, test)},
        values={
            "ROUTED_DEVIATION": test.max_deviation_pct,
            "ROUTED_MIN": float(test.travel_min.sum()),
            "MAX_DEVIATION": test.score.max_deviation_pct,
            "TRAVEL_MIN": float(test.score.travel_min.sum()),
            "DRIVING_FACTOR": case.driving_factor,
            "UNFINISHED": test.unfinished,
        },
    )
    if wanted.output_routes:
        result.layers["OUTPUT_ROUTES"] = rounds_layer(case, test)
    if wanted.report:
        page = rounds_report(case, test, listing, reporter, at_patients=at_patients)
        result.files["REPORT"] = page
    return result
