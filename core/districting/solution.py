"""How to solve, and what comes back."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import IntEnum

from ..arrays import Ints
from .problem import Problem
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

    def part(self, share: float) -> Options:
        """For a step that gets this share of the time or the work."""
        return replace(
            self, seconds=self.seconds and self.seconds * share, effort=self.effort * share
        )


def _ignore(*news: object) -> None:
    pass


@dataclass(frozen=True)
class Watch:
    """What a solver tells as it goes. Setting `stop` makes it finish with the best that it has."""

    stop: threading.Event = field(default_factory=threading.Event)
    progress: Callable[[float], None] = _ignore
    improved: Callable[[Problem, Ints, tuple[float, ...]], None] = _ignore  # see `Score.rank`
    note: Callable[[str], None] = _ignore
    table: Callable[[str], None] = _ignore

    def between(self, start: float, end: float) -> Watch:
        """For a step that takes the progress from `start` to `end`."""
        return replace(
            self, progress=lambda done: self.progress(start + min(done, 1) * (end - start))
        )


@dataclass(frozen=True)
class Obstacle:
    """The rules that keep a plan from its tolerance, if any do, and a plan without them."""

    rules: tuple[str, ...]
    deviation_pct: float
    plan: Ints


@dataclass(frozen=True)
class Solution:
    """`lower_bound` is true or None, and `proved` is set only by a proof."""

    score: Score
    lower_bound: float | None = None
    proved: bool = False
    obstacle: Obstacle | None = None  # where one was looked for

    @property
    def status(self) -> str:
        if self.score.breaches:
            return "rules_broken"
        if self.score.tolerance_missed:
            return "tolerance_missed"
        return "optimal" if self.proved else "feasible"
