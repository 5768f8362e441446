"""What the search minimises: a plan's rank, and the energy that stands for it in annealing.

The rank is the scorer's, and the best plan is chosen by it. The energy is smooth, and a move
changes few of its terms: one cost for each district, and one that they share.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ....common.goals import Goal
from ...shared.compiled import inner, kernel, subroutine
from ..rank import LEAST_SCALE, SLACK, Rank
from .incremental import inertia, recompute
from .pairs import renew_trip
from .problem_data import LEAST, MOST, TYPICAL, ProblemData
from .state import PlanState

_BAND_CURVATURE = 4  # this many nodes outside the band, the penalty is twice the linear one


class EnergyWeights(NamedTuple):
    """What each figure counts for in the energy. tuning.py draws them for each goal."""

    spread: float = 0.0
    squared_deviation: float = 0.0
    long_trips: float = 0.0
    trip_scale: float = 0.0  # one over the minutes from which a trip counts as long
    travel: float = 0.0
    cut: float = 0.0
    moved: float = 0.0
    smoothing: float = 0.0  # a further weight of cut borders, in temperatures, so that it fades
    # The band around the target in which a workload has no penalty: a share of it, plus minutes.
    band_share: float = 0.0
    band_min: float = np.inf


class _Summary(NamedTuple):
    """The figures of a whole plan, from which each goal makes its objective."""

    lowest_min: float  # of the deviations from the targets
    highest_min: float
    total_deviation_min: float
    longest_trip_min: float
    spread: float


@inner
def _objective(data: ProblemData, state: PlanState, plan: _Summary) -> float:
    """As `Score.objective`. It is NaN for a goal that has no branch here."""
    spec, totals = data.spec[0], state.totals[0]
    largest = max(plan.highest_min, -plan.lowest_min)
    if spec.goal == Goal.COMPACT:
        return plan.spread + spec.cut_price * totals.cut
    if spec.goal == Goal.RANGE:
        return plan.highest_min - plan.lowest_min
    if spec.goal == Goal.LARGEST_DEVIATION:
        return largest
    if spec.goal == Goal.BALANCE_AND_TRIP:
        return spec.balance_weight * largest + (1 - spec.balance_weight) * plan.longest_trip_min
    if spec.goal == Goal.LONGEST_TRIP:
        return plan.longest_trip_min
    if spec.goal == Goal.TRAVEL_THEN_BALANCE:
        return totals.travel_min if spec.seeks_travel else plan.total_deviation_min
    if spec.goal == Goal.TOTAL_DEVIATION:
        return plan.total_deviation_min
    if spec.goal == Goal.CUT_BORDERS:
        return totals.cut
    if spec.goal == Goal.LEAST_CHANGE:
        return totals.moved / spec.total_weight
    return np.nan


@inner
def district_cost(data: ProblemData, state: PlanState, params: Any, district: int) -> float:
    """One district's part of the energy, penalties included."""
    sums, share = state.districts[district], data.teams[district].share
    deviation = abs(sums.workload_min - share * state.totals[0].mean_min)
    cost = params.squared_deviation * deviation**2
    if params.spread > 0:
        cost += params.spread * (sums.spread if data.spec[0].by_table else inertia(sums))
    cost += params.long_trips * sums.long_trips
    outside = (deviation - band_min(state, params, share)) * params.per_minute
    cost += _band_cost(sums, sums.workload_min, outside)
    if data.spec[0].has_rules:
        cost += params.rule_penalty * _district_breach(data, state, district, params.per_minute)
        for field in range(state.further.shape[1]):
            further = state.further[district, field]
            outside = _outside(data, state, district, field) * further.per_amount
            cost += _band_cost(further, further.amount, outside)
    return cost


@inner
def _band_cost(band: Any, amount: float, outside: float) -> float:
    """The price of an amount, and the penalty for lying that many nodes' worth outside its band."""
    cost = band.price * amount
    if outside > 0:
        cost += band.band_penalty * outside * (1 + outside / _BAND_CURVATURE)
    return cost


@inner
def shared_cost(data: ProblemData, state: PlanState, params: Any) -> float:
    """The part of the energy that belongs to no one district."""
    totals = state.totals[0]
    cost = params.cut_now * totals.cut + params.travel * totals.travel_min
    if data.spec[0].has_rules:
        breach = _shared_breach(data.spec[0], totals, params.per_minute, params.per_visit)
        cost += params.rule_penalty * breach + params.moved * totals.moved
    return cost


@inner
def band_min(state: PlanState, params: Any, share: float) -> float:
    """How far from its target a workload may be, free of penalty."""
    return params.band_share * share * state.totals[0].mean_min + params.band_min


@kernel
def rank_afresh(data: ProblemData, state: PlanState) -> Rank:
    """The rank of `state.plan`, with every figure worked out anew."""
    recompute(data, state, 0.0)
    return rank_of(data, state)


@subroutine
def rank_of(data: ProblemData, state: PlanState) -> Rank:
    """The rank by the running figures.

    Only `breach` differs from the scorer's: it measures the breaches, and does not count them.
    """
    spec, mean = data.spec[0], mean_min(data, state)
    breach = worst_miss = total_miss = total = trip = spread = compactness = 0.0
    lowest, highest = np.inf, -np.inf
    for district in range(len(state.districts)):
        sums, target = state.districts[district], data.teams[district].share * mean
        if spec.tracks_trips and sums.trip_is_stale:
            renew_trip(data, state, district)
        # A longer trip elsewhere would hide all progress in the part of the map at hand.
        if sums.open or spec.goal != Goal.LONGEST_TRIP:
            trip = max(trip, sums.trip_min)
        spread += sums.spread
        compactness += inertia(sums)
        if spec.has_rules:
            breach += _district_breach(data, state, district, 1 / spec.ceiling_min)
            for field in range(state.further.shape[1]):
                outside = max(_outside(data, state, district, field), 0.0)
                breach += outside / data.further_limits[district, field, TYPICAL]
        if data.teams[district].share > 0:
            deviation = sums.workload_min - target
            lowest, highest = min(lowest, deviation), max(highest, deviation)
            total += abs(deviation)
            # A closed district that the shifting mean leaves outside is for the caller to mend.
            limit = (spec.tolerance + SLACK / 2) * target
            if spec.has_tolerance and sums.open and abs(deviation) > limit:
                miss = abs(deviation) / target - spec.tolerance
                worst_miss, total_miss = max(worst_miss, miss), total_miss + miss
    if spec.has_rules:
        breach += _shared_breach(spec, state.totals[0], 1 / (mean + 1e-12), 1 / spec.total_weight)
    compactness /= spec.total_weight
    spread = spread / spec.total_weight if spec.by_table else compactness
    objective = _objective(data, state, _Summary(lowest, highest, total, trip, spread))
    # Any breach, however slight, must rank below none.
    return Rank(breach + (breach > 0), worst_miss, total_miss, objective, compactness)


@inner
def mean_min(data: ProblemData, state: PlanState) -> float:
    """The workload of one share."""
    workload = shares = 0.0
    for district in range(len(state.districts)):
        if data.teams[district].share > 0:
            workload += state.districts[district].workload_min
            shares += data.teams[district].share
    return workload / shares


@inner
def _district_breach(
    data: ProblemData, state: PlanState, district: int, per_minute: float
) -> float:
    """How far a district is over the longest distance and the ceiling."""
    sums = state.districts[district]
    return sums.too_far + max(sums.workload_min - data.spec[0].ceiling_min, 0.0) * per_minute


@inner
def _outside(data: ProblemData, state: PlanState, district: int, field: int) -> float:
    """How far a district's amount of a further field lies outside its limits; below 0 inside."""
    amount, limits = state.further[district, field].amount, data.further_limits
    return max(limits[district, field, LEAST] - amount, amount - limits[district, field, MOST])


@inner
def breaks_a_rule(data: ProblemData, state: PlanState) -> bool:
    """Whether a hard rule is broken, other than a further field's tolerance."""
    breach = _shared_breach(data.spec[0], state.totals[0], 1.0, 1.0)
    for district in range(len(state.districts)):
        breach += _district_breach(data, state, district, 1.0)
    return breach > 0


@inner
def _shared_breach(spec: Any, totals: Any, per_minute: float, per_visit: float) -> float:
    """How far the plan breaks locks, pair rules, and the caps on change and on travel."""
    too_many_moved = max(totals.moved - spec.max_moved, 0.0) * per_visit
    too_much_travel = max(totals.travel_min - spec.travel_cap_min - 1e-9, 0.0) * per_minute
    return totals.violations + too_many_moved + too_much_travel


@inner
def comes_before(rank: tuple[float, ...], other: tuple[float, ...]) -> bool:
    """The compiled twin of `rank.better`."""
    for place in range(len(rank)):
        mine, theirs = rank[place], other[place]
        if abs(mine - theirs) > SLACK * (min(abs(mine), abs(theirs)) + LEAST_SCALE):
            return mine < theirs
    return False
