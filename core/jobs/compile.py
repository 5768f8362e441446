"""Compiling the kernels ahead, as a job, so that it ends with whoever asked for it."""

from __future__ import annotations

from .. import warm
from ..interface.results import Result
from ..reading import Values
from ..reporter import Reporter


def run(values: Values, reporter: Reporter) -> Result:
    warm.main()
    return Result()
