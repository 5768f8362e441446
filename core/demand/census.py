"""The people of each unit, from the units' own fields or from a table, wide or long."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .. import fields
from ..arrays import Floats, Ints
from ..columns import column_named, required_column
from ..errors import InputError
from ..interface.sources import Source
from ..reporter import Reporter
from ..tables import read_table
from ..tables.keys import Keys
from ..values import Values
from ..words import some, tr
from .join import join, unmatched_words
from .profiles import listed

_DECIMAL_MARKS = (None, ".", ",")


class Census:
    """The rows that belong to a unit. Other rows, such as subtotals, are never read."""

    def __init__(
        self, values: Values, names: list[str], kinds: list[str], reporter: Reporter
    ) -> None:
        self._values, self._names, self._reporter = values, names, reporter
        self._layer = _with_mark(values["INPUT"], values)
        self._rows = self._layer
        self._units = np.arange(len(names))
        self._exact = np.ones(len(names), dtype=bool)
        self._places = names
        self._categories = listed(values["CATEGORY_COLUMNS"])
        if values["TABLE"]:
            self._join(kinds)

    def people(self, kinds: list[str]) -> dict[str, Floats]:
        """For each column of a wide table, or category of a long one, its people in each unit."""
        if self._values["COUNT_COLUMN"] and not self._categories:
            raise InputError(
                tr("A long table needs its columns with the kind of people (CATEGORY_COLUMNS).")
            )
        if self._categories:
            counts = self._by_category(kinds)
        else:
            counts = {kind: self._sum(required_column(self._rows, kind)) for kind in kinds}
        if whole := self._values["PERCENT_OF"]:
            return {kind: self._percent(kind, counts[kind]) * self.counts(whole) for kind in kinds}
        return counts

    def counts(self, name: str) -> Floats:
        """A column of the table, or else a field of the units."""
        if column_named(self._rows, name) is None and (field := column_named(self._layer, name)):
            return fields.amounts(self._layer, field, self._names, empty=self._empty)
        return self._sum(required_column(self._rows, name), several=bool(self._categories))

    def rates(self, name: str) -> Floats:
        """Like `counts`, for percentages that may be negative and are not added up."""
        if column_named(self._rows, name) is None and (field := column_named(self._layer, name)):
            return fields.percentages(self._layer, field, self._names, empty=self._empty)
        column = required_column(self._rows, name)
        rates = fields.percentages(self._rows, column, self._places, empty=self._empty)
        rows = np.bincount(self._units, minlength=len(self._names))
        return np.bincount(self._units, rates, len(rows)) / np.maximum(rows, 1)

    @property
    def _empty(self) -> float | None:
        return 0.0 if self._values["EMPTY_AS_ZERO"] else None

    def _join(self, kinds: list[str]) -> None:
        values = self._values
        counts = listed(values["COUNT_COLUMN"]) if self._categories else kinds
        table = self._read([*counts, *self._categories])
        taken = [
            column for name in counts + self._categories if (column := column_named(table, name))
        ]
        found = join(self._layer, table, values, taken)
        if (missing := np.setdiff1d(self._units, found.units)).size:
            words = unmatched_words(self._layer, table, found, missing, self._names)
            if self._empty is None or found.matched == 0:
                way_out = tr(
                    "Correct the keys, choose another key column or id field, or tick 'Treat "
                    "empty values as zero'."
                )
                raise InputError(f"{words} {way_out}")
            self._reporter.warn(f"{words} {tr('Those units count as zero.')}")
        used = found.units >= 0
        self._rows, self._units, self._exact = table[used], found.units[used], found.exact[used]
        self._places = [
            tr("{unit} (row {number})", unit=self._names[unit], number=number)
            for unit, number in zip(self._units, self._rows.index, strict=True)
        ]
        self._reporter.info(
            tr(
                "Column {column} of {table} matches field {field} for {count:,} units.",
                column=found.column,
                table=table.attrs["name"],
                field=found.field,
                count=found.matched,
            )
        )
        if spare := dict.fromkeys(found.keys[k] for k in np.flatnonzero(~used) if found.keys[k]):
            self._reporter.info(
                tr("Rows that match no unit were left out: {keys}.", keys=some(spare))
            )

    def _read(self, columns: list[str]) -> pd.DataFrame:
        values = self._values
        source = Source.parse(values["TABLE"])
        named = [field for field in (values["ID_FIELD"], values["NAME_FIELD"]) if field]
        table = read_table(
            source.path,
            values["SHEET"] or source.layer,
            columns=[*columns, *filter(None, [values["TABLE_KEY"]])],
            keys=[key for field in named for key in fields.texts(self._layer, field)],
            encoding=values["ENCODING"],
        )
        for note in table.attrs["notes"]:
            self._reporter.info(note)
        return _with_mark(table, values)

    def _by_category(self, kinds: list[str]) -> dict[str, Floats]:
        columns = [required_column(self._rows, name) for name in self._categories]
        cells = zip(*(fields.texts(self._rows, column) for column in columns), strict=True)
        labels = [" ".join(parts) for parts in cells]
        found = self._kinds_of(labels, kinds)
        name = self._values["COUNT_COLUMN"]
        column = required_column(self._rows, name) if name else None
        if (missing := np.setdiff1d(self._units, self._units[found >= 0])).size:
            self._reporter.warn(
                tr(
                    "No row of {units} is of a kind that the profiles name, so their demand is "
                    "zero.",
                    units=some((self._names[unit] for unit in missing), most=20),
                )
            )
        return {
            kind: self._sum(column, np.flatnonzero(found == k), several=column is None)
            for k, kind in enumerate(kinds)
        }

    def _kinds_of(self, labels: list[str], kinds: list[str]) -> Ints:
        """For each label, its position in `kinds`, or a negative number."""
        found = Keys(kinds).find_all(labels)
        if absent := [kinds[k] for k in np.setdiff1d(np.arange(len(kinds)), found)]:
            words = tr(
                "The profiles name {kinds}, but no row of {table} is of that kind. Its kinds are "
                "{labels}.",
                kinds=some(absent),
                table=self._rows.attrs["name"],
                labels=some((f"'{label}'" for label in dict.fromkeys(labels)), most=20),
            )
            if self._empty is None:
                way_out = tr("Correct the profiles, or tick 'Treat empty values as zero'.")
                raise InputError(f"{words} {way_out}")
            self._reporter.warn(words)
        if others := dict.fromkeys(labels[row] or "''" for row in np.flatnonzero(found < 0)):
            self._reporter.warn(
                tr(
                    "No profile names {kinds}, so those rows add no demand.",
                    kinds=some(others, most=10),
                )
            )
        return found

    def _sum(
        self, column: str | None, rows: Ints | None = None, *, several: bool = False
    ) -> Floats:
        """A column's total in each unit over some rows; without a column, the number of rows."""
        rows = np.arange(len(self._rows)) if rows is None else rows
        if not several and not self._values["SUM_ROWS"]:
            rows = self._one_each(rows)
        amounts = np.ones(len(rows))
        if column:
            part = self._rows.iloc[rows]
            places = [self._places[row] for row in rows]
            amounts = fields.amounts(part, column, places, empty=self._empty)
            cells = fields.texts(part, column)
            if blank := [place for place, cell in zip(places, cells, strict=True) if not cell]:
                self._reporter.warn(
                    tr(
                        "{field} is empty for {rows}, and counts as zero.",
                        field=column,
                        rows=some(blank),
                    )
                )
        return np.bincount(self._units[rows], amounts, len(self._names)).astype(float)

    def _one_each(self, rows: Ints) -> Ints:
        """Of two rows that match a unit, one spelled just like it wins. Otherwise neither does."""
        units, exact = self._units[rows], self._exact[rows]
        beaten = ~exact & np.isin(units, units[exact])
        for row in rows[beaten][:1]:
            words = tr(
                "A row that is spelled almost like {unit} was left out, as another is spelled "
                "exactly so.",
                unit=self._places[row],
            )
            if words not in self._reporter.warnings:
                self._reporter.warn(words)
        rows = rows[~beaten]
        repeated = np.flatnonzero(np.bincount(self._units[rows]) > 1)
        if repeated.size:
            raise InputError(
                tr(
                    "{table} has more than one row for {units}: the first is in rows {rows}. "
                    "Remove the extra rows, name the columns of a long table (CATEGORY_COLUMNS), "
                    "or tick 'Add up rows of the same unit'.",
                    table=self._rows.attrs["name"],
                    units=some(self._names[unit] for unit in repeated),
                    rows=some(self._rows.index[rows[self._units[rows] == repeated[0]]]),
                )
            )
        return rows

    def _percent(self, kind: str, shares: Floats) -> Floats:
        if (shares > 100).any():
            raise InputError(
                tr(
                    "{field} is above 100 for {units}, so it is not a percentage. Leave "
                    "PERCENT_OF empty if it counts people.",
                    field=kind,
                    units=some(self._names[unit] for unit in np.flatnonzero(shares > 100)),
                )
            )
        return shares if shares.max() <= 1 else shares / 100  # "17 %" is stored as 0.17


def _with_mark(frame: pd.DataFrame, values: Values) -> pd.DataFrame:
    frame.attrs["decimal_parameter"] = "DECIMAL_MARK"
    if mark := _DECIMAL_MARKS[values["DECIMAL_MARK"]]:
        frame.attrs["decimal"] = mark
    return frame
