"""Whether a district's visits can be reached from its base within a working day."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..shared.arrays import Floats, Ints
from .base_problem import BaseProblem
from .figures import Figures
from .rounds import LONGEST_TRIP_SHARE, DistrictRounds

_LONGEST_VISIT_SHARE = 0.5  # of a day. A longer visit is a shift, which no nearer base would mend


class OutOfReach(NamedTuple):
    """The units of one district to which no trip out and back, with one visit, fits in a day."""

    district: int
    units: Ints  # the farthest first
    farthest_min: float  # one way
    is_unworkable: bool  # the team's own base is too far, or a typical trip takes most of the day


def beyond_their_bases(problem: BaseProblem) -> Ints:
    """Each pair of a base and a unit that it cannot reach, to be kept apart."""
    if problem.bases is None or not problem.travel.model.traits.starts_at_base:
        return np.empty((0, 2), dtype=np.int64)
    bases = problem.bases[problem.bases >= 0]
    away = problem.travel.scale * problem.minutes(bases, np.arange(len(problem.units)))
    base, unit = np.nonzero(away > _reach_min(problem))
    return np.sort(np.column_stack([bases[base], unit]), axis=1)


def _reach_min(problem: BaseProblem) -> Floats:
    """How far away each unit can be, one way, and still get a visit within the day."""
    travel, visits = problem.travel, problem.units.visits
    stay = travel.stop_min + problem.service_min / np.where(visits > 0, visits, 1)
    left = travel.day_min - np.minimum(stay, _LONGEST_VISIT_SHARE * travel.day_min)
    return np.where(visits > 0, left / 2, np.inf)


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
        far = away > _reach_min(problem)[members]
        too_wide = rounds.trip_min > LONGEST_TRIP_SHARE * travel.day_min
        if too_wide or far.any():
            ranked = np.argsort(-away, kind="stable")[: max(far.sum(), 1)]
            found.append(OutOfReach(district, members[ranked], away.max(), too_wide or base >= 0))
    return found
