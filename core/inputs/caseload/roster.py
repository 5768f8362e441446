"""Who is in the table of nurses, and who of them is absent or of the surplus team."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Bools, Ints
from ..tables import fields
from ..tables.keys import Keys, folded
from ..tables.provenance import name_of
from .ids import split_ids
from .settings import NurseSettings


@dataclass(frozen=True)
class Roster:
    """The rows of the table, in its order."""

    table_name: str
    ids: list[str]
    names: list[str]  # "" where there is none

    def find_all(self, cells: list[str]) -> Ints:
        """The row whose id, or else whose name, is in each cell; negative for none."""
        by_id, by_name = (keys.find_all(cells) for keys in self._keys[:2])
        return np.where((by_id >= 0) | (np.array(cells) == ""), by_id, by_name)

    def split(self, cell: str) -> list[str]:
        """The ids or names in a cell that lists several."""
        return split_ids(cell, self._keys[2])

    @cached_property
    def _keys(self) -> tuple[Keys, Keys, Keys]:
        return Keys(self.ids), Keys(self.names), Keys(list({*self.ids, *self.names}))


def read_roster(settings: NurseSettings, reporter: Reporter) -> Roster:
    """The nurses' ids and names."""
    table, field = settings.nurses, settings.nurse_name_field
    if not settings.nurse_field:
        reporter.guess(
            tr(
                "No column of {table} was found to hold ids, so its rows go by their numbers.",
                table=name_of(table),
            )
        )
    has_names = field and field != settings.nurse_field
    names = fields.texts(table, field) if field and has_names else [""] * len(table)
    return Roster(name_of(table), fields.keys(table, settings.nurse_field), names)


def absent_rows(roster: Roster, text: str | None) -> Bools:
    """The rows of the nurses whom ABSENT names."""
    keys = roster.split(text or "")
    if (unknown := (found := roster.find_all(keys)) < 0).any():
        raise InputError(
            tr(
                "{table} has no nurse {names} (ABSENT). Its nurses are {known}.",
                table=roster.table_name,
                names=short_list(keys[k] for k in np.flatnonzero(unknown)),
                known=short_list(roster.ids, most=8),
            )
        )
    return np.isin(range(len(roster.ids)), found)


def surplus_rows(roster: Roster, settings: NurseSettings) -> Bools:
    """The rows that have the surplus team's name as their id, name, team or type."""
    if not (name := surplus_name(settings)):
        return np.zeros(len(roster.ids), dtype=bool)
    fields_with_it = filter(None, (settings.nurse_district_field, settings.nurse_type_field))
    columns = [
        roster.ids,
        roster.names,
        *(fields.texts(settings.nurses, f) for f in fields_with_it),
    ]
    return np.array([folded(name) in map(folded, row) for row in zip(*columns, strict=True)])


def surplus_name(settings: NurseSettings) -> str:
    """The name of the surplus team; "" if there is none."""
    return re.sub(r"\s+", " ", settings.surplus_team or "").strip()
