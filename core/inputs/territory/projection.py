"""True ground measures, whatever the layer's CRS."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS, Transformer
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import LambertAzimuthalEqualAreaConversion
from pyproj.exceptions import ProjError

from ...common.errors import InputError
from ...common.i18n import tr
from ...solvers.shared.arrays import Bools, Floats, Ints, Shapes
from ..tables.provenance import name_of

# The ellipsoid of WGS 84.
_EQUATORIAL_RADIUS_KM = 6378.137
_ECCENTRICITY_SQUARED = 0.00669437999014
# No angle is larger, even in grads, so a coordinate beyond these is a length.
_MOST_LONGITUDE, _MOST_LATITUDE = 400, 100


class Projection:
    """Takes one territory's coordinates to where areas and distances can be measured.

    Areas come from an equal-area map centred on it. Distances are straight lines between points
    on the ellipsoid, which no projection distorts; they fall 0.1 % short at 1,000 km.
    """

    def __init__(self, layer: gpd.GeoDataFrame) -> None:
        self.crs = checked_crs(layer)
        _refuse_degrees_as_lengths(layer, self.crs)
        west, south, east, north = layer.total_bounds
        self._centre = np.array([[(west + east) / 2, (south + north) / 2]])
        self._local = self.crs.ellipsoid is None  # a site grid: flat, and its lengths are true
        self._across_date_line = False
        if self._local:
            return
        self._to_degrees = _to_degrees(self.crs)
        corners = shapely.bounds(layer.geometry.to_numpy()).reshape(-1, 2)
        places = _transformed(self._to_degrees, corners[~np.isnan(corners[:, 0])])
        if not np.isfinite(places).all():
            raise _wrong_crs_error(layer)
        # The middle is found in space, so that a map across the date line keeps together.
        space = earth_centred(places)
        x, y, z = (space.min(axis=0) + space.max(axis=0)) / 2
        longitude, latitude = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        self._across_date_line = self.crs.is_geographic and abs(longitude) > 90 and west < 0 < east
        self._to_flat = _to_equal_area(self.crs, round(latitude, 3), round(longitude, 3))

    def flat(self, shapes: Shapes) -> Shapes:
        """Take shapes from the layer's CRS to the equal-area map, which is in metres."""
        return shapely.transform(shapes, self._projection(forward=True))

    def unflat(self, shapes: Shapes) -> Shapes:
        """Take shapes from the equal-area map back to the layer's CRS."""
        return shapely.transform(shapes, self._projection(forward=False))

    def unwrapped(self, shapes: Shapes) -> Shapes:
        """Shapes in the layer's CRS, with longitudes that run on across the date line."""
        if not self._across_date_line:
            return shapes
        turn = round(2 * np.pi / self.crs.axis_info[0].unit_conversion_factor)
        return shapely.transform(shapes, lambda xy: xy + np.outer(xy[:, 0] < 0, [turn, 0]))

    def in_space(self, xy: Floats) -> Floats:
        """The layer's coordinates as points (x, y, z) in km, between which lines are true."""
        if self._local:
            return np.column_stack([xy * self._unit_m / 1000, np.zeros(len(xy))])
        return earth_centred(_transformed(self._to_degrees, xy))

    def metres_per_unit(self) -> Floats:
        """The length of one unit of the layer's x and of its y, in the middle of the territory."""
        step = 1e-5 if self.crs.is_geographic else 1.0
        here, *near = self.in_space(self._centre + np.array([[0, 0], [step, 0], [0, step]]))
        return np.linalg.norm(np.array(near) - here, axis=1) * 1000 / step

    @property
    def _unit_m(self) -> float:
        return float(self.crs.axis_info[0].unit_conversion_factor)

    def _projection(self, *, forward: bool) -> Callable[[Floats], Floats]:
        if self._local:
            return lambda xy: xy * (self._unit_m if forward else 1 / self._unit_m)

        def project(coordinates: Floats) -> Floats:
            xy, which = distinct(coordinates)  # neighbours have the same vertices
            return _transformed(self._to_flat, xy, forward=forward).take(which, axis=0)

        return project


def distinct(xy: Floats) -> tuple[Floats, Ints]:
    """The different places, in the order in which they first come, and which each row is."""
    as_one_number = np.ascontiguousarray(xy, dtype=float).view(complex).ravel()
    which, places = pd.factorize(as_one_number, use_na_sentinel=False)
    return np.column_stack([places.real, places.imag]), which.astype(np.int64, copy=False)


# PROJ searches its database for each transformer, which takes longer than reading a small map.
@lru_cache
def _to_degrees(crs: CRS) -> Transformer:
    return Transformer.from_crs(crs, _degrees_of(crs), always_xy=True)


@lru_cache
def _to_equal_area(crs: CRS, latitude: float, longitude: float) -> Transformer:
    centred = LambertAzimuthalEqualAreaConversion(latitude, longitude)
    # It would also search for any other name.
    flat = ProjectedCRS(centred, name="unknown", geodetic_crs=_degrees_of(crs))
    return Transformer.from_crs(crs, flat, always_xy=True)


def _degrees_of(crs: CRS) -> CRS:
    globe: Any = crs.ellipsoid
    return CRS(proj="longlat", a=globe.semi_major_metre, b=globe.semi_minor_metre)


def checked_crs(layer: gpd.GeoDataFrame) -> CRS:
    """The layer's CRS, if it has one that fits its coordinates."""
    crs = layer.crs
    # GeoPackages mark a missing CRS with one whose name says so.
    if crs is None or crs.name.lower().startswith("undefined"):
        raise InputError(
            tr(
                "{layer} has no coordinate system (CRS), so its distances are unknown. Set the one "
                "that its publisher names, with 'Assign projection'.",
                layer=name_of(layer),
            )
        )
    west, south, east, north = layer.total_bounds
    no_angles = max(-west, east) > _MOST_LONGITUDE or max(-south, north) > _MOST_LATITUDE
    if crs.is_geographic and no_angles:
        raise _wrong_crs_error(layer)
    return crs.to_2d()


def _refuse_degrees_as_lengths(layer: gpd.GeoDataFrame, crs: CRS) -> None:
    """Refuse a projected layer whose coordinates look like degrees.

    No territory lies within a few hundred metres of a projection's origin.
    """
    west, south, east, north = layer.total_bounds
    short_unit = crs.is_projected and crs.axis_info[0].unit_conversion_factor <= 1
    if short_unit and max(-west, east) <= 360 and max(-south, north) <= 90:
        raise InputError(
            tr(
                "{layer} claims to be projected ({crs}), but has coordinates such as {x:.2f}, "
                "{y:.2f}, which look like degrees. Set its true coordinate system (CRS), often "
                "WGS 84, with 'Assign projection'.",
                layer=name_of(layer),
                crs=crs.name,
                x=east,
                y=north,
            )
        )


def shapes_in(layer: gpd.GeoDataFrame, crs: CRS) -> Shapes:
    """The geometry of a second layer, in the CRS of the first."""
    checked_crs(layer)
    try:
        shapes = layer.geometry if layer.crs == crs else layer.geometry.to_crs(crs)
    except ProjError as error:
        raise _wrong_crs_error(layer) from error
    if np.isinf(shapes.total_bounds).any():
        raise _wrong_crs_error(layer)
    return shapely.force_2d(shapes.to_numpy())


def points_in(layer: gpd.GeoDataFrame, crs: CRS) -> Shapes:
    """A point for each feature, in `crs`. One that has no place there is missing.

    A geocoder writes 0, 0 or 999, 999 where it fails, which says nothing of the layer's CRS.
    """
    extent = np.abs(shapely.bounds(layer.geometry.to_numpy()))
    placed = drawn = np.isfinite(extent).all(axis=1)
    if layer.crs is not None and layer.crs.is_geographic:
        placed = (extent <= [360, 90, 360, 90]).all(axis=1)
    checked_crs(layer[placed] if 2 * placed.sum() >= drawn.sum() > 0 else layer)
    try:
        points = layer.geometry.where(placed).representative_point().to_crs(crs).to_numpy()
    except ProjError as error:
        raise _wrong_crs_error(layer) from error
    placed = np.isfinite(shapely.bounds(points)).all(axis=1)
    return np.where(placed, shapely.force_2d(points), np.array(None))


def has_place(layer: gpd.GeoDataFrame) -> Bools:
    """The features that have a geometry, other than the 0, 0 of a geocoder that has failed."""
    return np.asarray(np.nan_to_num(shapely.bounds(layer.geometry.to_numpy())).any(axis=1))


def _wrong_crs_error(layer: gpd.GeoDataFrame) -> InputError:
    east, north = layer.total_bounds[2:]
    text = (
        tr(
            "{layer} claims to be in degrees ({crs}), but has coordinates such as {x:.0f}, "
            "{y:.0f}, which look like metres. Set its true coordinate system (CRS) with 'Assign "
            "projection'.",
            layer=name_of(layer),
            crs=layer.crs.name,
            x=east,
            y=north,
        )
        if layer.crs.is_geographic
        else tr(
            "The coordinates of {layer} do not fit its coordinate system ({crs}). Set its true "
            "CRS with 'Assign projection'.",
            layer=name_of(layer),
            crs=layer.crs.name,
        )
    )
    return InputError(text)


def _transformed(transformer: Transformer, xy: Floats, *, forward: bool = True) -> Floats:
    direction = "FORWARD" if forward else "INVERSE"
    return np.column_stack(transformer.transform(xy[:, 0], xy[:, 1], direction=direction))


def earth_centred(degrees: Floats) -> Floats:
    """Longitudes and latitudes as Earth-centred points (x, y, z), in km."""
    longitude, latitude = np.radians(degrees).T
    sine = np.sin(latitude)
    radius = _EQUATORIAL_RADIUS_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * sine**2)
    from_axis = radius * np.cos(latitude)
    return np.column_stack(
        [
            from_axis * np.cos(longitude),
            from_axis * np.sin(longitude),
            radius * (1 - _ECCENTRICITY_SQUARED) * sine,
        ]
    )
