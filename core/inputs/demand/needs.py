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
    """The visits and the care of each unit, in the layer's order, or of each patient."""

    visits: Floats
    care_min: Floats
    groups: dict[str, Floats]  # parts of the care

    @property
    def total_visits(self) -> float:
        """The visits of all."""
        return float(self.visits.sum())

    @property
    def total_care_min(self) -> float:
        """The minutes of care of all."""
        return float(self.care_min.sum())

    def scaled_to(self, total_visits: float) -> Needs:
        """The same proportions, with this many visits in all."""
        factor = total_visits / self.total_visits
        groups = {group: care * factor for group, care in self.groups.items()}
        return Needs(self.visits * factor, self.care_min * factor, groups)


def needs_of(people: dict[str, Floats], profiles: list[Profile]) -> Needs:
    """What the `people` of each kind need together, by their profiles."""
    visits = np.array([people[profile.people] * profile.visits for profile in profiles])
    care = visits * np.array([[profile.minutes] for profile in profiles])
    groups = {
        group: care[[profile.group == group for profile in profiles]].sum(axis=0)
        for group in dict.fromkeys(profile.group for profile in profiles)
        if group
    }
    return Needs(visits.sum(axis=0), care.sum(axis=0), groups)


def kinds_in(profiles: list[Profile]) -> list[str]:
    """The kinds of people that the profiles name, each once."""
    return list(dict.fromkeys(profile.people for profile in profiles))


def one_spelling(labels: list[str]) -> list[str]:
    """Labels that differ only in letter case, all written as the first of them is."""
    first: dict[str, str] = {}
    return [first.setdefault(label.casefold(), label) for label in labels]


def check_groups(count: int) -> None:
    """Refuse more groups than a layer should get fields for."""
    if count > MOST_GROUPS:
        raise InputError(
            tr(
                "There are {count:,} groups, and the limit is {most}, as each gets a field. Use "
                "broader ones.",
                count=count,
                most=MOST_GROUPS,
            )
        )
