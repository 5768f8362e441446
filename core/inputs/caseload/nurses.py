"""The table of nurses: their types, their shares of full time, and where they may work."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...interface.assign import BorderPolicy
from ...solvers.assignment.problem import (
    FULL_TIME,
    OUT_OF_REACH,
    Categories,
    Nurses,
    reach_of,
    steps_from,
)
from ...solvers.shared.arrays import Floats, Ints
from ..tables import fields
from ..tables.columns import FTE, Columns
from ..tables.frames import check_rows
from ..tables.keys import UNKNOWN, Keys, folded
from ..tables.provenance import name_of
from ..territory.links import pairs_of
from ..territory.references import ids_named, warn_of_feature_ids
from ..territory.territory import Territory
from .ids import looked_up, named, natural_order, split_ids
from .settings import NurseSettings

_LEAST_SHARE, _MOST_SHARE = 0.01, 2  # of full time
_LONGEST_WEEK_HOURS = 48
_OTHER_NAMES = {"casemanager": "manager", "nursetechnician": "technician"}  # of the types


@dataclass(frozen=True)
class Staff:
    """The nurses as read, with the districts that they work in.

    They are in the order of their ids, so that no result depends on that of the rows.
    """

    table_name: str
    ids: list[str]
    own_units: list[Ints]
    nurses: Nurses
    districts: list[str]  # their names
    district: Ints  # by unit


def read_districts(territory: Territory, field: str) -> tuple[list[str], Ints]:
    """The districts' names in order, and each unit's position among them."""
    labels = territory.texts(field)
    if "" in labels:
        raise InputError(
            tr(
                "{field} gives no district for {units}. Fill it in, or select the other units.",
                field=field,
                units=short_list(
                    n for n, text in zip(territory.names, labels, strict=True) if not text
                ),
            )
        )
    distinct = list(set(labels))
    names = [distinct[k] for k in natural_order(distinct)]
    return names, Keys(names).find_all(labels)


def read_staff(
    territory: Territory, categories: Categories, settings: NurseSettings, reporter: Reporter
) -> Staff:
    """Read and check the table of nurses."""
    table = settings.nurses
    check_rows(table)
    columns = Columns(table, "made_up")
    ids = fields.keys(table, columns.required(settings.nurse_field, "nurse", "nurse_id"))
    districts, district = read_districts(territory, settings.district_field)
    field = columns.required(settings.nurse_type_field, "type")
    known = Keys(categories.types)
    kinds = [
        text if known.find(text) >= 0 else _OTHER_NAMES.get(folded(text), text)
        for text in fields.texts(table, field)
    ]
    types = looked_up(categories.types, kinds, ids, field)
    by_unit = columns.optional(settings.nurse_units_field, "units", "unit")
    by_district = columns.optional(settings.nurse_district_field, "district", "districts")
    places = (by_unit if by_district else columns.required(by_unit, "units"), by_district)
    own_units = _own_units(territory, districts, district, ids, table, places, reporter)
    shares = _shares(table, columns.optional(settings.nurse_fte_field, *FTE), ids, reporter)
    columns.report(reporter)
    order = natural_order(ids)
    own_units = [own_units[row] for row in order]
    steps = steps_from(own_units, pairs_of(territory.links), district, settings.crossing)
    nurses = Nurses(
        types[order],
        shares[order],
        steps,
        reach_of(own_units, _pools(districts, settings.borders, settings.pools)[district])
        & (steps < OUT_OF_REACH),
    )
    return Staff(
        name_of(table), [ids[row] for row in order], own_units, nurses, districts, district
    )


def _own_units(
    territory: Territory,
    districts: list[str],
    district: Ints,
    ids: list[str],
    table: pd.DataFrame,
    columns: tuple[str | None, str | None],
    reporter: Reporter,
) -> list[Ints]:
    """Each row's own units: those that it lists, or else all those of its districts."""
    by_unit, by_district = columns
    cells = [fields.texts(table, f) if f else [""] * len(ids) for f in columns]
    if any(cells[0]):
        warn_of_feature_ids(territory, table, reporter)
    unit_keys, district_keys, exact = Keys(territory.ids), Keys(districts), set(territory.ids)
    own = []
    for nurse, units, names in zip(ids, *cells, strict=True):
        if keys := [units] if units in exact else split_ids(units, unit_keys):
            if (unit_keys.find_all(keys) == UNKNOWN).any():
                looked_up(territory.ids, keys, [nurse] * len(keys), str(by_unit))
            own.append(np.unique(ids_named(territory.ids, keys, table, str(by_unit))))
        else:
            keys = [names] if names in districts else split_ids(names, district_keys)
            found = looked_up(districts, keys, [nurse] * len(keys), str(by_district))
            own.append(np.flatnonzero(np.isin(district, found)))
    if (homeless := np.array([len(units) == 0 for units in own])).any():
        raise InputError(
            tr("No units and no district are given for {nurses}.", nurses=named(ids, homeless))
        )
    return own


def _shares(table: pd.DataFrame, field: str | None, ids: list[str], reporter: Reporter) -> Ints:
    """Each row's share of full time, out of `FULL_TIME`."""
    if not field:
        words = tr("{table} has no column fte, so all work full time.", table=name_of(table))
        reporter.guess(words)
        return np.full(len(ids), FULL_TIME)
    shares = fields.amounts_or(1.0, table, field, ids, reporter)
    plain = ~fields.in_percent(table, field) & (np.array(fields.texts(table, field)) != "")
    if plain.any() and shares[plain].min() > _MOST_SHARE and _is_percent(field, shares[plain]):
        shares[plain] /= 100
        reporter.guess(tr("{field} is read as per cent of full time.", field=field))
    if (wrong := (shares < _LEAST_SHARE) | (shares > _MOST_SHARE)).any():
        raise InputError(
            tr(
                "{field} must be a share of full time from 0.01 to 2, such as 0.8 or 80 %, but is "
                "not for {nurses}. Leave out a nurse who is not working.",
                field=field,
                nurses=named(ids, wrong),
            )
        )
    return np.rint(shares * FULL_TIME).astype(np.int64)


def _is_percent(field: str, numbers: Floats) -> bool:
    """Whether numbers too large for shares are per cent.

    Without the sign in its name, a column that goes up to 40 or 76 is likely to hold hours.
    """
    return "%" in field or (numbers.max() > _LONGEST_WEEK_HOURS and numbers.max() % 5 == 0)


def _pools(districts: list[str], borders: BorderPolicy, text: str | None) -> Ints:
    """For each district, the number of the group whose nurses work together."""
    if bool(text) != (borders == BorderPolicy.POOLED):
        raise InputError(
            tr("Pooled borders (BORDERS) and groups of districts (POOLS) go together: give both.")
        )
    pool = np.arange(len(districts)) * (borders != BorderPolicy.OPEN)
    known, seen = Keys(districts), set[int]()
    for group in filter(str.strip, re.split("[,;]", text or "")):
        keys = split_ids(group, known)
        if len(keys) == 1 and known.find(keys[0]) < 0 and set(keys[0]) <= set(districts):
            keys = list(keys[0])  # the paper's own way: AB, CDEF
        found = looked_up(districts, keys, [group.strip()] * len(keys), "POOLS")
        if twice := seen.intersection(found.tolist()):
            name = districts[min(twice)]
            raise InputError(tr("POOLS puts district {name} in two groups.", name=name))
        seen.update(found.tolist())
        pool[found] = found[:1]
    return pool
