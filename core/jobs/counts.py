"""A plan for each number of districts in a range."""

from __future__ import annotations

from dataclasses import dataclass

from ..common.errors import InputError
from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.problem.builder import read_inputs
from ..inputs.problem.case import Case
from ..interface.parameters import Values
from ..interface.results import Result
from ..interface.studies import COUNTS
from ..outputs.progress import watcher
from ..outputs.studies.counts import counts_study
from ..solvers.shared.deadline import Deadline
from ..solvers.studies.pool import open_pool, stopped_too_soon
from ..solvers.studies.rows import Row
from ..solvers.studies.runs import Solve
from .splitting import Splitter
from .study_settings import StudySettings
from .values import with_preset


@dataclass(frozen=True, kw_only=True)
class CountsSettings(StudySettings):
    """The parameters of `counts`."""

    min_districts: int
    max_districts: int


def run(values: Values, reporter: Reporter) -> Result:
    """Design a plan for each number of districts, and compare them."""
    values = with_preset(values, reporter)
    settings = CountsSettings.of(values)
    counts = _counts(settings.min_districts, settings.max_districts)
    splitter = Splitter(read_inputs(settings.problem, reporter, counts[len(counts) // 2]))
    deadline = Deadline(settings.solving.options)
    cases, rows = _cases(splitter, counts)
    splitter.builder.report_roster(cases[max(cases)], reporter)
    splitter.report_split(cases[max(cases)], reporter)
    with open_pool(settings.scheduler, reporter.stop) as pool:
        runs = [Solve(case.problem, deadline.share()) for case in cases.values()]
        results = pool.perform(runs, len(runs), watcher(reporter))
    for (count, case), result in zip(cases.items(), results, strict=True):
        rows[count] = Row.of(case.problem, result)
    if all(rows[count].verdict == "stopped" for count in cases):
        raise stopped_too_soon()
    study = counts_study(cases, dict(sorted(rows.items())))
    return study.result(settings.outputs, COUNTS.paired(values), reporter)


def _counts(low: int, high: int) -> range:
    if low > high:
        raise InputError(
            tr(
                "The fewest districts (MIN_DISTRICTS) are {low}, which is more than the most "
                "(MAX_DISTRICTS), {high}.",
                low=low,
                high=high,
            )
        )
    return range(low, high + 1)


def _cases(splitter: Splitter, counts: range) -> tuple[dict[int, Case], dict[int, Row]]:
    """The counts that make a problem, and a row for each that cannot, such as more than the units.

    All are on one map, split as the most districts need, so that their plans fit on one layer.
    """
    split = splitter.oversize(counts[-1])
    cases: dict[int, Case] = {}
    errors: dict[int, InputError] = {}
    for count in counts:
        try:
            cases[count] = splitter.builder.case(count, split)
        except InputError as error:
            errors[count] = error
    if not cases:
        raise errors[counts[0]]
    return cases, {count: Row(None, "impossible", str(error)) for count, error in errors.items()}
