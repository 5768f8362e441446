"""The cells of a CSV file, whatever separates them."""

from __future__ import annotations

import csv
import io
import re
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from .cells import Hints, Sheet, check_size
from .encoding import decoded
from .keys import folded
from .numbers import is_number

_SEPARATORS = "\t;|,"  # in a tie the first wins: a comma may be a decimal mark
# Excel's first line for naming the separator: "sep=;".
_DECLARED = re.compile(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
# Eurostat packs its dimensions into the first cell, and has no other comma: "sex,geo\\TIME_PERIOD".
_PACKED_HEADER = re.compile(r"(\w+(?:,\w+)+)\\\w+(?=\t)")
_LINE = re.compile(r"[^\r\n]+")
_NOT_A_TABLE = re.compile(r"\s*(<[!?]|<html|<table|%PDF|\{\s*\")", re.IGNORECASE)
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 500_000, 200  # from which the separator is chosen


def read_delimited(data: bytes, name: str, hints: Hints) -> Sheet:
    """The cells in the bytes of a text file, whose encoding and separator are worked out."""
    text, guessed = decoded(data, name, hints.encoding, [*hints.columns, *hints.keys])
    text = text.rstrip("\0\x1a")
    if "\0" in text or _NOT_A_TABLE.match(text):
        raise InputError(
            tr(
                "{table} is not a CSV, XLSX or ODS table. Open it in a spreadsheet, and save it as "
                "one of these.",
                table=name,
            )
        )
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))  # a polygon as text is long
    if packed := _PACKED_HEADER.match(text):
        separator, text = "\t", (packed[1] + text[packed.end() :]).replace(",", "\t")
    elif declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    elif hints.records and _is_one_column(text[:_SAMPLE_CHARACTERS], hints):
        separator = "\t"  # the marks in "Liège, north" and the like are text
    else:
        sample = text[:_SAMPLE_CHARACTERS]
        separator = max(_SEPARATORS, key=lambda mark: _separator_score(sample, mark))
    sheet = _split(text, separator, name)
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


def _rows(lines: io.StringIO, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _is_one_column(sample: str, hints: Hints) -> bool:
    """Whether the only name that is expected stands alone on the first line, or under a title."""
    top = [folded(line) for line in _LINE.findall(sample)[:2] if set(_SEPARATORS).isdisjoint(line)]
    return len(hints.columns) == 1 and folded(*hints.columns) in top


def _separator_score(sample: str, separator: str) -> float:
    """How many rows this separator cuts alike, less for cells that another would cut further."""
    first = islice(_rows(io.StringIO(sample, newline=""), separator), _SAMPLE_ROWS)
    rows = [row for row in first if len(row) > 1]
    if not rows:
        return 0.0
    others = set(_SEPARATORS) - {separator}
    whole = [others.isdisjoint(cell) or is_number(cell) for row in rows for cell in row]
    return max(Counter(map(len, rows)).values()) * (1 + sum(whole)) / (1 + len(whole))


def _split(text: str, separator: str, name: str) -> Sheet:
    """Cut the text into cells, watching for quotation marks that swallow rows."""
    flat: list[str] = []
    widths: list[int] = []
    merged: list[int] = []
    lines, start = io.StringIO(text, newline=""), 0
    for row in _rows(lines, separator):
        flat += map(sys.intern, row)  # a long table repeats its keys
        widths.append(len(row))
        check_size(name, len(flat))
        written, start = text[start : lines.tell()], lines.tell()
        if '"' in written and len(own_lines := _LINE.findall(written)) > 1:
            try:  # a stray quotation mark takes in the rows that follow
                list(_rows(io.StringIO(written, newline=""), separator, strict=True))
            except csv.Error as error:
                raise _open_quote_error(name, len(widths)) from error
            if {line.count(separator) + 1 for line in own_lines} == {len(row)} != {1}:
                merged.append(len(widths))
    width = max(widths, default=0)
    check_size(name, len(widths) * width)
    cells = np.full((len(widths), width), "", dtype=object)
    cells[np.arange(width) < np.array(widths)[:, None]] = flat
    sheet = Sheet(name, cells, separator, widths)
    if merged:
        sheet.warnings.append(
            tr(
                "In these rows of {table}, quotation marks make one cell of what looks like "
                "several rows: {rows}. If they are ditto marks, write the values out.",
                table=name,
                rows=short_list(merged),
            )
        )
    return sheet


def _open_quote_error(name: str, row: int) -> InputError:
    return InputError(
        tr(
            "Row {row} of {table} opens a quotation mark that is never closed. Close or remove it.",
            row=row,
            table=name,
        )
    )
