"""What is wanted. A plan is an array that gives each unit its district, counted from 0."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .base_problem import BaseProblem, Further, Reserved, Rules, Travel, Units
from .oversize import reserve
from .rank import SLACK
from .shape import border_price

__all__ = ["SLACK", "Further", "Problem", "Reserved", "Rules", "Travel", "Units"]


@dataclass(frozen=True, eq=False)
class Problem(BaseProblem):
    """A districting problem, with the oversize rule applied. `BaseProblem` lists its fields."""

    @cached_property
    def reserved(self) -> tuple[Reserved, ...]:
        """The districts that the oversize rule settles in advance."""
        return reserve(self) if self.settled is None else self.settled

    @cached_property
    def border_price(self) -> float:
        """What each km of border between districts adds to the objective. It is mostly 0."""
        return border_price(self)

    def but(self, **changes: Any) -> Problem:
        """A variation that keeps this problem's oversize districts."""
        return replace(self, settled=self.reserved, **changes)

    def as_reported(self) -> Problem:
        """The problem by which a given plan is judged.

        For TRAVEL_THEN_BALANCE that is its deviation; but with no allowance, its travel.
        """
        if self.seeks_least_travel and self.allowance > 0:
            return replace(self, travel_cap_min=np.inf)
        return self
