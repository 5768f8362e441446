"""The scorer's figures, kept up as nodes change district."""

from __future__ import annotations

from typing import Any

from ....common.travel_models import TravelModel
from ...shared.compiled import inner, subroutine
from .pairs import enlist, scan_pairs, unlist
from .problem_data import ProblemData, add_sums, clear_sums
from .state import PlanState
from .travel import workload_from_sums


@inner
def move_node(
    data: ProblemData, state: PlanState, node: int, target: int, trip_scale: float
) -> None:
    """Move a node to another district.

    Workloads wait for `update_workload`, and the list of borders for `update_borders`.
    """
    source, links = state.plan[node], data.links
    _add(data.nodes[node], state.districts[source], -1)
    _add(data.nodes[node], state.districts[target], 1)
    cut = 0.0
    for arc in range(links.first[node], links.first[node + 1]):
        beyond = state.plan[links.arcs[arc].head]
        cut += links.arcs[arc].weight * (int(beyond == source) - int(beyond == target))
    state.totals[0].cut += cut
    if data.spec[0].has_rules:
        _add_to_rules(data, state, node, source, -1)
        _add_to_rules(data, state, node, target, 1)
    if len(data.minutes):
        _add_to_spread(data, state, node, source, -1)
        _add_to_spread(data, state, node, target, 1)
    if data.spec[0].lists_members:
        unlist(state, node, state.districts[source])
        if data.spec[0].scans_pairs:
            scan_pairs(data, state, node, source, -1, trip_scale)
            scan_pairs(data, state, node, target, 1, trip_scale)
        enlist(state, node, state.districts[target])
    state.plan[node] = target


@inner
def move_back(
    data: ProblemData, state: PlanState, node: int, source: int, trip_scale: float
) -> None:
    """Undo what `move_node` did outside the districts' own records, which the caller restores."""
    spec, target = data.spec[0], state.plan[node]
    if spec.tracks_spread or spec.travel == TravelModel.NEAREST_UNIT:  # nodes have figures too
        move_node(data, state, node, source, trip_scale)
        return
    if spec.has_rules:
        _add_to_rules(data, state, node, target, -1)
        _add_to_rules(data, state, node, source, 1)
    if spec.lists_members:
        unlist(state, node, state.districts[target])
        enlist(state, node, state.districts[source])
    state.plan[node] = source


@inner
def update_workload(data: ProblemData, state: PlanState, district: int) -> None:
    """Work out a district's workload from its sums."""
    sums, workload = state.districts[district], workload_from_sums(data, state, district)
    state.totals[0].travel_min += workload - sums.workload_min  # care only changes hands
    sums.workload_min = workload


@inner
def inertia(sums: Any) -> float:
    """A district's `workload.inertia`, from its moments."""
    offset = sums.moment_x**2 + sums.moment_y**2 + sums.moment_z**2
    return sums.moment_squared - offset / sums.mass if sums.members > 0 else 0.0


@inner
def update_borders(data: ProblemData, state: PlanState, node: int) -> None:
    """Bring the list of edges between districts up to date around a node."""
    links, totals = data.links, state.totals[0]
    for arc in range(links.first[node], links.first[node + 1]):
        edge = links.arcs[arc].edge
        place = state.border_place[edge]
        is_border = state.plan[links.arcs[arc].head] != state.plan[node]
        if is_border and place < 0:
            state.borders[totals.borders], state.border_place[edge] = edge, totals.borders
            totals.borders += 1
        elif place >= 0 and not is_border:
            totals.borders -= 1
            last = state.borders[totals.borders]
            state.borders[place], state.border_place[last] = last, place
            state.border_place[edge] = -1


@subroutine
def recompute(data: ProblemData, state: PlanState, trip_scale: float) -> None:
    """Work out every figure of the open districts from `state.plan` alone."""
    totals, plan = state.totals[0], state.plan
    totals.cut = totals.violations = totals.moved = totals.travel_min = 0.0
    totals.borders = 0
    for district in range(len(state.districts)):
        if state.districts[district].open:
            _clear(state.districts[district])
            for field in range(state.further.shape[1]):
                state.further[district, field].amount = 0.0
    for edge in range(len(state.border_place)):
        state.border_place[edge] = -1
    for node in range(len(plan)):
        _add(data.nodes[node], state.districts[plan[node]], 1)
        update_borders(data, state, node)
        for arc in range(data.links.first[node], data.links.first[node + 1]):
            if plan[data.links.arcs[arc].head] != plan[node]:
                totals.cut += data.links.arcs[arc].weight / 2
        if data.spec[0].has_rules:
            _add_to_rules(data, state, node, plan[node], 1)
            # Each pair rule is met from both ends.
            totals.violations -= _pair_violations(data, state, node, plan[node]) / 2
        if data.spec[0].scans_pairs:
            scan_pairs(data, state, node, plan[node], 1, trip_scale)
        if data.spec[0].lists_members:
            enlist(state, node, state.districts[plan[node]])
        if len(data.minutes):
            _add_to_spread(data, state, node, plan[node], 1)
    travel = moved = 0.0
    for district in range(len(state.districts)):
        sums = state.districts[district]
        if sums.open:
            update_workload(data, state, district)
        travel += sums.workload_min - sums.service_min
        moved += sums.moved
    totals.travel_min, totals.moved = travel, moved
    totals.work += len(plan)


@inner
def _add(node: Any, sums: Any, sign: int) -> None:
    add_sums(node, sums, sign)
    sums.members += sign


@inner
def _clear(sums: Any) -> None:
    clear_sums(sums)
    sums.moved = sums.centre_spread = 0.0
    sums.between_min = sums.long_trips = sums.too_far = sums.trip_min = sums.spread = 0.0
    sums.members, sums.first, sums.trip_is_stale = 0, -1, False


@inner
def _add_to_spread(
    data: ProblemData, state: PlanState, node: int, district: int, sign: int
) -> None:
    """Keep up the spread by a table, if it is measured from a given centre."""
    this, centre = data.nodes[node], data.teams[district].centre
    if centre >= 0:
        state.districts[district].spread += (
            sign * this.weight * data.minutes[centre, this.site] ** 2
        )


@inner
def _add_to_rules(data: ProblemData, state: PlanState, node: int, district: int, sign: int) -> None:
    this, totals = data.nodes[node], state.totals[0]
    totals.violations += sign * _pair_violations(data, state, node, district)
    if this.lock >= 0 and this.lock != district:
        totals.violations += sign * this.units
    if this.current >= 0 and this.current != district:
        state.districts[district].moved += sign * this.weight
        totals.moved += sign * this.weight
    for field in range(data.further.shape[1]):
        state.further[district, field].amount += sign * data.further[node, field]


@inner
def _pair_violations(data: ProblemData, state: PlanState, node: int, district: int) -> float:
    """How many of a node's pair rules would be broken with it in that district."""
    violations, pair_rules = 0.0, data.pair_rules
    for arc in range(pair_rules.first[node], pair_rules.first[node + 1]):
        if (state.plan[pair_rules.arcs[arc].head] == district) == (pair_rules.arcs[arc].weight > 0):
            violations += abs(pair_rules.arcs[arc].weight)
    return violations
