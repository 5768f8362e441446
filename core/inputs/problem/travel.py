"""How travel is estimated, with the user's table of travel times if there is one."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ...common.errors import InputError
from ...common.i18n import short_list, tr, trn
from ...common.reporter import Reporter
from ...common.travel_models import TravelModel
from ...solvers.districting.problem import Travel
from ...solvers.shared.arrays import Bools, Floats, Ints
from ..roads.plausibility import MINUTES_IN, check_unit, per_straight_km, without_impossible
from ..roads.table import read_trips
from ..roads.table_ids import ids_in_table
from ..tables.provenance import name_of
from ..territory.territory import Territory
from .settings import DrivingSettings, TravelSettings

MOST_UNITS = 5000
_HOURS_IN_A_DAY = 24  # a working day of no more minutes than this was typed in hours
_NEAREST_FOR_PACE = 6  # about a unit's neighbours


class TravelTable(NamedTuple):
    """The user's travel times between places, the same both ways; NaN where there is no route.

    A place is a row of the layer or, in a saved plan, all the rows that are one unit's tracts.
    """

    place_of_row: Ints
    minutes: Floats
    km: Floats | None


def read_travel_table(
    whole: Territory, settings: DrivingSettings, reporter: Reporter
) -> TravelTable | None:
    """Read and check the table of travel times, if there is one."""
    if (table := settings.travel_times) is None:
        return None
    _check_size(whole)
    name, minutes_each = name_of(table), MINUTES_IN[settings.travel_unit]
    ids, names = ids_in_table(table, whole, reporter), whole.row_names
    trips, place_of_row = read_trips(table, ids, minutes_each), np.arange(len(ids))
    if (wholes := _wholes(ids, trips.listed)) != list(range(len(ids))):
        kept, place_of_row = np.unique(wholes, return_inverse=True)
        ids, names = [ids[k] for k in kept], [names[k] for k in kept]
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
    straight = _straight_km(whole, place_of_row[whole.rows])
    trips = without_impossible(trips, straight, names, name, reporter)
    check_unit(trips, straight, settings.travel_unit, name, reporter)
    minutes = _both_ways(trips.minutes)
    pace = per_straight_km(minutes, straight, settings.minutes_per_straight_km)
    _report_missing(minutes, pace, names, name, reporter)
    if trips.km is None:
        reporter.guess(
            tr("{table} has no km, so distances are straight lines times the detour.", table=name)
        )
    return TravelTable(place_of_row, minutes, None if trips.km is None else _both_ways(trips.km))


def note_what_is_left_out(settings: TravelSettings, reporter: Reporter) -> None:
    """Say in the log if the estimate passes over the table, or is far below real days."""
    if settings.travel_times is not None and not settings.travel.traits.follows_table:
        reporter.info(
            tr(
                "The table measures compactness and trips. For it to count in workloads too, "
                "choose a travel estimate (TRAVEL) such as rounds from a base."
            )
        )
    if settings.travel == TravelModel.AREA:
        reporter.info(
            tr(
                "Travel by area leaves out the trips to and from a base, detours and parking. "
                "Rounds from a base (TRAVEL 6) counts them."
            )
        )


def travel_on(territory: Territory, settings: TravelSettings, table: TravelTable | None) -> Travel:
    """The travel between a territory's units, of which some may be tracts of the table's places."""
    return with_table(_by_straight_line(settings), territory, table)


def with_table(travel: Travel, territory: Territory, table: TravelTable | None) -> Travel:
    """Travel by straight line, with the table's figures for a territory's units if there is one."""
    if table is None:
        return travel
    _check_size(territory)
    place = table.place_of_row[territory.rows]
    straight = _straight_km(territory, place)

    def for_units(figures: Floats, usual_rate: float) -> Floats:
        rate = per_straight_km(figures, straight, usual_rate)
        figures = np.where(np.isnan(figures), straight * rate, figures)[np.ix_(place, place)]
        if len(straight) == len(territory):
            return figures
        apart = cdist(territory.points, territory.points)
        return _for_tracts(figures, straight[np.ix_(place, place)], apart, rate)

    km = None if table.km is None else for_units(table.km, travel.detour)
    minutes = for_units(table.minutes, travel.minutes_per_straight_km)
    pace = _local_pace(table.minutes, straight, travel.minutes_per_straight_km)[place]
    return replace(travel, minutes=minutes, km=km, pace=pace)


def _local_pace(minutes: Floats, straight: Floats, usual: float) -> Floats:
    """The minutes for a straight km around each place, from its trips to the nearest others."""
    count = min(_NEAREST_FOR_PACE + 1, len(straight))  # with the place itself, which adds nothing
    nearest = np.argpartition(straight, count - 1, axis=1)[:, :count]
    times, km = (np.take_along_axis(each, nearest, axis=1) for each in (minutes, straight))
    times, km = np.nansum(times, axis=1), np.where(np.isnan(times), 0, km).sum(axis=1)
    overall = per_straight_km(minutes, straight, usual)
    return np.divide(times, km, out=np.full(len(km), overall), where=km > 0)


def _by_straight_line(settings: TravelSettings) -> Travel:
    if settings.travel.traits.starts_at_base and settings.staff_minutes <= _HOURS_IN_A_DAY:
        raise InputError(
            tr(
                "No round fits in a working day (STAFF_MINUTES) of {day:g} min. Give it in "
                "minutes: 8 hours are 480.",
                day=settings.staff_minutes,
            )
        )
    return Travel(
        settings.travel,
        settings.days,
        settings.speed,
        settings.detour,
        day_min=settings.staff_minutes,
        stop_min=settings.stop_minutes,
    )


def _check_size(territory: Territory) -> None:
    if len(territory) > MOST_UNITS:
        raise InputError(
            tr(
                "There are {count:,} units, and the limit with a table of travel times is "
                "{most:,}. Use larger units, or leave the table out.",
                count=len(territory),
                most=MOST_UNITS,
            )
        )


def _wholes(ids: list[str], listed: Bools) -> list[int]:
    """The id to look each one up by. In a saved plan, "7#2" is a tract of the table's "7"."""
    position = {key: k for k, key in enumerate(ids)}
    return [
        k if listed[k] else position.get(re.sub(r"#\d+$", "", key), k) for k, key in enumerate(ids)
    ]


def _straight_km(territory: Territory, place: Ints) -> Floats:
    """The distances between the centres of the places."""
    area = territory.area_km2
    sums = [np.bincount(place, area * axis) for axis in territory.points.T]
    centres = np.column_stack(sums) / np.bincount(place, area)[:, None]
    return cdist(centres, centres)


def _both_ways(figures: Floats) -> Floats:
    """The mean of the two directions, or the one that is known."""
    mean = (np.fmin(figures, figures.T) + np.fmax(figures, figures.T)) / 2
    np.fill_diagonal(mean, 0)
    return mean


def _for_tracts(figures: Floats, centres_km: Floats, units_km: Floats, rate: float) -> Floats:
    """Communes' figures for their tracts: shortened in proportion, or lengthened at `rate`."""
    nearer = units_km < centres_km
    share = np.divide(units_km, centres_km, out=np.ones_like(units_km), where=nearer)
    return figures * share + rate * np.maximum(units_km - centres_km, 0)


def _report_missing(
    minutes: Floats, pace: float, names: list[str], table: str, reporter: Reporter
) -> None:
    missing = np.argwhere(np.triu(np.isnan(minutes)))
    pairs = len(names) * (len(names) - 1) // 2
    if len(missing) == pairs > 0:
        raise InputError(tr("{table} gives no time between any two units.", table=table))
    if len(missing):
        reporter.warn(
            trn(
                "{table} has no route for {count:,} of the {total:,} pairs of units: {one} and "
                "{other}. It is estimated from the straight line, at the table's median of "
                "{pace:.2f} minutes a km.",
                "{table} has no route for {count:,} of the {total:,} pairs of units, such as "
                "{one} and {other}. Those are estimated from the straight line, at the table's "
                "median of {pace:.2f} minutes a km.",
                len(missing),
                table=table,
                total=pairs,
                one=names[missing[0, 0]],
                other=names[missing[0, 1]],
                pace=pace,
            )
        )
