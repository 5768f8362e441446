"""The sheets and columns of a table file."""

from __future__ import annotations

from ..common.reporter import Reporter
from ..inputs.tables.columns import holds_numbers
from ..inputs.tables.provenance import provenance
from ..inputs.tables.read import read_table
from ..interface.parameters import Values
from ..interface.results import Result


def run(values: Values, reporter: Reporter) -> Result:
    """Read a table, and tell its sheets, its columns, and which of those hold numbers."""
    table = read_table(values["TABLE"], values["SHEET"])
    preview = {
        "SHEETS": provenance(table).sheets,
        "SHEET": provenance(table).sheet,
        "COLUMNS": list(table.columns),
        "NUMERIC": [column for column, cells in table.items() if holds_numbers(cells)],
    }
    return Result(values=preview)
