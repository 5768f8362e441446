"""The plans between today's and another, as its moves are made a few at a time."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..districting.score import Score, score
from ..shared.arrays import Ints
from ..shared.deadline import Deadline

_MOST_PLANS = 60
_MOST_TRIES = 8  # for a move that breaks no rule


def on_the_way(last: Score, deadline: Deadline) -> Iterator[Score]:
    """Those that meet the hard rules. Moves from the heaviest to the lightest come first."""
    problem, current = last.problem, last.problem.rules.current
    if current is None:
        return
    stays = (current >= 0) & (current < problem.districts)
    now = score(problem, np.where(stays, current, last.plan))
    at_once = np.count_nonzero(now.plan != last.plan) // _MOST_PLANS + 1
    while (now.plan != last.plan).any() and not deadline.is_overdue:
        ranked, tried = _next_moves(now, last.plan), []
        for first in range(min(len(ranked), _MOST_TRIES)):
            plan, units = now.plan.copy(), ranked[first : first + at_once]
            plan[units] = last.plan[units]
            tried.append(score(problem, plan))
            if not tried[-1].breaks_rules:
                yield tried[-1]
                break
        now = min(tried, key=lambda each: len(each.breaches))


def _next_moves(now: Score, goal: Ints) -> Ints:
    """The units still to move, the best first; those that touch their new district before all."""
    links = now.problem.units.links
    one, other = np.concatenate([links, links[:, ::-1]]).T
    units = np.flatnonzero(now.plan != goal)
    touches = np.isin(units, one[now.plan[other] == goal[one]])
    gap = now.deviation_pct[now.plan[units]] - now.deviation_pct[goal[units]]
    return units[np.lexsort([-now.problem.weights[units], -gap, ~touches])]
