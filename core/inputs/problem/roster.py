"""What the districts are called, and what the user has said of each."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, islice

import numpy as np
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr, trn
from ...common.labels import Labels, are_numbers, in_order, whole_number
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Floats, Ints
from ..territory.territory import Territory
from .settings import RosterSettings
from .teams import Teams, find_bases, office_points


@dataclass(frozen=True)
class Roster:
    """The districts of a plan: their numbers from 1, names or "", team sizes and bases.

    With `numbers_given`, the user has both the names and the numbers, and may write either.
    """

    numbers: list[int]
    names: list[str]
    sizes: Floats | None = None
    bases: Ints | None = None
    numbers_given: bool = False
    closing: tuple[str, ...] = ()  # the current plan's districts for which there is no room
    colours: dict[int, str] = field(default_factory=dict)  # that are given, by number
    in_plan: Labels | None = None  # how the plan's field is read, where another has the names
    offices: dict[int, shapely.Point] = field(default_factory=dict)  # by district, in the map's CRS

    def __len__(self) -> int:
        return len(self.numbers)

    def title(self, district: int) -> str:
        """What people call a district: its name, or else its number."""
        return self.names[district] or tr("District {number}", number=self.numbers[district])

    @property
    def short_titles(self) -> list[str]:
        """Each district's name, or else its bare number, as labels for a map."""
        return [name or str(n) for n, name in zip(self.numbers, self.names, strict=True)]

    @property
    def has_numerals_as_names(self) -> bool:
        """Whether some name could be taken for a number."""
        return any(whole_number(name) is not None for name in self.names)

    @cached_property
    def by_number(self) -> Labels:
        """The districts by their numbers."""
        return Labels({str(number): j for j, number in enumerate(self.numbers)})

    @cached_property
    def by_name(self) -> Labels:
        """The districts by their names, and by any number that cannot be mistaken for one."""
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


def roster_of_teams(teams: Teams, territory: Territory) -> Roster:
    """The roster with one district for each team."""
    bases = find_bases(teams, territory)
    offices = office_points(teams, territory, bases)
    return Roster(
        teams.numbers, teams.names, teams.sizes, bases, numbers_given=True, offices=offices
    )


def roster_of_fields(
    territory: Territory, settings: RosterSettings, wanted: int, care_min: Floats
) -> Roster:
    """The roster that the layer's fields name: `wanted` districts, or with 0 the plan's."""
    roster = _labelled(territory, settings, wanted, care_min)
    if settings.district_field and settings.team_field:
        plan = roster.districts(territory.texts(settings.district_field))
        return _with_team_names(roster, plan, territory.texts(settings.team_field))
    return roster


def with_colours(roster: Roster, text: str | None) -> Roster:
    """The roster with the colours that a text such as "1=#e69f00 2=#56b4e9" gives."""
    colours = {}
    for word in re.findall(r"[^\s,;]+", text or ""):
        if not (pair := re.fullmatch(r"(\d{1,10})=(#[0-9a-f]{6})", word.lower())):
            raise InputError(
                tr("'{text}' is no colour of a district (COLOURS), as 1=#e69f00 is.", text=word)
            )
        colours[int(pair[1])] = pair[2]
    return replace(roster, colours=colours)


def report_roster(roster: Roster, settings: RosterSettings, reporter: Reporter) -> None:
    """Tell which districts close, and which numbers the user's own labels have got."""
    if roster.closing:
        reporter.warn(
            tr(
                "The current plan has more districts than the {count} asked for. Closing: "
                "{labels}.",
                count=len(roster),
                labels=short_list(roster.closing),
            )
        )
    if settings.team_field and settings.teams is None:
        return  # the layer already holds both the numbers and the names
    named = zip(roster.numbers, roster.names, strict=True)
    if pairs := [tr("{number} is '{name}'", number=n, name=name) for n, name in named if name]:
        reporter.info(
            tr(
                "Districts are numbered from 1. Your own labels are their names, which a plan "
                "keeps in the field team: {pairs}.",
                pairs=short_list(pairs, most=8),
            )
        )


def districts_in(
    territory: Territory, roster: Roster, field: str, reading: Labels | None = None
) -> Ints:
    """The district that a field gives each unit, or -1. An unknown label is an error."""
    labels = territory.texts(field)
    districts = roster.districts(labels, reading)
    if (unknown := np.flatnonzero(districts >= len(roster))).size:
        raise InputError(
            trn(
                "{field} puts {unit} in '{label}', but the only district is {districts}.",
                "{field} puts {unit} in '{label}', which is not one of the {count} districts: "
                "{districts}.",
                len(roster),
                field=field,
                unit=territory.names[unknown[0]],
                label=labels[unknown[0]],
                districts=short_list(map(roster.title, range(len(roster))), most=8),
            )
        )
    return districts


def _labelled(
    territory: Territory, settings: RosterSettings, wanted: int, care_min: Floats
) -> Roster:
    """A lock may name a district of a plan that is yet to be made, but adds none to a given one."""
    plan_field = settings.district_field or settings.current_field
    lock_field = None if settings.district_field else settings.lock_field
    in_plan = territory.texts(plan_field) if plan_field else [""] * len(territory)
    planned = in_order(in_plan)
    locked = _spelled_as(planned, territory.texts(lock_field)) if lock_field else []
    labels = in_order(planned + locked)
    wanted = wanted or len(planned)
    closing: tuple[str, ...] = ()
    if len(labels) > wanted:
        loads: Counter[str] = Counter()
        for label, care in zip(in_plan, care_min, strict=True):
            loads[label.casefold()] += care
        needed = set(locked)
        ranked = sorted(labels, key=lambda label: (label not in needed, -loads[label.casefold()]))
        labels = in_order(ranked[:wanted])
        if plan_field:
            closing = tuple(in_order(ranked[wanted:]))
    if not are_numbers(labels):
        names = labels + [""] * (wanted - len(labels))
        return Roster(list(range(1, wanted + 1)), names, closing=closing)
    numbers = {int(label) for label in labels}
    unused = (number for number in count(1) if number not in numbers)
    added = islice(unused, wanted - len(numbers))
    return Roster(sorted([*numbers, *added]), [""] * wanted, closing=closing)


def _spelled_as(models: list[str], labels: list[str]) -> list[str]:
    known = Labels.of(models)
    return [label if (j := known.find(label)) is None else models[j] for label in in_order(labels)]


def _with_team_names(roster: Roster, plan: Ints, teams: list[str]) -> Roster:
    """Each district takes its units' commonest team: one that was renumbered still has its old."""
    team_of: dict[int, str] = {}
    for (district, team), _ in Counter(zip(plan.tolist(), teams, strict=True)).most_common():
        if district >= 0:
            team_of.setdefault(district, "" if team in team_of.values() else team)
    names = [team_of.get(j) or name for j, name in enumerate(roster.names)]
    return replace(roster, names=names, numbers_given=True, in_plan=roster.by_name)
