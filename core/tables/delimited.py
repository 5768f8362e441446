"""The cells of a CSV file, whatever separates them."""

from __future__ import annotations

import csv
import io
import re
import sys
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from ..errors import InputError
from ..words import tr
from .cells import Sheet, check_size
from .encoding import decoded
from .numbers import is_number

_SEPARATORS = "\t;|,"  # in a tie the first wins: a comma may be a decimal mark
_DECLARED = re.compile(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
_NOT_A_TABLE = re.compile(r"\s*(<[!?]|<html|<table|%PDF|\{\s*\")", re.IGNORECASE)
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 500_000, 200


def read_delimited(
    data: bytes, name: str, encoding: str | None, expected: Collection[str]
) -> Sheet:
    text, guessed = decoded(data, name, encoding, expected)
    text = text.rstrip("\0\x1a")
    if "\0" in text or _NOT_A_TABLE.match(text):
        raise InputError(
            tr(
                "{table} is not a CSV, XLSX or ODS table. Open it in a spreadsheet, and save it as "
                "one of these.",
                table=name,
            )
        )
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _fit(text[:_SAMPLE_CHARACTERS], mark))
    flat, widths = _split(text, separator, name)
    width = max(widths, default=0)
    check_size(name, len(widths) * width)
    cells = np.full((len(widths), width), "", dtype=object)
    cells[np.arange(width) < np.array(widths)[:, None]] = flat
    sheet = Sheet(name, cells, separator, widths)
    if guessed:
        sheet.notes.append(
            tr(
                "{table} is not in UTF-8, and was read as {encoding}. If its accents look wrong, "
                "save it as 'CSV UTF-8'.",
                table=name,
                encoding=guessed,
            )
        )
    return sheet


def _rows(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(sample: str, separator: str) -> float:
    """How many rows this separator cuts alike, less for cells that another would cut further."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(row for row in islice(_rows(sample, separator), _SAMPLE_ROWS) if len(row) > 1)
    if not rows:
        return 0.0
    others = set(_SEPARATORS) - {separator}
    whole = [others.isdisjoint(cell) or is_number(cell) for row in rows for cell in row]
    return max(Counter(map(len, rows)).values()) * (1 + sum(whole)) / (1 + len(whole))


def _split(text: str, separator: str, name: str) -> tuple[list[str], list[int]]:
    """All cells in one list, and the number in each row."""
    flat: list[str] = []
    widths: list[int] = []
    try:
        for row in _rows(text, separator):
            flat += map(sys.intern, row)  # a long table repeats its keys
            widths.append(len(row))
            check_size(name, len(flat))
    except csv.Error as error:
        raise _open_quote(name, len(widths) + 1) from error
    if flat and re.search("[\r\n]", flat[-1]):  # a quote that is never closed takes in the rest
        try:
            list(_rows(text, separator, strict=True))
        except csv.Error as error:
            raise _open_quote(name, len(widths)) from error
    return flat, widths


def _open_quote(name: str, row: int) -> InputError:
    return InputError(
        tr(
            "Row {row} of {table} opens a quotation mark that is never closed. Close or remove it.",
            row=row,
            table=name,
        )
    )
