"""The unit in which each team's office lies."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Ints
from ..tables.provenance import name_of, provenance
from ..territory.locate import units_at
from ..territory.projection import points_in
from ..territory.territory import Territory

# How far an office may be from the unit that is its base: a share of the map's width, within these.
_REACH_SHARE, _LEAST_REACH_M, _MOST_REACH_M = 0.15, 1000, 15_000
_WORTH_A_WARNING_KM = 2


def bases_at(
    territory: Territory, offices: gpd.GeoDataFrame, titles: list[str], reporter: Reporter
) -> Ints:
    """The unit of each office, or -1 for one without a point.

    One just outside the map, or in a unit that another has, gets the nearest that is free. One
    further out is refused. But a table's coordinates were only guessed, so it then has no base.
    """
    projection, points = territory.projection, points_in(offices, territory.projection.crs)
    own, _ = units_at(territory.shapes, points)
    rows = np.flatnonzero(offices.geometry.count_coordinates() > 0)
    if (own[rows] >= 0).all() and len(set(own[rows])) == len(rows):
        return own
    shapes, flat = projection.flat(territory.shapes), projection.flat(points)
    west, south, east, north = shapely.total_bounds(shapes)
    reach_m = np.clip(_REACH_SHARE * max(east - west, north - south), _LEAST_REACH_M, _MOST_REACH_M)
    # Of those in one unit, the nearest to its centre keeps it.
    off_centre = shapely.distance(flat, shapely.points(territory.map_xy[own]))
    rows = rows[np.lexsort([np.array(titles)[rows], off_centre[rows], own[rows] < 0])]
    bases, tree = np.full(len(own), -1), shapely.STRtree(shapes)
    held, first = np.unique(own[rows], return_index=True)
    bases[rows[first]] = held
    for row in rows[bases[rows] < 0]:
        across_m = 1000 * np.sqrt(territory.area_km2[own[row]]) if own[row] >= 0 else 0
        near = np.sort(tree.query(flat[row], "dwithin", max(reach_m, across_m)))
        if not (free := near[~np.isin(near, bases)]).size:
            bases[row] = own[row] if own[row] >= 0 or not near.size else near[0]
            continue
        metres = shapely.distance(flat[row], shapes[free])
        bases[row] = free[metres.argmin()]
        _state(territory, titles[row], own[row], bases[row], metres.min() / 1000, reporter)
    outside = short_list(titles[row] for row in np.sort(rows[bases[rows] < 0]))
    if outside and provenance(offices).coordinates:
        reporter.warn(
            tr(
                "The office of {teams} lies outside the map, so that team has no base. Check its "
                "coordinates in {table}.",
                teams=outside,
                table=name_of(offices),
            )
        )
    elif outside:
        raise InputError(
            tr(
                "The base of {teams} lies outside every unit. Move it into the unit that it "
                "should serve.",
                teams=outside,
            )
        )
    return bases


def _state(
    territory: Territory, team: str, own: int, base: int, km: float, reporter: Reporter
) -> None:
    if own < 0:
        words = tr(
            "The office of {team} lies outside the map. Its base is {unit}, {km:.1f} km away.",
            team=team,
            unit=territory.names[base],
            km=km,
        )
    else:
        words = tr(
            "The office of {team} shares {own} with another, and a unit can be in only one "
            "district. Its base is {unit}, {km:.1f} km away.",
            team=team,
            own=territory.names[own],
            unit=territory.names[base],
            km=km,
        )
    (reporter.warn if km > _WORTH_A_WARNING_KM else reporter.guess)(words)
