"""Cutting one polygon into its tracts, with no ground left over and none counted twice."""

from __future__ import annotations

import numpy as np
import shapely

from ...solvers.shared.arrays import Ints, Shapes
from ...solvers.shared.graphs import components, within
from .borders import Borders, outlines_of, shared_borders
from .projection import Projection

# A detached scrap of a tract goes to its neighbour if it is under this share of the main part.
_SCRAP_SHARE = 0.1
_FRAME_MARGIN_M = 1000  # how far the Voronoi cells reach beyond the polygon


def cut(shape: shapely.Geometry, tracts: Shapes, projection: Projection) -> tuple[Shapes, Ints]:
    """Cut a polygon into pieces, and give for each tract the piece that holds it.

    Tracts are polygons or points. All their lines cut the polygon into faces, each face goes to
    one tract, its `owner`, and a piece is the union of a tract's faces.
    """
    seeds = shapely.point_on_surface(tracts)
    cells = _voronoi(shape, seeds, projection)
    is_polygon = shapely.get_dimensions(tracts) == 2
    # Polygons are cut by the cells too, so that ground between them is shared out evenly.
    lines = shapely.union_all(shapely.boundary([shape, *cells, *tracts[is_polygon]]))
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    inside = shapely.point_on_surface(faces)
    shapely.prepare(shape)
    kept = shapely.contains(shape, inside)
    faces, inside = faces[kept], inside[kept]

    cell_of = shapely.STRtree(cells).query_nearest(seeds, all_matches=False)[1]
    claims = np.where(is_polygon, tracts, cells[cell_of])
    owner = np.full(len(faces), -1)
    tract, face = shapely.STRtree(inside).query(claims, "intersects")
    order = np.lexsort([tract, -shapely.area(claims)[tract]])  # the smallest claim wins
    owner[face[order]] = tract[order]

    borders = shared_borders(outlines_of(faces, projection), projection, 0)
    owner = _without_scraps(owner, faces, borders, _SCRAP_SHARE if is_polygon.any() else 1)
    owner = _grown(owner, borders)
    if (islands := owner < 0).any():
        owners = owner[~islands] if not islands.all() else np.arange(len(tracts))
        near = shapely.STRtree(faces[~islands] if not islands.all() else tracts)
        owner[islands] = owners[near.query_nearest(faces[islands], all_matches=False)[1]]
    held = np.unique(owner)
    pieces = np.array([shapely.union_all(faces[owner == each]) for each in held])
    piece_of = shapely.STRtree(pieces).query_nearest(seeds, all_matches=False)[1]
    piece_of[held] = np.arange(len(held))
    return pieces, piece_of


def _voronoi(shape: shapely.Geometry, seeds: Shapes, projection: Projection) -> Shapes:
    """The seeds' Voronoi cells by distance on the ground, in the layer's CRS."""
    origin, scale = shapely.bounds(shape)[:2], projection.metres_per_unit()
    xy = np.unique(((shapely.get_coordinates(seeds) - origin) * scale).round(2), axis=0)
    size_m = (shapely.bounds(shape)[2:] - origin) * scale
    frame = shapely.box(-_FRAME_MARGIN_M, -_FRAME_MARGIN_M, *size_m + _FRAME_MARGIN_M)
    if len(xy) == 1:
        cells = np.array([frame])
    else:
        cells = shapely.get_parts(
            shapely.voronoi_polygons(shapely.multipoints(xy), extend_to=frame)
        )
    return shapely.transform(cells, lambda xy: xy / scale + origin)


def _without_scraps(owner: Ints, faces: Shapes, borders: Borders, share: float) -> Ints:
    """The owners, with -1 for a part that is under this `share` of its owner's largest."""
    part = components(len(faces), within(borders.pairs, owner))
    area = np.bincount(part, shapely.area(faces))[part]
    largest = np.zeros(owner.max() + 2)  # the last is for the faces that have no owner
    np.maximum.at(largest, owner, area)
    return np.where(area < share * largest[owner], -1, owner)


def _grown(owner: Ints, borders: Borders) -> Ints:
    """Faces without an owner take that of the face with which they share most border."""
    order = np.argsort(np.tile(borders.length_m, 2), kind="stable")
    face, beside = np.vstack([borders.pairs, borders.pairs[:, ::-1]])[order].T
    while (reached := (owner[face] < 0) & (owner[beside] >= 0)).any():
        owner[face[reached]] = owner[beside[reached]]
    return owner
