"""The sheets and columns of a table file."""

from __future__ import annotations

import numpy as np

from ..interface.results import Result
from ..reading import Values
from ..reporter import Reporter
from ..tables import read_table
from ..tables.numbers import parse_numbers

_SAMPLE_ROWS = 500


def run(values: Values, reporter: Reporter) -> Result:
    table = read_table(values["TABLE"], values["SHEET"])
    numeric = []
    for column, cells in table.head(_SAMPLE_ROWS).items():
        numbers = parse_numbers(cells, ".")
        if (np.isfinite(numbers.values) | numbers.ambiguous).sum() > (~numbers.blank).sum() / 2:
            numeric.append(column)
    outline = {
        "SHEETS": table.attrs.get("sheets", []),
        "SHEET": table.attrs.get("sheet"),
        "COLUMNS": list(table.columns),
        "NUMERIC": numeric,
    }
    return Result(values=outline)
