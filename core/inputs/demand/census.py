"""The people of each unit, from the units' own fields or from a table, wide or long."""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Bools, Floats, Ints
from ..tables import fields
from ..tables.columns import column_named, required_column
from ..tables.keys import Keys
from ..tables.provenance import name_of
from .repeats import label_columns, parts_to_add, repeated_rows
from .rows import read_rows
from .settings import CensusSettings


class _Figures(NamedTuple):
    """The numbers of some rows in one column. With no column, each row is one person."""

    column: str | None
    rows: Ints
    amounts: Floats


class Census:
    """Counts the people of each unit, from the rows that belong to one.

    Other rows, such as subtotals, are never read. `names` are the units', and `kinds` are the
    people that the profiles name.
    """

    def __init__(
        self, settings: CensusSettings, names: list[str], kinds: list[str], reporter: Reporter
    ) -> None:
        self._settings, self._names, self._reporter = settings, names, reporter
        self._layer, self._as_zero = settings.units.input, settings.empty_as_zero
        self._categories = settings.categories
        self._rows, self._units, self._exact, self._places = read_rows(
            settings, names, kinds, reporter
        )

    def people(self, kinds: list[str]) -> dict[str, Floats]:
        """For each column of a wide table, or category of a long one, its people in each unit."""
        if self._settings.count_column and not self._categories:
            raise InputError(
                tr("A long table needs its columns with the kind of people (CATEGORY_COLUMNS).")
            )
        if self._categories:
            found = self._by_category(kinds)
        else:
            found = {kind: self._column(kind) for kind in kinds}
        if whole := self._settings.percent_of:
            shares = self._as_shares(found)
            return {kind: self._share_of(whole, kind, shares[kind]) for kind in kinds}
        if marked := [kind for kind, cells in found.items() if self._in_percent(cells).any()]:
            self._reporter.warn(
                tr(
                    "Percentages in {kinds} count as people, 17 % as 0.17. Name the column with "
                    "the population that they are shares of (PERCENT_OF).",
                    kinds=short_list(marked),
                )
            )
        return {kind: self._sum(cells) for kind, cells in found.items()}

    def counts(self, name: str) -> Floats:
        """Each unit's count in a column of the table, or else in a field of the units."""
        if field := self._own_field(name):
            return fields.counts(self._layer, field, self._names, self._as_zero, self._reporter)
        if not self._categories:
            return self._sum(self._column(name))
        column = required_column(self._rows, name)
        if (once := self._repeated_on_each_row(column)) is not None:
            return once
        return self._sum(self._without_totals(self._cells(column, np.arange(len(self._rows)))))

    def rates(self, name: str) -> Floats:
        """Each unit's percentage in a column or a field. It may be negative, and is not summed."""
        empty = 0.0 if self._as_zero else None
        if field := self._own_field(name):
            return fields.percentages(self._layer, field, self._names, empty=empty)
        column = required_column(self._rows, name)
        rates = fields.percentages(self._rows, column, self._places, empty=empty)
        rows = np.bincount(self._units, minlength=len(self._names))
        return np.bincount(self._units, rates, len(rows)) / np.maximum(rows, 1)

    def _own_field(self, name: str) -> str | None:
        """The units' field of that name, unless the table has such a column."""
        return None if column_named(self._rows, name) else column_named(self._layer, name)

    def _by_category(self, kinds: list[str]) -> dict[str, _Figures]:
        """The cells of each kind of people in a long table."""
        columns = [required_column(self._rows, name) for name in self._categories]
        cells = zip(*(fields.texts(self._rows, column) for column in columns), strict=True)
        labels = [" ".join(parts) for parts in cells]
        found = self._kinds_of(labels, kinds)
        if (missing := np.setdiff1d(self._units, self._units[found >= 0])).size:
            self._reporter.warn(
                tr(
                    "No row of {units} is of a kind that the profiles name, so their demand is "
                    "zero.",
                    units=short_list((self._names[unit] for unit in missing), most=20),
                )
            )
        rows = {kind: np.flatnonzero(found == k) for k, kind in enumerate(kinds)}
        if name := self._settings.count_column:
            self._report_gaps(rows, self._units[found >= 0])
            return {kind: self._column(name, own) for kind, own in rows.items()}
        self._reporter.guess(
            tr("Each row of {table} counts as one person.", table=name_of(self._rows))
        )
        return {kind: _Figures(None, own, np.ones(len(own))) for kind, own in rows.items()}

    def _report_gaps(self, rows: dict[str, Ints], listed_units: Ints) -> None:
        """Some offices leave out a row whose count is zero, but a key may also be misspelt."""
        gaps = [
            f"{self._names[unit]} ({kind})"
            for kind, own in rows.items()
            for unit in np.setdiff1d(listed_units, self._units[own])
        ]
        if gaps:
            self._reporter.guess(
                tr("With no row, these count as zero: {gaps}.", gaps=short_list(gaps))
            )

    def _kinds_of(self, labels: list[str], kinds: list[str]) -> Ints:
        """For each label, its position in `kinds`, or a negative number."""
        found = Keys(kinds).find_all(labels)
        times = Counter(labels)  # a label that several patients share is a kind, and not one's own
        labels = [text if times[text] > 1 else fields.shown(self._rows, text) for text in labels]
        if absent := [kinds[k] for k in np.setdiff1d(np.arange(len(kinds)), found)]:
            words = tr(
                "The profiles name {kinds}, but no row of {table} is of that kind. Its kinds are "
                "{labels}.",
                kinds=short_list(absent),
                table=name_of(self._rows),
                labels=short_list((f"'{label}'" for label in dict.fromkeys(labels)), most=20),
            )
            if not self._as_zero:
                way_out = tr("Correct the profiles, or tick 'Treat empty values as zero'.")
                raise InputError(f"{words} {way_out}")
            self._reporter.warn(words)
        if others := dict.fromkeys(labels[row] or "''" for row in np.flatnonzero(found < 0)):
            self._reporter.warn(
                tr(
                    "No profile names {kinds}, so those rows add no demand.",
                    kinds=short_list(others, most=10),
                )
            )
        return found

    def _column(self, name: str, rows: Ints | None = None) -> _Figures:
        """One cell for each unit, or with SUM_ROWS all that are to be added up."""
        column = required_column(self._rows, name)
        rows = np.arange(len(self._rows)) if rows is None else rows
        if self._settings.sum_rows:
            return self._without_totals(self._cells(column, rows))
        return self._cells(column, self._one_each(rows))

    def _cells(self, column: str, rows: Ints) -> _Figures:
        part, places = self._rows.iloc[rows], [self._places[row] for row in rows]
        return _Figures(
            column, rows, fields.counts(part, column, places, self._as_zero, self._reporter)
        )

    def _sum(self, cells: _Figures) -> Floats:
        return np.bincount(self._units[cells.rows], cells.amounts, len(self._names)).astype(float)

    @cached_property
    def _labels(self) -> pd.DataFrame:
        return self._rows[label_columns(self._rows, self._units)]

    def _without_totals(self, cells: _Figures) -> _Figures:
        column, rows, amounts = cells
        kept = parts_to_add(self._labels.iloc[rows], self._units[rows], amounts, self._reporter)
        return _Figures(column, rows[kept], amounts[kept])

    def _one_each(self, rows: Ints) -> Ints:
        """Of two rows that match a unit, one spelled just like it wins. Otherwise neither does."""
        units, exact = self._units[rows], self._exact[rows]
        beaten = ~exact & np.isin(units, units[exact])
        if beaten.any():
            self._reporter.warn(
                tr(
                    "A row that is spelled almost like {unit} was left out, as another is spelled "
                    "exactly so.",
                    unit=short_list(self._places[row] for row in rows[beaten]),
                )
            )
        rows = rows[~beaten]
        if np.bincount(self._units[rows]).max(initial=0) > 1:
            raise repeated_rows(self._rows.iloc[rows], self._units[rows], self._names)
        return rows

    def _repeated_on_each_row(self, column: str) -> Floats | None:
        """The units' own figure, if a long table gives it again with each kind, or only once."""
        cells = self._rows[column].reset_index(drop=True)
        if cells.groupby(self._units).nunique().max() > 1:
            return None
        self._reporter.guess(
            tr("{column} is the same on all rows of a unit, so it counts once.", column=column)
        )
        rows = cells.notna().groupby(self._units).idxmax().to_numpy()
        return self._sum(self._cells(column, rows))

    def _in_percent(self, cells: _Figures) -> Bools:
        if cells.column is None:
            return np.zeros(len(cells.rows), dtype=bool)
        return fields.in_percent(self._rows[[cells.column]].iloc[cells.rows], cells.column)

    def _as_shares(self, found: dict[str, _Figures]) -> dict[str, _Figures]:
        """As fractions, by one reading for all columns."""
        plain = {kind: ~self._in_percent(cells) for kind, cells in found.items()}
        numbers = np.concatenate([cells.amounts[plain[kind]] for kind, cells in found.items()])
        whole = 100 if numbers.max(initial=0) > 1 else 1
        if numbers.size:
            self._reporter.guess(
                tr("{kinds} are read as per cent: 0.5 is half of 1 %.", kinds=short_list(found))
                if whole == 100
                else tr(
                    "{kinds} are read as fractions, as none is above 1: 0.5 is 50 %.",
                    kinds=short_list(found),
                )
            )
        return {
            kind: cells._replace(amounts=cells.amounts / np.where(plain[kind], whole, 1))
            for kind, cells in found.items()
        }

    def _share_of(self, name: str, kind: str, shares: _Figures) -> Floats:
        """Each row's share is of that row's own population, or else of its unit's."""
        units = self._units[shares.rows]
        if self._own_field(name):
            population = self.counts(name)[units]
        else:
            column = required_column(self._rows, name)
            once = self._repeated_on_each_row(column) if self._categories else None
            population = self._cells(column, shares.rows).amounts if once is None else once[units]
        if (above := np.unique(units[shares.amounts > 1])).size:
            raise InputError(
                tr(
                    "{field} is above 100 for {units}, so it is not a percentage. Leave "
                    "PERCENT_OF empty if it counts people.",
                    field=kind,
                    units=short_list(self._names[unit] for unit in above),
                )
            )
        return self._sum(shares._replace(amounts=shares.amounts * population))
