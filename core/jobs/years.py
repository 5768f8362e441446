"""Plans for several periods at once."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.problem.builder import read_inputs
from ..inputs.problem.case import Case
from ..inputs.problem.periods import period_problems
from ..interface.parameters import Values
from ..interface.results import Result
from ..interface.studies import YEARS
from ..outputs.progress import watcher
from ..outputs.studies.years import years_study
from ..solvers.districting.obstacle import find_obstacle
from ..solvers.districting.periods.horizon import Horizon
from ..solvers.shared.deadline import Deadline
from ..solvers.shared.options import Options
from ..solvers.studies.pool import open_pool
from ..solvers.studies.years import Years, solve_years
from .fewest import with_count
from .splitting import Splitter
from .study_settings import StudySettings
from .values import with_preset


@dataclass(frozen=True, kw_only=True)
class YearsSettings(StudySettings):
    """The parameters of `years`."""

    districts: int
    care_fields: list[str]
    max_changes: int


def run(values: Values, reporter: Reporter) -> Result:
    """Design the plans of all periods together."""
    values = with_preset(values, reporter)
    # The first period stands in for CARE_FIELD, which this algorithm does not offer.
    settings = YearsSettings.of({**values, "CARE_FIELD": values["CARE_FIELDS"][0]})
    fields = settings.care_fields
    builder = read_inputs(settings.problem, reporter, settings.districts)
    splitter = Splitter(builder, later_care=fields[1:])
    deadline = Deadline(settings.solving.options)

    def attempt(count: int, options: Options, reporter: Reporter) -> tuple[Case, Years]:
        own, case = Deadline(options), splitter.reported_case(count, reporter)
        horizon = Horizon.of(period_problems(case, builder.fields, fields), settings.max_changes)
        return case, solve_years(horizon, fields, own.share(), pool, watcher(reporter))

    with open_pool(settings.scheduler, reporter.stop) as pool:
        case, years = with_count(attempt, splitter, settings.districts, deadline.share(), reporter)
    splitter.report_split(case, reporter)
    if reporter.stop.is_set():
        reporter.warn(tr("The study was stopped early. These are the best plans found by then."))
    elif years.history.tolerance_missed:
        limit = settings.max_changes if settings.max_changes < len(fields) - 1 else None
        worst = years.history.scores[years.worst]
        obstacle = find_obstacle(worst, deadline.afterwards(), reporter.stop, limit)
        years = replace(years, obstacle=obstacle)
    study = years_study(case, years, fields, builder.fields.demand(case.territory).access, reporter)
    return study.result(settings.outputs, YEARS.paired(values), reporter)
