"""A small problem that calls every kernel of this package."""

from __future__ import annotations

import numpy as np

from ...common.reporter import Reporter
from .caseload import make_caseload
from .search.run import alternatives, search
from .start import nearest_nurses


def warm() -> None:
    row = np.arange(2)
    problem = make_caseload(row, row[None], np.eye(2), np.ones(2), count=10, new=10).problem
    alternatives(problem, search(problem, nearest_nurses(problem), Reporter()))
