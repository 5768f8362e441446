"""Where a report may show a nurse's patients: in squares or units, and never at their homes."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from ...common.i18n import tr
from ...inputs.caseload.agency import Agency
from ...inputs.caseload.earlier import earlier_results
from ...solvers.shared.arrays import Bools, Floats, Ints, Shapes
from ...solvers.shared.graphs import members_of
from ..unit_tables import are_cells, part_of

_SAFE_M = 2000  # a square this wide may hold a single patient
# The smaller widths, each with the share of a caseload that may be in squares with few patients.
_MOST_LONELY = {500: 0.0, 1000: 0.5}
_FEW = 2  # patients of the whole agency
_MOST_ACROSS = 14  # squares, so that their numbers can be read
_FINE_KM2 = 0.2  # on a map of smaller units, a unit says too well where a patient lives


class Spots(NamedTuple):
    """The squares and the units that hold one caseload, from north to south."""

    shapes: Shapes  # in metres
    names: list[str]  # the unit, or the one in the middle of the square; "" if that says nothing
    of_patients: Ints
    square_m: int  # their width
    has_squares: bool


class Ground:
    """The territory in metres, with the patients on it."""

    def __init__(self, agency: Agency) -> None:
        territory, caseload = agency.territory, agency.caseload
        self._agency, self._unit = agency, caseload.patients.unit
        self.is_given = agency.settings.territory.input is not None
        self.units = shapely.make_valid(territory.projection.flat(territory.shapes))
        # Hexagons are drawn around the patients, and are smaller where those are many.
        self.shows_units = self.is_given and not are_cells(territory)
        self._is_fine = np.median(territory.area_km2) < _FINE_KM2
        self._has_point = _has_point(agency)
        homes = shapely.get_coordinates(territory.projection.flat(caseload.points))
        self._xy = np.where(self._has_point[:, None], homes, territory.map_xy[self._unit])

    @cached_property
    def districts(self) -> Shapes:
        """The districts, or with no map of the user's, the land on which patients live."""
        if not self.is_given:
            cells = np.unique(self._xy // _SAFE_M, axis=0)
            return np.array([shapely.union_all(_squares(cells, _SAFE_M))])
        districts = self._agency.staff.districts
        members = members_of(districts.of_units, len(districts.names))
        return np.array([shapely.union_all(self.units[each]) for each in members])

    @cached_property
    def places(self) -> list[str]:
        """Each unit's name, where it has one that is no mere code."""
        territory = self._agency.territory
        if not self.shows_units or self._is_fine:
            return [""] * len(territory)
        parts = (part_of(territory, unit) for unit in range(len(territory)))
        return [name if _is_name(key, name) else "" for key, name, *_ in parts]

    def spots(self, caseload: Ints) -> Spots:
        """The spots of some patients. One who is known only by their unit is shown by it."""
        territory, unit = self._agency.territory, self._unit[caseload]
        size = self._square_m(caseload)
        is_small = self._is_fine & (territory.area_km2[unit] <= (size / 1000) ** 2)
        in_square = self._has_point[caseload] | is_small
        cells, of_cell = np.unique(
            self._xy[caseload[in_square]] // size, axis=0, return_inverse=True
        )
        units, of_unit = np.unique(unit[~in_square], return_inverse=True)
        spot = np.empty(len(caseload), dtype=np.int64)
        spot[in_square], spot[~in_square] = of_cell.ravel(), len(cells) + of_unit
        middles = (cells + 0.5) * size
        names = [*self._names_at(middles), *(territory.names[each] for each in units)]
        x, y = np.vstack([middles, territory.map_xy[units]]).T
        order = np.lexsort([x, -y])
        shapes = np.concatenate([_squares(cells, size), self.units[units]])[order]
        return Spots(
            shapes, [names[k] for k in order], np.argsort(order)[spot], size, len(cells) > 0
        )

    def _square_m(self, caseload: Ints) -> int:
        size, span = min(_MOST_LONELY), np.ptp(self._xy[caseload], axis=0).max()
        while span > _MOST_ACROSS * size or (
            size < _SAFE_M and self._is_lonely[size][caseload].mean() > _MOST_LONELY[size]
        ):
            size *= 2
        return size

    @cached_property
    def _is_lonely(self) -> dict[int, Bools]:
        """By width, the patients whose square holds few."""
        found = {}
        for size in _MOST_LONELY:
            _, cell, counts = np.unique(
                self._xy // size, axis=0, return_inverse=True, return_counts=True
            )
            found[size] = counts[cell.ravel()] <= _FEW
        return found

    def _names_at(self, xy: Floats) -> list[str]:
        """The place nearest to each point. A patient's own would narrow down their square."""
        found = self._tree.nearest(shapely.points(xy))
        return [self.places[unit] for unit in found]

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.units)


def _has_point(agency: Agency) -> Bools:
    """In a result that is fed back, the point of a patient with a unit may be a random one."""
    caseload, table = agency.caseload, agency.caseload.table
    if not isinstance(table, gpd.GeoDataFrame):
        return np.zeros(len(caseload.ids), dtype=bool)
    has_point = shapely.get_num_coordinates(table.geometry.to_numpy())[caseload.rows] > 0
    if earlier_results(table) and agency.settings.territory.input is not None:
        has_point &= np.array(caseload.texts(agency.settings.caseload.patient_unit_field)) == ""
    return np.asarray(has_point)


def _is_name(key: str, name: str) -> bool:
    is_code = name == key and any(map(str.isdigit, key))
    return not is_code and name not in (tr("feature {id}", id=key), tr("unit {id}", id=key))


def _squares(cells: Floats, size: int) -> Shapes:
    return np.asarray(shapely.box(*(cells * size).T, *((cells + 1) * size).T))
