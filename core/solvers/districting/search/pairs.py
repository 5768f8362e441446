"""The figures that depend on pairs of nodes, kept up in one scan of a district's members.

For single units they are exact. Coarse nodes stand in for their units with a centre and a radius.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ....common.travel_models import TravelModel
from ...shared.compiled import inner, subroutine
from ..tour import short_tour
from .model import Model
from .state import State


@inner
def straight_km(one: Any, other: Any) -> float:
    return np.sqrt((one.x - other.x) ** 2 + (one.y - other.y) ** 2 + (one.z - other.z) ** 2)


@inner
def minutes_between(model: Model, one: Any, other: Any) -> float:
    if len(model.minutes):
        return model.minutes[one.site, other.site]
    return straight_km(one, other) * model.spec[0].minutes_per_km


@subroutine
def scan(model: Model, state: State, node: int, district: int, sign: int, per_trip: float) -> None:
    """Add a node's pairs to a district (sign 1) or take them out (-1), and update its list."""
    spec, sums, slot = model.spec[0], state.districts[district], state.slots[node]
    if sign < 0:
        _unlist(state, node, sums)
    this, member = model.nodes[node], sums.first
    between = long_trips = too_far = longest = pull = 0.0
    nearest, least_pull = np.inf, np.inf
    while member >= 0:
        that, theirs = model.nodes[member], state.slots[member]
        minutes = minutes_between(model, this, that)
        if spec.travel == TravelModel.NEAREST_UNIT:
            nearest = min(nearest, minutes)
            between += _renew_nearest(model, state, member, sums, minutes, sign) * sign
        elif spec.travel == TravelModel.PAIRWISE:
            between += (this.visits * that.units + that.visits * this.units) / 2 * minutes
        elif spec.travel == TravelModel.PAIRWISE_IN_ROW_ORDER:
            first, second = (this, that) if this.row < that.row else (that, this)
            between += first.visits * second.units * minutes
        if spec.tracks_trips:
            trip = minutes + (this.radius_km + that.radius_km) * spec.minutes_per_km
            longest = max(longest, trip)
            long_trips += min(trip * per_trip, 2.0) ** 12
        if spec.max_km < np.inf:
            too_far += _too_far(model, this, that)
        if spec.by_table:
            theirs.pull += sign * this.stake * minutes**2
            pull += that.stake * minutes**2
            least_pull = min(least_pull, theirs.pull)
        member = theirs.next
    if spec.travel == TravelModel.NEAREST_UNIT:
        slot.nearest_min = nearest
        between += nearest if nearest < np.inf else 0.0
    sums.between_min += sign * between
    sums.long_trips += sign * long_trips
    sums.too_far += sign * too_far
    if sign > 0:
        sums.trip_min = max(sums.trip_min, longest)
        slot.pull, least_pull = pull, min(least_pull, pull)
        _enlist(state, node, sums)
    elif longest >= sums.trip_min:
        sums.trip_is_stale = True
    if spec.by_table:
        base = model.teams[district].base
        if base >= 0:
            sums.spread += sign * this.stake * model.minutes[this.site, base] ** 2
        else:
            sums.spread = least_pull if least_pull < np.inf else 0.0
    state.totals[0].work += 1 + sums.members // 12


@inner
def _too_far(model: Model, this: Any, that: Any) -> float:
    spec = model.spec[0]
    km = model.km[this.site, that.site] if len(model.km) else straight_km(this, that) * spec.detour
    km += (this.radius_km + that.radius_km) * spec.detour
    # Whole 1024ths add up exactly, so a district that is clear again comes back to zero.
    return np.ceil(256 + 4096 * (km / spec.max_km - 1)) / 1024 if km > spec.max_km else 0.0


@inner
def _renew_nearest(
    model: Model, state: State, member: int, sums: Any, minutes: float, sign: int
) -> float:
    """The change in a member's trip to its nearest, when a node that far away comes or goes."""
    slot = state.slots[member]
    old = slot.nearest_min
    if minutes > old:
        return 0.0
    new = minutes
    if sign < 0:
        new, other = np.inf, sums.first
        while other >= 0:
            if other != member:
                new = min(new, minutes_between(model, model.nodes[member], model.nodes[other]))
            other = state.slots[other].next
    slot.nearest_min = new
    return (new if new < np.inf else 0.0) - (old if old < np.inf else 0.0)


@subroutine
def renew_trip(model: Model, state: State, district: int) -> None:
    """Find a district's longest trip again, after one of its ends has left."""
    sums, per_km = state.districts[district], model.spec[0].minutes_per_km
    sums.trip_min, sums.trip_is_stale, member = 0.0, False, sums.first
    while member >= 0:
        this, other = model.nodes[member], state.slots[member].next
        while other >= 0:
            that = model.nodes[other]
            trip = minutes_between(model, this, that) + (this.radius_km + that.radius_km) * per_km
            sums.trip_min = max(sums.trip_min, trip)
            other = state.slots[other].next
        member = state.slots[member].next
    state.totals[0].work += sums.members**2 // 32


@subroutine
def tour_min(model: Model, state: State, district: int) -> float:
    """The scorer's tour, which takes the units in rising order."""
    stops, count, member = state.queue, 0, state.districts[district].first
    while member >= 0:
        place = count
        while place > 0 and stops[place - 1] > member:
            stops[place] = stops[place - 1]
            place -= 1
        stops[place], count, member = member, count + 1, state.slots[member].next
    for row in range(count):
        for column in range(row):
            minutes = minutes_between(model, model.nodes[stops[row]], model.nodes[stops[column]])
            state.tour_table[row, column] = state.tour_table[column, row] = minutes
    state.totals[0].work += 1 + count**2 * (60 + count) // 200
    return short_tour(state.tour_table, stops[:count])


@inner
def _enlist(state: State, node: int, sums: Any) -> None:
    state.slots[node].next, state.slots[node].previous = sums.first, -1
    if sums.first >= 0:
        state.slots[sums.first].previous = node
    sums.first = node


@inner
def _unlist(state: State, node: int, sums: Any) -> None:
    slot = state.slots[node]
    if slot.next >= 0:
        state.slots[slot.next].previous = slot.previous
    if slot.previous >= 0:
        state.slots[slot.previous].next = slot.next
    else:
        sums.first = slot.next
