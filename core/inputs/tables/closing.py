"""The closing rows of a table: its total and its footnotes."""

from __future__ import annotations

import re

import numpy as np

from ...solvers.shared.arrays import Bools, Ints
from .angles import pair_in
from .cells import Cells, text_of
from .numbers import is_number, parse_numbers

_SAMPLE_ROWS = 20
# The label of a total, in English, French, Spanish, Dutch and German.
TOTAL = re.compile(
    r"(grand |sub-?|sous[- ]|eind)?tota(l|al|le|les|ux)( g[ée]n[ée]ral)?\W*"
    r"|sum\W*|summe|insgesamt|gesamt(ergebnis)?",
    re.IGNORECASE,
)
# A mark, a word such as "Source", a label with a colon, or more than seven words.
_FOOTNOTE = re.compile(
    r"[#*©†(\[]|(sources?|fuentes?|quelle|not[ae]s?)\b|.*:(\s|$|//)|(\S+\s+){7}", re.IGNORECASE
)


class ClosingRows:
    """Tells which of the `rows` below the header read as a total or as footnotes.

    `footnotes` and `total` are masks over `rows`. The total is the last row above the footnotes.
    """

    def __init__(self, cells: Cells, filled: Bools, rows: Ints) -> None:
        self._cells, self._filled, self._rows = cells, filled, rows
        self._labels = cells[rows, filled[rows].argmax(axis=1)]
        self.footnotes = self._footnotes()
        self.total = np.zeros(len(rows), dtype=bool)
        for last in np.flatnonzero(~self.footnotes)[-1:]:
            label = self._labels[last]  # one that comes back is a category, as beside Men and Women
            self.total[last] = TOTAL.fullmatch(str(label)) and (self._labels == label).sum() == 1

    def unfit_as_records(self, needed: list[int]) -> Bools:
        """The closing rows that could not be records, such as patients, and so may be left out.

        They hold only their label and numbers, and lack one of the `needed` columns. A total that
        adds up need only lack a column that every record fills. Two cells that most records fill,
        or one with both coordinates, count as needed.
        """
        unfit = self.footnotes | self.total
        if not unfit.any():
            return unfit
        usual = self._usual_values(self._rows[~unfit])
        if self.adds_up():
            needed = [*needed, *np.flatnonzero(self._filled[self._rows[~unfit]].all(axis=0))]
        for k in np.flatnonzero(unfit).tolist():
            others = self._beside_label(k)
            bare = all(map(is_number, others)) if self.total[k] else not others
            filled = self._filled[self._rows[k]]
            unfit[k] = bare and (not filled[needed].all() or usual[~filled].sum() > 1)
        return unfit

    def _usual_values(self, records: Ints) -> Ints:
        """How many values most records have in each column: 0, 1, or 2 for both coordinates."""
        pairs = np.zeros(self._cells.shape[1])
        for row in (sample := records[:_SAMPLE_ROWS]):
            pairs += [pair_in(cell) is not None for cell in self._cells[row]]
        is_filled = 2 * self._filled[records].sum(axis=0) > len(records)
        return np.where(2 * pairs > len(sample), 2, is_filled)

    def adds_up(self) -> bool:
        """Whether there is a total of only numbers, each the sum of two or more above it."""
        last = int(self.total.argmax()) if self.total.any() else 0
        if last < 2 or not all(map(is_number, self._beside_label(last))):
            return False
        columns = self._cells[self._rows[: last + 1]].T
        numbers = np.array([parse_numbers(column, ".").values for column in columns])
        numbers = numbers[numbers[:, -1] > 0]
        return len(numbers) > 0 and np.allclose(np.nansum(numbers[:, :-1], axis=1), numbers[:, -1])

    def _beside_label(self, k: int) -> list[str]:
        row = self._rows[k]
        return [text_of(cell) for cell in self._cells[row, self._filled[row]][1:]]

    def _footnotes(self) -> Bools:
        """The last rows that are shorter than usual and read as remarks, not as data with gaps."""
        rows = self._rows
        counts = self._filled[rows].sum(axis=1)
        notes = np.zeros(len(rows), dtype=bool)
        usual = np.median(counts) if len(rows) else 0
        start = len(rows)
        while start > 0 and counts[start - 1] < usual:
            start -= 1
        for k in range(start, len(rows)):
            first = str(self._labels[k])
            remark, follows = bool(_FOOTNOTE.match(first)), k > 0 and notes[k - 1]
            set_apart = k > 0 and rows[k] > rows[k - 1] + 1
            if counts[k] == 1:
                notes[k] = remark or follows or (set_apart and len(first.split()) > 2)
            else:
                notes[k] = remark and (follows or set_apart)
        return notes
