"""A lower bound on imbalance that needs no solver."""

from __future__ import annotations

from ..problem import Problem
from ..workload import least_workloads_min
from .cutoffs import Cutoffs, DistrictKinds
from .goals import Imbalance, form_of, least_imbalance


def simple_bound(problem: Problem, objective: float) -> float:
    """The imbalance that the heaviest unit alone causes; 0 for a goal of another form."""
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
