"""What the fields of a road layer say: which lines are for cars, how fast, and in which way."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr, trn
from ...common.reporter import Reporter
from ...interface.roads import CLASS_FIELDS, ROUTE_FIELDS, Direction
from ...solvers.shared.arrays import Bools, Floats, Ints
from ..tables import fields
from ..tables.columns import column_named
from ..tables.provenance import name_of
from .one_way import guess_directions, warn_of_other_values
from .settings import RoadSettings
from .speeds import read_speeds

# OpenStreetMap's classes: those that show a layer to be its own, and those that no car may use.
_ROAD = re.compile(
    r"(motorway|trunk|primary|secondary|tertiary)(_link)?|unclassified|residential|service|road"
)
_NO_ROAD = re.compile(
    r"footway|path|trail|cycleway|bridleway|steps|pedestrian|platform|corridor|elevator"
    r"|construction|proposed|planned|abandoned|raceway|busway|bus_guideway|via_ferrata"
    r"|rail|light_rail|subway|tram|monorail|narrow_gauge|funicular|river|stream|canal|drain"
)
_FLAGS = {"true": "1", "false": "0"}
_TWO_WAY = ("no", "n", "0", "false", "b", "both")


def for_cars(roads: pd.DataFrame, reporter: Reporter) -> Bools:
    """Which lines cars may use. One whose class is unknown counts.

    OpenStreetMap's lines include railways, rivers and footpaths. There, a line with no class is no
    highway, and only a ferry among those carries cars.
    """

    def cells(*names: str) -> list[str]:
        column = column_named(roads, *names)
        return (
            [text.lower() for text in fields.texts(roads, column)] if column else [""] * len(roads)
        )

    field, classes = column_named(roads, *CLASS_FIELDS), cells(*CLASS_FIELDS)
    is_osm = any(map(_ROAD.fullmatch, set(classes))) or bool(field and any(cells("railway")))
    open_to_cars = np.array(
        [
            not _NO_ROAD.fullmatch(text) if text else not is_osm or "ferry" in tags
            for text, tags in zip(classes, cells(*ROUTE_FIELDS), strict=True)
        ],
        dtype=bool,
    )
    if others := Counter(classes[row] for row in np.flatnonzero(~open_to_cars)):
        words = trn(
            "{count:,} line of {layer}, out of {total:,}, was left out, as its {field} is "
            "{classes}. To count it as a road, set that field to 'road'.",
            "{count:,} of the {total:,} lines of {layer} were left out, as their {field} is "
            "{classes}. To count one as a road, set that field to 'road'.",
            others.total(),
            total=len(roads),
            layer=name_of(roads),
            field=field,
            classes=short_list((text or tr("empty") for text, _ in others.most_common()), most=5),
        )
        if not open_to_cars.any():
            raise InputError(words)
        reporter.warn(words)
    return open_to_cars


def read_pace(roads: pd.DataFrame, settings: RoadSettings, reporter: Reporter) -> Floats:
    """Each road's minutes a km, forwards and backwards; infinite where forbidden."""
    direction = _directions(roads, settings, reporter)
    allowed = np.column_stack([direction != Direction.BACKWARD, direction != Direction.FORWARD])
    return np.where(allowed, 60 / read_speeds(roads, settings, reporter)[:, None], np.inf)


def _directions(roads: pd.DataFrame, settings: RoadSettings, reporter: Reporter) -> Ints:
    """Each road's `Direction`."""
    field = settings.direction_field
    given = [settings.value_forward, settings.value_backward, settings.value_both]
    if settings.guess_one_way and not any(given):
        return guess_directions(roads, settings, reporter)
    texts = fields.texts(roads, field) if field else [""] * len(roads)
    # A true/false field reaches here as 1 and 0 if a cell is empty.
    is_flag = {text.casefold() for text in texts} <= {"", *_FLAGS, *_FLAGS.values()}

    def plain(text: str) -> str:
        text = text.strip().casefold()
        return _FLAGS.get(text, text) if is_flag else text

    marks = {plain(mark): way for way, mark in zip(Direction, given, strict=True) if mark}
    if bool(field) != bool(marks) or len(marks) < sum(map(bool, given)):
        raise InputError(
            tr(
                "One-way streets need the direction field (DIRECTION_FIELD), and a different "
                "value of it for each direction (VALUE_FORWARD, VALUE_BACKWARD, VALUE_BOTH)."
            )
        )
    found = Counter(filter(None, texts))
    if absent := [mark for mark in given if mark and plain(mark) not in map(plain, found)]:
        reporter.warn(
            tr(
                "No road has {marks} in {field}. Its values are {found}.",
                marks=short_list(absent),
                field=field,
                found=short_list(found, most=8),
            )
        )
    known = {*marks, *(_TWO_WAY if settings.default_direction == Direction.BOTH else ())}
    if others := Counter({text: n for text, n in found.items() if plain(text) not in known}):
        warn_of_other_values(field or "", others, reporter)
    return np.array([marks.get(plain(text), settings.default_direction) for text in texts])
