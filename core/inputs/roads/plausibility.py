"""Whether a table's times can be times of travel, given how far apart its places are."""

from __future__ import annotations

import numpy as np

from ...common.i18n import tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Floats
from .table import Trips

MINUTES_IN = (1.0, 1 / 60, 60.0)  # the options of TRAVEL_UNIT

_BELIEVABLE_KMH, _DRIVING_KMH = (2.0, 150.0), (8.0, 150.0)  # as the crow flies
_METRES_A_KM = (950, 4000)  # by road, for a straight km
# No route takes this many times the usual for its distance, and over this many minutes too.
_TIMES_THE_USUAL, _LONG_MINUTES = 20, 360
_SLOWEST_PACE = 200  # minutes a km, for a table with one time only: even seconds give less
_FAR_KM = 5  # too far for a time that rounds to 0


def per_straight_km(figures: Floats, straight: Floats, usual: float) -> float:
    """The median of the figures for each km as the crow flies; `usual` if none is known."""
    known = (figures > 0) & (straight > 0)
    return float(np.median(figures[known] / straight[known])) if known.any() else usual


def check_unit(trips: Trips, straight: Floats, unit: int, table: str, reporter: Reporter) -> None:
    """Say which unit of time was assumed, and warn if the speeds cannot be believed.

    Another unit is suggested only if it would give the speed of a car.
    """
    if not trips.unit_named:
        words = (
            tr("The times in {table} are read as minutes (TRAVEL_UNIT).", table=table),
            tr("The times in {table} are read as seconds (TRAVEL_UNIT).", table=table),
            tr("The times in {table} are read as hours (TRAVEL_UNIT).", table=table),
        )
        reporter.guess(words[unit])
    pace = per_straight_km(trips.minutes, straight, 1.0)
    written = pace if trips.unit_named else pace / MINUTES_IN[unit]
    words_on_speed = tr(
        "The times in {table} mean a speed of {speed:,.1f} km/h as the crow flies.",
        table=table,
        speed=60 / pace,
    )
    if _METRES_A_KM[0] <= written <= _METRES_A_KM[1]:
        advice = tr(
            "They may be distances in metres, which no unit of time puts right. Make the table "
            "again with times, such as by the fastest route and not the shortest."
        )
    elif _BELIEVABLE_KMH[0] <= 60 / pace <= _BELIEVABLE_KMH[1]:
        return
    elif trips.unit_named:
        advice = tr("If they are not what the name {column} says, rename it.", column=trips.column)
    elif any(_DRIVING_KMH[0] <= 60 / (written * each) <= _DRIVING_KMH[1] for each in MINUTES_IN):
        advice = tr("Check whether they are in minutes, seconds or hours (TRAVEL_UNIT).")
    else:
        advice = tr("Check that they are times of travel between these units.")
    reporter.warn(f"{words_on_speed} {advice}")


def without_impossible(
    trips: Trips, straight: Floats, names: list[str], table: str, reporter: Reporter
) -> Trips:
    """The trips, less those whose time is impossible for their distance.

    Routers write "no route" as the largest number that they have, or as 0.

    A trip is judged by the table's own pace, as its unit may be wrong. That pace is taken without
    the largest time, which may stand for most of the pairs.
    """
    longest = np.nanmax(trips.minutes, initial=0)
    others = np.where(trips.minutes < longest, trips.minutes, 0)
    pace = per_straight_km(others, straight, _SLOWEST_PACE)
    usual = pace * np.maximum(straight, straight.mean() or 1)
    impossible = trips.minutes > np.maximum(_TIMES_THE_USUAL * usual, _LONG_MINUTES)
    impossible |= (trips.minutes == 0) & (straight > _FAR_KM)
    np.fill_diagonal(impossible, False)
    if not impossible.any():
        return trips
    start, end = np.argwhere(impossible)[0]
    reporter.warn(
        tr(
            "Trips in {table} that are impossible for their distance count as having no route: "
            "{count:,}, such as {minutes:,.0f} minutes for the {km:,.1f} km from {start} to {end}.",
            table=table,
            count=impossible.sum(),
            minutes=trips.minutes[start, end],
            km=straight[start, end],
            start=names[start],
            end=names[end],
        )
    )
    km = None if trips.km is None else np.where(impossible, np.nan, trips.km)
    return trips._replace(minutes=np.where(impossible, np.nan, trips.minutes), km=km)
