"""Which rows of a census table belong to which unit, and an account of the others."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr, trn
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Bools, Ints
from ..tables import fields
from ..tables.columns import refuse_ambiguous, required_column
from ..tables.frames import own_columns
from ..tables.keys import UNKNOWN, Keys, folded
from ..tables.provenance import name_of, provenance
from .settings import CensusSettings
from .spellings import spellings

_SHORTEST_CODE = 4  # digits: a count or an age may equal a shorter number by chance
_MOST_COMPARED = 50_000  # spare keys, in the search for one that is misspelt
_ALIKE = 0.7  # difflib's ratio, from which a key is worth suggesting


class Join(NamedTuple):
    """The match of one column of the table with one field of the units."""

    column: str
    field: str
    keys: list[str]  # by row of the table
    units: Ints  # by row; negative where none matches
    exact: Bools  # by row: its key is spelled just as its unit's

    @property
    def matched(self) -> int:
        """How many units have a row."""
        return _distinct(self.units)


def join(table: pd.DataFrame, settings: CensusSettings, counts: Collection[str]) -> Join:
    """The best match of the units' id or name with the key column, or with any but `counts`."""
    columns = [column for column in table.columns if column not in counts]
    if settings.table_key:
        columns = [required_column(table, settings.table_key)]
    if not columns:
        raise InputError(
            tr("{table} has no column with the units' ids or names.", table=name_of(table))
        )
    layer, given = settings.units.input, settings.key_fields
    joins = [
        _join(layer, field, table, column)
        for field in given or own_columns(layer)
        for column in columns
    ]
    best = max(joins, key=lambda one: one.matched, default=None)
    if best is None or not given:
        raise _no_id_field(best if best and _is_convincing(best, len(layer)) else None)
    if best.matched < len(layer):
        refuse_ambiguous(best.units, best.keys, table)
    if not (best.matched and (settings.table_key or _is_convincing(best, len(layer)))):
        raise _no_key(layer, table, best, joins[0])
    for rival in joins:
        both = (rival.units >= 0) & (best.units >= 0)
        if rival.matched == best.matched and (rival.units != best.units)[both].any():
            raise InputError(
                tr(
                    "Columns {one} and {other} of {table} both match the units, but differently. "
                    "Choose the key column (TABLE_KEY).",
                    one=best.column,
                    other=rival.column,
                    table=name_of(table),
                )
            )
    return best


def check_units(
    layer: pd.DataFrame,
    table: pd.DataFrame,
    found: Join,
    names: list[str],
    as_zero: bool,
    reporter: Reporter,
) -> None:
    """Refuse units that have no row, or only warn of them if they count `as_zero`.

    The message offers the spare key that is most like the first one's.
    """
    if not (missing := np.setdiff1d(np.arange(len(layer)), found.units)).size:
        return
    key = fields.texts(layer, found.field)[missing[0]]
    spare = [found.keys[row] for row in np.flatnonzero(found.units < 0)]
    words = tr(
        "{table} has no row for {count} of the {total} units: {units}. Field {field} was matched "
        "with column {column}.",
        table=name_of(table),
        count=len(missing),
        total=len(layer),
        units=short_list((names[unit] for unit in missing), most=20),
        field=found.field,
        column=found.column,
    )
    if near := difflib.get_close_matches(key, dict.fromkeys(spare[:_MOST_COMPARED]), 1, _ALIKE):
        words += " " + tr(
            "The nearest to '{key}' is '{near}'.", key=key, near=fields.shown(table, near[0])
        )
    if not as_zero:
        way_out = tr(
            "Correct the keys, or choose another key column or id field. If nobody lives there, "
            "tick 'Treat empty values as zero'."
        )
        raise InputError(f"{words} {way_out}")
    reporter.warn(f"{words} {tr('Those units count as zero.')}")


def report_rows(layer: pd.DataFrame, table: pd.DataFrame, found: Join, reporter: Reporter) -> None:
    """Say which key was matched, and which rows are not used.

    A row that is a person is missed more than one that is likely to be a subtotal or a place beyond
    the map.
    """
    words = trn(
        "Column {column} of {table} matches field {field} for {count:,} unit.",
        "Column {column} of {table} matches field {field} for {count:,} units.",
        found.matched,
        column=found.column,
        table=name_of(table),
        field=found.field,
    )
    for row in np.flatnonzero((found.units >= 0) & ~found.exact)[:1]:
        own = fields.texts(layer, found.field)[found.units[row]]
        words += " " + tr("'{key}' is read as '{own}'.", key=found.keys[row], own=own)
    reporter.guess(words)
    keys = np.array(found.keys, dtype=object)
    if (spare := keys[(found.units < 0) & (keys != "")]).size:
        say, named = reporter.guess, list(dict.fromkeys(spare))
        if provenance(table).confidential:
            say, named = reporter.warn, list(table.index[(found.units < 0) & (keys != "")])
        say(
            tr(
                "Rows that match no unit, {count:,} in all, were left out: {keys}.",
                count=len(spare),
                keys=short_list(named),
            )
        )
    if (keyless := table.index[keys == ""]).size:
        reporter.warn(
            tr(
                "{column} is empty in these rows of {table}, so they were left out: {rows}.",
                column=found.column,
                table=name_of(table),
                rows=short_list(keyless, most=10),
            )
        )


def _join(layer: pd.DataFrame, field: str, table: pd.DataFrame, column: str) -> Join:
    """Match a column with a field, in the spelling that finds most units."""
    ids = fields.texts(layer, field)
    codes, cells = pd.factorize(table[column], use_na_sentinel=False)
    keys = [fields.text_of(cell) for cell in cells]
    units = np.full(len(keys), UNKNOWN)
    for tried, (own, others) in enumerate(spellings(ids, keys)):
        found = Keys(own).find_all(others)
        if not tried or _distinct(found) > _distinct(units):
            units = found
        if _distinct(units) == len(ids):
            break
    exact = [unit >= 0 and ids[unit] == key for unit, key in zip(units, keys, strict=True)]
    by_row = np.array(keys, dtype=object)[codes].tolist()
    return Join(column, field, by_row, units[codes], np.array(exact, dtype=bool)[codes])


def _distinct(units: Ints) -> int:
    return len(np.unique(units[units >= 0]))


def _is_convincing(found: Join, unit_count: int) -> bool:
    """Whether it matches most units, or most of its own keys match and that can be no accident."""
    if found.matched > unit_count / 2:
        return True
    keys = set(found.keys) - {""}
    matching = {found.keys[row] for row in np.flatnonzero(found.units >= 0)}
    telling = all(len(key) >= _SHORTEST_CODE or not key.isdecimal() for key in matching)
    named_alike = folded(found.column) == folded(found.field)
    return len(matching) >= max(len(keys) / 2, 1) and (telling or named_alike)


def _no_key(layer: pd.DataFrame, table: pd.DataFrame, best: Join, first: Join) -> InputError:
    """The refusal, with keys of both. The table's first column is the likeliest to be meant."""

    def examples(keys: Iterable[str]) -> str:
        return short_list(f"'{key}'" for key in dict.fromkeys(keys) if key)

    words = tr(
        "No column of {table} matches most of the units: the best matches {count:,} of {total:,}. "
        "The map's field {field} has {ids}.",
        table=name_of(table),
        count=best.matched,
        total=len(layer),
        field=first.field,
        ids=examples(fields.texts(layer, first.field)),
    )
    if not provenance(table).confidential:
        words += " " + tr(
            "The table's column {column} has {keys}.",
            column=first.column,
            keys=examples(first.keys),
        )
    way_out = tr(
        "Check that both cover the same places, or choose the id field (ID_FIELD) and the key "
        "column (TABLE_KEY) that agree."
    )
    return InputError(f"{words} {way_out}")


def _no_id_field(best: Join | None) -> InputError:
    words = tr("To join a table, choose the field with the units' id or name (ID_FIELD).")
    if best:
        words += " " + trn(
            "Field {field} matches column {column} for {count} unit.",
            "Field {field} matches column {column} for {count} units.",
            best.matched,
            field=best.field,
            column=best.column,
        )
    return InputError(words)
