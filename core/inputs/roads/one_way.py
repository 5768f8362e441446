"""Guessing which streets are one-way, from the words that publishers use for it."""

from __future__ import annotations

from collections import Counter

import numpy as np
import pandas as pd

from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...interface.roads import DIRECTION_FIELDS, ONE_WAY_FIELDS, Direction
from ...solvers.shared.arrays import Ints
from ..tables.keys import folded
from .road_fields import RoadField, candidates, road_field
from .settings import RoadSettings

# The words for forward, backward and both ways. A field must keep to one row.
_YES_OR_NO = ("yes|y|true|1|oui|sí", "-1|reverse", "no|n|false|0|non|reversible|alternating")
_GEOFABRIK = ("f", "t", "b")
_VOCABULARIES = (
    _YES_OR_NO,
    _GEOFABRIK,
    ("ft", "tf", "b|both"),
    ("forward", "backward", "both"),
    ("même sens unique|sens direct", "sens inverse", "pas de sens unique|double sens|sans objet"),
    ("creciente", "decreciente", "doble|ambos"),
)
_MOSTLY = 0.95  # of the roads that have a value


def guess_directions(roads: pd.DataFrame, settings: RoadSettings, reporter: Reporter) -> Ints:
    """Each road's `Direction`, by the field that was chosen or else one that is named for it."""
    chosen, default = settings.direction_field, settings.default_direction
    tried = (
        [road_field(roads, chosen)]
        if chosen
        else list(candidates(roads, (*ONE_WAY_FIELDS, *DIRECTION_FIELDS), "oneway"))
    )
    for field in tried:
        if ways := _understood(field, says_one_way=bool(chosen) or _says_one_way(field)):
            _report(field, ways, reporter)
            return np.array([ways.get(text, default) for text in field.texts])
    for field in tried:
        if chosen or _says_one_way(field):
            reporter.warn(
                tr(
                    "{field} was not used, as its values are not understood: {values}. To use it, "
                    "choose it (DIRECTION_FIELD) and say which value is which direction.",
                    field=field.name,
                    values=short_list((f"'{text}'" for text in Counter(field.texts)), most=8),
                )
            )
    reporter.guess(
        tr("No one-way streets were found, so every road is taken as two-way.")
        if default == Direction.BOTH
        else tr("No one-way streets were found, so every road has the default direction.")
    )
    return np.full(len(roads), default)


def _says_one_way(field: RoadField) -> bool:
    return folded(field.name) not in map(folded, DIRECTION_FIELDS)


def _understood(field: RoadField, *, says_one_way: bool) -> dict[str, Direction]:
    """The direction for each of the field's values that has one; nothing on weak evidence."""
    counts = Counter(filter(None, field.texts))
    for vocabulary in _VOCABULARIES:
        pairs = zip(Direction, vocabulary, strict=True)
        words = {word: way for way, marks in pairs for word in marks.split("|")}
        ways = {text: words[text] for text in counts if text in words}
        if sum(counts[text] for text in ways) < _MOSTLY * counts.total() or not ways:
            continue
        # T and F alone may be true and false, and a "direction" of 0 and 1 may be anything.
        if vocabulary is _GEOFABRIK and Direction.BOTH not in ways.values():
            continue
        if vocabulary is not _YES_OR_NO or says_one_way or {"-1", "0", "1"} <= ways.keys():
            return ways
    return {}


def _report(field: RoadField, ways: dict[str, Direction], reporter: Reporter) -> None:
    counts = Counter(filter(None, field.texts))

    def roads(way: Direction) -> str:
        marks = [text for text in ways if ways[text] == way]
        quoted = ", ".join(f"'{text}'" for text in marks)
        return f"{sum(counts[text] for text in marks):,} ({quoted})" if marks else "0"

    reporter.guess(
        tr(
            "One-way streets are read from {field}: {forward} as drawn, and {backward} against it.",
            field=field.name,
            forward=roads(Direction.FORWARD),
            backward=roads(Direction.BACKWARD),
        )
    )
    if others := Counter({text: count for text, count in counts.items() if text not in ways}):
        warn_of_other_values(field.name, others, reporter)


def warn_of_other_values(field: str, others: Counter[str], reporter: Reporter) -> None:
    """Name the values of the direction field that mean nothing, with how many roads have them."""
    reporter.warn(
        tr(
            "These values of {field} fit no direction, so their roads, {count:,} in all, get "
            "the default one (DEFAULT_DIRECTION): {values}.",
            field=field,
            count=others.total(),
            values=short_list((f"'{text}'" for text in others), most=8),
        )
    )
