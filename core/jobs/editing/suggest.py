"""Single moves that the scorer finds to improve a plan."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ...common.i18n import tr
from ...interface.messages import SuggestedMove
from ...solvers.districting.score import Score, better
from ...solvers.shared.arrays import Ints
from ...solvers.shared.graphs import components, within
from .draft import Draft
from .figures import breaches_of, move_in_words, moved

_SHOWN = 8
# Scoring takes time in proportion to the units, so fewer moves are tried on a large map.
_UNITS_SCORED, _FEWEST_TRIED, _MOST_TRIED = 200_000, 30, 600


class _MoveRank(NamedTuple):
    """The scorer's order of plans, with a step towards mending a rule counted as a gain.

    Its last tie-break is left out: a move that wins only that is not worth a planner's time.
    """

    breaches: int
    units_astray: int
    units_left_over: int
    worst_miss: float
    total_miss: float
    objective: float


def suggestions(draft: Draft, kept: Ints) -> list[SuggestedMove]:
    """The moves that improve the plan, the best first. Each is judged alone, and spares `kept`."""
    now = _rank(draft, draft.now[1])
    budget = int(np.clip(_UNITS_SCORED // len(draft.plan), _FEWEST_TRIED, _MOST_TRIED))
    found: list[tuple[_MoveRank, SuggestedMove]] = []
    free = (move for move in _candidates(draft, budget) if not np.isin(move[0], kept).any())
    for units, district in islice(free, budget):
        after = draft.scored(moved(draft.plan, units, district))[1]
        rank = _rank(draft, after)
        if better(rank, now):
            text = f"{move_in_words(draft, units, district, after)} {_gain(rank, now)}"
            ids = draft.ids[units].tolist()
            found.append((rank, {"text": text, "ids": ids, "district": district}))
    return [move for _, move in sorted(found, key=lambda each: each[0])[:_SHOWN]]


def _rank(draft: Draft, score: Score) -> _MoveRank:
    breaches = breaches_of(draft, score)
    astray = sum(len(b.units) for b in breaches if b.rule in ("pieces", "zone", "lock"))
    left_over, rank = int((score.plan == len(draft.cells)).sum()), score.rank
    return _MoveRank(
        len(breaches), astray, left_over, rank.worst_miss, rank.total_miss, rank.objective
    )


def _gain(rank: _MoveRank, now: _MoveRank) -> str:
    if (rank.breaches, rank.units_astray) < (now.breaches, now.units_astray):
        return tr("Helps to mend a broken rule.")
    if rank.units_left_over < now.units_left_over:
        return tr("Gives it a district.")
    if better((rank.worst_miss, rank.total_miss), (now.worst_miss, now.total_miss)):
        return tr("Comes nearer to the tolerance.")
    return tr(
        "Improves the goal by {share:.2g} %.", share=100 * (1 - rank.objective / now.objective)
    )


def _candidates(draft: Draft, budget: int) -> Iterator[tuple[Ints, int]]:
    """Moves over a border: first what mends a rule, then by turns for balance and for shape."""
    problem, plan, score = draft.case.problem, draft.plan, draft.now[1]
    links = np.vstack([problem.units.links, problem.units.links[:, ::-1]])
    links = links[(plan[links[:, 0]] != plan[links[:, 1]]) & (plan[links[:, 1]] >= 0)]
    unit, to = np.unique(np.column_stack([links[:, 0], plan[links[:, 1]]]), axis=0).T
    source, care, points = score.plan[unit], problem.units.care_min[unit], problem.units.points
    excess = np.where(score.oversize, 0, score.workload_min - score.target_min)
    weights = problem.weights + 1e-9
    centres = np.column_stack([score.total(weights * axis) for axis in points.T])
    centres /= np.maximum(score.total(weights), 1e-12)[:, None]
    away = [((points[unit] - centres[district]) ** 2).sum(axis=1) for district in (to, source)]
    by_balance = np.argsort(care * (excess[to] - excess[source] + care), kind="stable")
    by_shape = np.argsort(weights[unit] * (away[0] - away[1]), kind="stable")

    faulty, stray = plan < 0, np.zeros(len(plan), dtype=bool)
    for breach in breaches_of(draft, score):
        faulty[breach.units] = True
        stray[breach.units] |= breach.rule == "pieces"
    piece, groups = components(len(plan), within(problem.units.links, plan)), problem.rules.groups
    mending = by_balance[faulty[unit[by_balance]]][: budget // 2]
    seen = set()
    for k in chain(mending, np.column_stack([by_balance, by_shape]).ravel()):
        units = np.flatnonzero(piece == piece[unit[k]]) if stray[unit[k]] else unit[[k]]
        if groups is not None and groups[unit[k]] >= 0:
            units = np.union1d(units, np.flatnonzero(groups == groups[unit[k]]))
        units = units[plan[units] != to[k]]
        if (key := (units.tobytes(), to[k])) not in seen and (problem.locks[units] < 0).all():
            seen.add(key)
            yield units, int(to[k])
