"""How travel is estimated, with the user's table of travel times if there is one."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...common.travel_models import TravelModel
from ...interface.parameters import Values
from ...solvers.districting.problem import Travel
from ...solvers.shared.arrays import Bools, Floats, Ints
from ..roads.plausibility import MINUTES_IN, check_unit, per_straight_km, without_impossible
from ..roads.table import read_trips
from ..tables import fields
from ..tables.provenance import name_of
from ..territory.territory import Territory

MOST_UNITS = 5000


def read_travel(territory: Territory, values: Values, reporter: Reporter) -> Travel:
    travel = Travel(
        TravelModel(values["TRAVEL"]), values["DAYS"], values["SPEED"], values["DETOUR"]
    )
    if (table := values.get("TRAVEL_TIMES")) is None:
        return travel
    name = name_of(table)
    if len(territory) > MOST_UNITS:
        raise InputError(
            tr(
                "There are {count:,} units, and the limit with a table of travel times is "
                "{most:,}. Use larger units, or leave the table out.",
                count=len(territory),
                most=MOST_UNITS,
            )
        )
    # The table is between the layer's rows, of which some may have been split into tracts.
    rows, row_of = np.unique(territory.rows, return_inverse=True)
    row_ids = fields.keys(territory.layer, values["ID_FIELD"])
    ids, names = [row_ids[row] for row in rows], [territory.row_names[row] for row in rows]
    minutes_each = MINUTES_IN[values["TRAVEL_UNIT"]]
    trips = read_trips(table, ids, minutes_each)
    if (wholes := _wholes(ids, trips.listed)) != list(range(len(ids))):
        kept, whole_of = np.unique(wholes, return_inverse=True)
        ids, names, row_of = [ids[k] for k in kept], [names[k] for k in kept], whole_of[row_of]
        trips = read_trips(table, ids, minutes_each)
    if not trips.listed.all() and len(ids) > 1:
        raise InputError(
            tr(
                "{table} has no travel times for {units}. Its ids must be those of the id field "
                "(ID_FIELD), such as {example}.",
                table=name,
                units=short_list(names[row] for row in np.flatnonzero(~trips.listed)),
                example=ids[trips.listed.argmin()],
            )
        )
    if trips.others:
        reporter.guess(
            tr(
                "Rows of {table} that are about other places were left out: {count:,}.",
                table=name,
                count=trips.others,
            )
        )
    centres = _centres(territory, row_of)
    straight = cdist(centres, centres)
    trips = without_impossible(trips, straight, names, name, reporter)
    check_unit(trips, straight, values["TRAVEL_UNIT"], name, reporter)
    minutes = _both_ways(trips.minutes)
    pace = per_straight_km(minutes, straight, travel.minutes_per_straight_km)
    _report(minutes, pace, names, name, reporter)
    if travel.model in (TravelModel.NONE, TravelModel.AREA):
        reporter.info(
            tr(
                "The table measures compactness and trips. For it to count in workloads too, "
                "choose a travel estimate (TRAVEL) by nearest unit, pairs or tour."
            )
        )

    def for_units(figures: Floats, rate: float) -> Floats:
        figures = np.where(np.isnan(figures), straight * rate, figures)[np.ix_(row_of, row_of)]
        if len(ids) == len(territory):
            return figures
        apart = cdist(territory.points, territory.points)
        return _moved(figures, straight[np.ix_(row_of, row_of)], apart, rate)

    km = None
    if trips.km is None:
        reporter.guess(
            tr("{table} has no km, so distances are straight lines times the detour.", table=name)
        )
    else:
        km = _both_ways(trips.km)
        km = for_units(km, per_straight_km(km, straight, travel.detour))
    return replace(travel, minutes=for_units(minutes, pace), km=km)


def _wholes(ids: list[str], listed: Bools) -> list[int]:
    """The id to look each one up by. In a saved plan, "7#2" is a tract of the table's "7"."""
    position = {key: k for k, key in enumerate(ids)}
    return [
        k if listed[k] else position.get(re.sub(r"#\d+$", "", key), k) for k, key in enumerate(ids)
    ]


def _centres(territory: Territory, row_of: Ints) -> Floats:
    area = territory.area_km2
    sums = [np.bincount(row_of, area * axis) for axis in territory.points.T]
    return np.column_stack(sums) / np.bincount(row_of, area)[:, None]


def _both_ways(figures: Floats) -> Floats:
    """The mean of the two directions, or the one that is known."""
    mean = (np.fmin(figures, figures.T) + np.fmax(figures, figures.T)) / 2
    np.fill_diagonal(mean, 0)
    return mean


def _moved(figures: Floats, centres_km: Floats, units_km: Floats, rate: float) -> Floats:
    """Communes' figures for their tracts: shortened in proportion, or lengthened at `rate`."""
    nearer = units_km < centres_km
    share = np.divide(units_km, centres_km, out=np.ones_like(units_km), where=nearer)
    return figures * share + rate * np.maximum(units_km - centres_km, 0)


def _report(minutes: Floats, pace: float, names: list[str], table: str, reporter: Reporter) -> None:
    missing = np.argwhere(np.triu(np.isnan(minutes)))
    pairs = len(names) * (len(names) - 1) // 2
    if len(missing) == pairs > 0:
        raise InputError(tr("{table} gives no time between any two units.", table=table))
    if len(missing):
        reporter.warn(
            tr(
                "{table} has no route for {count:,} of the {total:,} pairs of units, such as {one} "
                "and {other}. Those are estimated from the straight line, at the table's median "
                "of {pace:.2f} minutes a km.",
                table=table,
                count=len(missing),
                total=pairs,
                one=names[missing[0, 0]],
                other=names[missing[0, 1]],
                pace=pace,
            )
        )
