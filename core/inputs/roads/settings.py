"""The settings that say what the roads are, and how traffic moves on them."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from ...interface.roads import Direction
from ...interface.settings import Settings


@dataclass(frozen=True, kw_only=True)
class RoadSettings(Settings):
    """The layer of roads, its speeds and one-way streets, and how units reach it."""

    roads: pd.DataFrame
    speed_field: str | None
    default_speed: float
    direction_field: str | None
    value_forward: str | None
    value_backward: str | None
    value_both: str | None
    default_direction: Direction
    guess_speeds: bool
    guess_one_way: bool
    class_field: str | None
    class_speeds: list[object] | None
    road_snap: float
    max_access: float
    access_speed: float | None
