"""One line of a study: a plan, or why there is none."""

from __future__ import annotations

from dataclasses import dataclass

from ...common.i18n import tr
from ..districting.problem import Problem
from ..districting.solution import Solution
from .pool import finished
from .runs import RunResult


@dataclass(frozen=True)
class Row:
    """`verdict` is "impossible", "not_found" or "stopped" without a solution, or else "current"
    for a plan that was only measured.
    """

    solution: Solution | None
    verdict: str = ""
    note: str = ""

    @classmethod
    def of(cls, problem: Problem, outcome: RunResult | None) -> Row:
        outcome = finished(outcome)
        if outcome is None:
            return cls(None, "stopped", tr("The study was stopped before this run had finished."))
        if outcome.plan is None:
            return cls(None, "impossible" if outcome.proved else "not_found", outcome.fault)
        return cls(outcome.solution(problem))

    @property
    def status(self) -> str:
        return self.solution.status if self.solution and not self.verdict else self.verdict
