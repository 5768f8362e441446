"""Which rows of a sheet name its columns."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...solvers.shared.arrays import Bools
from .cells import Cells, text_of
from .keys import folded
from .numbers import is_number

_TOP_ROWS = 200  # among which the header is sought
_MOST_TITLE_ROWS = 10  # above the header of a table of one or two columns
_YEAR = re.compile(r"(19|20)\d\d")
_IN_BRACKETS = re.compile(r"[(\[（].*[)\]）]")


class Header(NamedTuple):
    """The rows that name the columns, from `first` to `last` and counted from 0, and the names."""

    first: int
    last: int
    names: list[str]  # "" for a column with none
    below_data: bool  # as when it was sorted with the rows


def find_header(cells: Cells, filled: Bools, expected: Collection[str], *, records: bool) -> Header:
    """Find the header: the row with the `expected` names, or else the likeliest by its shape.

    It may have a second row, with groups of columns above it or with units of measure below.
    """
    top = _TopRows(cells, filled)
    main = top.row_naming(expected)
    if main is None:
        main = top.likeliest_header()
    first = last = main
    if top.continues(main, records=records):
        last = main + 1
        if not top.names_all(main):  # it held the groups, and the next row holds the names
            main = last
    elif not top.names_all(main) and top.holds_groups(main - 1):
        first = main - 1
    names = top.texts[main]
    if first < main:
        names = _with_groups(names, top.texts[first])
    return Header(top.start + first, top.start + last, names, top.follows_data(first))


def _with_groups(names: list[str], above: list[str]) -> list[str]:
    """The names, told apart by the groups above them.

    Under "Men", "0-19" is "Men 0-19" if "Women" has a "0-19" too.
    """
    groups = list(above)
    for column in range(1, len(groups)):
        groups[column] = groups[column] or groups[column - 1]
    return [
        f"{group} {name}".strip() if name and names.count(name) > 1 else name or own
        for name, own, group in zip(names, above, groups, strict=True)
    ]


class _TopRows:
    """The first rows of a sheet, and what the rows of data among them are like."""

    def __init__(self, cells: Cells, filled: Bools) -> None:
        self.start = int(filled.any(axis=1).argmax())  # rows are counted from this one
        shown = slice(self.start, self.start + _TOP_ROWS)
        self.texts = [[" ".join(text_of(cell).split()) for cell in row] for row in cells[shown]]
        self.filled = filled[shown]
        self.numbers = np.array([[is_number(text) for text in row] for row in self.texts])
        self.words = self.filled & ~self.numbers
        # For each row, its number of cells. A comment has one, whatever separators it holds.
        self.counts = self.filled.sum(axis=1)
        self.counts[[row[0].startswith("# ") for row in self.texts]] = 1
        # Titles are narrow, so the wider half of the cells belongs to the table.
        widths = np.sort(np.repeat(self.counts, self.counts))
        self.width = int(widths[len(widths) // 2])
        self.width = max(self.width, min(2, int(self.counts.max())))
        data = np.flatnonzero(self.counts >= self.width)
        data = data[len(data) // 2 :]
        # Masks of columns: those that the data fills, those of numbers, and those less the key.
        self.used = self.filled[data].mean(axis=0) >= 0.5
        self.key = int(self.used.argmax())  # the first used column, which labels the rows
        self.numeric = self.used & (self.numbers[data].sum(axis=0) > self.words[data].sum(axis=0))
        self.figures = self.numeric & (np.arange(len(self.used)) != self.key)

    def row_naming(self, expected: Collection[str]) -> int | None:
        """The first of the rows with the most of the expected names, if that is most of them."""
        wanted = {folded(name) for name in expected}
        if not wanted:
            return None
        found = [len(wanted.intersection(map(folded, row))) for row in self.texts]
        row = int(np.argmax(found))
        # A title or a cell of data may happen to be a name.
        fits = self.counts[row] >= min(2, self.width) and not self._is_data(row)
        return row if fits and found[row] > len(wanted) / 2 else None

    def likeliest_header(self) -> int:
        """The first row that is as wide as the table, or a row above it that heads it with gaps."""
        wide = np.flatnonzero(self.counts >= self.width)
        row = int(wide[0])
        if self.width <= 2:  # "Source; Statbel" is as wide as the table
            later = wide[1:_MOST_TITLE_ROWS]
            row = next((int(each) for each in later if self._starts_afresh(each)), row)
        above = np.flatnonzero(self.counts[:row])
        if above.size and self._is_data(row) and self._heads_figures(above[-1]):
            return int(above[-1])  # a header with empty cells
        if above.size and self._is_corner_header(above[-1]):
            return int(above[-1])
        return row

    def names_all(self, row: int) -> bool:
        """Whether the row gives each used column a name of its own."""
        names = [self.texts[row][column] for column in np.flatnonzero(self.used)]
        return all(names) and len(set(names)) == len(names)

    def holds_groups(self, row: int) -> bool:
        """Whether the row could name groups of columns, as "Men" does above "0-19" and "20-64"."""
        return row >= 0 and bool(self.filled[row, self.key + 1 :].any())

    def follows_data(self, header: int) -> bool:
        """Whether a row above has a number or a value where the rows below have theirs."""
        below = [set(column) - {""} for column in zip(*self.texts[header + 1 :], strict=True)]
        return any(
            self._is_data(row) or any(map(set.__contains__, below, self.texts[row]))
            for row in range(header)
            # "Week; 12" is a title, if it is set apart.
            if self.counts[row] > (1 if row == header - 1 and self.width <= 2 else 2)
        )

    def continues(self, header: int, *, records: bool) -> bool:
        """Whether the next row belongs to the header too, with further names or with units."""
        row = header + 1
        if row >= len(self.texts) or not self.filled[row].any() or self._is_data(row):
            return False
        if all(_IN_BRACKETS.fullmatch(text) for text in self.texts[row] if text):
            return self.counts[row] > 1 or not self.filled[row, self.key]
        if records and self.names_all(header):  # only units of measure may follow
            return not self.filled[row, ~self.figures].any()
        unkeyed = self.texts[row][self.key] in ("", self.texts[header][self.key])
        if not self.figures.any() or not self.filled[row, self.figures].any():
            return False
        return unkeyed or (not self.names_all(header) and not self.numbers[row].any())

    def _is_data(self, row: int) -> bool:
        """Whether the row has a number, other than a year, in a column of numbers."""
        numbers = np.flatnonzero(self.numbers[row] & self.numeric)
        return not all(_YEAR.fullmatch(self.texts[row][column]) for column in numbers)

    def _heads_figures(self, row: int) -> bool:
        """Whether the row has a word or a year over at least half of the columns of figures."""
        texts = [self.texts[row][column] for column in np.flatnonzero(self.figures)]
        named = sum(bool(text and (_YEAR.fullmatch(text) or not is_number(text))) for text in texts)
        return named >= max(1, len(texts) / 2)

    def _is_corner_header(self, row: int) -> bool:
        """Whether the row lacks only its first cell, as in a square table."""
        lacking = np.flatnonzero(self.used & ~self.filled[row]).tolist()
        return self.width > 2 and lacking == [self.key]

    def _starts_afresh(self, row: int) -> bool:
        """Whether this is a header, and what stands above the empty row before it is not data."""
        if self.counts[row - 1] or self.numbers[row].any():
            return False
        above = np.flatnonzero(self.counts[:row])
        if self.width == 1:
            return len(above) == 1
        labelled = all(self.texts[k][self.key].endswith(":") or self.counts[k] == 1 for k in above)
        data = sum(bool(self.numbers[k, self.numeric].all()) for k in above)
        return labelled or (bool(self.numeric.any()) and data < len(above) / 2)
