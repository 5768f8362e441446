"""A small problem that calls every kernel of this package."""

from __future__ import annotations

import numpy as np

from ...common.reporter import Reporter
from ..shared.deadline import Deadline
from ..shared.options import Options
from .search.run import alternatives, search
from .start import nearest_nurses
from .synthetic import synthetic_caseload


def warm() -> None:
    """Compile the kernels, or load them from the cache."""
    row = np.arange(2)
    problem = synthetic_caseload(row, row[None], np.eye(2), np.ones(2), count=10, new=10).problem
    alternatives(problem, search(problem, nearest_nurses(problem), Reporter()), Deadline(Options()))
