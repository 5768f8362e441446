"""The categories of patient, and the types of nurse who may care for each."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import tr
from ...solvers.assignment.problem import (
    PAPER_CATEGORIES,
    Categories,
)
from ..tables import fields
from ..tables.keys import Keys, folded


def read_categories(cells: list[object] | None) -> Categories:
    """The categories in the cells of CATEGORIES, or the paper's where there are none."""
    if cells is None:
        return PAPER_CATEGORIES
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
