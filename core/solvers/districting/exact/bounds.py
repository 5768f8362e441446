"""Lower bounds that need no solver."""

from __future__ import annotations

import numpy as np

from ....common.goals import Goal
from ...shared.arrays import Floats
from ..problem import Problem
from ..workload import least_workloads_min
from .cutoffs import Cutoffs, DistrictKinds
from .goals import Imbalance, form_of, least_imbalance


def simple_bound(problem: Problem, objective: float) -> float:
    """The imbalance from the heaviest unit, or the change from too heavy districts; else 0."""
    if problem.goal == Goal.LEAST_CHANGE:
        return _least_moved_share(problem)
    form = form_of(problem)
    if not isinstance(form, Imbalance):
        return 0.0
    kinds = DistrictKinds.of(problem)
    most_mean_min = Cutoffs.of(problem, kinds, objective).mean_min[1]
    # The district of the heaviest unit is at least this far above its target.
    heaviest = least_workloads_min(problem)[problem.balanced_units].max()
    above = max(heaviest - kinds.shares.max() * most_mean_min * (1 + 1e-12), 0.0)
    others = max(kinds.counts[kinds.shares > 0].sum() - 1, 1)
    return float(form.weight * least_imbalance(form.measure, above, others))


def most_kept(problem: Problem, district: int) -> float:
    """The most weight of one of today's districts that a district which is not oversize holds."""
    units = np.flatnonzero((problem.rules.current == district) & problem.balanced_units)
    room_min = _most_min(problem)[problem.balanced_shares > 0].max()
    return _most_weight(problem.weights[units], least_workloads_min(problem)[units], room_min)


def _least_moved_share(problem: Problem) -> float:
    """What must leave today's districts, if each could keep any parts of its units that fit."""
    current, weights, locks = problem.rules.current, problem.weights, problem.locks_with_oversize
    if current is None:
        return 0.0
    most_min, loads, kept = _most_min(problem), least_workloads_min(problem), 0.0
    for district, share in enumerate(problem.balanced_shares):
        may_stay = (current == district) & ((locks == district) | ((locks < 0) & (share > 0)))
        kept += _most_weight(weights[may_stay], loads[may_stay], most_min[district])
    return float(max((weights[current >= 0].sum() - kept) / weights.sum() - 1e-12, 0.0))


def _most_min(problem: Problem) -> Floats:
    """The most workload that each district may have."""
    cutoffs = Cutoffs.of(problem, DistrictKinds.of(problem), np.inf)
    return cutoffs.workload_min(problem.balanced_shares, cutoffs.mean_min)[1]


def _most_weight(weights: Floats, loads_min: Floats, room_min: float) -> float:
    """The most weight that fits in the room, if any part of a unit may be taken."""
    order = np.argsort(-weights / (loads_min + 1e-12), kind="stable")
    loads_min = loads_min[order]
    left_min = room_min - (np.cumsum(loads_min) - loads_min)
    return float(weights[order] @ np.clip(left_min / (loads_min + 1e-12), 0, 1))
