"""How likely the districts of a plan are to leave the tolerance."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.problem.builder import read_inputs
from ..inputs.problem.case import read_plan
from ..inputs.problem.periods import period_problems
from ..interface.parameters import Values
from ..interface.results import Result
from ..interface.studies import STRESS
from ..outputs.progress import watcher
from ..outputs.studies.stress import stress_study
from ..solvers.districting.score import score
from ..solvers.shared.deadline import Deadline
from ..solvers.studies.pool import open_pool
from ..solvers.studies.stress import Stress, Uncertainty, deviations_pct, solved_again
from .study_settings import StudySettings
from .values import with_preset

_PROGRESS_OF_DRAWS = 0.1  # where some are designed again, which takes the rest
_TIME_OF_DRAWS = 0.5  # at most, in that case


@dataclass(frozen=True, kw_only=True)
class StressSettings(StudySettings):
    """The parameters of `stress`. The variations are in per cent."""

    district_field: str
    draws: int
    solved_draws: int
    vary_demand: float
    vary_service: float
    vary_access: float
    vary_speed: float


def run(values: Values, reporter: Reporter) -> Result:
    """Score a plan under random draws of its figures, and under projected care."""
    values = with_preset(values, reporter)
    if values["CARE_FIELDS"] and not (values["CARE_FIELD"] or values["VISITS_FIELD"]):
        # The first period is then the one under test, and the report lists it as that.
        values = {**values, "CARE_FIELD": values["CARE_FIELDS"][0]}
    settings = StressSettings.of(values)
    builder, care = read_inputs(settings.problem, reporter), settings.problem.care
    deadline = Deadline(settings.solving.options)
    case, fields = builder.case(), care.care_fields or []
    builder.report_roster(case, reporter)
    base = score(case.problem, read_plan(case, settings.district_field))
    uncertainty = Uncertainty(
        demand=settings.vary_demand / 100,
        service=settings.vary_service / 100,
        access=settings.vary_access / 100,
        speed=settings.vary_speed / 100,
        seed=settings.solving.seed,
        levels=builder.fields.demand(case.territory).access if care.access_field else None,
    )
    periods = period_problems(case, builder.fields, fields)
    later = [score(replace(each, settled=base.problem.reserved), base.plan) for each in periods]
    projected = np.array([each.deviation_pct for each in later]).reshape(-1, len(case.roster))
    watch, again = watcher(reporter), min(settings.solved_draws, settings.draws)
    share = _PROGRESS_OF_DRAWS if again else 1.0
    options = deadline.share(_TIME_OF_DRAWS if again else 1.0)
    drawn = deviations_pct(base, uncertainty, settings.draws, options, watch.between(0, share))
    rows = []
    if again:
        with open_pool(settings.scheduler, reporter.stop) as pool:
            options = deadline.share()
            rows = solved_again(base, uncertainty, again, options, pool, watch.between(share, 1))
    study = stress_study(case, Stress(base, drawn, projected, rows), fields, reporter)
    if len(drawn) < settings.draws:
        reporter.warn(
            tr("The study was stopped. Trials made: {count:,}.", count=len(drawn))
            if reporter.stop.is_set()
            else tr(
                "The time limit ran out. Trials made: {count:,}. For all of them, allow more time "
                "(TIME_LIMIT).",
                count=len(drawn),
            )
        )
    return study.result(settings.outputs, STRESS.paired(values), reporter)
