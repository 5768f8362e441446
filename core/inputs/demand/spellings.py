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
_SHORTEST_WORD = 4  # fewer letters are a code, as E is beside ES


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
    if own and other and _mean_the_same(own, other):
        yield bare_ids, bare_keys


def _mean_the_same(one: str, other: str) -> bool:
    """As "Tract" and "Census tract" do, or "C" and "Comuna"."""
    shorter, longer = sorted((one, other), key=len)
    if len(shorter) == 1:
        return longer.startswith(shorter) and len(longer) >= _SHORTEST_WORD
    return set(shorter.split()) <= set(longer.split())


def _parts(keys: list[str]) -> Iterator[list[str]]:
    """The codes alone and the names alone, where most keys are compounds of one form."""
    for compound in _COMPOUNDS:
        found = [compound.fullmatch(key) for key in keys]
        if sum(map(bool, found)) < max(len(keys) / 2, 1):
            continue
        yield [match["code"] if match else "" for match in found]
        if "name" in compound.groupindex:  # but not one that two places share
            names = [match["name"] if match else "" for match in found]
            times = Counter(names)
            yield [name if times[name] == 1 else "" for name in names]


def _without_label(keys: list[str]) -> tuple[str, list[str]]:
    """The word that most numbered keys start with, or "", and "7" in place of "Comuna 7"."""
    found = {key: match for key in keys if (match := _LABELLED.fullmatch(key))}
    words = {key: " ".join(map(folded, match["label"].split())) for key, match in found.items()}
    labels = Counter(words.values())
    label = next((word for word, count in labels.items() if count > len(found) / 2), "")
    bare = {key: match["number"] for key, match in found.items() if words[key] == label}
    return label, [bare.get(key, key) for key in keys]
