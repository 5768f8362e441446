"""The rows that count each unit's people: the layer's own, or those of a census table."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...common.sources import Source
from ...interface.demand import DecimalMark
from ...solvers.shared.arrays import Bools, Ints
from ..tables import fields
from ..tables.columns import column_named, required_column
from ..tables.frames import check_rows, report_reading
from ..tables.provenance import name_of, provenance, set_provenance
from ..tables.read import read_table
from .grouped import filled_down
from .join import check_units, join, report_rows
from .settings import CensusSettings, names_in

_DECIMAL_MARKS = {DecimalMark.DETECTED: None, DecimalMark.POINT: ".", DecimalMark.COMMA: ","}


class CensusRows(NamedTuple):
    """The rows that belong to a unit. A unit may have several, or none."""

    table: pd.DataFrame
    units: Ints  # by row
    exact: Bools  # by row: its key is spelled just as its unit's
    places: list[str]  # by row: what messages call it


def read_rows(
    settings: CensusSettings, names: list[str], kinds: list[str], reporter: Reporter
) -> CensusRows:
    """The census table joined to the units, or the units themselves where there is no table."""
    layer, categories = settings.units.input, settings.categories
    _set_decimal_mark(layer, settings.decimal_mark)
    if not settings.table:
        return CensusRows(layer, np.arange(len(names)), np.ones(len(names), dtype=bool), names)
    wanted = names_in(settings.count_column) if categories else kinds
    table = _read(Source.parse(settings.table), wanted, settings, reporter)
    counts = [column for name in wanted if (column := column_named(table, name))]
    labels = [column for name in categories if (column := column_named(table, name))]
    table, filled = filled_down(table, counts) if counts else (table, [])
    found = join(table, settings, counts + labels)
    check_units(layer, table, found, names, settings.empty_as_zero, reporter)
    if filled := [column for column in filled if column in (found.column, *labels)]:
        reporter.guess(
            tr(
                "{table} names each group once, so an empty cell of {columns} is read as the "
                "one above it.",
                table=name_of(table),
                columns=short_list(filled),
            )
        )
    report_rows(layer, table, found, reporter)
    used = found.units >= 0
    places = [
        tr("{unit} (row {number})", unit=names[unit], number=number)
        for unit, number in zip(found.units[used], table.index[used], strict=True)
    ]
    return CensusRows(table[used], found.units[used], found.exact[used], places)


def _read(
    source: Source, counts: list[str], settings: CensusSettings, reporter: Reporter
) -> pd.DataFrame:
    """The table's file. A long one with no column of `counts` lists people, so is confidential."""
    layer, of_people = settings.units.input, bool(settings.categories and not counts)
    columns = [*counts, *settings.categories, *filter(None, [settings.table_key])]
    table = read_table(
        source.path,
        settings.sheet or source.layer,
        columns=columns,
        keys=[key for field in settings.key_fields for key in fields.texts(layer, field)],
        encoding=settings.encoding,
        records=of_people,
    )
    set_provenance(table, replace(provenance(table), confidential=of_people, expected=columns))
    report_reading(table, reporter)
    check_rows(table)
    if of_people:
        for name in settings.categories:  # before a patient's cell can pass for a column's name
            required_column(table, name)
    _set_decimal_mark(table, settings.decimal_mark)
    return table


def _set_decimal_mark(frame: pd.DataFrame, mark: DecimalMark) -> None:
    known = provenance(frame)
    decimal = _DECIMAL_MARKS[mark] or known.decimal
    set_provenance(frame, replace(known, decimal=decimal, decimal_parameter="DECIMAL_MARK"))
