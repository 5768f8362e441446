"""A small problem that calls every kernel of this package."""

from __future__ import annotations

import numpy as np

from ...common.reporter import Reporter
from ..assignment.problem import NOBODY
from ..shared.driving import Places, Roads
from .problem import Nurses, Patients, Problem
from .search.run import alternatives, search


def warm() -> None:
    """Compile the kernels, or load them from the cache."""
    ones, places = np.ones(3), Places(np.arange(3), np.eye(3))
    nurses = Nurses(60 * ones, 60 * ones, places, ones > 0)
    patients = Patients(places, ones, ones, np.full(3, NOBODY))
    problem = Problem(nurses, patients, np.ones((3, 3), dtype=bool), Roads(1.0))
    alternatives(problem, search(problem, Reporter(), effort=0.01).plan, np.arange(3))
