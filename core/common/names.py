"""Rules for the names of fields and tables, which every writer and reader must share."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import chain, count

STYLES_TABLE = "layer_styles"  # where QGIS keeps styles in a database; it is no layer


def free_name(name: str, taken: Iterable[object]) -> str:
    """`name`, or the first of `name_2`, `name_3`… that is not taken in any letter case.

    QGIS renames a field that clashes in the same way.
    """
    used = {str(each).lower() for each in taken}
    candidates = chain([name], (f"{name}_{k}" for k in count(2)))
    return next(candidate for candidate in candidates if candidate.lower() not in used)


def unaccented(text: str) -> str:
    """The text without the accents on its letters."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))


def words_of(heading: str) -> str:
    """A heading in lower case and without accents, with one space between its words and numbers."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unaccented(heading))  # VisitsPerWeek
    return " ".join(re.findall(r"[^\W\d_]+|\d+", parted.casefold()))


def can_be_fid(cells: Sequence[object]) -> bool:
    """Whether a field with these cells may be called `fid`, which a GeoPackage takes as its key."""
    are_whole = all(isinstance(cell, int) and cell >= 0 for cell in cells)
    return are_whole and len(set(cells)) == len(cells)
