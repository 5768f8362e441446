"""Tables that name each group on its first row only, as pivot tables and merged cells do."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import takewhile

import numpy as np
import pandas as pd

from ...solvers.shared.arrays import Bools

OF_WHICH = re.compile(
    r"\W*(of which|dont|davon|darunter|waarvan|de l[ao]s cuales)\b", re.IGNORECASE
)


def filled_down(table: pd.DataFrame, counts: Collection[str]) -> tuple[pd.DataFrame, list[str]]:
    """The table with its groups' labels on every row, and the columns that were filled.

    Labels stand to the left of the columns of `counts`.
    """
    labels = list(takewhile(lambda column: column not in counts, table.columns))
    empty = table[labels].isna().to_numpy()
    labelled = ~empty.all(axis=1)
    outer_empty, filled = np.ones(len(table), dtype=bool), []
    result = table.copy(deep=False)
    for place, column in enumerate(labels):
        cells, continues = table[column], outer_empty & empty[:, place]
        if (continues & labelled).any():
            continues &= labelled  # a row with no label at all is then a total
        heads = cells.notna().to_numpy() & np.append(continues[1:], False)
        repeats = outer_empty & (cells == cells.shift()).to_numpy()
        inner = table[labels[place + 1 :]]
        # Empty cells must be the table's habit, and not a subtotal or a label that is missing.
        share = heads.sum() / max(cells.count(), 1)
        habit = share > 0.5 or (share == 0.5 and labelled[continues].all())
        if habit and not repeats.any() and not _is_breakdown(inner, heads, continues):
            result[column] = cells.mask(continues, cells.ffill())
            filled.append(column)
        outer_empty &= empty[:, place]
    return result, filled


def _is_breakdown(inner: pd.DataFrame, heads: Bools, continues: Bools) -> bool:
    """Whether a group's first row is its whole, of which the rows below only give parts."""
    for column in inner.columns:
        first, below = inner[column][heads].dropna(), inner[column][continues].dropna()
        if below.empty:
            continue
        names_groups = first.is_unique and len(first) > 1 and not first.isin(below).any()
        of_which = any(OF_WHICH.match(str(label)) for label in below.unique())
        return first.empty or of_which or (names_groups and below.nunique() <= len(below) / 2)
    return False
