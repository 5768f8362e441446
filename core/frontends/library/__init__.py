"""The algorithms for Python: frames or files in, frames and files out. QGIS is not needed."""

from ...common.errors import CareDistrictsError, InputError, OutputError
from .algorithms import (
    alternatives,
    assign,
    compare,
    counts,
    demand,
    design,
    evaluate,
    neighbours,
    rounds,
    stress,
    tradeoff,
    traveltimes,
    years,
)
from .outcome import Outcome, Plan
from .running import run

__all__ = [
    "CareDistrictsError",
    "InputError",
    "Outcome",
    "OutputError",
    "Plan",
    "alternatives",
    "assign",
    "compare",
    "counts",
    "demand",
    "design",
    "evaluate",
    "neighbours",
    "rounds",
    "run",
    "stress",
    "tradeoff",
    "traveltimes",
    "years",
]
