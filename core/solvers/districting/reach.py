"""Whether a district's visits can be reached from its base within a working day."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..shared.arrays import Ints
from .figures import Figures
from .rounds import LONGEST_TRIP_SHARE, DistrictRounds


class OutOfReach(NamedTuple):
    """The units of one district to which no trip out and back, with one visit, fits in a day."""

    district: int
    units: Ints  # the farthest first
    farthest_min: float  # one way
    is_unworkable: bool  # the team's own base is too far, or a typical trip takes most of the day


def out_of_reach(figures: Figures) -> list[OutOfReach]:
    """The districts that a working day does not cover. Only rounds from a base have any."""
    problem, travel, found = figures.problem, figures.problem.travel, []
    if not travel.model.traits.starts_at_base:
        return []
    for district, members in enumerate(figures.members):
        visits, base = problem.units.visits[members], problem.base_of(district)
        if not visits.any():
            continue
        rounds = DistrictRounds(problem, members, base)
        away = travel.scale * rounds.from_base_min * (visits > 0)
        visit_min = problem.service_min[members].sum() / visits.sum() + travel.stop_min
        far = (2 * away + visit_min > travel.day_min) & (visits > 0)
        too_wide = rounds.trip_min > LONGEST_TRIP_SHARE * travel.day_min
        if too_wide or far.any():
            ranked = np.argsort(-away, kind="stable")[: max(far.sum(), 1)]
            found.append(OutOfReach(district, members[ranked], away.max(), too_wide or base >= 0))
    return found
