"""Finding a table's columns by the names that people give them."""

from __future__ import annotations

import difflib
import re

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.names import words_of
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Ints
from .frames import own_columns
from .keys import AMBIGUOUS, Keys, folded
from .numbers import parse_numbers
from .provenance import name_of, provenance

# A share of full time, in English, French and Dutch.
FTE = tuple(name for word in ("fte", "etp", "vte") for name in (word, f"{word} %", f"% {word}"))
_SAMPLE_ROWS = 500
_LEAST_SIMILARITY = 0.85  # by difflib's ratio: one letter more in a word of three passes


def column_named(table: pd.DataFrame, *names: str) -> str | None:
    """The first of `names` that the table has, whatever its case, accents and spaces."""
    columns = own_columns(table)
    found = Keys([str(column) for column in columns]).find_all(names)
    return next((columns[position] for position in found if position >= 0), None)


def columns_like(table: pd.DataFrame, words: str) -> list[str]:
    """The columns whose heading has one of some words, which are given as a pattern."""
    return [c for c in own_columns(table) if re.search(rf"\b({words})\b", words_of(str(c)))]


def holds_numbers(cells: pd.Series) -> bool:
    """Whether a column's first cells, where they are filled, are mostly numbers."""
    numbers = parse_numbers(cells.dropna().head(_SAMPLE_ROWS), ".")
    return (np.isfinite(numbers.values) | numbers.ambiguous).sum() > (~numbers.blank).sum() / 2


def required_column(table: pd.DataFrame, *names: str) -> str:
    """Like `column_named`, but a table that has none of the `names` is refused."""
    if column := column_named(table, *names):
        return column
    words = tr("{table} has no column called {column}.", table=name_of(table), column=names[0])
    raise InputError(f"{words} {columns_in_words(table)}")


def columns_in_words(table: pd.DataFrame) -> str:
    """A sentence that lists a table's columns, unless they may be the cells of a first patient."""
    origin = provenance(table)
    if not _may_be_shown(table):
        return tr(
            "Its first row must name the columns, for instance {columns}. That row is not shown "
            "here, as it may be a patient's.",
            columns=", ".join(origin.expected),
        )
    columns = origin.fields or own_columns(table)
    return tr("Its columns are {columns}.", columns=short_list(columns, most=30))


def _may_be_shown(table: pd.DataFrame) -> bool:
    """Whether a message may quote the header, which in a table with none is a patient's row.

    One expected name is evidence of a header only if no other looks like a figure or a code.
    """
    origin = provenance(table)
    if not origin.confidential:
        return True
    found = sum(bool(column_named(table, name)) for name in origin.expected)
    return found > (1 if re.search(r"\d", "".join(map(str, own_columns(table)))) else 0)


class Columns:
    """Finds the columns of a table that people type, and accounts for those that it passes over."""

    def __init__(self, table: pd.DataFrame, *used_elsewhere: str | None) -> None:
        self._table = table
        self._used = {column_named(table, name) for name in (*used_elsewhere, "fid") if name}
        self._used.update(provenance(table).coordinates)
        self._missing: list[tuple[str, ...]] = []

    def required(self, chosen: str | None, *names: str) -> str:
        """The field that the user has `chosen`, or else the column with one of the `names`."""
        self._used.add(column := chosen or required_column(self._table, *names))
        return column

    def optional(self, chosen: str | None, *names: str) -> str | None:
        """Like `required`, but None if there is no such column, which `report` then mentions."""
        self._used.add(column := chosen or column_named(self._table, *names))
        if column is None:
            self._missing.append(names)
        return column

    def report(self, reporter: Reporter) -> None:
        """Tell of the columns that are not used, if one that was looked for is missing."""
        table = name_of(self._table)
        unused = [c for c in own_columns(self._table) if c not in self._used]
        for names in self._missing:
            for column in (column for column in unused if _resembles(column, names)):
                reporter.warn(
                    tr(
                        "Column {column} of {table} is not used. If it is meant as {name}, give it "
                        "that name.",
                        column=column,
                        table=table,
                        name=names[0],
                    )
                )
        if self._missing and unused and _may_be_shown(self._table):
            reporter.guess(
                tr(
                    "Not found in {table}: {missing}. Its columns that are not used: {unused}.",
                    table=table,
                    missing=short_list((names[0] for names in self._missing), most=10),
                    unused=short_list(unused, most=10),
                )
            )


def _resembles(column: str, names: tuple[str, ...]) -> bool:
    """Whether one of its words is one of the names, or the two differ by a plural or a slip."""
    words = [folded(word) for word in re.findall(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+", column)]
    names = tuple(map(folded, names))
    alike = difflib.get_close_matches(folded(column), names, 1, _LEAST_SIMILARITY)
    return bool(set(names) & set(words) or alike)


def refuse_ambiguous(found: Ints, keys: list[str], table: pd.DataFrame) -> None:
    """Refuse the `keys` for which `Keys.find_all` has `found` more than one unit."""
    if unclear := dict.fromkeys(keys[k] for k in np.flatnonzero(found == AMBIGUOUS)):
        raise InputError(
            tr(
                "{table} names {keys}, which is ambiguous: more than one unit fits. Spell it "
                "exactly as the unit's id is spelled.",
                table=name_of(table),
                keys=short_list(unclear),
            )
        )
