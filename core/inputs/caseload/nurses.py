"""The table of nurses, the categories that they may care for, and where they may work."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...interface.parameters import Values
from ...solvers.assignment.problem import (
    FULL_TIME,
    OUT_OF_REACH,
    PUBLISHED,
    Categories,
    Nurses,
    reach_of,
    steps_from,
)
from ...solvers.shared.arrays import Bools, Floats, Ints
from ..tables import fields
from ..tables.columns import FTE, Columns
from ..tables.frames import check_rows
from ..tables.keys import Keys, folded
from ..tables.provenance import name_of
from ..territory.links import pairs_of
from ..territory.references import ids_named, warn_of_feature_ids
from ..territory.territory import Territory

_OPEN, _CLOSED, _POOLED = range(3)
_MOST_SHARE, _LONGEST_WEEK_HOURS = 2, 48
_OTHER_NAMES = {"casemanager": "manager", "nursetechnician": "technician"}


@dataclass(frozen=True)
class Staff:
    """Nurses are in the order of their ids, so that no result depends on that of the rows."""

    ids: list[str]
    own_units: list[Ints]
    nurses: Nurses
    districts: list[str]
    district: Ints  # by unit


def read_districts(territory: Territory, field: str) -> tuple[list[str], Ints]:
    """The districts' names, and each unit's."""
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
    names = sorted(set(labels), key=in_order)
    return names, Keys(names).find_all(labels)


def in_order(key: str) -> tuple[str, str]:
    """Sorts N2 before N10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), key.casefold()), key


def read_categories(cells: list[object] | None) -> Categories:
    if cells is None:
        return PUBLISHED
    rows = [[fields.text_of(cell) for cell in cells[k : k + 3]] for k in range(0, len(cells), 3)]
    table = pd.DataFrame([row for row in rows if any(row)], columns=["name", "CATEGORIES", "type"])
    given, kinds = table["name"].tolist(), table["type"].tolist()
    if table.empty or (table == "").any(axis=None):
        raise InputError(
            tr("Each row of CATEGORIES needs a category, a heaviness and a type of nurse.")
        )
    weights = fields.amounts(table, "CATEGORIES", given)
    names, types = (list({folded(x): x for x in each}.values()) for each in (given, kinds))
    heaviness = np.zeros((len(names), len(types)))
    eligible = np.zeros(heaviness.shape, dtype=bool)
    pairs = zip(Keys(names).find_all(given), Keys(types).find_all(kinds), weights, strict=True)
    for category, kind, weight in pairs:
        if eligible[category, kind]:
            raise InputError(
                tr(
                    "CATEGORIES has two rows for category {category} and the type {type}.",
                    category=names[category],
                    type=types[kind],
                )
            )
        if not eligible[category].any():  # also for patients who stay with another type
            heaviness[category] = weight
        heaviness[category, kind], eligible[category, kind] = weight, True
    return Categories(names, types, heaviness, eligible)


def read_staff(
    territory: Territory, categories: Categories, values: Values, reporter: Reporter
) -> Staff:
    table = values["NURSES"]
    check_rows(table)
    columns = Columns(table, "made_up")
    ids = fields.keys(table, columns.required(values["NURSE_FIELD"], "nurse", "nurse_id"))
    districts, district = read_districts(territory, values["DISTRICT_FIELD"])
    field = columns.required(values["NURSE_TYPE_FIELD"], "type")
    known = Keys(categories.types)
    kinds = [
        text if known.find(text) >= 0 else _OTHER_NAMES.get(folded(text), text)
        for text in fields.texts(table, field)
    ]
    types = looked_up(categories.types, kinds, ids, field)
    by_unit = columns.optional(values["NURSE_UNITS_FIELD"], "units", "unit")
    by_district = columns.optional(values["NURSE_DISTRICT_FIELD"], "district", "districts")
    places = (by_unit if by_district else columns.required(by_unit, "units"), by_district)
    own_units = _own_units(territory, districts, district, ids, places, values, reporter)
    shares = _shares(table, columns.optional(values["NURSE_FTE_FIELD"], *FTE), ids, reporter)
    columns.report(reporter)
    order = sorted(range(len(ids)), key=lambda row: in_order(ids[row]))
    own_units = [own_units[row] for row in order]
    steps = steps_from(own_units, pairs_of(territory.links), district, values["CROSSING"])
    nurses = Nurses(
        types[order],
        shares[order],
        steps,
        reach_of(own_units, _pools(districts, values)[district]) & (steps < OUT_OF_REACH),
    )
    return Staff([ids[row] for row in order], own_units, nurses, districts, district)


def looked_up(
    known: list[str],
    cells: list[str],
    ids: list[str],
    field: str,
    *,
    optional: bool = False,
    shown: Callable[[str], str] = str,
) -> Ints:
    """The position in `known` of each row's cell; -1 for an empty one, if that is allowed."""
    found = Keys(known).find_all(cells)
    if wrong := [k for k in np.flatnonzero(found < 0) if cells[k] or not optional]:
        raise InputError(
            tr(
                "{field} is unknown for {rows} (the first is '{value}'). It must be one of "
                "{known}.",
                field=field,
                rows=short_list(dict.fromkeys(ids[row] for row in wrong), most=20),
                value=shown(cells[wrong[0]]),
                known=short_list(known, most=8),
            )
        )
    return found


def named(ids: list[str], rows: Bools) -> str:
    return short_list((ids[row] for row in np.flatnonzero(rows)), most=20)


def written_ids(ids: Iterable[str]) -> str:
    """A list for one cell, that `_listed` reads back."""
    ids = list(ids)
    return ("; " if any(re.search(r"[\s,]", key) for key in ids) else " ").join(ids)


def _listed(cell: str, known: Keys) -> list[str]:
    """The keys in a cell. It is not cut at a space or a comma that is part of a key."""
    for separator in (r"[;|\n]", r"[,+]", r"\s"):
        # Loose matching alone would take the list "A B" for the key "AB".
        if len(parts := [p.strip() for p in re.split(separator, cell) if p.strip()]) < 2:
            continue
        if known.find(cell) >= 0 and (known.find_all(parts) < 0).any():
            break
        return [key for part in parts for key in _listed(part, known)]
    return [key] if (key := cell.strip(" ;|,+")) else []


def _own_units(
    territory: Territory,
    districts: list[str],
    district: Ints,
    ids: list[str],
    columns: tuple[str | None, str | None],
    values: Values,
    reporter: Reporter,
) -> list[Ints]:
    table, (by_unit, by_district) = values["NURSES"], columns
    cells = [fields.texts(table, f) if f else [""] * len(ids) for f in columns]
    if any(cells[0]):
        warn_of_feature_ids(territory, table, reporter)
    unit_keys, district_keys, exact = Keys(territory.ids), Keys(districts), set(territory.ids)
    own = []
    for nurse, units, names in zip(ids, *cells, strict=True):
        if keys := [units] if units in exact else _listed(units, unit_keys):
            if (unit_keys.find_all(keys) == -1).any():
                looked_up(territory.ids, keys, [nurse] * len(keys), str(by_unit))
            own.append(np.unique(ids_named(territory.ids, keys, table, str(by_unit))))
        else:
            keys = [names] if names in districts else _listed(names, district_keys)
            found = looked_up(districts, keys, [nurse] * len(keys), str(by_district))
            own.append(np.flatnonzero(np.isin(district, found)))
    if (homeless := np.array([len(units) == 0 for units in own])).any():
        raise InputError(
            tr("No units and no district are given for {nurses}.", nurses=named(ids, homeless))
        )
    return own


def _shares(table: pd.DataFrame, field: str | None, ids: list[str], reporter: Reporter) -> Ints:
    if not field:
        words = tr("{table} has no column fte, so all work full time.", table=name_of(table))
        reporter.guess(words)
        return np.full(len(ids), FULL_TIME)
    shares = fields.amounts_or(1.0, table, field, ids, reporter)
    plain = ~fields.in_percent(table, field) & (np.array(fields.texts(table, field)) != "")
    if plain.any() and shares[plain].min() > _MOST_SHARE and _is_percent(field, shares[plain]):
        shares[plain] /= 100
        reporter.guess(tr("{field} is read as per cent of full time.", field=field))
    if (wrong := (shares < 0.01) | (shares > _MOST_SHARE)).any():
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
    """Without the sign in its name, a column that goes up to 40 or 76 is likely to hold hours."""
    return "%" in field or (numbers.max() > _LONGEST_WEEK_HOURS and numbers.max() % 5 == 0)


def _pools(districts: list[str], values: Values) -> Ints:
    """For each district, the number of the group whose nurses work together."""
    borders, text = values["BORDERS"], values["POOLS"]
    if bool(text) != (borders == _POOLED):
        raise InputError(
            tr("Pooled borders (BORDERS) and groups of districts (POOLS) go together: give both.")
        )
    pool = np.arange(len(districts)) * (borders != _OPEN)
    known, seen = Keys(districts), set[int]()
    for group in filter(str.strip, re.split("[,;]", text or "")):
        keys = _listed(group, known)
        if len(keys) == 1 and known.find(keys[0]) < 0 and set(keys[0]) <= set(districts):
            keys = list(keys[0])  # the paper's own way: AB, CDEF
        found = looked_up(districts, keys, [group.strip()] * len(keys), "POOLS")
        if twice := seen.intersection(found.tolist()):
            name = districts[min(twice)]
            raise InputError(tr("POOLS puts district {name} in two groups.", name=name))
        seen.update(found.tolist())
        pool[found] = found[:1]
    return pool
