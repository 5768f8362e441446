"""The sheets and columns of a table file."""

from __future__ import annotations

import numpy as np

from ..common.reporter import Reporter
from ..inputs.tables.numbers import parse_numbers
from ..inputs.tables.provenance import provenance
from ..inputs.tables.read import read_table
from ..interface.parameters import Values
from ..interface.results import Result

_SAMPLE_ROWS = 500


def run(values: Values, reporter: Reporter) -> Result:
    """Read a table, and tell its sheets, its columns and which of those hold numbers."""
    table = read_table(values["TABLE"], values["SHEET"])
    numeric = []
    for column, cells in table.head(_SAMPLE_ROWS).items():
        numbers = parse_numbers(cells, ".")
        if (np.isfinite(numbers.values) | numbers.ambiguous).sum() > (~numbers.blank).sum() / 2:
            numeric.append(column)
    preview = {
        "SHEETS": provenance(table).sheets,
        "SHEET": provenance(table).sheet,
        "COLUMNS": list(table.columns),
        "NUMERIC": numeric,
    }
    return Result(values=preview)
