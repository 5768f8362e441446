"""Tables that name each group on its first row only, as pivot tables and merged cells do."""

from __future__ import annotations

from collections.abc import Collection
from itertools import takewhile

import numpy as np
import pandas as pd

from ..arrays import Bools


def filled_down(table: pd.DataFrame, counts: Collection[str]) -> tuple[pd.DataFrame, list[str]]:
    """The table with those labels on every row, and their columns. They stand left of `counts`."""
    labels = list(takewhile(lambda column: column not in counts, table.columns))
    empty = table[labels].isna().to_numpy()
    labelled = ~empty.all(axis=1)
    outer_empty, filled = np.ones(len(table), dtype=bool), []
    table = table.copy(deep=False)
    for place, column in enumerate(labels):
        cells, continues = table[column], outer_empty & empty[:, place]
        if (continues & labelled).any():
            continues &= labelled  # a row with no label at all is then a total
        if _is_grouped(cells, outer_empty, continues, labelled):
            table[column] = cells.mask(continues, cells.ffill())
            filled.append(column)
        outer_empty &= empty[:, place]
    return table, filled


def _is_grouped(cells: pd.Series, outer_empty: Bools, continues: Bools, labelled: Bools) -> bool:
    """Whether empty cells are the table's habit, and not a subtotal or a label that is missing."""
    named = cells.notna().to_numpy()
    repeats = named & outer_empty & (cells == cells.shift()).to_numpy()
    if repeats.any() or not continues.any():
        return False
    share = (named[:-1] & continues[1:]).sum() / max(named.sum(), 1)
    return bool(share > 0.5 or (share == 0.5 and labelled[continues].all()))
