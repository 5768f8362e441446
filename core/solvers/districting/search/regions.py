"""Clusters of neighbouring districts, which tasks can work over side by side."""

from __future__ import annotations

import numpy as np

from ...shared.arrays import Bools
from .problem_data import ProblemData
from .v_cycle import RankedPlan

_MOST_DISTRICTS = 8  # in a cluster
_MOST_REGIONS = 64
_LONG_TRIPS_FIRST = 50  # the power of its longest trip that a district is drawn by


def draw_regions(data: ProblemData, parent: RankedPlan, rng: np.random.Generator) -> list[Bools]:
    """Clusters with no district in common, first around what is off target."""
    state, edges = parent.state, data.links.edges
    borders = state.borders[: state.totals[0].borders]
    pairs = parent.plan[np.stack([edges["one"][borders], edges["other"][borders]])]
    free, workloads = data.teams["share"] > 0, state.districts["workload_min"]
    largest = min(_MOST_DISTRICTS, free.sum() - 1)
    urgency = rng.random(len(free))
    if parent.rank.worst_miss > 0 or not data.spec[0].has_tolerance:
        loads = workloads[free] / data.teams["share"][free]
        urgency[free] *= np.abs(loads - loads.mean()) + 1e-9
    elif data.spec[0].tracks_trips:
        trips = state.districts["trip_min"]
        urgency *= (trips / (trips.max() + 1e-9)) ** _LONG_TRIPS_FIRST
    regions: list[Bools] = []
    for first in np.argsort(-urgency, kind="stable") if largest > 1 else ():
        if not free[first] or len(regions) == _MOST_REGIONS:
            continue
        region = np.arange(len(free)) == first
        for _ in range(rng.integers(1, largest)):
            shared = np.bincount(pairs[::-1][region[pairs]], minlength=len(free))
            odds = (shared + (not data.spec[0].contiguous)) ** 2 * (free & ~region)
            if odds.any():
                region[rng.choice(len(free), p=odds / odds.sum())] = True
        if region.sum() > 1:
            regions.append(region)
            free = free & ~region
    return regions
