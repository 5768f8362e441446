"""What a solver tells as it runs, and what it returns."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from ..shared.arrays import Ints
from .problem import Problem
from .score import Score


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
