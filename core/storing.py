"""What the two writers of layers, the plugin's and the library's, must agree on."""

from __future__ import annotations

import re
from typing import Any

# The custom property, in a layer's style, that holds the record of its run.
RECORD_PROPERTY = "care_districts/record"

_FORMULA = re.compile(r"[=@\t\r]|[+-](?![\d.,]*$)")


def csv_cell(cell: Any) -> Any:
    """A spreadsheet would run a cell such as =1+1; the apostrophe marks it as text."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
