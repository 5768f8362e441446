"""A table with coordinates as a layer of points."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError, ProjError

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.names import free_name, words_of
from ...interface.settings import Settings
from ...solvers.shared.arrays import Bools, Floats
from . import fields
from .columns import columns_in_words
from .coordinate_columns import Coordinates, find_coordinates
from .provenance import amend_provenance, name_of, provenance, set_provenance

_WGS_84 = CRS(4326)
_ADDRESS = re.compile(
    r"\b(add?ress?e?s?|street|rue|direccion|domicilio|calle|straat|strasse|anschrift|zip|plz"
    r"|post(al)? ?code|code postal|codigo postal)\b"
)
_NEAR_KM = (5, 50)  # within which points are on another layer or, failing that, beside it
_STRAY_SHARE = 0.02  # of that layer's features on each side, which do not count for its extent
_EARTH_RADIUS_M = 6_371_000
_FAR_DEGREES, _NEAR_DEGREES = 5, 1.5  # from the middle of the rows


@dataclass(frozen=True, kw_only=True)
class CoordinateSettings(Settings):
    """What the user says of the coordinates in tables."""

    xy_columns: str | None = None
    xy_crs: str | None = None

    @property
    def columns(self) -> list[str]:
        """The columns of x and y, or the one with both; none if they are to be guessed."""
        return [name.strip() for name in (self.xy_columns or "").split(";") if name.strip()][:2]


class _Reading(NamedTuple):
    """One way to understand a table's numbers."""

    xy: Floats
    crs: CRS
    swapped: bool


def as_points(
    table: pd.DataFrame, settings: CoordinateSettings, near: pd.DataFrame | None
) -> gpd.GeoDataFrame | None:
    """The table with a point for each row that has coordinates; None if no column has any.

    The layer `near` is of the same region, and so settles doubts. What is assumed, and the rows
    that get no point, go to the table's `Provenance`.
    """
    if len(table) == 0 or (found := find_coordinates(table, settings.columns)) is None:
        return None
    # Geocoders write 0, 0 where they fail.
    usable = np.isfinite(found.xy.sum(axis=1)) & found.xy.any(axis=1)
    if not usable.any():
        return None
    found = found._replace(xy=np.where(usable[:, None], found.xy, np.nan))
    xy, crs, swapped = reading = _reading(table, found, _crs(settings.xy_crs), near)
    warnings = [_on_swap(table, found)] if swapped else []
    if crs.is_geographic:
        if (turned := _swapped_rows(xy)).any():
            xy = np.where(turned[:, None], xy[:, ::-1], xy)
            warnings.append(
                tr(
                    "In {table}, latitude and longitude are in each other's place for {rows}, and "
                    "are read the right way round.",
                    table=name_of(table),
                    rows=_rows(table, turned),
                )
            )
        usable &= (np.abs(xy) <= [360, 90]).all(axis=1)
    if not usable.all():
        warnings.append(
            tr(
                "In {table}, the coordinates are empty, zero or unreadable for {rows}.",
                table=name_of(table),
                rows=_rows(table, ~usable),
            )
        )
    name, origin = free_name("geometry", table.columns), provenance(table)
    points = gpd.GeoSeries(np.where(usable, shapely.points(xy), np.array(None)), table.index, crs)
    layer = gpd.GeoDataFrame(table.assign(**{name: points}), geometry=name)
    set_provenance(layer, origin)
    amend_provenance(
        layer,
        coordinates=found.columns,
        notes=[*origin.notes, _in_words(table, found, reading)],
        warnings=[*origin.warnings, *warnings],
    )
    return layer


def has_addresses(table: pd.DataFrame) -> bool:
    """Whether a heading is that of a street address or a postcode."""
    return any(_ADDRESS.search(words_of(str(column))) for column in table.columns)


def no_coordinates(table: pd.DataFrame) -> InputError:
    """The error for a table that must be put on the map, and cannot be."""
    if has_addresses(table):
        return InputError(
            tr(
                "{table} has addresses, but no coordinates. Care Districts looks up no address, "
                "and sends none anywhere. Add the columns Latitude and Longitude, from your "
                "records or from a service that you may trust with them.",
                table=name_of(table),
            )
        )
    words = tr(
        "{table} has no geometry, and no coordinates were found in it. Put them in columns "
        "called Latitude and Longitude, or X and Y, or name their columns (XY_COLUMNS).",
        table=name_of(table),
    )
    return InputError(f"{words} {columns_in_words(table)}")


def _crs(text: str | None) -> CRS | None:
    try:
        crs = CRS.from_user_input(text.strip()).to_2d() if text else None
    except CRSError:
        crs = None
    if text and not (crs and (crs.is_projected or crs.is_geographic)):
        raise InputError(
            tr(
                "'{text}' is no known coordinate system (XY_CRS). Give its code, such as "
                "EPSG:31370.",
                text=text,
            )
        )
    return crs


def _reading(
    table: pd.DataFrame, found: Coordinates, given: CRS | None, near: pd.DataFrame | None
) -> _Reading:
    """The plainest reading that puts the numbers on the layer `near`, or else on Earth."""
    theirs = near.crs if isinstance(near, gpd.GeoDataFrame) else None
    fits = given is not None and given.is_geographic == found.are_degrees
    plain = given if fits else _WGS_84 if found.are_degrees else None
    systems = [plain] if plain else []
    if theirs is not None and not theirs.is_geographic and not fits:
        systems.append(theirs)
    numbers = [found.xy]
    if found.east_or_west.any():
        west = np.column_stack([-np.abs(found.xy[:, 0]), found.xy[:, 1]])
        numbers.insert(0, np.where(found.east_or_west[:, None], west, found.xy))
    readings = [
        _Reading(xy[:, ::-1] if swapped else xy, crs, swapped)
        for crs in systems
        for swapped in (False, True)
        for xy in numbers
    ]
    readings = [each for each in readings if _is_on_earth(each)]
    off_km = [_km_off(each, near) for each in readings]
    for limit_km in _NEAR_KM:
        if placed := [each for each, km in zip(readings, off_km, strict=True) if km <= limit_km]:
            return placed[0]
    if plain is None or not readings:
        raise InputError(
            tr(
                "The coordinates in {columns} of {table} are not degrees, and their coordinate "
                "system is unknown or does not fit. Give its code, such as EPSG:31370 (XY_CRS).",
                columns=short_list(found.columns),
                table=name_of(table),
            )
        )
    if len(numbers) > 1:
        raise InputError(
            tr(
                "{table} marks longitudes with O, which is west in some languages and east in "
                "others. Write W or E.",
                table=name_of(table),
            )
        )
    return readings[0]


def _is_on_earth(reading: _Reading) -> bool:
    x, y = np.nanmedian(reading.xy, axis=0)
    if reading.crs.is_projected:
        to_degrees = Transformer.from_crs(reading.crs, reading.crs.geodetic_crs, always_xy=True)
        x, y = to_degrees.transform(x, y)
    return reading.crs.is_engineering or bool(abs(x) <= 360 and abs(y) <= 90)


def _km_off(reading: _Reading, near: pd.DataFrame | None) -> float:
    """How far most of the points lie outside the extent of the other layer."""
    if not isinstance(near, gpd.GeoDataFrame) or near.crs is None:
        return np.inf
    boxes = shapely.bounds(near.geometry.to_numpy())
    if not len(boxes := boxes[np.isfinite(boxes[:, 0])]):
        return np.inf
    low = np.quantile(boxes[:, :2], _STRAY_SHARE, axis=0, method="lower")
    high = np.quantile(boxes[:, 2:], 1 - _STRAY_SHARE, axis=0, method="higher")
    xy = reading.xy[np.isfinite(reading.xy[:, 0])]
    try:
        if reading.crs != near.crs:
            to_theirs = Transformer.from_crs(reading.crs, near.crs, always_xy=True)
            xy = np.column_stack(to_theirs.transform(xy[:, 0], xy[:, 1]))
    except ProjError:
        return np.inf
    off = np.maximum(low - xy, xy - high).max(axis=1).clip(0)
    unit_km = near.crs.axis_info[0].unit_conversion_factor / 1000
    unit_km *= _EARTH_RADIUS_M if near.crs.is_geographic else 1
    return float(np.quantile(off, 0.5, method="lower") * unit_km)


def _swapped_rows(xy: Floats) -> Bools:
    """The rows that lie far from the others, and among them once their numbers change places."""
    middle = np.nanmedian(xy, axis=0)
    is_far = np.abs(xy - middle).max(axis=1) > _FAR_DEGREES
    return is_far & (np.abs(xy[:, ::-1] - middle).max(axis=1) < _NEAR_DEGREES)


def _in_words(table: pd.DataFrame, found: Coordinates, reading: _Reading) -> str:
    columns = found.columns[::-1] if reading.swapped else found.columns
    if not reading.crs.is_geographic:
        return tr(
            "{table} is placed by {columns}, read as x and y in {crs}.",
            table=name_of(table),
            columns=short_list(columns),
            crs=reading.crs.name,
        )
    x, y = np.nanmedian(reading.xy, axis=0)
    return tr(  # in whole degrees, which show a swap but no home
        "{table} is placed by {columns}, read as degrees ({crs}): near latitude {y}, longitude "
        "{x}.",
        table=name_of(table),
        columns=short_list(columns[::-1]),
        crs=reading.crs.name,
        x=round(x),
        y=round(y),
    )


def _on_swap(table: pd.DataFrame, found: Coordinates) -> str:
    return tr(
        "The coordinates in {columns} of {table} fit only the other way round, and are read so.",
        columns=short_list(found.columns),
        table=name_of(table),
    )


def _rows(table: pd.DataFrame, which: Bools) -> str:
    return short_list((fields.place(table, row) for row in np.flatnonzero(which).tolist()), 10)
