"""Lower bounds that need no solver."""

from __future__ import annotations

import numpy as np

from ....common.goals import Goal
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


def _least_moved_share(problem: Problem) -> float:
    """What must leave today's districts, if each could keep any parts of its units that fit."""
    current, weights, locks = problem.rules.current, problem.weights, problem.locks_with_oversize
    if current is None:
        return 0.0
    cutoffs, shares = (
        Cutoffs.of(problem, DistrictKinds.of(problem), np.inf),
        problem.balanced_shares,
    )
    most_min, loads = (
        cutoffs.workload_min(shares, cutoffs.mean_min)[1],
        least_workloads_min(problem),
    )
    order, kept = np.argsort(-weights / (loads + 1e-12), kind="stable"), 0.0
    for district, share in enumerate(shares):
        may_stay = (current == district) & ((locks == district) | ((locks < 0) & (share > 0)))
        units = order[may_stay[order]]
        room_min = most_min[district] - (np.cumsum(loads[units]) - loads[units])
        kept += weights[units] @ (
            np.clip(room_min, 0, loads[units] + 1e-12) / (loads[units] + 1e-12)
        )
    return float(max((weights[current >= 0].sum() - kept) / weights.sum() - 1e-12, 0.0))
