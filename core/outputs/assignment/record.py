"""What a run of the assignment found, for the other files here to present."""

from __future__ import annotations

from dataclasses import dataclass

from ...inputs.caseload.agency import Agency
from ...solvers.assignment.score import Score
from ...solvers.assignment.search.run import Alternatives
from ...solvers.assignment.solve import Solution


@dataclass(frozen=True)
class Assignment:
    """A solution, with what it was made from and what it is compared with."""

    agency: Agency
    solution: Solution
    alternatives: Alternatives
    before: Score | None  # of the patients who had a nurse
    replayed: dict[int, Score]  # by interval in days; empty without a replay

    @property
    def score(self) -> Score:
        """The figures of the new plan."""
        return self.solution.score
