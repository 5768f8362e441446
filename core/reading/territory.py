"""The territory that INPUT and the neighbour parameters describe."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from ..arrays import Ints
from ..errors import InputError
from ..frames import check_features
from ..reporter import Reporter
from ..territory.gal import read_gal
from ..territory.ground import shapes_in
from ..territory.links import NeighbourRules, Pair, pair
from ..territory.locate import units_at
from ..territory.neighbours import linked
from ..territory.territory import Territory, build_units
from ..words import some, tr
from . import Values
from .links import read_links


def read_territory(values: Values, reporter: Reporter) -> Territory:
    rules = NeighbourRules(
        values["CORNERS"], values["SNAP"], values["LINK_DETACHED"], values.get("MIN_BORDER", 0.0)
    )
    units = build_units(values["INPUT"], values["ID_FIELD"], values["NAME_FIELD"], rules, reporter)
    if values.get("UNIT_POINTS") is not None:
        units = _at_points(units, values["UNIT_POINTS"], reporter)
    return linked(replace(units, rules=_with_changes(units, values, reporter)), reporter)


def _with_changes(units: Territory, values: Values, reporter: Reporter) -> NeighbourRules:
    def rows(pairs: Ints) -> frozenset[Pair]:
        return frozenset(pair(*ends) for ends in units.rows[pairs].tolist() if ends[0] != ends[1])

    def listed(name: str) -> frozenset[Pair]:
        table = values.get(name)
        return frozenset() if table is None else rows(read_links(units, table, reporter))

    given = None if values.get("LINKS") is None else listed("LINKS")
    if values.get("GAL"):
        if given is not None:
            raise InputError(tr("Give all links as a layer (LINKS) or a file (GAL), not as both."))
        given = rows(read_gal(Path(values["GAL"]), units))
    added, removed = listed("ADD_LINKS"), listed("REMOVE_LINKS")
    if both := sorted(added & removed):
        one, other = (units.row_names[row] for row in both[0])
        raise InputError(
            tr("The link of {one} and {other} is both added and removed.", one=one, other=other)
        )
    barriers = None
    if (layer := values.get("BARRIERS")) is not None:
        check_features(layer)
        barriers = shapes_in(layer, units.ground.crs)
    return replace(units.rules, barriers=barriers, given=given, added=added, removed=removed)


def _at_points(units: Territory, layer: pd.DataFrame, reporter: Reporter) -> Territory:
    check_features(layer)
    points = shapely.points(shapely.get_coordinates(shapes_in(layer, units.ground.crs)))
    unit, _ = units_at(units.shapes, points)
    which, unit = np.flatnonzero(unit >= 0), unit[unit >= 0]
    if len(unit) == 0:
        raise InputError(
            tr(
                "Nothing in {layer} lies in any unit. Check the layer and its coordinate system.",
                layer=layer.attrs["name"],
            )
        )
    if outside := len(points) - len(which):
        reporter.guess(
            tr(
                "Points of {layer} that lie in no unit were left out: {count:,}.",
                layer=layer.attrs["name"],
                count=outside,
            )
        )
    xy = shapely.get_coordinates(units.ground.flat(points[which]))
    order = np.lexsort(xy.T)  # sums must not depend on the order of the rows
    counts, sums = np.bincount(unit, minlength=len(units)), np.zeros((len(units), 2))
    np.add.at(sums, unit[order], xy[order])
    if not counts.all():
        reporter.warn(
            tr(
                "{layer} has no point in {units}, so the centroid is used there.",
                layer=layer.attrs["name"],
                units=some(units.names[each] for each in np.flatnonzero(counts == 0)),
            )
        )
    held = counts[:, None]
    return units.placed_at(np.where(held > 0, sums / np.maximum(held, 1), units.map_xy))
