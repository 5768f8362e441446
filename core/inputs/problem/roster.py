"""What the districts are called, and what the user has said of each."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np

from ...common.i18n import short_list, tr
from ...common.labels import Labels, are_numbers, in_order, whole_number
from ...common.reporter import Reporter
from ...interface.parameters import Values
from ...solvers.shared.arrays import Floats, Ints
from ..territory.territory import Territory
from .teams import read_teams


@dataclass(frozen=True)
class Roster:
    """One entry a district: its number from 1, its name or "", its team's size and its base.

    With `numbers_given`, the user has both the names and the numbers, and may write either.
    """

    numbers: list[int]
    names: list[str]
    sizes: Floats | None = None
    bases: Ints | None = None
    numbers_given: bool = False

    def __len__(self) -> int:
        return len(self.numbers)

    def title(self, district: int) -> str:
        return self.names[district] or tr("District {number}", number=self.numbers[district])

    @property
    def has_numerals_as_names(self) -> bool:
        return any(whole_number(name) is not None for name in self.names)

    @cached_property
    def by_number(self) -> Labels:
        return Labels({str(number): j for j, number in enumerate(self.numbers)})

    @cached_property
    def by_name(self) -> Labels:
        """A number stands in for a name that is missing, or that it cannot be mistaken for."""
        either = self.numbers_given and not self.has_numerals_as_names
        numbers = {str(n): j for j, n in enumerate(self.numbers) if either or not self.names[j]}
        return Labels(numbers | {name: j for j, name in enumerate(self.names)})

    def reading(self, labels: list[str]) -> Labels:
        """How to read a whole field: as names, unless it makes sense only as numbers."""
        used = set(labels) - {""}
        fits = [each for each in (self.by_name, self.by_number) if all(u in each for u in used)]
        return fits[0] if fits and self.numbers_given else self.by_name

    def districts(self, labels: list[str], reading: Labels | None = None) -> Ints:
        """The district that each label names; -1 if empty, and from `len(self)` up if unknown."""
        known, unknown = reading or self.reading(labels), count(len(self))
        found = {"": -1}
        for label in in_order(labels):
            district = known.find(label)
            found[label.casefold()] = next(unknown) if district is None else district
        return np.array([found[label.casefold()] for label in labels], dtype=np.int64)


def read_roster(
    territory: Territory, values: Values, wanted: int, care_min: Floats, reporter: Reporter
) -> Roster:
    """`wanted` districts, or with 0 as many as the plan has, named as the user names them."""
    if values.get("TEAMS") is not None:
        roster = Roster(*read_teams(territory, values, reporter), numbers_given=True)
    else:
        roster = _labelled(territory, values, wanted, care_min, reporter)
        if values.get("TEAM_FIELD"):
            return _with_team_field(roster, territory, values)
    named = zip(roster.numbers, roster.names, strict=True)
    if pairs := [tr("{number} is '{name}'", number=n, name=name) for n, name in named if name]:
        reporter.info(
            tr(
                "Districts are numbered from 1. Your own labels are their names, which a plan "
                "keeps in the field team: {pairs}.",
                pairs=short_list(pairs, most=8),
            )
        )
    return roster


def _labelled(
    territory: Territory, values: Values, wanted: int, care_min: Floats, reporter: Reporter
) -> Roster:
    """A lock may name a district of a plan that is yet to be made, but adds none to a given one."""
    plan_field = values.get("DISTRICT_FIELD") or values.get("CURRENT_FIELD")
    lock_field = None if values.get("DISTRICT_FIELD") else values.get("LOCK_FIELD")
    in_plan = territory.texts(plan_field) if plan_field else [""] * len(territory)
    planned = in_order(in_plan)
    locked = _spelled_as(planned, territory.texts(lock_field)) if lock_field else []
    labels = in_order(planned + locked)
    wanted = wanted or len(planned)
    if len(labels) > wanted:
        loads: Counter[str] = Counter()
        for label, care in zip(in_plan, care_min, strict=True):
            loads[label.casefold()] += care
        needed = set(locked)
        ranked = sorted(labels, key=lambda label: (label not in needed, -loads[label.casefold()]))
        labels = in_order(ranked[:wanted])
        if plan_field:
            reporter.warn(
                tr(
                    "The current plan has more districts than the {count} asked for. Closing: "
                    "{labels}.",
                    count=wanted,
                    labels=short_list(in_order(ranked[wanted:])),
                )
            )
    if not are_numbers(labels):
        return Roster(list(range(1, wanted + 1)), labels + [""] * (wanted - len(labels)))
    numbers = {int(label) for label in labels}
    unused = (number for number in count(1) if number not in numbers)
    return Roster(
        sorted([*numbers, *(next(unused) for _ in range(wanted - len(numbers)))]), [""] * wanted
    )


def _spelled_as(models: list[str], labels: list[str]) -> list[str]:
    known = Labels.of(models)
    return [label if (j := known.find(label)) is None else models[j] for label in in_order(labels)]


def _with_team_field(roster: Roster, territory: Territory, values: Values) -> Roster:
    """Each district takes its units' commonest team: one that was renumbered still has its old."""
    plan = roster.districts(territory.texts(values["DISTRICT_FIELD"])).tolist()
    teams = territory.texts(values["TEAM_FIELD"])
    team_of: dict[int, str] = {}
    for (district, team), _ in Counter(zip(plan, teams, strict=True)).most_common():
        if district >= 0:
            team_of.setdefault(district, "" if team in team_of.values() else team)
    names = [team_of.get(j) or name for j, name in enumerate(roster.names)]
    return replace(roster, names=names, numbers_given=True)
