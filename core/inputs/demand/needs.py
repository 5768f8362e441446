"""What the units need, and how profiles give it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.i18n import tr
from ...solvers.shared.arrays import Floats

MOST_GROUPS = 100


class Profile(NamedTuple):
    """The visits that each person of one kind needs. `people` names a column or a category."""

    people: str
    visits: float
    minutes: float
    group: str


@dataclass(frozen=True)
class Needs:
    """One figure a unit, in the layer's order. `groups` holds parts of the care."""

    visits: Floats
    care_min: Floats
    groups: dict[str, Floats]

    def scaled_to(self, total_visits: float) -> Needs:
        factor = total_visits / self.visits.sum()
        groups = {group: care * factor for group, care in self.groups.items()}
        return Needs(self.visits * factor, self.care_min * factor, groups)


def needs_of(people: dict[str, Floats], profiles: list[Profile]) -> Needs:
    visits = np.array([people[profile.people] * profile.visits for profile in profiles])
    care = visits * np.array([[profile.minutes] for profile in profiles])
    groups = {
        group: care[[profile.group == group for profile in profiles]].sum(axis=0)
        for group in dict.fromkeys(profile.group for profile in profiles)
        if group
    }
    return Needs(visits.sum(axis=0), care.sum(axis=0), groups)


def one_spelling(labels: list[str]) -> list[str]:
    """Labels that differ only in letter case, all written as the first of them is."""
    first: dict[str, str] = {}
    return [first.setdefault(label.casefold(), label) for label in labels]


def check_groups(count: int) -> None:
    if count > MOST_GROUPS:
        raise InputError(
            tr(
                "There are {count:,} groups, and the limit is {most}, as each gets a field. Use "
                "broader ones.",
                count=count,
                most=MOST_GROUPS,
            )
        )
