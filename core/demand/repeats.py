"""Several rows of a census table for one unit: its parts, its years, or its parts and their sum."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from .. import fields
from ..arrays import Bools, Floats, Ints
from ..errors import InputError
from ..reporter import Reporter
from ..tables.closing import TOTAL
from ..tables.numbers import is_number
from ..words import some, tr

_MAY_BE_TOTAL = re.compile(
    r".*\b(tota(l|al|le|les|ux)|all|both|ambos|tod[ao]s|tous|toutes|ensemble)\b.*|t|persons",
    re.IGNORECASE,
)
_PERIOD = re.compile(r"(\d\d[./]\d\d[./])?(19|20)\d\d([-/ ]?[QMT]\d\d?|[-/]\d\d.*)?")
_ROUNDING = 0.01


def repeated_rows(rows: pd.DataFrame, units: Ints, names: list[str]) -> InputError:
    """The refusal, with only the advice that fits what tells the rows apart."""
    repeated = np.flatnonzero(np.bincount(units) > 1)
    first = rows[units == repeated[0]]
    periods = _periods(rows, units)
    labels = [
        column
        for column in rows.columns
        if first[column].nunique() > 1
        and (column in periods or not any(map(is_number, fields.texts(first, column))))
    ]
    words = tr(
        "{table} has more than one row for {units}: the first is in rows {rows}.",
        table=rows.attrs["name"],
        units=some(names[unit] for unit in repeated),
        rows=some(first.index),
    )
    choose = tr("Remove the extra rows.")
    if labels:
        choose = tr(
            "They differ in {columns}. To choose among them, name the columns with the kind "
            "(CATEGORY_COLUMNS) and the number (COUNT_COLUMN), and give each profile a kind.",
            columns=some(labels),
        )
    add = tr("If each row counts other people, tick 'Add up rows of the same unit'.")
    return InputError(f"{words} {choose}" if periods else f"{words} {choose} {add}")


def parts_to_add(rows: pd.DataFrame, units: Ints, amounts: Floats, reporter: Reporter) -> Bools:
    """The rows other than totals of them. A sum that may still count people twice is warned of."""
    kept, table = np.ones(len(rows), dtype=bool), rows.attrs["name"]
    if np.bincount(units).max(initial=0) < 2:
        return kept
    for column in rows.columns:
        codes, labels = pd.factorize(rows[column], use_na_sentinel=False)
        for code, label in enumerate(map(fields.text_of, labels)):
            if not (TOTAL.fullmatch(label) or _MAY_BE_TOTAL.fullmatch(label)):
                continue
            parts = kept & (codes != code)
            totals = kept & (codes == code) & np.isin(units, units[parts])
            parts &= np.isin(units, units[totals])
            adds_up = np.isclose(amounts[totals].sum(), amounts[parts].sum(), _ROUNDING)
            if totals.any() and (adds_up or TOTAL.fullmatch(label)):
                kept &= ~totals
                _report_totals(table, column, label, bool(adds_up), reporter)
    if periods := _periods(rows[kept], units[kept]):
        reporter.warn(
            tr(
                "Rows of {table} for different dates in {column} were added up, so people may "
                "count several times. To choose one date, name that column (CATEGORY_COLUMNS).",
                table=table,
                column=periods[0],
            )
        )
    if _hold_their_sum(units[kept], amounts[kept]):
        reporter.warn(
            tr(
                "For each unit, one row of {table} equals the sum of the others. If it is their "
                "total, people count twice: remove those rows.",
                table=table,
            )
        )
    return kept


def _report_totals(table: str, column: str, label: str, adds_up: bool, reporter: Reporter) -> None:
    words = tr(
        "The rows of {table} whose {column} is '{label}' were left out, as totals of the others.",
        table=table,
        column=column,
        label=label,
    )
    if adds_up:
        reporter.guess(words)
    else:
        reporter.warn(f"{words} {tr('The others do not add up to them, so some may be missing.')}")


def _periods(rows: pd.DataFrame, units: Ints) -> list[str]:
    """The columns of years or dates in which the rows of a unit differ."""
    return [
        column
        for column in rows.columns
        if all(_PERIOD.fullmatch(fields.text_of(cell)) for cell in rows[column].unique())
        and rows[column].groupby(units).nunique().max() > 1
    ]


def _hold_their_sum(units: Ints, amounts: Floats) -> bool:
    """With totals over one, two or three categories, the rows add up to 2, 4 or 8 times the top."""
    each = pd.Series(amounts).groupby(units).agg(["size", "sum", "max"])
    each = each[(each["size"] > 2) & (each["max"] > 0)]
    times = each["sum"] / each["max"]
    return len(each) > 0 and any(
        np.allclose(times, 2**k, _ROUNDING) and (each["size"] >= 3**k).all() for k in (1, 2, 3)
    )
