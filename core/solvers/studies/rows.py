"""One line of a study: a plan, or why there is none."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ...common.i18n import tr
from ..districting.problem import Problem
from ..districting.solution import Solution, Status
from .pool import finished
from .runs import RunResult

# Why a row has no solution, or "current" for a plan that was only measured.
Verdict = Literal["", "impossible", "not_found", "stopped", "current"]


@dataclass(frozen=True)
class Row:
    """A solution, or else a verdict and a note that says why there is none."""

    solution: Solution | None
    verdict: Verdict = ""
    note: str = ""

    @classmethod
    def of(cls, problem: Problem, result: RunResult | None) -> Row:
        """The row for the result of a run on a problem."""
        result = finished(result)
        if result is None:
            return cls(None, "stopped", tr("The study was stopped before this run had finished."))
        if result.plan is None:
            return cls(None, "impossible" if result.proved else "not_found", result.fault)
        return cls(result.solution(problem))

    @property
    def status(self) -> Status | Verdict:
        """The public word for the row: its verdict, or else its solution's status."""
        return self.solution.status if self.solution and not self.verdict else self.verdict
