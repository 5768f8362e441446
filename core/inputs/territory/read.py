"""Reading a territory from a job's settings: its units, their centres and their neighbours."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr, trn
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Ints
from ..tables.frames import check_features
from ..tables.provenance import name_of
from .gal import read_gal
from .links import NeighbourRules, Pair, pair
from .locate import units_at
from .neighbours import linked
from .projection import shapes_in
from .read_links import read_links
from .settings import TerritorySettings
from .territory import Territory, build_units


def read_territory(settings: TerritorySettings, reporter: Reporter) -> Territory:
    """The units of the input layer, with their links."""
    rules = NeighbourRules(
        settings.corners, settings.snap, settings.link_detached, settings.min_border
    )
    units = build_units(settings.input, settings.id_field, settings.name_field, rules, reporter)
    if settings.unit_points is not None:
        units = _centred_on_points(units, settings.unit_points, reporter)
    return linked(replace(units, rules=_rules_with_changes(units, settings, reporter)), reporter)


def _rules_with_changes(
    units: Territory, settings: TerritorySettings, reporter: Reporter
) -> NeighbourRules:
    """The units' rules, with the links and barriers that the user gives."""

    def rows(pairs: Ints) -> frozenset[Pair]:
        return frozenset(pair(*ends) for ends in units.rows[pairs].tolist() if ends[0] != ends[1])

    def listed(table: pd.DataFrame | None) -> frozenset[Pair]:
        return frozenset() if table is None else rows(read_links(units, table, reporter))

    given = None if settings.links is None else listed(settings.links)
    if settings.gal:
        if given is not None:
            raise InputError(tr("Give all links as a layer (LINKS) or a file (GAL), not as both."))
        given = rows(read_gal(Path(settings.gal), units))
    added, removed = listed(settings.add_links), listed(settings.remove_links)
    if both := sorted(added & removed):
        one, other = (units.row_names[row] for row in both[0])
        raise InputError(
            tr("The link of {one} and {other} is both added and removed.", one=one, other=other)
        )
    barriers = None
    if (layer := settings.barriers) is not None:
        check_features(layer)
        barriers = shapes_in(layer, units.projection.crs)
    return replace(units.rules, barriers=barriers, given=given, added=added, removed=removed)


def _centred_on_points(units: Territory, layer: pd.DataFrame, reporter: Reporter) -> Territory:
    """The units, each centred on the mean of the layer's points that lie in it."""
    check_features(layer)
    points = shapely.points(shapely.get_coordinates(shapes_in(layer, units.projection.crs)))
    unit, _ = units_at(units.shapes, points)
    which, unit = np.flatnonzero(unit >= 0), unit[unit >= 0]
    if len(unit) == 0:
        raise InputError(
            tr(
                "Nothing in {layer} lies in any unit. Check the layer and its coordinate system.",
                layer=name_of(layer),
            )
        )
    if outside := len(points) - len(which):
        reporter.guess(
            trn(
                "{count:,} point of {layer} lies in no unit, and was left out.",
                "{count:,} points of {layer} lie in no unit, and were left out.",
                outside,
                layer=name_of(layer),
            )
        )
    xy = shapely.get_coordinates(units.projection.flat(points[which]))
    order = np.lexsort(xy.T)  # sums must not depend on the order of the rows
    counts, sums = np.bincount(unit, minlength=len(units)), np.zeros((len(units), 2))
    np.add.at(sums, unit[order], xy[order])
    if not counts.all():
        reporter.warn(
            tr(
                "{layer} has no point in {units}, so the centroid is used there.",
                layer=name_of(layer),
                units=short_list(units.names[each] for each in np.flatnonzero(counts == 0)),
            )
        )
    held = counts[:, None]
    return units.placed_at(np.where(held > 0, sums / np.maximum(held, 1), units.map_xy))
