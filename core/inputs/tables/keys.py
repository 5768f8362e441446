"""Matching keys that two offices spelled differently."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from ...common.names import unaccented
from ...solvers.shared.arrays import Ints

UNKNOWN, AMBIGUOUS = -1, -2

_PLAIN_LETTERS = str.maketrans({"œ": "oe", "æ": "ae", "ø": "o", "ł": "l", "đ": "d", "ı": "i"})
_IN_THOUSANDS = re.compile(r"\d{1,3}([\s,]\d{3})+")
_ZERO_DECIMALS = re.compile(r"(\d+)[.,](\d*?)0*")


def folded(key: str) -> str:
    """A key without case, accents, spaces and dashes. "1-23" and "12-3" stay different."""
    letters = unaccented(key.casefold())
    gaps = re.sub(r"[\s_.,;:/'‘’`´ʼ\"“”()\[\]\u2010-\u2015−-]+", " ", letters)
    return re.sub(r"(?<!\d) | (?!\d)", "", gaps.translate(_PLAIN_LETTERS)) or key


def _without_zeros(key: str) -> str:
    """What is left of a code once a spreadsheet has taken it for a number."""
    if _IN_THOUSANDS.fullmatch(key):
        key = re.sub(r"\D", "", key)
    elif number := _ZERO_DECIMALS.fullmatch(key):
        return f"{number[1].lstrip('0') or 0}.{number[2]}".rstrip(".")
    return re.sub(r"(?<!\d)0+(?=\d)", "", folded(key))


def _lower_case(key: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", key).casefold().split())


class Keys:
    """Finds a key by its exact spelling, or else by ever looser ones, while only one key fits."""

    def __init__(self, keys: Sequence[str]) -> None:
        self._keys = keys
        self._exact = self._index(str)

    def find(self, text: str) -> int:
        """The key's position, `UNKNOWN` or `AMBIGUOUS`."""
        if text in self._exact or not text:
            return self._exact.get(text, UNKNOWN)
        for form, index in self._loose:
            if (found := index.get(form(text))) is not None:
                return found
        return UNKNOWN

    def find_all(self, texts: Iterable[str]) -> Ints:
        """`find` for each of the texts, which may repeat."""
        texts = list(texts)
        found = {text: self.find(text) for text in set(texts)}
        return np.array([found[text] for text in texts], dtype=np.int64)

    @cached_property
    def _loose(self) -> list[tuple[Callable[[str], str], dict[str, int]]]:
        return [(form, self._index(form)) for form in (_lower_case, folded, _without_zeros)]

    def _index(self, form: Callable[[str], str]) -> dict[str, int]:
        index: dict[str, int] = {}
        for position, key in enumerate(map(form, self._keys)):
            index[key] = AMBIGUOUS if key in index else position
        return index
