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

    @property
    def traits(self) -> TravelTraits:
        """This estimate's row of the table."""
        return _TRAITS[self]


class TravelTraits(NamedTuple):
    """What the rest of the code may ask of a travel estimate."""

    label: str


_TRAITS = {
    TravelModel.NONE: TravelTraits("None: balance care alone"),
    TravelModel.AREA: TravelTraits("By area: a daily round of the district"),
    TravelModel.NEAREST_UNIT: TravelTraits(
        "Nearest unit: a round in each unit, and a trip to the next"
    ),
    TravelModel.PAIRWISE: TravelTraits("Pairwise: trips between all units"),
    TravelModel.PAIRWISE_IN_ROW_ORDER: TravelTraits("Pairwise, in row order"),
    TravelModel.TOUR: TravelTraits("Tour: a round in each unit, and a tour through them all"),
}
