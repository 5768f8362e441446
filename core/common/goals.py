"""The goals of districting, and what each implies."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple


class Goal(IntEnum):
    """What makes one plan better than another. The numbers are the public options of GOAL."""

    COMPACT = 0
    RANGE = 1
    LARGEST_DEVIATION = 2
    BALANCE_AND_TRIP = 3
    LONGEST_TRIP = 4
    TRAVEL_THEN_BALANCE = 5
    TOTAL_DEVIATION = 6
    CUT_BORDERS = 7

    @property
    def traits(self) -> GoalTraits:
        """This goal's row of the table."""
        return _TRAITS[self]


class GoalTraits(NamedTuple):
    """What the rest of the code may ask of a goal."""

    label: str
    has_tolerance: bool


_TRAITS = {
    Goal.COMPACT: GoalTraits("Compact districts, within the tolerance", has_tolerance=True),
    Goal.RANGE: GoalTraits(
        "Least range between the heaviest and the lightest", has_tolerance=False
    ),
    Goal.LARGEST_DEVIATION: GoalTraits(
        "Least largest deviation from the target", has_tolerance=False
    ),
    Goal.BALANCE_AND_TRIP: GoalTraits("Balance and longest trip, weighted", has_tolerance=False),
    Goal.LONGEST_TRIP: GoalTraits(
        "Shortest longest trip, within the tolerance", has_tolerance=True
    ),
    Goal.TRAVEL_THEN_BALANCE: GoalTraits("Least travel, then balance", has_tolerance=False),
    Goal.TOTAL_DEVIATION: GoalTraits("Least total deviation from the target", has_tolerance=False),
    Goal.CUT_BORDERS: GoalTraits("Fewest cut borders, within the tolerance", has_tolerance=True),
}
