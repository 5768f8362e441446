"""The published models, as settings of the one problem."""

from __future__ import annotations

from typing import NamedTuple

from ..common.goals import Goal
from ..common.travel_models import TravelModel
from .parameters import Values


class Preset(NamedTuple):
    """One option of PRESET. Without a goal it sets nothing; a figure of None is left as given."""

    label: str
    goal: Goal | None = None
    travel: TravelModel = TravelModel.NONE
    contiguous: bool = False
    speed_kmh: float | None = None
    detour: float | None = None
    needs_max_distance: bool = False

    @property
    def values(self) -> Values:
        """The parameters that it sets."""
        if self.goal is None:
            return {}
        values = {
            "GOAL": self.goal.value,
            "TRAVEL": self.travel.value,
            "CONTIGUOUS": self.contiguous,
            "SPEED": self.speed_kmh,
            "DETOUR": self.detour,
        }
        return {name: value for name, value in values.items() if value is not None}


PRESETS = (
    Preset("None"),
    Preset(
        "Benzarti 1: balance, with a longest distance",
        Goal.LARGEST_DEVIATION,
        needs_max_distance=True,
    ),
    Preset("Benzarti 2: balance and longest trip", Goal.BALANCE_AND_TRIP),
    Preset("Benzarti 3: longest trip, within the tolerance", Goal.LONGEST_TRIP),
    Preset("Ozturk: range of care", Goal.RANGE),
    Preset(
        "Dogan 1: range, with travel by area",
        Goal.RANGE,
        TravelModel.AREA,
        contiguous=True,
        speed_kmh=50.0,
    ),
    Preset(
        "Dogan 2: range, with travel to the nearest unit",
        Goal.RANGE,
        TravelModel.NEAREST_UNIT,
        contiguous=True,
        speed_kmh=50.0,
    ),
    Preset(
        "Gutiérrez: travel, then balance",
        Goal.TRAVEL_THEN_BALANCE,
        TravelModel.PAIRWISE_IN_ROW_ORDER,
        speed_kmh=40.0,
        detour=1.302,
    ),
)


def has_tolerance(preset: int, goal: int) -> bool:
    """Whether these options hold a plan to the tolerance. A published model brings its own goal."""
    own = PRESETS[preset].goal
    return (Goal(goal) if own is None else own).traits.has_tolerance
