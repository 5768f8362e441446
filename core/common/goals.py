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
    LEAST_CHANGE = 8

    @property
    def traits(self) -> GoalTraits:
        """This goal's row of the table."""
        return _TRAITS[self]


class GoalTraits(NamedTuple):
    """What the rest of the code may ask of a goal. docs/extending.md says how to add one."""

    label: str
    has_tolerance: bool  # every workload must first be within the tolerance of its target
    sums_workloads: bool  # its figure is made from workloads, so is only as precise as their sum
    uses_longest_trip: bool = False  # the search must keep each district's longest trip
    uses_current_plan: bool = False  # it must keep what has moved, and districts their numbers
    sets_oversize_apart: bool = True  # a unit too heavy for any district gets one of its own


_TRAITS = {
    Goal.COMPACT: GoalTraits(
        "Compact districts, within the tolerance", has_tolerance=True, sums_workloads=False
    ),
    Goal.RANGE: GoalTraits(
        "Least range between the heaviest and the lightest",
        has_tolerance=False,
        sums_workloads=True,
    ),
    Goal.LARGEST_DEVIATION: GoalTraits(
        "Least largest deviation from the target", has_tolerance=False, sums_workloads=True
    ),
    Goal.BALANCE_AND_TRIP: GoalTraits(
        "Balance and longest trip, weighted",
        has_tolerance=False,
        sums_workloads=True,
        uses_longest_trip=True,
    ),
    Goal.LONGEST_TRIP: GoalTraits(
        "Shortest longest trip, within the tolerance",
        has_tolerance=True,
        sums_workloads=False,
        uses_longest_trip=True,
    ),
    Goal.TRAVEL_THEN_BALANCE: GoalTraits(
        "Least travel, then balance",
        has_tolerance=False,
        sums_workloads=True,
        sets_oversize_apart=False,
    ),
    Goal.TOTAL_DEVIATION: GoalTraits(
        "Least total deviation from the target", has_tolerance=False, sums_workloads=True
    ),
    Goal.CUT_BORDERS: GoalTraits(
        "Fewest cut borders, within the tolerance", has_tolerance=True, sums_workloads=False
    ),
    Goal.LEAST_CHANGE: GoalTraits(
        "Smallest change from the current plan, within the tolerance",
        has_tolerance=True,
        sums_workloads=False,
        uses_current_plan=True,
    ),
}
