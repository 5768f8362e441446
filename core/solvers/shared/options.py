"""Which solver to use, and how much work it may do."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import IntEnum


class Solver(IntEnum):
    """The methods to choose from. The numbers are the public options of SOLVER."""

    AUTOMATIC = 0
    SEARCH = 1
    EXACT = 2
    DOGAN = 3


@dataclass(frozen=True)
class Options:
    """How to solve a problem.

    Without `seconds` the work is fixed, times `effort`, and the plan depends on `seed` alone.
    A `Deadline` shares `seconds` out among steps, and tells each its `overtime`.
    """

    solver: Solver = Solver.AUTOMATIC
    seed: int = 0
    seconds: float | None = None
    effort: float = 1.0
    cores: int | None = None
    overtime: float | None = None

    def part_of_time(self, share: float) -> Options:
        """The options of a step that gets this share of a time limit, but all of the work."""
        return replace(self, seconds=self.seconds and self.seconds * share)

    def part(self, share: float) -> Options:
        """The options of a step that gets this share of the time or the work."""
        return replace(self.part_of_time(share), effort=self.effort * share)
