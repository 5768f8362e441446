"""A day that is too large to route whole: a few compact sectors of it stand for the rest."""

from __future__ import annotations

import math

import numpy as np
from scipy.spatial import KDTree

from ..shared.arrays import Floats, Ints
from .visits import Visits, driving_min

MOST_WHOLE = 450  # visits. The router's time grows with their square
_SECTOR_VISITS = 200  # at most
_ROUTED_SECTORS = 3
_NEAREST = 3  # the mean way to this many others is about a leg of a short tour


def sector_count(visits: int) -> int:
    """How many sectors of a day are routed. One is the whole day."""
    return 1 if visits <= MOST_WHOLE else _ROUTED_SECTORS


def sectors_of(visits: Visits, rng: np.random.Generator) -> tuple[list[Ints], float]:
    """The sectors to route, and the factor that takes their driving to the whole day's.

    They are spread evenly from the sector with the least rough driving to that with the most.
    """
    everyone, routed = np.arange(len(visits)), sector_count(len(visits))
    if routed == 1:
        return [everyone], 1.0
    sectors = _cut(visits.places.points, everyone, math.ceil(len(visits) / _SECTOR_VISITS))
    each_min = _rough_driving_min(visits)
    rough = np.array([each_min[sector].sum() for sector in sectors])
    ranks = (np.arange(routed) * len(sectors) + rng.integers(len(sectors))) // routed
    chosen = np.argsort(rough, kind="stable")[ranks]
    sample = rough[chosen].sum()
    return [sectors[k] for k in chosen], float(rough.sum() / sample) if sample else 1.0


def _cut(points: Floats, members: Ints, count: int) -> list[Ints]:
    """`members` in that many compact sets of about equal size."""
    if count == 1:
        return [members]
    along = points[members, np.ptp(points[members], axis=0).argmax()]
    in_line, first = members[np.argsort(along, kind="stable")], count // 2
    cut = len(members) * first // count
    return [*_cut(points, in_line[:cut], first), *_cut(points, in_line[cut:], count - first)]


def _rough_driving_min(visits: Visits) -> Floats:
    """For each visit, the way from the one before, and its share of a trip out and back."""
    problem, places = visits.problem, visits.places
    nearest = KDTree(places.points).query(places.points, _NEAREST + 1)[1][:, 1:]
    leg = np.mean([driving_min(problem, places, places.take(each)) for each in nearest.T], axis=0)
    on_site = visits.stay_min + leg
    left = np.maximum(problem.travel.day_min - visits.trip_min, on_site)
    share = np.divide(on_site, left, out=np.ones_like(left), where=left > 0)
    return np.asarray(leg + share * visits.trip_min)
