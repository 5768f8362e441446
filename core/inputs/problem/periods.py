"""The demand of several periods, one field of care each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...solvers.districting.problem import Problem
from .case import Case
from .demand import DemandFields


def period_problems(case: Case, fields: DemandFields, care_fields: Sequence[str]) -> list[Problem]:
    """The case's problem with the care of each field in turn. A unit's visits keep their length."""
    units, periods = case.problem.units, []
    known = (units.care_min > 0) & (units.visits > 0)
    per_minute = units.visits / np.where(known, units.care_min, 1)
    for field in care_fields:
        demand = fields.demand_of_care(case.territory, field)
        visits = np.where(known, demand.care_min * per_minute, demand.visits)
        visits = np.where(demand.care_min == units.care_min, units.visits, visits)
        periods.append(
            replace(case.problem, units=replace(units, care_min=demand.care_min, visits=visits))
        )
    return periods
