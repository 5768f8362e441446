"""Compiling the kernels ahead, as a job, so that it ends with whoever asked for it."""

from __future__ import annotations

from ..common.reporter import Reporter
from ..interface.parameters import Values
from ..interface.results import Result
from ..solvers import warm


def run(values: Values, reporter: Reporter) -> Result:
    """Compile every kernel into the cache."""
    warm.main()
    return Result()
