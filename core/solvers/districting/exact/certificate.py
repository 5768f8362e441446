"""The only code that may call a plan optimal: a plan in hand, and a true bound that meets it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Generic, Self, TypeVar

from ...shared.cp_sat import PlanAndBound
from ..rank import precision
from ..solution import Judged

Best = TypeVar("Best", bound=Judged)

_BOUND_ERROR = 1e-7  # how far a model's rounding can put its bound above the plan in hand


@dataclass(frozen=True)
class Certificate(Generic[Best]):
    """The best plan so far, of one period or of several, and the highest true bound on it."""

    best: Best
    bound: float

    @property
    def proved(self) -> bool:
        """Whether the plan is feasible and the bound meets it, to the precision of `better`."""
        best = self.best
        gap = best.objective - self.bound
        return best.is_feasible and bool(gap <= precision(best.objective_scale))

    @property
    def lower_bound(self) -> float | None:
        """The bound to report. That nothing is below zero is true, but no news."""
        if self.proved or (self.best.is_feasible and self.bound > 0):
            return min(self.bound, self.best.objective)
        return None

    def with_bound(self, bound: float) -> Self:
        """Take in another true bound."""
        return replace(self, bound=max(self.bound, bound))

    def with_answer(self, answer: PlanAndBound) -> Self:
        """Take in a model's plan, if the scorer finds it better, and the model's bound."""
        best = self.best if answer.plan is None else self.best.or_better(answer.plan)
        # A model that rules out the plan in hand has gone wrong, and its bound is not trusted.
        trusted = answer.bound <= best.objective * (1 + _BOUND_ERROR) + _BOUND_ERROR
        return replace(self, best=best).with_bound(answer.bound if trusted else self.bound)
