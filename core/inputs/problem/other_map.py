"""A second layer of one territory, laid over the first: the row that each unit lies in."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Ints, Shapes
from ..tables import fields
from ..tables.frames import check_features
from ..tables.provenance import name_of
from ..territory.locate import units_at
from ..territory.projection import shapes_in
from ..territory.read import read_territory
from ..territory.repair import valid_polygons
from ..territory.territory import Territory
from ..territory.tracts import overlay
from .builder import UNSPLIT, CaseBuilder, read_inputs
from .case import Case
from .settings import ProblemSettings, TractSettings
from .tracts import read_tracts

_ALIKE = 1e-3  # two shapes are one unit if their places and areas differ by less than this share
_LEAST_COVERED = 0.5  # of the units, for two layers to be of one territory


def read_both_maps(
    settings: ProblemSettings, other: pd.DataFrame | None, field: str, reporter: Reporter
) -> tuple[Case, Ints]:
    """The case on units that suit both plans, and each unit's row in the `other` layer, or -1.

    A unit is split where the plan in that layer's `field` runs through it.
    """
    if other is None:
        case = read_inputs(settings, reporter).case()
        return case, case.territory.rows
    whole = read_territory(settings.territory, reporter)
    check_features(other)
    places = [
        tr("{place} of {layer}", place=fields.place(other, row), layer=name_of(other))
        for row in range(len(other))
    ]
    crs = whole.projection.crs
    shapes = valid_polygons(shapes_in(other, crs), crs, places, reporter)
    unit, row = _lying_in(whole, shapes)
    _check_cover(
        whole, other, unit, [places[k] for k in np.setdiff1d(range(len(other)), row)], reporter
    )
    labels = pd.Series(fields.texts(other, field)).str.casefold().to_numpy()
    districts = pd.Series(labels[row]).groupby(unit).nunique()
    split, tracts = frozenset(districts.index[districts > 1].tolist()), None
    if split:
        splitting = _as_tracts(whole, split, other, settings, reporter)
        tracts = read_tracts(whole, replace(settings, splitting=splitting), Reporter())
    case = CaseBuilder(whole, tracts, settings, reporter).case(0, split or UNSPLIT)
    territory, rows = case.territory, np.full(len(whole.layer), -1)
    rows[whole.rows[unit]] = row
    rows, pieces = rows[territory.rows], np.flatnonzero(territory.is_tract)
    inside, _ = units_at(shapes, shapely.point_on_surface(territory.shapes[pieces]))
    rows[pieces] = np.where(inside >= 0, inside, rows[pieces])
    return case, rows


def _lying_in(whole: Territory, shapes: Shapes) -> tuple[Ints, Ints]:
    """Pairs of a unit and a shape that share ground. A unit that is in both layers has one."""
    areas, own_areas = shapely.area(shapes), shapely.area(whole.shapes)

    def marks(each: Shapes) -> np.ndarray:
        centres = shapely.get_coordinates(shapely.centroid(each))
        return np.column_stack([centres, np.sqrt(shapely.area(each))])

    own, theirs = marks(whole.shapes), marks(shapes)
    apart, twin = KDTree(theirs).query(own)
    has_twin = apart <= _ALIKE * np.sqrt(np.minimum(own_areas, areas[twin]))
    if has_twin.all():
        return np.arange(len(whole)), twin
    row, unit, _ = overlay(whole, shapes)
    rest = ~has_twin[unit]
    return np.append(np.flatnonzero(has_twin), unit[rest]), np.append(twin[has_twin], row[rest])


def _check_cover(
    whole: Territory, other: pd.DataFrame, covered: Ints, outside: list[str], reporter: Reporter
) -> None:
    if len(np.unique(covered)) < _LEAST_COVERED * len(whole):
        raise InputError(
            tr(
                "{other} covers only {count:,} of the {all:,} units of {layer}. Choose two plans "
                "of one territory, and check their coordinate systems.",
                other=name_of(other),
                count=len(np.unique(covered)),
                all=len(whole),
                layer=name_of(whole.layer),
            )
        )
    if outside:
        reporter.warn(
            tr(
                "Outside the first plan's territory, and left out: {units}.",
                units=short_list(outside),
            )
        )


def _as_tracts(
    whole: Territory,
    split: frozenset[int],
    other: pd.DataFrame,
    settings: ProblemSettings,
    reporter: Reporter,
) -> TractSettings:
    """The other layer as tracts, weighed by its own demand if it has the same field for it."""

    def held(*names: str | None) -> str | None:
        return next((name for name in names if name and name in other.columns), None)

    weight = held(settings.care.care_field, settings.care.visits_field)
    units = short_list(whole.names[unit] for unit in sorted(split))
    if weight:
        reporter.guess(
            tr(
                "The other plan splits {units}, so both are measured with those parts, which share "
                "the demand by {field}.",
                units=units,
                field=weight,
            )
        )
    else:
        reporter.warn(
            tr(
                "The other plan splits {units}. Its layer has no field of demand, so the parts "
                "share the demand by their area.",
                units=units,
            )
        )
    return TractSettings(
        tracts=other,
        tract_weight_field=weight,
        tract_id_field=held("tract_id"),
        tract_name_field=held("tract_name"),
    )
