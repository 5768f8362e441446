"""Finding a road layer's speeds or directions: in a field, or among OpenStreetMap's tags."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from ...interface.roads import TAGS_FIELD
from ..tables import fields
from ..tables.columns import column_named


class RoadField(NamedTuple):
    """A field's name, as the user is told it, and its text for each road, in lower case."""

    name: str
    texts: list[str]


def road_field(roads: pd.DataFrame, field: str) -> RoadField:
    """The field of this name."""
    return RoadField(field, [text.lower() for text in fields.texts(roads, field)])


def candidates(roads: pd.DataFrame, names: tuple[str, ...], tag: str) -> Iterator[RoadField]:
    """The fields with these names, and then the tag, where they hold anything."""
    columns = dict.fromkeys(filter(None, (column_named(roads, name) for name in names)))
    found = [road_field(roads, column) for column in columns]
    if tags := column_named(roads, TAGS_FIELD):
        pattern = re.compile(rf'"{tag}"=>"([^"]*)"')
        matches = map(pattern.search, road_field(roads, tags).texts)
        found.append(RoadField(f"{tags} ▸ {tag}", [each[1] if each else "" for each in matches]))
    return (each for each in found if any(each.texts))
