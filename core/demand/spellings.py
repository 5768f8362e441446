"""Ways in which one office's key holds another's."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from ..tables.keys import folded

_CODE = r"(?P<code>[A-Z]{0,4}\d[\w.]*)"
_COMPOUNDS = (
    re.compile(r"\d{3}\w{4}US(?P<code>\d+)"),  # the US Census Bureau's 8600000US03901
    re.compile(rf"{_CODE}(?:\s*[-–:]\s*|\s+)(?P<name>[^\W\d].*|'.*)"),  # 28001 Acebeda, La
    re.compile(rf"(?P<name>.+?)\s*[(\[]{_CODE}[)\]]"),  # Huy (61031)
)
_LABELLED = re.compile(r"(?P<label>\D+?)\W*(?P<number>\d+)")
_SHORTEST_WORD = 3


def spellings(ids: list[str], keys: list[str]) -> Iterator[tuple[list[str], list[str]]]:
    """Pairs of both lists to compare, from the keys as they are to ever bolder cuts of them.

    A prefix is dropped from both lists only if it is the same word: W01000001 in Wales is not
    E01000001 in England.
    """
    yield ids, keys
    yield from ((ids, part) for part in _parts(keys))
    yield from ((part, keys) for part in _parts(ids))
    (own, bare_ids), (other, bare_keys) = _without_label(ids), _without_label(keys)
    if other:
        yield ids, bare_keys
    if own:
        yield bare_ids, keys
    shorter, longer = sorted((own, other), key=len)
    if len(shorter) >= _SHORTEST_WORD and longer.startswith(shorter):
        yield bare_ids, bare_keys


def _parts(keys: list[str]) -> Iterator[list[str]]:
    """The codes alone and the names alone, where most keys are compounds of one form."""
    for compound in _COMPOUNDS:
        found = [compound.fullmatch(key) for key in keys]
        if sum(map(bool, found)) >= max(len(keys) / 2, 1):
            for part in compound.groupindex:
                yield [match[part] if match else "" for match in found]


def _without_label(keys: list[str]) -> tuple[str, list[str]]:
    """The word that most numbered keys start with, or "", and "7" in place of "Comuna 7"."""
    found = {key: match for key in keys if (match := _LABELLED.fullmatch(key))}
    labels = Counter(folded(match["label"]) for match in found.values())
    label = next((word for word, count in labels.items() if count > len(found) / 2), "")
    bare = {key: m["number"] for key, m in found.items() if folded(m["label"]) == label}
    return label, [bare.get(key, key) for key in keys]
