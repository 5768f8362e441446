"""A state's rank, as `Score.rank` defines it. The best plan is chosen by this, not by energy."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....common.goals import Goal
from ...shared.compiled import inner, kernel, subroutine
from ..problem import SLACK
from .figures import inertia, recount
from .model import Model
from .pairs import renew_trip
from .state import State

Rank = tuple[float, float, float, float, float]


@kernel
def rank_afresh(model: Model, state: State) -> Rank:
    recount(model, state, 0.0)
    return rank_of(model, state)


@subroutine
def rank_of(model: Model, state: State) -> Rank:
    """Only the first figure differs from the scorer's: it measures breaches, not their number."""
    spec, mean = model.spec[0], mean_min(model, state)
    breach = worst_miss = total_miss = total = trip = spread = compactness = 0.0
    lowest, highest = np.inf, -np.inf
    for district in range(len(state.districts)):
        sums, target = state.districts[district], model.teams[district].share * mean
        if spec.tracks_trips and sums.trip_is_stale:
            renew_trip(model, state, district)
        trip, spread = max(trip, sums.trip_min), spread + sums.spread
        compactness += inertia(sums)
        if spec.has_rules:
            breach += district_breach(model, state, district, 1 / spec.ceiling_min)
        if model.teams[district].share > 0:
            deviation = sums.workload_min - target
            lowest, highest = min(lowest, deviation), max(highest, deviation)
            total += abs(deviation)
            # A closed district that the shifting mean leaves outside is for the caller to mend.
            limit = (spec.tolerance + SLACK / 2) * target
            if spec.has_tolerance and sums.open and abs(deviation) > limit:
                miss = abs(deviation) / target - spec.tolerance
                worst_miss, total_miss = max(worst_miss, miss), total_miss + miss
    if spec.has_rules:
        breach += shared_breach(spec, state.totals[0], 1 / (mean + 1e-12), 1 / spec.total_weight)
    compactness /= spec.total_weight
    largest, objective = max(highest, -lowest), total
    if spec.goal == Goal.COMPACT:
        objective = spread / spec.total_weight if spec.by_table else compactness
    elif spec.goal == Goal.RANGE:
        objective = highest - lowest
    elif spec.goal == Goal.LARGEST_DEVIATION:
        objective = largest
    elif spec.goal == Goal.BALANCE_AND_TRIP:
        objective = spec.balance_weight * largest + (1 - spec.balance_weight) * trip
    elif spec.goal == Goal.LONGEST_TRIP:
        objective = trip
    elif spec.goal == Goal.CUT_BORDERS:
        objective = state.totals[0].cut
    elif spec.seeks_travel:
        objective = state.totals[0].travel_min
    # Any breach, however slight, must rank below none.
    return breach + (breach > 0), worst_miss, total_miss, objective, compactness


@inner
def mean_min(model: Model, state: State) -> float:
    """The workload of one share."""
    workload = shares = 0.0
    for district in range(len(state.districts)):
        if model.teams[district].share > 0:
            workload += state.districts[district].workload_min
            shares += model.teams[district].share
    return workload / shares


@inner
def district_breach(model: Model, state: State, district: int, per_minute: float) -> float:
    sums = state.districts[district]
    breach = sums.too_far + max(sums.workload_min - model.spec[0].ceiling_min, 0.0) * per_minute
    for field in range(state.further.shape[1]):
        amount, limits = state.further[district, field], model.further_limits
        outside = max(limits[district, field, 0] - amount, amount - limits[district, field, 1])
        breach += max(outside, 0.0) / limits[district, field, 2]
    return breach


@inner
def shared_breach(spec: Any, totals: Any, per_minute: float, per_visit: float) -> float:
    too_many_moved = max(totals.moved - spec.max_moved, 0.0) * per_visit
    too_much_travel = max(totals.travel_min - spec.travel_cap_min - 1e-9, 0.0) * per_minute
    return totals.faults + too_many_moved + too_much_travel


@inner
def comes_before(rank: Rank, other: Rank) -> bool:
    """As `score.better`."""
    for place in range(len(rank)):
        mine, theirs = rank[place], other[place]
        if abs(mine - theirs) > SLACK * (min(abs(mine), abs(theirs)) + 0.1):
            return mine < theirs
    return False
