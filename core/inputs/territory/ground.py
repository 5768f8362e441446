"""The ground that a set of points covers, and its division among them."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...solvers.shared.arrays import Bools, Floats, Ints, Shapes
from ...solvers.shared.graphs import components, members_of

GAP_KM = 100  # points that are further apart are not of one piece of ground
_FURTHEST_KM = 1500  # from the main region; no one flat map serves more
_BIN_KM = 10
_FEW_PLACES, _SMALL_SHARE = 5, 0.01
_CONCAVITY = 0.3  # from 0, which hugs the points, to 1, which spans every bay


def regions(space_km: Floats) -> Ints:
    """For each point in space, the number of its region: all that steps of `GAP_KM` reach."""
    bins, of_point = np.unique((space_km / _BIN_KM).round(), axis=0, return_inverse=True)
    pairs = KDTree(bins).query_pairs(GAP_KM / _BIN_KM, output_type="ndarray")
    return components(len(bins), pairs)[of_point]


def strays(space_km: Floats, beyond_km: float = 0) -> Bools:
    """The points that are more likely mistakes than a region of their own, `beyond_km` at least.

    Places count, not points, as a geocoder puts all that it cannot find at one.
    """
    places, of_point = np.unique(space_km.round(3), axis=0, return_inverse=True)
    region = regions(places)
    sizes = np.bincount(region)
    in_main = region == np.lexsort([np.bincount(region[of_point]), sizes])[-1]
    away_km = np.zeros(len(places))
    away_km[~in_main] = KDTree(places[in_main]).query(places[~in_main])[0]
    is_small = (sizes < max(_FEW_PLACES, _SMALL_SHARE * len(places))) & (2 * sizes < sizes.max())
    is_stray = np.where(is_small[region], away_km > beyond_km, away_km > _FURTHEST_KM + beyond_km)
    return is_stray[of_point]


def hulls(xy: Floats, region: Ints) -> Shapes:
    """For each region, a shape in one piece and without holes that holds its points."""
    members = members_of(region, region.max() + 1)
    points = [shapely.multipoints(np.unique(xy[each], axis=0)) for each in members if len(each)]
    return shapely.concave_hull(points, _CONCAVITY)


def without_holes(shapes: Shapes) -> shapely.Geometry:
    """The ground within the shapes' outer borders."""
    parts = shapely.get_parts(shapely.union_all(shapes))
    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(parts)))


def voronoi_cells(sites: Floats, frame: shapely.Geometry) -> Shapes:
    """For each of the different sites, the ground that is nearest to it, to beyond the `frame`."""
    if len(sites) == 1:
        return np.array([frame.envelope])
    order = np.lexsort(sites.T)  # so that the order of the rows plays no part
    diagram = shapely.voronoi_polygons(
        shapely.multipoints(sites[order]), extend_to=frame, ordered=True
    )
    return shapely.get_parts(diagram)[np.argsort(order)]
