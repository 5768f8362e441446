"""What the tracts of a split unit are called, when they are cut and when a plan is read again."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from ...common.i18n import tr
from ..tables import fields


class Part(NamedTuple):
    """One tract of a split unit. It is `number` 1 if it is the heaviest; the rest may be ""."""

    unit_id: str
    unit_name: str
    number: int
    code: str
    name: str

    @property
    def id(self) -> str:
        """Its key for tables. The heaviest tract keeps that of its unit."""
        return self.unit_id if self.number == 1 else f"{self.unit_id}#{self.number}"

    @property
    def label(self) -> str:
        """What it is called among the tracts of its unit."""
        if self.name and self.code and self.name != self.code:
            return f"{self.name} ({self.code})"
        return self.name or self.code or tr("tract {n}", n=str(self.number))


def with_parts_named(names: list[str], parts: Mapping[int, Part]) -> list[str]:
    """The names, with its unit's and its own for each tract, and its number if two are alike."""
    uses = Counter((part.unit_id, part.label) for part in parts.values())
    named = list(names)
    for place, part in parts.items():
        number = f" #{part.number}" if uses[part.unit_id, part.label] > 1 else ""
        named[place] = f"{part.unit_name}, {part.label}{number}"
    return named


def parts_in(layer: pd.DataFrame, id_field: str | None, name_field: str | None) -> dict[int, Part]:
    """By row, the tracts in a layer that was written as a plan's units; none in any other."""
    if not {"unit_id", "split"} <= set(layer.columns):
        return {}

    def cells(field: str | None) -> list[str]:
        return fields.texts(layer, field) if field and field in layer else [""] * len(layer)

    keys, codes, names = cells("unit_id"), cells("tract_id"), cells("tract_name")
    unit_names = cells(None if name_field in ("unit_id", "tract_id", "tract_name") else name_field)
    parts = {}
    for row in (row for row, flag in enumerate(cells("split")) if flag == "1"):
        unit_id, _, number = keys[row].rpartition("#")
        if not (unit_id and number.isdecimal()):
            unit_id, number = keys[row], "1"
        unnamed = unit_id if id_field else tr("unit {id}", id=unit_id)
        parts[row] = Part(unit_id, unit_names[row] or unnamed, int(number), codes[row], names[row])
    return parts
