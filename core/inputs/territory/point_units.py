"""Points, such as postcodes, as units: each gets the ground that is nearest to it."""

from __future__ import annotations

import re

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.names import words_of
from ...interface.territory import POINT_FIELDS
from ...solvers.shared.arrays import Bools, Floats, Ints, Shapes
from ..tables import fields
from ..tables.numbers import parse_numbers
from ..tables.provenance import amend_provenance, name_of, provenance
from .ground import hulls, regions, strays, voronoi_cells, without_holes
from .projection import Projection, points_in

_OF_A_PATIENT = re.compile(r"((id|no|n) )?(patient|client|paciente|klient)( (id|no|nr|number))?")
_STRAY_KM = 1000  # an island may be nearer
_LEAST_MARGIN_M = 100
_FAN_M = 0.3  # the radius on which points at one place are set apart; places are rounded to 1 m
_BESIDE_M = 2  # by which that may leave a point outside its cell


def holds_points(layer: pd.DataFrame | None) -> bool:
    """Whether a layer has points, and no lines or polygons."""
    if not isinstance(layer, gpd.GeoDataFrame) or len(layer) == 0:
        return False
    return bool(shapely.get_dimensions(layer.geometry.to_numpy()).max() == 0)


def as_cells(
    layer: gpd.GeoDataFrame, id_field: str | None, name_field: str | None
) -> gpd.GeoDataFrame:
    """The layer with Voronoi cells for its points, which are kept in `POINT_FIELDS`."""
    ids, given = (
        fields.texts(layer, field) if field else [""] * len(layer)
        for field in (id_field, name_field)
    )

    def named(rows: Bools) -> str:
        return short_list(given[k] or fields.place(layer, k) for k in np.flatnonzero(rows).tolist())

    points = points_in(layer, layer.crs)
    if (missing := shapely.is_missing(points)).any():
        raise InputError(
            tr(
                "{layer} has no point for {units}. Give each its coordinates, or delete it.",
                layer=name_of(layer),
                units=named(missing),
            )
        )
    projection, xy = Projection(layer), shapely.get_coordinates(points)
    space = projection.in_space(xy)
    if (far := strays(space, _STRAY_KM)).any():
        raise InputError(
            tr(
                "In {layer}, over {km:,} km from the other points: {units}. Correct the "
                "coordinates, or delete the row.",
                layer=name_of(layer),
                km=_STRAY_KM,
                units=named(far),
            )
        )
    flat = shapely.get_coordinates(projection.flat(points)).round()
    places, place, counts = np.unique(flat, axis=0, return_inverse=True, return_counts=True)
    notes = [
        tr(
            "{layer} holds points. Each is given the ground that is nearest to it, and distances "
            "are measured from the points.",
            layer=name_of(layer),
        )
    ]
    if (shared := counts[place] > 1).any():
        notes.append(tr("At one place, and sharing its ground: {units}.", units=named(shared)))
    ground = without_holes(shapely.buffer(hulls(flat, regions(space)), _margin_m(places)))
    cells = layer.assign(**dict(zip(POINT_FIELDS, xy.T, strict=True)))
    sites = flat + _fanned(place, counts, np.lexsort([np.array(given), np.array(ids)]))
    shapes = projection.unflat(_clipped(sites, ground))
    cells[layer.active_geometry_name] = gpd.GeoSeries(shapes, layer.index, layer.crs)
    origin = provenance(layer)
    warnings = [*origin.warnings, *_if_patients(layer)]
    amend_provenance(cells, is_drawn=True, notes=[*origin.notes, *notes], warnings=warnings)
    return cells


def kept_points(layer: gpd.GeoDataFrame, shapes: Shapes, projection: Projection) -> Shapes:
    """The point that each cell was made for. It is missing for other shapes, such as tracts."""
    if not set(POINT_FIELDS) <= set(layer.columns):
        return np.full(len(layer), None)
    xy = np.column_stack([parse_numbers(layer[field], ".").values for field in POINT_FIELDS])
    points, beside = shapely.points(xy), _BESIDE_M / projection.metres_per_unit().min()
    inside = np.isfinite(xy.sum(axis=1))
    inside[inside] = shapely.dwithin(shapes[inside], points[inside], beside)
    return np.where(inside, points, np.array(None))


def _if_patients(layer: gpd.GeoDataFrame) -> list[str]:
    """A warning, if the headings say that the points are homes."""
    headings = [words_of(str(column)) for column in provenance(layer).fields or layer.columns]
    if not any(map(_OF_A_PATIENT.fullmatch, headings)):
        return []
    return [
        tr(
            "{layer} seems to list patients. As units, they would show their homes on the map. "
            "Give them as patients instead, for hexagons to be made.",
            layer=name_of(layer),
        )
    ]


def _margin_m(places: Floats) -> float:
    """How far the ground reaches past the outer points: as far as the sparser ones lie apart."""
    if len(places) == 1:
        return _LEAST_MARGIN_M
    nearest_m = KDTree(places).query(places, 2)[0][:, 1]
    return max(float(np.quantile(nearest_m, 0.75, method="lower")), _LEAST_MARGIN_M)


def _fanned(place: Ints, counts: Ints, order: Ints) -> Floats:
    """Offsets that give the points at one place a slice each of its cell, in that `order`."""
    before = pd.Series(order).groupby(place[order]).cumcount().to_numpy()
    turn = before[np.argsort(order)] / counts[place]
    offsets = _FAN_M * np.exp(2j * np.pi * turn) * (counts[place] > 1)
    return np.column_stack([offsets.real, offsets.imag])


def _clipped(sites: Floats, ground: shapely.Geometry) -> Shapes:
    """The sites' cells on the ground. One that reaches across a bay keeps its own side only."""
    cells = voronoi_cells(sites, ground)
    shapely.prepare(ground)
    for row in np.flatnonzero(~shapely.contains(ground, cells)):
        parts = shapely.get_parts(shapely.intersection(cells[row], ground))
        cells[row] = parts[shapely.distance(parts, shapely.Point(sites[row])).argmin()]
    return cells
