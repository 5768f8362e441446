"""How to solve, and what comes back."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

from .score import Score


class Solver(IntEnum):
    AUTOMATIC = 0
    SEARCH = 1
    EXACT = 2
    DOGAN = 3


@dataclass(frozen=True)
class Options:
    """Without `seconds` the work is fixed, times `effort`, and the plan depends on `seed` alone."""

    solver: Solver = Solver.AUTOMATIC
    seed: int = 0
    seconds: float | None = None
    effort: float = 1.0
    cores: int | None = None


@dataclass(frozen=True)
class Solution:
    """`lower_bound` is true or None, and `proved` is set only by a proof."""

    score: Score
    lower_bound: float | None = None
    proved: bool = False

    @property
    def status(self) -> str:
        if self.score.tolerance_missed:
            return "tolerance_missed"
        return "optimal" if self.proved else "feasible"
