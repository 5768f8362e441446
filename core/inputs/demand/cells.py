"""Units for patients who come without a map: hexagons that cover them and the offices."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS, Proj
from scipy.spatial import KDTree

from ...common.errors import InputError
from ...common.i18n import short_list, tr, trn
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Bools, Floats, Ints
from ..problem.teams import team_titles
from ..tables import fields
from ..tables.provenance import Provenance, name_of, set_provenance
from ..territory.ground import GAP_KM, regions, strays
from ..territory.hexagons import Crowd, cell_count, fitting_size, hexagons
from ..territory.projection import earth_centred, has_place, points_in
from ..territory.territory import MOST_UNITS
from .settings import CellSettings

ID_FIELD, NAME_FIELD = "cell_id", "cell"

_WGS_84 = CRS(4326)
_MOST_DISTORTION = 0.01  # of lengths, in a CRS that is kept
_UTM_NORTH, _UTM_SOUTH = 32601, 32701  # the EPSG codes of the first zones
# A cell is heavy with more than the care of 40 patients, within these shares of all care.
_HEAVY_PATIENTS, _LEAST_HEAVY, _MOST_HEAVY = 40, 0.001, 0.02
_CELLS_A_TEAM = 10
_LONELY_KM = 40  # from other patients and from every office
_STRAY_KM = 250  # no team drives further


def cells_around(
    settings: CellSettings, ids: list[str], care: Floats, reporter: Reporter
) -> gpd.GeoDataFrame:
    """The layer of hexagons, for patients with these `ids` and this `care`."""
    patients: gpd.GeoDataFrame = settings.patients
    degrees = _degrees(patients)
    if not np.isfinite(degrees).any():
        raise InputError(tr("No patient of {layer} has a point.", layer=name_of(patients)))
    placed = _without_strays(settings, degrees, ids, reporter)
    homes = degrees[placed]
    offices = _offices(settings.teams, homes)
    crs, both = _local_crs(patients.crs, homes), np.vstack([homes, offices])
    points = gpd.GeoSeries(shapely.points(both), crs=_WGS_84).to_crs(crs)
    teams = 1 if settings.teams is None else max(len(settings.teams), 1)
    share = np.clip(_HEAVY_PATIENTS / len(homes), _LEAST_HEAVY, _MOST_HEAVY)
    crowd = Crowd(
        xy=shapely.get_coordinates(points.to_numpy()),
        care=care[placed] if care[placed].any() else np.ones(len(homes)),
        region=regions(earth_centred(both)),
        heavy_share=min(share, 1 / (_CELLS_A_TEAM * teams)),
    )
    size = settings.cell_size or fitting_size(crowd)
    if (count := cell_count(crowd, size)) > MOST_UNITS:
        raise InputError(
            tr(
                "Hexagons of {size} would be about {count:,.0f}, and the limit is {most:,}. Make "
                "them larger (CELL_SIZE).",
                size=in_words(size),
                count=count,
                most=MOST_UNITS,
            )
        )
    cells = hexagons(crowd, size, divide=not settings.cell_size)
    words = trn(
        "The map is {count:,} hexagon, {size} wide, in {crs}.",
        "The map is {count:,} hexagons, {size} wide, in {crs}.",
        len(cells.ids),
        size=in_words(size),
        crs=crs.name,
    )
    if cells.smallest_m < size:
        words += " " + tr(
            "Where patients are many, they are divided, down to {size}.",
            size=in_words(cells.smallest_m),
        )
    reporter.guess(words)
    if cells.with_one_patient:
        reporter.guess(
            trn(
                "{count:,} hexagon has only one patient. It shows no home, but its figures are "
                "one person's: keep them within the agency.",
                "{count:,} hexagons have only one patient. They show no home, but their figures "
                "are one person's: keep them within the agency.",
                cells.with_one_patient,
            )
        )
    columns = {ID_FIELD: cells.ids, NAME_FIELD: cells.names}
    layer = gpd.GeoDataFrame(columns, geometry=cells.shapes, crs=crs)
    set_provenance(layer, Provenance(tr("Hexagons"), is_drawn=True, cell_size_m=size))
    return layer


def in_words(size_m: float) -> str:
    """A cell's size, in metres or in kilometres."""
    if size_m < 1000:
        return tr("{metres:.0f} m", metres=size_m)
    return tr("{km:g} km", km=size_m / 1000)


def _degrees(layer: gpd.GeoDataFrame) -> Floats:
    """Each row's longitude and latitude; NaN if it has none, or a geocoder's 0, 0."""
    degrees = shapely.bounds(points_in(layer, _WGS_84))[:, :2]
    degrees[~has_place(layer)] = np.nan
    return degrees


def _without_strays(
    settings: CellSettings, degrees: Floats, ids: list[str], reporter: Reporter
) -> Ints:
    """The rows to cover. A few patients far from the rest are named, and left out if too far."""
    rows = np.flatnonzero(np.isfinite(degrees[:, 0]))
    space, offices = earth_centred(degrees[rows]), _office_degrees(settings.teams)
    offices = offices[np.isfinite(offices[:, 0])]
    served = np.zeros(len(rows), dtype=bool)
    if len(offices):
        served = KDTree(earth_centred(offices)).query(space)[0] <= _LONELY_KM
    detached = strays(space, 0)
    too_far = strays(space, _STRAY_KM) | (detached & ~served)

    def named(which: Bools) -> str:
        chosen = np.isin(range(len(ids)), rows[which])
        return short_list(fields.with_rows(settings.patients, ids, chosen), 10)

    if too_far.any():
        reporter.warn(
            tr(
                "Over {km} km from the other patients, and so left off the map: {patients}. Check "
                "their coordinates in {table}: a minus sign may be missing.",
                km=GAP_KM,
                patients=named(too_far),
                table=name_of(settings.patients),
            )
        )
    if (far := (detached | (strays(space, 0, _LONELY_KM) & ~served)) & ~too_far).any():
        reporter.warn(
            tr(
                "Far from the other patients, but kept on the map: {patients}. Check their "
                "coordinates in {table}.",
                patients=named(far),
                table=name_of(settings.patients),
            )
        )
    return rows[~too_far]


def _office_degrees(teams: pd.DataFrame | None) -> Floats:
    """Each office's longitude and latitude, or NaN. There are no rows if none has a point."""
    if not isinstance(teams, gpd.GeoDataFrame) or not teams.geometry.notna().any():
        return np.empty((0, 2))
    return shapely.bounds(points_in(teams, _WGS_84))[:, :2]


def _offices(teams: pd.DataFrame | None, homes: Floats) -> Floats:
    """The degrees of the offices that have a point. One far from every patient is refused."""
    degrees = _office_degrees(teams)
    if teams is None or len(degrees) == 0:
        return degrees
    rows = np.flatnonzero(np.isfinite(degrees[:, 0]))
    region = regions(earth_centred(np.vstack([homes, degrees[rows]])))
    if (far := rows[~np.isin(region[len(homes) :], region[: len(homes)])]).size:
        titles = team_titles(teams)
        raise InputError(
            tr(
                "The office of {teams} is over {km} km from every patient. Check its coordinates "
                "in {table}.",
                teams=short_list(titles[row] for row in far),
                km=GAP_KM,
                table=name_of(teams),
            )
        )
    return degrees[rows]


def _local_crs(own: CRS, degrees: Floats) -> CRS:
    """The patients' own CRS if it is in true metres there, and otherwise their zone of UTM."""
    x, y, z = np.median(earth_centred(degrees), axis=0)
    longitude, latitude = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    if own.is_projected and own.axis_info[0].unit_conversion_factor == 1:
        scales = Proj(own).get_factors(longitude, latitude)
        if np.allclose([scales.meridional_scale, scales.parallel_scale], 1, _MOST_DISTORTION):
            return own.to_2d()
    return CRS((_UTM_NORTH if latitude >= 0 else _UTM_SOUTH) + int((longitude + 180) // 6) % 60)
