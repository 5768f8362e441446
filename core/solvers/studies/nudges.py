"""Further rules that lead a search away from some plans, or keep it away from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..districting.problem import Problem
from ..districting.score import Score
from ..shared.arrays import Ints
from .matching import by_ground

_END_SHARE = (0.15, 0.45)  # of a district's visits, at each of the two ends that a cut parts
_MOST_UNITS_AN_END = 6
_LEAST_PINNED = 0.4  # of the difference to keep: the units around those follow them


def with_cuts(
    problem: Problem, plans: Sequence[Score], cuts: float, rng: np.random.Generator
) -> Problem:
    """The problem, with about so many districts of each plan to be cut in two."""
    pairs = [problem.rules.apart]
    for plan in plans:
        able = [m for j, m in enumerate(plan.members) if len(m) > 1 and not plan.oversize[j]]
        for district in rng.permutation(len(able))[: int(cuts + rng.random())]:
            pairs.append(_across(problem, able[district], rng))
    apart = np.unique(np.sort(np.vstack(pairs), axis=1), axis=0)
    return problem.but(rules=replace(problem.rules, apart=apart))


def _across(problem: Problem, members: Ints, rng: np.random.Generator) -> Ints:
    """Pairs of units from a district's two ends, in some direction, that no rule holds together."""
    members = members[np.argsort(problem.units.points[members] @ rng.normal(size=3), kind="stable")]
    masses = problem.masses[members]
    places, end = (np.cumsum(masses) - masses / 2) / masses.sum(), rng.uniform(*_END_SHARE)
    ends = []
    for at in (places <= max(end, places[0]), places >= min(1 - end, places[-1])):
        count = min(at.sum(), _MOST_UNITS_AN_END)
        ends.append(rng.choice(members[at], count, replace=False, p=masses[at] / masses[at].sum()))
    pairs = np.column_stack([np.repeat(ends[0], len(ends[1])), np.tile(ends[1], len(ends[0]))])
    for held in (problem.locks, problem.rules.groups):
        if held is not None:
            one, other = held[pairs].T
            pairs = pairs[(one < 0) | (one != other)]
    return pairs


def with_pins(
    problem: Problem, plan: Ints, others: Sequence[Score], share: float, rng: np.random.Generator
) -> Problem:
    """The problem, with up to a `share` of visits locked where `plan` differs from each other.

    The middle of each district concerned is locked too, or two could just trade numbers.
    """
    points, pinned = problem.units.points, np.zeros(len(plan), dtype=bool)
    for other in others:
        was = by_ground(problem, other.plan, plan)
        moved = np.flatnonzero(was != plan)
        away = np.linalg.norm(points[moved] - points[rng.choice(moved)], axis=1)
        moved = moved[np.lexsort([away, ~pinned[moved]])]
        wanted = share * problem.weights.sum() * rng.uniform(_LEAST_PINNED, 1)
        moved = moved[: np.searchsorted(np.cumsum(problem.weights[moved]), wanted) + 1]
        pinned[moved] = True
        for district in np.union1d(was[moved], plan[moved]):
            if len(kept := np.flatnonzero((was == district) & (plan == district))):
                middle = np.average(points[kept], axis=0, weights=problem.masses[kept])
                pinned[kept[np.linalg.norm(points[kept] - middle, axis=1).argmin()]] = True
    return problem.but(rules=replace(problem.rules, locks=np.where(pinned, plan, problem.locks)))
