"""Several rows of a census table for one unit: its parts, its years, or its parts and their sum."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Bools, Floats, Ints
from ..tables import fields
from ..tables.closing import TOTAL
from ..tables.numbers import is_number
from ..tables.provenance import name_of
from ..tables.symbols import is_withheld, without_flag
from .grouped import OF_WHICH

_MAY_BE_TOTAL = re.compile(
    r".*\b(tota(l|al|le|les|ux)|all|both|ambos|tod[ao]s|tous|toutes|ensemble)\b.*|t|persons"
    f"|{TOTAL.pattern}",
    re.IGNORECASE,
)
_YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)")
_ROUNDING = 0.01  # the share by which a published total may differ from the sum of its parts


def label_columns(rows: pd.DataFrame, units: Ints) -> list[str]:
    """The columns of words or dates in which the rows of a unit differ."""

    def has_words(cells: pd.Series) -> bool:
        """A count may be flagged or withheld. M and F look like marks, but stand by no number."""
        texts = [fields.text_of(cell) for cell in cells.dropna().unique()]
        others = [
            text for text in texts if not text.isdecimal() and not is_number(without_flag(text))
        ]
        return len(others) == len(texts) or not all(map(is_withheld, others))

    return [
        column
        for column, cells in rows.items()
        if (has_words(cells) or _holds_dates(cells, units))
        and cells.groupby(units).nunique(dropna=False).max() > 1
    ]


def repeated_rows(rows: pd.DataFrame, units: Ints, names: list[str]) -> InputError:
    """The refusal of several rows for a unit, with the advice that fits what tells them apart."""
    repeated = np.flatnonzero(np.bincount(units) > 1)
    labels = label_columns(rows, units)
    words = tr(
        "{table} has more than one row for {units}: the first is in rows {rows}.",
        table=name_of(rows),
        units=short_list(names[unit] for unit in repeated),
        rows=short_list(rows.index[units == repeated[0]]),
    )
    advice = tr("Remove the extra rows.")
    if labels:
        advice = tr(
            "They differ in {columns}. To choose among them, name the columns with the kind "
            "(CATEGORY_COLUMNS) and the number (COUNT_COLUMN), and give each profile a kind.",
            columns=short_list(labels),
        )
    if len(repeated) <= len(np.unique(units)) / 2 and not labels:
        advice = tr(
            "One may be the subtotal of a region that has the same name. Remove the extra rows, or "
            "use codes as keys."
        )
    elif not any(_holds_dates(rows[column], units) for column in labels):
        advice += " " + tr("If each row counts other people, tick 'Add up rows of the same unit'.")
    return InputError(f"{words} {advice}")


def parts_to_add(labels: pd.DataFrame, units: Ints, amounts: Floats, reporter: Reporter) -> Bools:
    """Which rows to add up: all but totals of others. `labels` has the `label_columns`."""
    kept = np.ones(len(labels), dtype=bool)
    for column in labels.columns:
        codes, distinct = pd.factorize(labels[column], use_na_sentinel=False)
        for code, label in enumerate(map(fields.text_of, distinct)):
            if not _MAY_BE_TOTAL.fullmatch(label):
                continue
            parts = kept & (codes != code)
            totals = kept & (codes == code) & np.isin(units, units[parts])
            parts &= np.isin(units, units[totals])
            if totals.any() and _are_totals(
                amounts[totals], amounts[parts], name_of(labels), column, label, reporter
            ):
                kept &= ~totals
    if np.bincount(units[kept]).max(initial=0) > 1:
        _report_sum(labels[kept], units[kept], amounts[kept], reporter)
    return kept


def _are_totals(
    totals: Floats, parts: Floats, table: str, column: str, label: str, reporter: Reporter
) -> bool:
    """Whether the rows with this label are totals of the others.

    The bare word is proof, and so is arithmetic. "All Saints" alone is not.
    """
    place = {"table": table, "column": column, "label": label}
    is_the_word = bool(TOTAL.fullmatch(label))
    adds_up = np.isclose(totals.sum(), parts.sum(), _ROUNDING)
    words = tr(
        "The rows of {table} whose {column} is '{label}' were left out, as totals of the others.",
        **place,
    )
    if adds_up and (is_the_word or len(parts) > len(totals)):
        reporter.guess(words)
    elif is_the_word:
        reporter.warn(
            f"{words} {tr('The others do not add up to them, so check what they cover.')}"
        )
    else:
        reporter.warn(
            tr(
                "The rows of {table} whose {column} is '{label}' were added to the others. If they "
                "are totals, people count twice: choose the rows by kind (CATEGORY_COLUMNS).",
                **place,
            )
        )
        return False
    return True


def _report_sum(labels: pd.DataFrame, units: Ints, amounts: Floats, reporter: Reporter) -> None:
    """What was added up, and the signs that it counts people twice."""
    table = name_of(labels)
    for column, cells in labels.items():
        if cells.groupby(units).nunique().max() < 2:
            continue
        values = short_list(
            (f"'{fields.text_of(cell)}'" for cell in cells.dropna().unique()), most=5
        )
        words = tr(
            "Rows of {table} were added up over {column}: {values}.",
            table=table,
            column=column,
            values=values,
        )
        if any(OF_WHICH.match(str(cell)) for cell in cells.unique()):
            advice = tr(
                "Some are part of others, so people count twice. To choose among them, name that "
                "column (CATEGORY_COLUMNS)."
            )
            reporter.warn(f"{words} {advice}")
        elif _holds_dates(cells, units):
            advice = tr(
                "These are different dates, so people may count several times. To choose one, "
                "name that column (CATEGORY_COLUMNS)."
            )
            reporter.warn(f"{words} {advice}")
        else:
            reporter.guess(words)
    if (alike := pd.DataFrame(np.column_stack([labels, units])).duplicated(keep=False)).any():
        reporter.warn(
            tr(
                "These rows of {table} were added up, though no label tells them apart: {rows}. If "
                "some are subtotals or copies, people count twice: remove those.",
                table=table,
                rows=short_list(labels.index[alike], most=8),
            )
        )
    if _hold_their_sum(units, amounts):
        reporter.warn(
            tr(
                "For each unit, one row of {table} equals the sum of the others. If it is their "
                "total, people count twice: remove those rows.",
                table=table,
            )
        )


def _holds_dates(cells: pd.Series, units: Ints) -> bool:
    """Whether each cell has a year in it.

    A count that looks like one does not come back for other units.
    """
    dated = all(_YEAR.search(fields.text_of(cell)) for cell in cells.unique())
    return dated and bool(cells.duplicated().any() or np.ptp(units) == 0)


def _hold_their_sum(units: Ints, amounts: Floats) -> bool:
    """Whether each unit's largest row seems to be the total of its others.

    With totals over one, two or three categories, the rows add up to 2, 4 or 8 times the top.
    """
    each = pd.Series(amounts).groupby(units).agg(["size", "sum", "max"])
    each = each[(each["size"] > 2) & (each["max"] > 0)]
    times = each["sum"] / each["max"]
    return len(each) > 0 and any(
        np.allclose(times, 2**k, _ROUNDING) and (each["size"] >= 3**k).all() for k in (1, 2, 3)
    )
