"""Districts' labels as people write them: telling numbers from names, sorting and matching."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

_WHOLE = re.compile(r"(-?\d{1,18})(?:\.0+)?")


def whole_number(label: str) -> int | None:
    """The whole number that a label spells, if any: "1", "01" and "1.0" all spell 1."""
    match = _WHOLE.fullmatch(label)
    return int(match[1]) if match else None


def are_numbers(labels: Collection[str]) -> bool:
    """Whether these different labels can serve as the districts' own numbers, which are from 1."""
    numbers = {int(label) for label in labels if label.isdecimal() and 0 < int(label) < 2**31}
    return len(numbers) == len(labels)


def in_order(labels: Iterable[str]) -> list[str]:
    """The different labels, whatever their letter case, with "Team 2" before "Team 10"."""

    def natural(label: str) -> list[str]:
        return [p.zfill(20) if p.isdecimal() else p.casefold() for p in re.split(r"(\d+)", label)]

    distinct = {label.casefold(): label for label in sorted(set(labels)) if label}
    return sorted(distinct.values(), key=natural)


class Labels:
    """The district that each label stands for, in any letter case or spelling of a number."""

    def __init__(self, districts: dict[str, int]) -> None:
        self._exact = {label.casefold(): j for label, j in districts.items() if label}
        self._by_value: dict[int, int | None] = {}
        for label, j in self._exact.items():
            if (value := whole_number(label)) is not None:  # None where two districts spell it
                self._by_value[value] = j if self._by_value.get(value, j) == j else None

    @classmethod
    def of(cls, labels: Iterable[str]) -> Labels:
        """Labels that each stand for the district at their own position."""
        return cls({label: j for j, label in enumerate(labels)})

    def __contains__(self, label: str) -> bool:
        return self.find(label) is not None

    def find(self, label: str) -> int | None:
        """The district that a label stands for; None if there is none, or if two fit."""
        value = whole_number(label)
        spelled_otherwise = None if value is None else self._by_value.get(value)
        return self._exact.get(label.casefold(), spelled_otherwise)
