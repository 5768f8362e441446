"""Where each nurse works from: her own units, and the point at which her days start."""

from __future__ import annotations

import re
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Bools, Ints
from ...solvers.shared.driving import Places
from ..tables import fields
from ..tables.keys import UNKNOWN, Keys
from ..tables.provenance import name_of
from ..territory.locate import units_at
from ..territory.projection import has_place, points_in
from ..territory.references import are_names, ids_named, warn_of_feature_ids
from ..territory.territory import Territory
from .ids import looked_up, named, natural_order, split_ids
from .settings import AgencySettings

_TOO_FAR_KM = 250  # from the map: no nurse drives that far to work


class Districts(NamedTuple):
    """The districts of the map. A map that has none is one district with no name."""

    names: list[str]
    of_units: Ints


class Bases(NamedTuple):
    """Where each row of the table works from."""

    own_units: list[Ints]  # empty for a nurse with no place
    places: Places
    is_known: Bools


def read_districts(territory: Territory, field: str | None) -> Districts:
    """The districts' names in order, and each unit's position among them."""
    if field is None:
        return Districts([""], np.zeros(len(territory), dtype=np.int64))
    labels = territory.texts(field)
    if "" in labels:
        raise InputError(
            tr(
                "{field} gives no district for {units}. Fill it in, or select the other units.",
                field=field,
                units=short_list(
                    n for n, text in zip(territory.names, labels, strict=True) if not text
                ),
            )
        )
    distinct = list(set(labels))
    names = [distinct[k] for k in natural_order(distinct)]
    return Districts(names, Keys(names).find_all(labels))


def read_bases(
    territory: Territory,
    districts: Districts,
    table: pd.DataFrame,
    ids: list[str],
    settings: AgencySettings,
    reporter: Reporter,
) -> Bases:
    """A nurse starts at her point, or else in the middle of her own units."""
    own = _own_units(territory, districts, table, ids, settings, reporter)
    has_units = np.array([len(units) > 0 for units in own])
    units, points = np.zeros(len(ids), dtype=np.int64), territory.points[[0] * len(ids)]
    for row in np.flatnonzero(has_units):
        centres = territory.points[own[row]]
        points[row] = np.average(centres, axis=0, weights=territory.area_km2[own[row]])
        units[row] = own[row][np.linalg.norm(centres - points[row], axis=1).argmin()]
    rows = np.empty(0, dtype=np.int64)
    if settings.by_minutes and isinstance(table, gpd.GeoDataFrame):
        rows, homes = _homes(territory, table, ids)
        units[rows], points[rows] = homes
        for row in rows[~has_units[rows]]:
            own[row] = units[[row]]
    is_known = has_units | np.isin(range(len(ids)), rows)
    if not (is_known.all() or settings.by_minutes):
        raise InputError(
            tr("No units and no district are given for {nurses}.", nurses=named(ids, ~is_known))
        )
    if settings.by_minutes:
        _state(table, ids, is_known, len(rows), reporter)
    return Bases(own, Places(units, points), is_known)


def _state(
    table: pd.DataFrame, ids: list[str], is_known: Bools, with_points: int, reporter: Reporter
) -> None:
    if not is_known.any():
        reporter.guess(
            tr(
                "{table} does not say where the nurses start, so only the travel between patients "
                "counts. For the rest to count, add each one's latitude and longitude.",
                table=name_of(table),
            )
        )
    elif not is_known.all():
        reporter.warn(
            tr(
                "{table} gives no place for {nurses}, so only the travel between patients counts "
                "there.",
                table=name_of(table),
                nurses=named(ids, ~is_known),
            )
        )
    if with_points < is_known.sum():
        reporter.guess(
            tr("A nurse with no coordinates starts in the middle of her own units or district.")
        )


def _homes(territory: Territory, table: gpd.GeoDataFrame, ids: list[str]) -> tuple[Ints, Places]:
    """The rows that have a point, and those points. One off the map counts in the nearest unit."""
    if not table.geometry.count_coordinates().any():
        return np.empty(0, dtype=np.int64), Places(np.empty(0, dtype=np.int64), np.empty((0, 3)))
    points = points_in(table, territory.projection.crs)
    rows = np.flatnonzero(~shapely.is_missing(points) & has_place(table))
    space = territory.projection.in_space(shapely.get_coordinates(points[rows]))
    inside, (km, nearest) = (
        units_at(territory.shapes, points[rows])[0],
        KDTree(territory.points).query(space),
    )
    if (far := rows[(inside < 0) & (km > _TOO_FAR_KM)]).size:
        raise InputError(
            tr(
                "{nurses} would start over {km} km from the map. Check the coordinates in {table}: "
                "a minus sign may be missing.",
                nurses=short_list(ids[row] for row in far),
                km=_TOO_FAR_KM,
                table=name_of(table),
            )
        )
    return rows, Places(np.where(inside < 0, nearest, inside), space)


def _own_units(
    territory: Territory,
    districts: Districts,
    table: pd.DataFrame,
    ids: list[str],
    settings: AgencySettings,
    reporter: Reporter,
) -> list[Ints]:
    """Each row's own units: those that it lists, or else all those of its districts."""
    staff, has_map = settings.staff, settings.territory.input is not None
    by_unit, by_district = staff.nurse_units_field if has_map else None, staff.nurse_district_field
    listed, teams = (
        fields.texts(table, f) if f else [""] * len(ids) for f in (by_unit, by_district)
    )
    known = territory.ids
    if settings.by_minutes:
        teams = _as_districts(teams, districts.names, by_district, reporter)
        if are_names(territory, listed):
            known = territory.names
    if any(listed) and known is territory.ids:
        warn_of_feature_ids(territory, table, reporter)
    unit_keys, district_keys, exact = Keys(known), Keys(districts.names), set(known)
    own = []
    for nurse, units, names in zip(ids, listed, teams, strict=True):
        if keys := [units] if units in exact else split_ids(units, unit_keys):
            if (unit_keys.find_all(keys) == UNKNOWN).any():
                looked_up(known, keys, [nurse] * len(keys), str(by_unit))
            own.append(np.unique(ids_named(known, keys, table, str(by_unit))))
        else:
            keys = (
                [names] if names and names in districts.names else split_ids(names, district_keys)
            )
            found = looked_up(districts.names, keys, [nurse] * len(keys), str(by_district))
            own.append(np.flatnonzero(np.isin(districts.of_units, found)))
    return own


def _as_districts(
    teams: list[str], districts: list[str], field: str | None, reporter: Reporter
) -> list[str]:
    """The nurses' teams as the map calls them: "Team 3" is district 3. None, if none is on it."""
    known = Keys(districts)
    bare = (re.sub(r"^[^\W\d]{4,}\s+(?=\w{1,2}$)", "", team) for team in teams)
    teams = [
        a if known.find(a) >= 0 or known.find(b) < 0 else b
        for a, b in zip(teams, bare, strict=True)
    ]
    if any(known.find(key) >= 0 for team in set(teams) for key in split_ids(team, known)):
        return teams
    if any(teams) and any(districts):
        reporter.warn(
            tr(
                "{field} names none of the map's districts, which are {known}. So a nurse's team "
                "does not say where she works.",
                field=field,
                known=short_list(districts, most=8),
            )
        )
    return [""] * len(teams)
