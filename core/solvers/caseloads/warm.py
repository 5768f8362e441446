"""A small problem that calls every kernel of this package."""

from __future__ import annotations

import numpy as np

from ...common.reporter import Reporter
from ..assignment.problem import NOBODY
from ..shared.deadline import Deadline
from ..shared.driving import Places, Roads
from ..shared.options import Options
from .problem import Nurses, Patients, Problem
from .search.run import alternatives, search


def warm() -> None:
    """Compile the kernels, or load them from the cache."""
    ones, places = np.ones(3), Places(np.arange(3), np.eye(3))
    nurses = Nurses(60 * ones, 60 * ones, places, ones > 0)
    patients = Patients(places, ones, ones, np.full(3, NOBODY))
    problem = Problem(nurses, patients, np.ones((3, 3), dtype=bool), Roads(1.0))
    plan = search(problem, Options(effort=0.01), Reporter()).plan
    alternatives(problem, plan, np.arange(3), Deadline(Options()))
