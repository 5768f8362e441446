"""Units too heavy for any district become districts of their own."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..shared.arrays import Bools, Floats, Ints
from ..shared.graphs import components, within
from .base_problem import BaseProblem, Reserved
from .infeasibility import may_be_possible
from .rank import SLACK
from .workload import (
    diameter_km,
    expected_total_min,
    lone_workloads_min,
    workload_min,
)


def reserve(problem: BaseProblem) -> tuple[Reserved, ...]:
    """The districts of the oversize units.

    A unit whose own district would break a hard rule stays an ordinary unit.
    """
    if not problem.oversize_rule or not problem.goal.traits.sets_oversize_apart:
        return ()
    exempt = np.zeros(len(problem.units), dtype=bool)
    while True:
        reserved = _labelled(problem, _districts_of_their_own(problem, exempt))
        clashing = [each.unit for each in reserved if _clashes(problem, each)]
        if not clashing:
            in_the_way = _moves_too_much(problem, reserved) or _rules_out(problem, reserved)
            return () if in_the_way else reserved
        exempt[clashing] = True


def _districts_of_their_own(problem: BaseProblem, exempt: Bools) -> dict[int, Ints]:
    """Each unit that is heavier than a target, heaviest first, and its district's units."""
    alone = lone_workloads_min(problem)
    margin = 1 + SLACK + (problem.tolerance if problem.has_tolerance else 0)
    shares = np.sort(problem.shares)[::-1]
    owner = np.full(len(alone), -1)
    heavy: list[int] = []
    while len(heavy) < problem.districts - 1:
        rest, left = np.flatnonzero(owner < 0), shares[len(heavy) :]
        target = expected_total_min(problem, rest, len(left)) * left[0] / left.sum()
        candidates = np.where((owner < 0) & ~exempt, alone, 0)
        unit = int(candidates.argmax())
        if candidates[unit] > target * margin:
            owner[unit] = unit
            heavy.append(unit)
        elif not (heavy and _absorb_enclosed(problem, owner, alone, len(left))):
            break
    if heavy:
        _absorb_enclosed(problem, owner, alone, problem.districts - len(heavy))
    return {unit: np.flatnonzero(owner == unit) for unit in heavy}


def _absorb_enclosed(problem: BaseProblem, owner: Ints, alone: Floats, districts: int) -> bool:
    """Give oversize units the parts that they cut off, unless those can fill half a district."""
    if not problem.rules.contiguous:
        return False
    links = within(problem.units.links, problem.zones)
    part = components(len(owner), within(links, owner))
    loads, sizes = np.bincount(part, alone * (owner < 0)), np.bincount(part)
    arcs = np.vstack([links, links[:, ::-1]])
    arcs = arcs[(owner[arcs[:, 0]] < 0) & (owner[arcs[:, 1]] >= 0)]
    host = {part[unit]: owner[other] for unit, other in sorted(arcs.tolist(), reverse=True)}
    parts, absorbed = len(np.unique(part[owner < 0])), False
    for each in sorted(host, key=lambda each: (loads[each], each)):
        light = loads[each] < alone[owner < 0].sum() / districts / 2
        if parts > districts or (light and (owner < 0).sum() - sizes[each] >= districts):
            owner[part == each] = host[each]
            parts, absorbed = parts - 1, True
    return absorbed


def _labelled(problem: BaseProblem, sets: dict[int, Ints]) -> tuple[Reserved, ...]:
    """Number the oversize districts.

    Each keeps the district that it is locked to, or has today; else takes the largest team.
    """
    locks, current = problem.locks, problem.rules.current
    free = [district for district in range(problem.districts) if district not in locks]
    reserved = [
        Reserved(unit, members, int(locks[members].max())) for unit, members in sets.items()
    ]
    for place, each in enumerate(reserved):
        if each.district < 0 and current is not None and current[each.unit] in free:
            free.remove(current[each.unit])
            reserved[place] = replace(each, district=int(current[each.unit]))
    held = np.zeros(problem.districts)
    if current is not None:
        kept = (current >= 0) & (current < problem.districts)
        held += np.bincount(current[kept], problem.weights[kept], problem.districts)
    free.sort(key=lambda district: (problem.shares[district], -held[district]))
    return tuple(
        replace(each, district=free.pop()) if each.district < 0 and free else each
        for each in reserved
    )


def _clashes(problem: BaseProblem, reserved: Reserved) -> bool:
    """Whether an oversize district would itself break a hard rule."""
    rules, members = problem.rules, reserved.members
    inside = np.isin(np.arange(len(problem.units)), members)
    locked = problem.locks >= 0
    if reserved.district < 0 or ((problem.locks == reserved.district) != inside)[locked].any():
        return True
    groups = rules.groups
    if groups is not None and np.intersect1d(groups[inside & (groups >= 0)], groups[~inside]).size:
        return True
    return len(members) > 1 and bool(
        inside[rules.apart].all(axis=1).any()
        or diameter_km(problem, members) > (rules.max_distance_km or np.inf)
        or workload_min(problem, members, problem.base_of(reserved.district))
        > (rules.ceiling_min or np.inf)
    )


def _rules_out(problem: BaseProblem, reserved: tuple[Reserved, ...]) -> bool:
    """Whether too few districts are left for the other units, which might otherwise do."""
    return (
        bool(reserved)
        and not may_be_possible(replace(problem, settled=reserved))
        and may_be_possible(replace(problem, settled=()))
    )


def _moves_too_much(problem: BaseProblem, reserved: tuple[Reserved, ...]) -> bool:
    """Whether setting these districts apart would already pass the cap on change."""
    current, cap = problem.rules.current, problem.rules.max_moved
    if current is None or cap is None:
        return False
    plan = np.where(np.isin(current, [each.district for each in reserved]), -1, current)
    for each in reserved:
        plan[each.members] = each.district
    moved = (current >= 0) & ((plan != current) | (current >= problem.districts))
    return bool(problem.weights[moved].sum() > (cap + SLACK) * problem.weights.sum())
