"""The estimates of a district's driving, and what each implies."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple


class TravelModel(IntEnum):
    """How a district's driving is estimated. The numbers are the public options of TRAVEL."""

    NONE = 0
    AREA = 1
    NEAREST_UNIT = 2
    PAIRWISE = 3
    PAIRWISE_IN_ROW_ORDER = 4
    TOUR = 5
    ROUNDS = 6

    @property
    def traits(self) -> TravelTraits:
        """This estimate's row of the table."""
        return _TRAITS[self]


class TravelTraits(NamedTuple):
    """What the rest of the code may ask of an estimate. docs/extending.md says how to add one."""

    label: str
    uses_trips: bool  # it reads the minutes between every two of a district's units
    chains_units: bool = False  # it makes about one trip a day from each unit to a near one
    starts_at_base: bool = False  # it drives out from the team's base, or the district's centre

    @property
    def follows_table(self) -> bool:
        """Whether a table of travel times changes it."""
        return self.uses_trips or self.starts_at_base


_TRAITS = {
    TravelModel.NONE: TravelTraits("None: balance care alone", uses_trips=False),
    TravelModel.AREA: TravelTraits("By area: a daily round of the district", uses_trips=False),
    TravelModel.NEAREST_UNIT: TravelTraits(
        "Nearest unit: a round in each unit, and a trip to the next",
        uses_trips=True,
        chains_units=True,
    ),
    TravelModel.PAIRWISE: TravelTraits("Pairwise: trips between all units", uses_trips=True),
    TravelModel.PAIRWISE_IN_ROW_ORDER: TravelTraits("Pairwise, in row order", uses_trips=True),
    TravelModel.TOUR: TravelTraits(
        "Tour: a round in each unit, and a tour through them all",
        uses_trips=True,
        chains_units=True,
    ),
    TravelModel.ROUNDS: TravelTraits(
        "Rounds from a base: the nearest to real days",
        uses_trips=False,
        starts_at_base=True,
    ),
}
