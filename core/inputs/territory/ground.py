"""The ground that a set of points covers, and its division among them."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import KDTree, Voronoi

from ...solvers.shared.arrays import Bools, Floats, Ints, Shapes
from ...solvers.shared.graphs import components, members_of

GAP_KM = 100  # points that are further apart are not of one piece of ground
_FURTHEST_KM = 1500  # from the main region; no one flat map serves more
_USUAL_STEPS, _LONGEST_GAP_KM = 6, 600
_BIN_KM = 10
_FEW_PLACES, _SMALL_SHARE = 5, 0.01
_CONCAVITY = 0.3  # from 0, which hugs the points, to 1, which spans every bay


def regions(space_km: Floats, step_km: float = GAP_KM) -> Ints:
    """For each point in space, the number of its region: all that steps of `step_km` reach.

    Where all points lie far apart, the steps are longer.
    """
    places = np.unique(space_km.round(3), axis=0)
    usual_km = np.median(KDTree(places).query(places, 2)[0][:, 1])
    gap_km = np.clip(_USUAL_STEPS * usual_km, step_km, _LONGEST_GAP_KM)
    bins, of_point = np.unique((space_km / _BIN_KM).round(), axis=0, return_inverse=True)
    pairs = KDTree(bins).query_pairs(gap_km / _BIN_KM, output_type="ndarray")
    return components(len(bins), pairs)[of_point]


def strays(space_km: Floats, beyond_km: float, step_km: float = GAP_KM) -> Bools:
    """The points that are more likely mistakes than a region of their own, `beyond_km` at least.

    Places count, not points, as a geocoder puts all that it cannot find at one.
    """
    places, of_point = np.unique(space_km.round(3), axis=0, return_inverse=True)
    region = regions(places, step_km)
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
    places = (np.unique(xy[each] @ [1, 1j]) for each in members)  # far faster than by rows
    points = [shapely.multipoints(np.column_stack([each.real, each.imag])) for each in places]
    return shapely.concave_hull(points, _CONCAVITY)


def without_holes(shapes: Shapes) -> shapely.Geometry:
    """The ground within the shapes' outer borders."""
    parts = shapely.get_parts(shapely.union_all(shapes))
    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(parts)))


def voronoi_cells(sites: Floats, frame: shapely.Geometry) -> Shapes:
    """For each of the different sites, the ground that is nearest to it, to beyond the `frame`.

    By Qhull, as the cells of GEOS overlap where many sites lie on a circle or on a line.
    """
    low, high = shapely.bounds(frame).reshape(2, 2)
    middle, order = (low + high) / 2, np.lexsort(sites.T)  # whatever the order of the rows
    far_away = 2 * np.linalg.norm(high - low) * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
    diagram = Voronoi(np.vstack([sites[order] - middle, far_away]))
    corners = [diagram.regions[region] for region in diagram.point_region[np.argsort(order)]]
    cell = np.repeat(np.arange(len(sites)), [len(each) for each in corners])
    # In millimetres, or rounding errors would leave an edge of no length where four cells meet.
    xy = (diagram.vertices[np.concatenate(corners)] + middle).round(3)
    return shapely.convex_hull(shapely.multipoints(xy, indices=cell))
