"""What a solver tells as it runs, and what it returns."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, Protocol, Self

from ..shared.arrays import Ints
from .problem import Problem
from .rank import Rank
from .score import Score

Status = Literal["optimal", "feasible", "tolerance_missed", "rules_broken"]


class Judged(Protocol):
    """What the scorer says of a plan, in a `Score`, or of several periods', in a `History`."""

    @property
    def objective(self) -> float:
        """The figure that the goal minimises."""

    @property
    def objective_scale(self) -> float:
        """The size of the figures that the objective is made from."""

    @property
    def breaks_rules(self) -> bool:
        """Whether a hard rule is broken."""

    @property
    def is_feasible(self) -> bool:
        """Whether the hard rules and the tolerance are met."""

    def or_better(self, plan: Ints, /) -> Self:
        """The judgement of another plan if that is better, or else this one."""


def status_of(judged: Judged, proved: bool) -> Status:
    """The public word for how a plan stands."""
    if not judged.is_feasible:
        return "rules_broken" if judged.breaks_rules else "tolerance_missed"
    return "optimal" if proved else "feasible"


def _ignore(*news: object) -> None:
    pass


@dataclass(frozen=True)
class Watch:
    """What a solver tells as it goes. Setting `stop` makes it finish with the best that it has."""

    stop: threading.Event = field(default_factory=threading.Event)
    progress: Callable[[float], None] = _ignore
    improved: Callable[[Problem, Ints, Rank], None] = _ignore
    note: Callable[[str], None] = _ignore
    table: Callable[[str], None] = _ignore
    stage: Callable[[str], None] = _ignore

    def between(self, start: float, end: float) -> Watch:
        """The watch for a step that takes the progress from `start` to `end`."""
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
    """A plan, and what is known of how good it is.

    `lower_bound` is true or None, and `proved` is set only by a proof. Where borders have a
    price, a bound that is no proof holds for the spread alone, and so for the objective too.
    """

    score: Score
    lower_bound: float | None = None
    proved: bool = False
    obstacle: Obstacle | None = None  # where one was looked for
    stopped: bool = False  # the user cut the search short

    @property
    def status(self) -> Status:
        """The public word for how the plan stands."""
        return status_of(self.score, self.proved)
