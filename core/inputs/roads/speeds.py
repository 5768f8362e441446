"""How fast each road is driven: by its own field, else by its class, else at the default speed."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr, trn
from ...common.reporter import Reporter
from ...interface.roads import CLASS_FIELDS, SPEED_FIELDS
from ...solvers.shared.arrays import Floats
from ..tables.columns import column_named
from ..tables.numbers import parse_numbers
from .road_fields import RoadField, candidates, road_field
from .settings import RoadSettings

KM_A_MILE = 1.609344

# Assumed for OpenStreetMap's classes, where too few roads of the class have a speed of their own.
_USUAL_KMH = {
    **{"motorway": 100, "trunk": 80, "primary": 60, "secondary": 50, "tertiary": 40},
    **{"motorway_link": 50, "trunk_link": 40},
    **dict.fromkeys(("primary_link", "secondary_link", "tertiary_link"), 30),
    **{"unclassified": 30, "residential": 30, "service": 15, "living_street": 10},
    **dict.fromkeys(("track", *(f"track_grade{grade}" for grade in range(1, 6))), 10),
}
_ENOUGH_FOR_A_MEDIAN = 5  # roads of one class
# A field is taken for speeds if this share of its values can be speeds, and their median too.
_MOSTLY, _POSSIBLE_KMH, _LEAST_MEDIAN_KMH = 0.8, (5, 140), 15
_UNKNOWN = re.compile(r"0?|-\d+")
_MOST_CLASSES_NAMED = 12


def read_speeds(roads: pd.DataFrame, settings: RoadSettings, reporter: Reporter) -> Floats:
    """Each road's km/h."""
    field, speeds = None, np.full(len(roads), np.nan)
    if settings.speed_field:
        field = road_field(roads, settings.speed_field)
        speeds = _parsed(field)
    elif settings.guess_speeds:
        speeds = _guessed(roads, reporter)
    speeds = _by_class(roads, speeds, settings, reporter)
    unknown, usual = np.isnan(speeds), settings.default_speed
    if field and unknown.any():
        reporter.warn(
            trn(
                "{field} gives no speed for {count:,} road out of {total:,} (its value is "
                "'{value}'), so it counts as {speed:g} km/h.",
                "{field} gives no speed for {count:,} of the {total:,} roads (the first is "
                "'{value}'), so they count as {speed:g} km/h.",
                unknown.sum(),
                field=field.name,
                total=len(roads),
                value=field.texts[unknown.argmax()],
                speed=usual,
            )
        )
    elif unknown.any() and (settings.guess_speeds or settings.class_speeds):
        reporter.guess(
            trn(
                "No speed was found for {count:,} road, so it counts as {speed:g} km/h "
                "(DEFAULT_SPEED).",
                "No speed was found for {count:,} roads, so they count as {speed:g} km/h "
                "(DEFAULT_SPEED).",
                unknown.sum(),
                speed=usual,
            )
        )
    return np.where(unknown, usual, speeds)


def _parsed(field: RoadField, *, all_miles: bool = False) -> Floats:
    """Each road's km/h, and NaN where the field gives none."""
    speeds = parse_numbers((re.sub("(km/?h|kph|mph)$", "", t) for t in field.texts), ".").values
    speeds[[all_miles or text.endswith("mph") for text in field.texts]] *= KM_A_MILE
    return np.where(np.isfinite(speeds) & (speeds > 0), speeds, np.nan)


def _guessed(roads: pd.DataFrame, reporter: Reporter) -> Floats:
    """The speeds in the first field whose name and values are both those of speeds."""
    for field in candidates(roads, SPEED_FIELDS, "maxspeed"):
        in_miles = "mph" in field.name.lower()
        speeds = _parsed(field, all_miles=in_miles)
        possible = (speeds >= _POSSIBLE_KMH[0]) & (speeds <= _POSSIBLE_KMH[1])
        if not (given := sum(not _UNKNOWN.fullmatch(text) for text in field.texts)):
            continue
        # Limits in km/h are mostly tens. In miles they are as often 25, 35 or 45.
        may_be_miles = (speeds % 10 == 5).sum() > given / 2 and not re.search(
            "km|kph|maxspeed", field.name.lower()
        )
        if may_be_miles:
            reporter.warn(
                tr(
                    "{field} was not used, as its speeds may be in miles an hour. If they are in "
                    "km/h, choose it (SPEED_FIELD). If not, rename it speed_mph.",
                    field=field.name,
                )
            )
        elif possible.sum() >= _MOSTLY * given and np.nanmedian(speeds) >= _LEAST_MEDIAN_KMH:
            reporter.guess(
                tr(
                    "Speeds are read from {field}, in {unit}, for {share:.0f} % of the roads.",
                    field=field.name,
                    unit="mph" if in_miles else "km/h",
                    share=np.floor(100 * possible.mean()),
                )
            )
            return np.where(possible, speeds, np.nan)
    return np.full(len(roads), np.nan)


def _by_class(
    roads: pd.DataFrame, speeds: Floats, settings: RoadSettings, reporter: Reporter
) -> Floats:
    """The speeds, with that of its class for each road that has none."""
    given = _given_speeds(settings.class_speeds or [])
    field = settings.class_field or column_named(roads, *CLASS_FIELDS)
    if not field and given:
        raise InputError(tr("Speeds by class need the field of classes (CLASS_FIELD)."))
    if not field:
        return speeds
    classes, unknown = np.array(road_field(roads, field).texts), np.isnan(speeds)
    if absent := [name for name in given if name not in classes]:
        reporter.warn(
            tr(
                "No road has {marks} in {field}. Its values are {found}.",
                marks=short_list(absent),
                field=field,
                found=short_list(filter(None, dict.fromkeys(classes)), most=8),
            )
        )
    filled, words = speeds.copy(), []
    for name, _ in Counter(classes[unknown].tolist()).most_common():
        if name not in given and not (settings.guess_speeds and name in _USUAL_KMH):
            continue
        known = speeds[(classes == name) & ~unknown]
        usual = np.median(known) if len(known) >= _ENOUGH_FOR_A_MEDIAN else _USUAL_KMH.get(name)
        filled[(classes == name) & unknown] = speed = given.get(name, usual)
        words.append(f"{name} {speed:.0f}")
    if words:
        reporter.guess(
            tr(
                "Roads with no speed get that of their class in {field}, in km/h: {speeds}.",
                field=field,
                speeds=short_list(words, most=_MOST_CLASSES_NAMED),
            )
        )
    return filled


def _given_speeds(cells: list[object]) -> dict[str, float]:
    """The km/h that the user gives to each class."""
    names = [str(cell or "").strip().lower() for cell in cells[::2]]
    speeds = parse_numbers(cells[1::2], ".").values
    for row, (name, speed) in enumerate(zip(names, speeds, strict=True)):
        if not name or name in names[:row] or not 0 < speed < np.inf:
            raise InputError(
                tr(
                    "Row {row} of the speeds by class (CLASS_SPEEDS) needs a class of its own, "
                    "and a speed above zero.",
                    row=row + 1,
                )
            )
    return dict(zip(names, speeds.tolist(), strict=True))
