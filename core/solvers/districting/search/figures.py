"""The scorer's figures, kept up as nodes change district."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....common.travel_models import TravelModel
from ...shared.compiled import inner, subroutine
from .model import Model
from .pairs import scan, tour_min
from .state import State


@inner
def shift(model: Model, state: State, node: int, target: int, per_trip: float) -> None:
    """Move a node. Workloads wait for `weigh`, and the list of borders for `redraw_borders`."""
    source, links = state.plan[node], model.links
    _add(model.nodes[node], state.districts[source], -1)
    _add(model.nodes[node], state.districts[target], 1)
    cut = 0
    for arc in range(links.first[node], links.first[node + 1]):
        beyond = state.plan[links.arcs[arc].head]
        cut += links.arcs[arc].weight * (int(beyond == source) - int(beyond == target))
    state.totals[0].cut += cut
    if model.spec[0].has_rules:
        _add_to_rules(model, state, node, source, -1)
        _add_to_rules(model, state, node, target, 1)
    if model.spec[0].scans_pairs:
        scan(model, state, node, source, -1, per_trip)
        scan(model, state, node, target, 1, per_trip)
    state.plan[node] = target


@inner
def weigh(model: Model, state: State, district: int) -> None:
    """Work out a district's workload from its sums."""
    spec, sums = model.spec[0], state.districts[district]
    workload = sums.fixed_min + sums.offset_min
    if spec.travel == TravelModel.AREA:
        # Rounding can leave a trace of visits in a district that has none; the root would show it.
        if sums.visits > 1e-12 * spec.total_weight:
            workload += spec.round_factor * np.sqrt(max(sums.area_km2, 0.0) * sums.visits)
    elif spec.travel == TravelModel.NEAREST_UNIT:
        workload += spec.days * sums.between_min
    elif spec.travel == TravelModel.TOUR:
        workload += spec.days * tour_min(model, state, district)
    else:
        workload += sums.between_min
    state.totals[0].travel_min += workload - sums.workload_min  # care only changes hands
    sums.workload_min = workload


@inner
def inertia(sums: Any) -> float:
    offset = sums.moment_x**2 + sums.moment_y**2 + sums.moment_z**2
    return sums.moment_squared - offset / sums.weight if sums.members > 0 else 0.0


@inner
def redraw_borders(model: Model, state: State, node: int) -> None:
    """Bring the list of edges between districts up to date around a node."""
    links, totals = model.links, state.totals[0]
    for arc in range(links.first[node], links.first[node + 1]):
        edge = links.arcs[arc].edge
        place, is_border = (
            state.border_place[edge],
            state.plan[links.arcs[arc].head] != state.plan[node],
        )
        if is_border and place < 0:
            state.borders[totals.borders], state.border_place[edge] = edge, totals.borders
            totals.borders += 1
        elif place >= 0 and not is_border:
            totals.borders -= 1
            last = state.borders[totals.borders]
            state.borders[place], state.border_place[last] = last, place
            state.border_place[edge] = -1


@subroutine
def recount(model: Model, state: State, per_trip: float) -> None:
    """Work out every figure of the open districts from `state.plan` alone."""
    totals, plan = state.totals[0], state.plan
    totals.cut = totals.faults = totals.moved = totals.travel_min = 0.0
    totals.borders = 0
    for district in range(len(state.districts)):
        if state.districts[district].open:
            _clear(state.districts[district])
            for field in range(state.further.shape[1]):
                state.further[district, field] = 0.0
    for edge in range(len(state.border_place)):
        state.border_place[edge] = -1
    for node in range(len(plan)):
        _add(model.nodes[node], state.districts[plan[node]], 1)
        redraw_borders(model, state, node)
        for arc in range(model.links.first[node], model.links.first[node + 1]):
            if plan[model.links.arcs[arc].head] != plan[node]:
                totals.cut += model.links.arcs[arc].weight / 2
        if model.spec[0].has_rules:
            _add_to_rules(model, state, node, plan[node], 1)
            totals.faults -= _tie_faults(model, state, node, plan[node]) / 2  # met from both ends
        if model.spec[0].scans_pairs:
            scan(model, state, node, plan[node], 1, per_trip)
    travel = moved = 0.0
    for district in range(len(state.districts)):
        sums = state.districts[district]
        if sums.open:
            weigh(model, state, district)
        travel += sums.workload_min - sums.care_min
        moved += sums.moved
    totals.travel_min, totals.moved = travel, moved
    totals.work += len(plan)


@inner
def _add(node: Any, sums: Any, sign: int) -> None:
    sums.fixed_min += sign * node.fixed_min
    sums.visits += sign * node.visits
    sums.area_km2 += sign * node.area_km2
    sums.weight += sign * node.weight
    sums.moment_x += sign * node.moment_x
    sums.moment_y += sign * node.moment_y
    sums.moment_z += sign * node.moment_z
    sums.moment_squared += sign * node.moment_squared
    sums.care_min += sign * node.care_min
    sums.members += sign


@inner
def _clear(sums: Any) -> None:
    sums.fixed_min = sums.visits = sums.area_km2 = sums.weight = sums.care_min = sums.moved = 0.0
    sums.moment_x = sums.moment_y = sums.moment_z = sums.moment_squared = 0.0
    sums.between_min = sums.long_trips = sums.too_far = sums.trip_min = sums.spread = 0.0
    sums.members, sums.first, sums.trip_is_stale = 0, -1, False


@inner
def _add_to_rules(model: Model, state: State, node: int, district: int, sign: int) -> None:
    this, totals = model.nodes[node], state.totals[0]
    totals.faults += sign * _tie_faults(model, state, node, district)
    if this.lock >= 0 and this.lock != district:
        totals.faults += sign * this.units
    if this.home >= 0 and this.home != district:
        state.districts[district].moved += sign * this.stake
        totals.moved += sign * this.stake
    for field in range(model.further.shape[1]):
        state.further[district, field] += sign * model.further[node, field]


@inner
def _tie_faults(model: Model, state: State, node: int, district: int) -> int:
    faults, ties = 0, model.ties
    for arc in range(ties.first[node], ties.first[node + 1]):
        if (state.plan[ties.arcs[arc].head] == district) == (ties.arcs[arc].weight > 0):
            faults += abs(ties.arcs[arc].weight)
    return faults
