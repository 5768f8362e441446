"""The words in a cell that lists skills, languages or people."""

from __future__ import annotations

import re

from ...common.names import words_of

SEPARATOR = re.compile(r"[,;|/+&\n]")
_NOTHING = {"", "none", "no", "nil", "n a", "any", "aucun", "aucune", "ninguno", "geen", "keine"}


def is_nothing(cell: str) -> bool:
    """Whether a cell is empty, or says as much."""
    return words_of(cell) in _NOTHING


def phrases_in(cell: str) -> list[str]:
    """The skills or languages in a cell, as plain words."""
    parts = [] if is_nothing(cell) else SEPARATOR.split(cell)
    return [words_of(part.lower()) for part in parts if not is_nothing(part)]
