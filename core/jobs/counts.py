"""A plan for each number of districts in a range."""

from __future__ import annotations

from dataclasses import replace

from ..common.errors import InputError
from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.problem.presets import with_preset
from ..inputs.problem.problem import Case, read_options
from ..inputs.territory.read import read_territory
from ..inputs.territory.settings import TerritorySettings
from ..interface.parameters import Values
from ..interface.results import Result
from ..outputs.progress import watcher
from ..outputs.studies.counts import counts_result
from ..solvers.studies.pool import open_pool, stopped_too_soon
from ..solvers.studies.rows import Row
from ..solvers.studies.runs import Solve
from .splitting import Splitter


def run(values: Values, reporter: Reporter) -> Result:
    values = with_preset(values, reporter)
    counts = range(values["MIN_DISTRICTS"], values["MAX_DISTRICTS"] + 1)
    if not counts:
        raise InputError(
            tr(
                "The fewest districts (MIN_DISTRICTS) are {low}, which is more than the most "
                "(MAX_DISTRICTS), {high}.",
                low=values["MIN_DISTRICTS"],
                high=values["MAX_DISTRICTS"],
            )
        )
    splitter = Splitter(read_territory(TerritorySettings.of(values), reporter), values, reporter)
    cases, rows = _cases(splitter, counts, reporter)
    runs = [Solve(case.problem, read_options(values)) for case in cases.values()]
    with open_pool(values["SCHEDULER"], reporter.stop) as pool:
        outcomes = pool.perform(runs, len(runs), watcher(reporter))
    for (count, case), outcome in zip(cases.items(), outcomes, strict=True):
        rows[count] = Row.of(case.problem, outcome)
    if all(rows[count].verdict == "stopped" for count in cases):
        raise stopped_too_soon()
    return counts_result(cases, dict(sorted(rows.items())), values, reporter)


def _cases(
    splitter: Splitter, counts: range, reporter: Reporter
) -> tuple[dict[int, Case], dict[int, Row]]:
    """The counts that make a problem, and a row for each that cannot, such as more than the units.

    All are on one map, split as the most districts need, so that their plans fit on one layer.
    """
    split = splitter.oversize(counts[-1])
    cases: dict[int, Case] = {}
    refused: dict[int, Row] = {}
    for count in counts:
        try:
            case = splitter.case(count, Reporter(), split)
        except InputError as error:
            refused[count] = Row(None, "impossible", str(error))
            continue
        travel = next(iter(cases.values()), case).problem.travel  # one table serves all
        cases[count] = replace(case, problem=replace(case.problem, travel=travel))
    # This gives the notes on the input once or, if no count would do, the error.
    splitter.report(splitter.case(max(cases, default=counts[0]), reporter, split), reporter)
    return cases, refused
