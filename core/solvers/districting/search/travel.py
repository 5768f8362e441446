"""Each travel estimate as the search keeps it. `workload.travel_min` is the definition."""

from __future__ import annotations

from typing import Any, assert_never

import numpy as np

from ....common.travel_models import TravelModel
from ...shared.compiled import inner, subroutine
from ..rounds import EDGE, LONGEST_TRIP_SHARE, ROUND_TRIP
from ..tour import loop_length, short_tour
from .problem_data import ProblemData, minutes_between
from .state import PlanState


@inner
def workload_from_sums(data: ProblemData, state: PlanState, district: int) -> float:
    """A district's workload. It is NaN for an estimate that has no branch here."""
    spec, sums = data.spec[0], state.districts[district]
    fixed = sums.fixed_min + sums.offset_min
    if spec.travel == TravelModel.AREA:
        # Rounding can leave a trace of visits in a district that has none; the root would show it.
        if sums.visits <= 1e-12 * spec.total_weight:
            return fixed
        return fixed + spec.round_factor * np.sqrt(max(sums.area_km2, 0.0) * sums.visits)
    if spec.travel == TravelModel.ROUNDS:
        return _rounds_workload_min(data, sums, data.teams[district], fixed)
    if spec.travel == TravelModel.NONE:
        return fixed
    if spec.travel == TravelModel.NEAREST_UNIT:
        return fixed + spec.days * sums.between_min
    if spec.travel == TravelModel.PAIRWISE:
        return fixed + sums.between_min
    if spec.travel == TravelModel.PAIRWISE_IN_ROW_ORDER:
        return fixed + sums.between_min
    if spec.travel == TravelModel.TOUR:
        return fixed + spec.days * _tour_min(data, state, district)
    return np.nan


@inner
def pair_travel_min(
    data: ProblemData,
    state: PlanState,
    node: int,
    member: int,
    sums: Any,
    minutes: float,
    sign: int,
) -> float:
    """What a node, as it comes or goes, counts for in `between_min` with one other member."""
    travel, this, that = data.spec[0].travel, data.nodes[node], data.nodes[member]
    if travel == TravelModel.NEAREST_UNIT:
        return _renew_nearest(data, state, member, sums, minutes, sign) * sign
    if travel == TravelModel.PAIRWISE:
        return (this.visits * that.units + that.visits * this.units) / 2 * minutes
    if travel == TravelModel.PAIRWISE_IN_ROW_ORDER:
        first, second = (this, that) if this.row < that.row else (that, this)
        return first.visits * second.units * minutes
    return 0.0  # the others do not read `between_min`


def choose_scans(spec: Any) -> None:
    """Set whether travel, the goal or a rule needs a list of each district, and a scan of it."""
    model = TravelModel(spec.travel)
    sums_trips = model.traits.uses_trips and model != TravelModel.TOUR
    spec.sums_pairs = sums_trips or spec.tracks_spread or spec.max_km < np.inf
    spec.scans_pairs = spec.sums_pairs or spec.tracks_trips
    spec.lists_members = spec.scans_pairs or model.traits.uses_trips


def exact_up_to_units(data: ProblemData) -> float:
    """The size of district beyond which the estimate is too slow to anneal without a surrogate."""
    model = TravelModel(data.spec[0].travel)
    match model:
        case TravelModel.NEAREST_UNIT:
            return 50
        case TravelModel.TOUR:
            return 20
        case (
            TravelModel.NONE
            | TravelModel.AREA
            | TravelModel.PAIRWISE
            | TravelModel.PAIRWISE_IN_ROW_ORDER
            | TravelModel.ROUNDS
        ):
            return np.inf
        case _:
            assert_never(model)


def has_same_workloads(level: ProblemData, data: ProblemData) -> bool:
    """Whether a level works out travel as `data` does, and not by a surrogate."""
    one, other = level.spec[0], data.spec[0]
    from_base = TravelModel(other.travel).traits.starts_at_base
    return bool(
        one.travel == other.travel and not (from_base and one.tracks_spread != other.tracks_spread)
    )


def with_surrogate(data: ProblemData) -> ProblemData:
    """For an estimate that chains units: each is charged the trip to its nearest of all instead."""
    if not TravelModel(data.spec[0].travel).traits.chains_units:
        return data
    spec, nodes = data.spec.copy(), data.nodes.copy()
    spec.travel, nodes.fixed_min = TravelModel.NONE, nodes.load_min
    choose_scans(spec[0])
    return data._replace(spec=spec, nodes=nodes)


@inner
def _rounds_workload_min(data: ProblemData, sums: Any, team: Any, fixed: float) -> float:
    """As `rounds.rounds_workload_min`, with the squares taken from a district's sums."""
    spec = data.spec[0]
    if sums.visits <= 1e-12 * spec.total_weight:
        return fixed
    per_mass = 1 / sums.mass
    if spec.tracks_spread:
        to_centre, to_base = sums.centre_spread * per_mass, sums.spread * per_mass
    else:
        x, y, z = sums.moment_x * per_mass, sums.moment_y * per_mass, sums.moment_z * per_mass
        to_base = to_centre = sums.moment_squared * per_mass - (x**2 + y**2 + z**2)
        if team["base"] >= 0:
            to_base += (x - team.x) ** 2 + (y - team.y) ** 2 + (z - team.z) ** 2
        to_centre, to_base = to_centre * spec.minutes_per_km**2, to_base * spec.minutes_per_km**2
    own, days_out = sums.own_squares * per_mass, min(sums.visits, spec.days)
    on_site = fixed + days_out * EDGE * spec.driving_scale * np.sqrt(max(to_centre + own, 0.0))
    trip = ROUND_TRIP * spec.driving_scale * np.sqrt(max(to_base + own, 0.0))
    left = spec.day_min - min(trip, LONGEST_TRIP_SHARE * spec.day_min)
    return on_site + trip * max(on_site / left, days_out)


@inner
def _renew_nearest(
    data: ProblemData, state: PlanState, member: int, sums: Any, minutes: float, sign: int
) -> float:
    """The change in a member's trip to its nearest, when a node that far away comes or goes."""
    theirs = state.nodes[member]
    old = theirs.nearest_min
    if minutes > old:
        return 0.0
    new = minutes
    if sign < 0:
        new, other = np.inf, sums.first
        while other >= 0:
            if other != member:
                new = min(new, minutes_between(data, data.nodes[member], data.nodes[other]))
            other = state.nodes[other].next
    theirs.nearest_min = new
    return (new if new < np.inf else 0.0) - (old if old < np.inf else 0.0)


@subroutine
def _tour_min(data: ProblemData, state: PlanState, district: int) -> float:
    """The scorer's tour, which takes the units in rising order."""
    stops, count = state.queue, _list_in_order(state, district)
    size, minutes = loop_length(count), 0.0
    for start in range(0, count - 1, size - 1):
        length = min(size, count - start)
        for row in range(length):
            this = data.nodes[stops[start + row]]
            for column in range(row):
                trip = minutes_between(data, this, data.nodes[stops[start + column]])
                state.tour_table[row, column] = state.tour_table[column, row] = trip
        state.totals[0].work += 1 + length**2 * (60 + min(length, 100)) // 200
        minutes += short_tour(state.tour_table, stops[count : count + length])
    return minutes


@inner
def _list_in_order(state: PlanState, district: int) -> int:
    """Write a district's nodes to `state.queue` in rising order, and give their number."""
    stops, count, member = state.queue, 0, state.districts[district].first
    if state.districts[district].members ** 2 > 4 * len(state.plan):
        for node in range(len(state.plan)):
            if state.plan[node] == district:
                stops[count], count = node, count + 1
        return count
    while member >= 0:
        place = count
        while place > 0 and stops[place - 1] > member:
            stops[place] = stops[place - 1]
            place -= 1
        stops[place], count, member = member, count + 1, state.nodes[member].next
    return count
