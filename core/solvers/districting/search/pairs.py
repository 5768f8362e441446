"""The figures that depend on pairs of nodes, kept up in one scan of a district's members.

For single units they are exact. Coarse nodes stand in for their units with a centre and a radius.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ....common.travel_models import TravelModel
from ...shared.compiled import inner, subroutine
from .problem_data import ProblemData, minutes_between, straight_km
from .state import PlanState
from .travel import pair_travel_min

# A pair over the longest distance is a breach of 1/4, plus 4 times the share that it is over by.
# In whole 1024ths these add up exactly, so a district that is clear again comes back to zero.
_TOO_FAR_STEPS, _TOO_FAR_BASE, _TOO_FAR_SLOPE = 1024, 256, 4096


@subroutine
def scan_pairs(
    data: ProblemData, state: PlanState, node: int, district: int, sign: int, trip_scale: float
) -> None:
    """Add a node's pairs to a district (sign 1) or take them out (-1). It is not in the list."""
    spec, sums, own = data.spec[0], state.districts[district], state.nodes[node]
    state.totals[0].work += 1 + sums.members // 12
    if spec.tracks_trips:
        _scan_trips(data, state, node, sums, sign, trip_scale)
    if not spec.sums_pairs:
        return
    this, member = data.nodes[node], sums.first
    between = too_far = spread = 0.0
    nearest, least_spread = np.inf, np.inf
    while member >= 0:
        that, theirs = data.nodes[member], state.nodes[member]
        minutes = minutes_between(data, this, that)
        nearest = min(nearest, minutes)
        between += pair_travel_min(data, state, node, member, sums, minutes, sign)
        if spec.max_km < np.inf:
            too_far += _too_far(data, this, that)
        if spec.tracks_spread:
            theirs.spread_as_centre += sign * this.weight * minutes**2
            spread += that.weight * minutes**2
            least_spread = min(least_spread, theirs.spread_as_centre)
        member = theirs.next
    if spec.travel == TravelModel.NEAREST_UNIT:
        own.nearest_min = nearest
        between += nearest if nearest < np.inf else 0.0
    sums.between_min += sign * between
    sums.too_far += sign * too_far
    if sign > 0:
        own.spread_as_centre, least_spread = spread, min(least_spread, spread)
    if spec.tracks_spread:
        sums.centre_spread = least_spread if least_spread < np.inf else 0.0
        if data.teams[district].centre < 0:
            sums.spread = sums.centre_spread


@inner
def _scan_trips(
    data: ProblemData, state: PlanState, node: int, sums: Any, sign: int, trip_scale: float
) -> None:
    """The longest trip changes in jumps, so the energy counts all that come near it."""
    this, member, per_km = data.nodes[node], sums.first, data.spec[0].minutes_per_km
    long_trips = longest = 0.0
    while member >= 0:
        that = data.nodes[member]
        trip = minutes_between(data, this, that) + (this.radius_km + that.radius_km) * per_km
        longest = max(longest, trip)
        over = trip * trip_scale - 1
        long_trips += over**2 + this.trip_weight + that.trip_weight if over > 0 else 0.0
        member = state.nodes[member].next
    sums.long_trips += sign * long_trips
    if sign > 0:
        sums.trip_min = max(sums.trip_min, longest)
    elif longest >= sums.trip_min:
        sums.trip_is_stale = True


@inner
def _too_far(data: ProblemData, this: Any, that: Any) -> float:
    spec = data.spec[0]
    km = data.km[this.site, that.site] if len(data.km) else straight_km(this, that) * spec.detour
    km += (this.radius_km + that.radius_km) * spec.detour
    if km <= spec.max_km:
        return 0.0
    return np.ceil(_TOO_FAR_BASE + _TOO_FAR_SLOPE * (km / spec.max_km - 1)) / _TOO_FAR_STEPS


@subroutine
def renew_trip(data: ProblemData, state: PlanState, district: int) -> None:
    """Find a district's longest trip again, after one of its ends has left."""
    sums, per_km = state.districts[district], data.spec[0].minutes_per_km
    sums.trip_min, sums.trip_is_stale, member = 0.0, False, sums.first
    while member >= 0:
        this, other = data.nodes[member], state.nodes[member].next
        while other >= 0:
            that = data.nodes[other]
            trip = minutes_between(data, this, that) + (this.radius_km + that.radius_km) * per_km
            sums.trip_min = max(sums.trip_min, trip)
            other = state.nodes[other].next
        member = state.nodes[member].next
    state.totals[0].work += sums.members**2 // 32


@inner
def enlist(state: PlanState, node: int, sums: Any) -> None:
    """Put a node in a district's list of members."""
    state.nodes[node].next, state.nodes[node].previous = sums.first, -1
    if sums.first >= 0:
        state.nodes[sums.first].previous = node
    sums.first = node


@inner
def unlist(state: PlanState, node: int, sums: Any) -> None:
    """Take a node out of a district's list of members."""
    own = state.nodes[node]
    if own.next >= 0:
        state.nodes[own.next].previous = own.previous
    if own.previous >= 0:
        state.nodes[own.previous].next = own.next
    else:
        sums.first = own.next
