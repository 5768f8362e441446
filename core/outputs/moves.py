"""The units that leave their current district."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..inputs.problem.case import Case
from ..inputs.problem.current_plan import current_plan
from ..solvers.districting.score import Score


class Move(NamedTuple):
    """A unit that changes district, with both districts as people call them."""

    unit: int  # its place in the territory
    name: str
    source: str
    target: str
    visits: float  # over the period


def moves(case: Case, score: Score) -> list[Move]:
    """The moves from the current plan, if there is one, and of the units that were in no district.

    They are in the order of the districts left, then of those joined, with most visits first.
    """
    if (before := current_plan(case)) is None:
        return []
    roster, was, units = before[0].roster, before[1].plan, case.problem.units
    order = np.lexsort([-units.visits, score.plan, was])
    changes = score.plan != case.problem.rules.current
    return [
        Move(
            unit,
            units.names[unit],
            roster.title(was[unit]),
            case.roster.title(score.plan[unit]),
            float(units.visits[unit]),
        )
        for unit in order[changes[order]].tolist()
    ]
