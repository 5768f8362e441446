"""A first assignment, for either solver to improve."""

from __future__ import annotations

import numpy as np

from ..shared.arrays import Ints
from .problem import NOBODY, Problem
from .score import score_of_staying


def nearest_nurses(problem: Problem) -> Ints:
    """A greedy plan: each patient without a nurse gets the least loaded of the nearest.

    Those with most visits choose first.
    """
    nurses, patients, plan = problem.nurses, problem.patients, problem.held.copy()
    settled = plan != NOBODY
    load = score_of_staying(problem, settled).visit_load
    waiting = np.flatnonzero(~settled)
    waiting = waiting[np.argsort(-patients.visits[waiting], kind="stable")]
    for patient, allowed in zip(waiting, problem.allowed(waiting), strict=True):
        steps = np.where(allowed, nurses.steps[:, patients.unit[patient]], np.inf)
        nurse = plan[patient] = np.where(steps == steps.min(), load / nurses.share, np.inf).argmin()
        heaviness = problem.categories.heaviness[patients.category[patient], nurses.type[nurse]]
        load[nurse] += patients.visits[patient] * heaviness
    return plan
