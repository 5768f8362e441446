"""The places by which a reader finds her way in a plan."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..common.i18n import tr
from ..inputs.problem.case import Case
from ..inputs.territory.territory import Territory
from ..solvers.shared.arrays import Floats, Ints
from .unit_tables import are_cells, part_of


class Place(NamedTuple):
    """A place that has a name, with its point in metres and the units that it is made of."""

    name: str
    xy: Floats
    units: Ints


def place_keys(territory: Territory) -> list[str]:
    """For each unit, a key that it shares with the rest of its place.

    A place is a whole unit, however it was split. But where most units share their names, as
    tracts that are named after their borough do, it is all the units of one name.
    """
    parts = [part_of(territory, unit) for unit in range(len(territory))]
    ids, names = [part.unit_id for part in parts], [part.unit_name for part in parts]
    return names if 2 * len(set(names)) <= len(set(ids)) else ids


def main_places(case: Case) -> list[Place]:
    """The named places, with most care first. Cells are none: their order would show the homes."""
    territory, care = case.territory, case.problem.units.care_min
    if are_cells(territory):
        return []
    groups = defaultdict(list)
    for unit, key in enumerate(place_keys(territory)):
        groups[key].append(unit)
    places = []
    for units in groups.values():
        key, name, *_ = part_of(territory, units[0])
        is_code = name == key and any(map(str.isdigit, key))
        if not is_code and name not in (tr("feature {id}", id=key), tr("unit {id}", id=key)):
            places.append(Place(name, _middle(territory.map_xy[units]), np.array(units)))
    return sorted(places, key=lambda place: -care[place.units].sum())


def _middle(xy: Floats) -> Floats:
    """The one of the points that is nearest to their mean."""
    return xy[0 if len(xy) == 1 else ((xy - xy.mean(axis=0)) ** 2).sum(axis=1).argmin()]
