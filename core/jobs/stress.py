"""How likely the districts of a plan are to leave the tolerance."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..common.reporter import Reporter
from ..inputs.problem.demand import read_demand
from ..inputs.problem.periods import read_periods
from ..inputs.problem.presets import with_preset
from ..inputs.problem.problem import read_case, read_options, read_plan
from ..inputs.territory.read import read_territory
from ..inputs.territory.settings import TerritorySettings
from ..interface.parameters import Values
from ..interface.results import Result
from ..outputs.progress import watcher
from ..outputs.studies.stress import stress_result
from ..solvers.districting.score import score
from ..solvers.studies.pool import open_pool
from ..solvers.studies.stress import Chance, Stress, deviations_pct, solved_again


def run(values: Values, reporter: Reporter) -> Result:
    values = with_preset(values, reporter)
    if values["CARE_FIELDS"] and not (values["CARE_FIELD"] or values["VISITS_FIELD"]):
        values = {**values, "CARE_FIELD": values["CARE_FIELDS"][0]}
    case = read_case(read_territory(TerritorySettings.of(values), reporter), values, 0, reporter)
    base = score(case.problem, read_plan(case, values["DISTRICT_FIELD"]))
    access = read_demand(case.territory, values, Reporter()).access
    chance = Chance(
        demand=values["VARY_DEMAND"] / 100,
        service=values["VARY_SERVICE"] / 100,
        access=values["VARY_ACCESS"] / 100,
        speed=values["VARY_SPEED"] / 100,
        seed=values["SEED"],
        levels=access if values["ACCESS_FIELD"] else None,
    )
    periods = read_periods(case, values, reporter) if values["CARE_FIELDS"] else []
    later = [score(replace(each, settled=base.problem.reserved), base.plan) for each in periods]
    projected = np.array([each.deviation_pct for each in later]).reshape(-1, len(case.roster))
    watch, again = watcher(reporter), min(values["SOLVED_DRAWS"], values["DRAWS"])
    share = 0.1 if again else 1.0
    drawn = deviations_pct(base, chance, values["DRAWS"], watch.between(0, share))
    rows = []
    if again:
        with open_pool(values["SCHEDULER"], reporter.stop) as pool:
            options = read_options(values)
            rows = solved_again(base, chance, again, options, pool, watch.between(share, 1))
    return stress_result(case, Stress(base, drawn, projected, rows), values, reporter)
