"""The demand of several periods, one field of care each."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.reporter import Reporter
from ...interface.parameters import Values
from ...solvers.districting.problem import Problem
from .demand import read_amounts, read_demand
from .problem import Case


def read_periods(case: Case, values: Values, reporter: Reporter) -> list[Problem]:
    """The case's problem with each of CARE_FIELDS. A unit's visits keep their length."""
    units, periods = case.problem.units, []
    known = (units.care_min > 0) & (units.visits > 0)
    per_minute = units.visits / np.where(known, units.care_min, 1)
    for field in values["CARE_FIELDS"]:
        read_amounts(case.territory, values, field, reporter)  # for its account of empty cells
        own = {**values, "CARE_FIELD": field, "VISITS_FIELD": None}
        demand = read_demand(case.territory, own, Reporter())
        visits = np.where(known, demand.care_min * per_minute, demand.visits)
        visits = np.where(demand.care_min == units.care_min, units.visits, visits)
        periods.append(
            replace(case.problem, units=replace(units, care_min=demand.care_min, visits=visits))
        )
    return periods
