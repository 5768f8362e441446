"""The time that it takes to drive between points, by straight line or by a table of units."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from .arrays import Bools, Floats, Ints


class Places(NamedTuple):
    """Points, each with its unit."""

    units: Ints
    points: Floats  # (places, 3), km

    def take(self, chosen: Ints | Bools | slice) -> Places:
        """Some of them."""
        return Places(self.units[chosen], self.points[chosen])


class RoadTable(NamedTuple):
    """The times between the centres of units, the same both ways."""

    centres: Floats  # (units, 3), km
    minutes: Floats  # (units, units)
    pace: Floats  # the minutes for a straight km around each unit


@dataclass(frozen=True, eq=False)
class Roads:
    """How long driving takes: so much for each straight km, unless there is a table."""

    minutes_per_km: float
    table: RoadTable | None = None

    def driving_min(self, these: Places, those: Places) -> Floats:
        """The driving between places, whose arrays are broadcast against each other.

        Places that are nearer to each other than the centres of their units take less than the
        table says, in proportion. Any further way, as inside one unit, goes at the units' own pace.
        """
        km = np.linalg.norm(these.points - those.points, axis=-1)
        if self.table is None:
            return np.asarray(self.minutes_per_km * km)
        centres, minutes, paces = self.table
        centres_km = np.linalg.norm(centres[these.units] - centres[those.units], axis=-1)
        share = np.divide(km, centres_km, out=np.ones_like(km), where=km < centres_km)
        pace = (paces[these.units] + paces[those.units]) / 2
        further = pace * np.maximum(km - centres_km, 0)
        return np.asarray(minutes[these.units, those.units] * share + further)

    def between(self, these: Places, those: Places) -> Floats:
        """The driving from each of `these`, in rows, to each of `those`."""
        if self.table is None:
            return self.minutes_per_km * cdist(these.points, those.points)
        return self.driving_min(Places(these.units[:, None], these.points[:, None]), those)
