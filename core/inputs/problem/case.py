"""A districting problem together with the map and the names that its plans are shown by."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...solvers.districting.problem import Problem
from ...solvers.shared.arrays import Floats, Ints
from ..territory.territory import Territory
from .roster import Roster, districts_in


@dataclass(frozen=True)
class Case:
    """A problem, with what the solvers need not know of it."""

    territory: Territory
    roster: Roster
    problem: Problem
    unserved_min: float
    current_field: str | None
    staff_care: dict[str, Floats]  # by the field of each kind of staff: its care in each unit

    @property
    def driving_factor(self) -> float | None:
        """The factor on driving, or None where driving is not scaled."""
        return None if self.problem.travel.scale == 1 else self.problem.travel.scale


def read_plan(case: Case, field: str) -> Ints:
    """The plan in a field, which must put every unit in a district."""
    labels = case.territory.texts(field)
    plan = districts_in(case.territory, case.roster, field, case.roster.in_plan)
    if "" in labels:
        raise InputError(
            tr(
                "{field} gives no district for {units}. Fill it in, or select the other units.",
                field=field,
                units=short_list(case.territory.names[unit] for unit in np.flatnonzero(plan < 0)),
            )
        )
    return plan
