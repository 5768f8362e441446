"""A problem as `solvers/centres` takes it: the units to share out, and the possible centres."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ...centres.ascent import MOST_PAIRS
from ...centres.model import FREE, IN, OUT, SITE, Model, Plans
from ...shared.arrays import Floats, Ints
from ...shared.graphs import adjacency, members_of
from ..parts import parts_of, usable_links
from ..problem import Problem
from ..score import Score
from .cutoffs import DistrictKinds
from .loads import loads_near

_MOST_FIRST_SQUARES = 2000
_NO_LIMIT = 1e9  # on a load, where a mean district has 1


def model_and_plans(best: Score, kinds: DistrictKinds) -> tuple[Model, Plans] | None:
    """The model, in which the spread of the plan in hand is 1, and all plans. None if too large."""
    problem, shared = best.problem, np.flatnonzero(best.problem.balanced_units)
    groups, has_table = np.flatnonzero(kinds.shares > 0), problem.travel.minutes is not None
    bases = [problem.base_of(district) for district in kinds.examples[groups]]
    if has_table and bases.count(-1) * len(shared) ** 2 > MOST_PAIRS:
        return None
    loads = loads_near(best, kinds)
    mean = loads.low[shared].sum() / kinds.counts[groups].sum() or 1.0
    least, most = loads.limits(problem, kinds)
    points = problem.units.points[shared] - problem.units.points[shared].mean(axis=0)
    # Flattening the map onto its main plane can only shorten distances.
    z, y, x = np.linalg.eigh(points.T @ points)[1].T @ points.T
    falling = loads.falling[:, shared] + loads.far[:, shared] * (0 if has_table else z**2)
    links = adjacency(len(problem.units), usable_links(problem))[shared][:, shared]
    model = Model(
        weights=problem.weights[shared] / problem.weights.sum() / best.spread,
        x=np.ascontiguousarray(x),
        y=np.ascontiguousarray(y),
        table=problem.minutes(shared, shared).astype(float, copy=False)
        if has_table
        else np.zeros((0, 0)),
        parts=parts_of(problem)[shared],
        starts=links.indptr[: None if problem.rules.contiguous else 0].astype(np.int64),
        neighbours=links.indices.astype(np.int64),
        low=loads.low[shared] / mean,
        fixed=loads.fixed[shared] / mean,
        rising=loads.rising[shared] / mean,
        falling=np.ascontiguousarray(falling / mean),
        far=np.ascontiguousarray(loads.far[:, shared] / mean),
        least=least / mean,
        most=np.minimum(most / mean, _NO_LIMIT),
    )
    if has_table:
        anywhere, nearest = _units(model), np.arange(len(shared))
    else:
        anywhere, nearest = _squares(model, best.spread**0.5, _MOST_FIRST_SQUARES / len(groups))
    sites = []
    for group, (kind, base) in enumerate(zip(groups, bases, strict=True)):
        own = anywhere.copy()
        own["group"] = group
        own["up"], own["down"] = loads.slopes[kind, best.plan[shared[nearest]]].T
        sites.append(own[shared == base] if has_table and base >= 0 else own)
    stands = _stands(problem, shared, kinds.examples[groups])
    return model, Plans(np.concatenate(sites), kinds.counts[groups], groups, stands)


def _stands(problem: Problem, shared: Ints, districts: Ints) -> Any:
    locks = problem.locks[shared]
    return np.where(locks < 0, FREE, np.where(locks == districts[:, None], IN, OUT)).astype(np.int8)


def _units(model: Model) -> Any:
    sites = np.zeros(len(model.x), SITE)
    sites["x"], sites["y"], sites["part"] = model.x, model.y, model.parts
    sites["unit"] = np.arange(len(sites))
    return sites


def _squares(model: Model, side: float, most: float) -> tuple[Any, Ints]:
    """Squares that cover each part of the map, and the unit of that part nearest to each."""
    points: Floats = np.column_stack([model.x, model.y])
    side = max(side, np.ptp(points, axis=0).max() / most**0.5)
    squares, nearest = [], []
    for units in filter(len, members_of(model.parts, model.parts.max() + 1)):
        counts = (np.ptp(points[units], axis=0) / side).astype(int) + 1
        middles = points[units].min(axis=0) + (np.indices(counts).reshape(2, -1).T + 0.5) * side
        own = np.zeros(len(middles), SITE)
        own["x"], own["y"] = middles.T
        own["half_side"], own["unit"], own["part"] = side / 2, -1, model.parts[units[0]]
        squares.append(own)
        nearest.append(units[KDTree(points[units]).query(middles)[1]])
    return np.concatenate(squares), np.concatenate(nearest)
