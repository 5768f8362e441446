"""The words in a cell that lists skills, languages or people."""

from __future__ import annotations

import re

from ...common.names import words_of

SEPARATOR = re.compile(r"[,;|/+&\n]")
_NOTHING = re.compile(
    r"|none|no|nil|n a|any|aucune?|non|neant|ningun[oa]|geen|nee|n ?v ?t|keine|nein"
)


def is_nothing(cell: str) -> bool:
    """Whether a cell is empty, or says as much."""
    return bool(_NOTHING.fullmatch(words_of(cell)))


def phrases_in(cell: str) -> list[str]:
    """The skills or languages in a cell, as plain words."""
    parts = [] if is_nothing(cell) else SEPARATOR.split(cell)
    return [words_of(part.lower()) for part in parts if not is_nothing(part)]
