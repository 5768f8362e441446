"""Two plans of one territory, each with its own districts, and which of those are the same."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.labels import whole_number
from ...common.reporter import Reporter
from ...interface.settings import Settings
from ...solvers.districting.score import Score
from ...solvers.shared.arrays import Floats, Ints
from ...solvers.studies.matching import shared
from ..tables import fields
from .case import Case
from .other_map import read_both_maps
from .partial_plan import with_leftovers
from .roster import Roster, roster_of_fields
from .settings import ProblemSettings, RosterSettings

_MOST_DISTRICTS = 5000


@dataclass(frozen=True, kw_only=True)
class OtherPlanSettings(Settings):
    """Where the second plan is. Without a layer of its own, it is in that of the first."""

    other: pd.DataFrame | None
    other_field: str
    other_team_field: str | None


class Side(NamedTuple):
    """One of several plans on the same units.

    `kin` has, for each of its districts, the one of the first plan that it is, or -1.
    """

    case: Case
    score: Score
    kin: Ints


class _Drawn(NamedTuple):
    """A plan as fields give it, with -1 for a unit in no district."""

    roster: Roster
    plan: Ints


def read_two_plans(
    settings: ProblemSettings, second: OtherPlanSettings, titles: list[str], reporter: Reporter
) -> list[Side]:
    """Both plans, scored on the same units, demand and rules."""
    named, own = settings.roster, settings.territory.input
    layer = own if second.other is None else second.other
    _check_plan(own, named.district_field or "")
    _check_plan(layer, second.other_field)
    unlocked = replace(settings, roster=replace(named, lock_field=None))
    case, rows = read_both_maps(unlocked, second.other, second.other_field, reporter)
    first = _drawn(case, own, case.territory.rows, named.district_field, named.team_field)
    other = _drawn(case, layer, rows, second.other_field, second.other_team_field)
    if len(other.roster) == 0:
        raise _no_plan(second.other_field)
    teams = [np.full(len(each.roster), -1) for each in (first, other)]
    if named.teams is not None:
        teams = [_teams_of(each, case) for each in (first, other)]
        by_number = [case.roster.by_number.find(str(n)) for n in first.roster.numbers]
        _fill(teams[0], np.array([-1 if j is None else j for j in by_number]), case.roster)
        first, other = (
            _named(*pair, case.roster) for pair in zip((first, other), teams, strict=True)
        )
    kin = _kin(other, first, case.problem.masses)
    _fill(teams[1], np.where(kin >= 0, teams[0][kin], -1), case.roster)
    other = _renumbered(_named(other, teams[1], case.roster), first.roster, kin, titles, reporter)
    sides = []
    for drawn, team, same, title in zip(
        (first, other), teams, (np.arange(len(first.roster)), kin), titles, strict=True
    ):
        _report(drawn, team if named.teams is not None else None, case, title, reporter)
        scored = with_leftovers(_case_of(drawn, team, case, named), drawn.plan)
        sides.append(Side(*scored, same))
    return sides


def _check_plan(layer: pd.DataFrame, field: str) -> None:
    labels = set(fields.texts(layer, field)) - {""}
    if not labels:
        raise _no_plan(field)
    if len(labels) > _MOST_DISTRICTS:
        raise InputError(
            tr(
                "{field} has {count:,} different values, which is too many for a plan. Choose the "
                "field that holds the districts.",
                field=field,
                count=len(labels),
            )
        )


def _no_plan(field: str) -> InputError:
    return InputError(
        tr("{field} is empty. Choose the field that holds the districts.", field=field)
    )


def _drawn(
    case: Case, layer: pd.DataFrame, rows: Ints, field: str | None, team_field: str | None = None
) -> _Drawn:
    """The plan in the `rows` of any layer, which have one entry a unit."""
    cells = {
        name: np.array([*fields.texts(layer, name), ""], dtype=object)[rows]
        for name in (field, team_field)
        if name
    }
    units = replace(case.territory, layer=pd.DataFrame(cells), rows=np.arange(len(rows)))
    named = RosterSettings(
        district_field=field,
        team_field=team_field,
        lock_field=None,
        current_field=None,
        max_moved=None,
    )
    roster = roster_of_fields(units, named, 0, case.problem.units.care_min)
    plain = roster_of_fields(units, replace(named, team_field=None), 0, case.problem.units.care_min)
    return _Drawn(roster, plain.districts(units.texts(field or "")))


def _kin(drawn: _Drawn, model: _Drawn, weights: Floats) -> Ints:
    """For each district, the model's of the same name, or else on the same ground, or -1."""
    known = {name: j for j, name in enumerate(_names(model.roster)) if name}
    kin = np.array([known.pop(name, -1) for name in _names(drawn.roster)], dtype=np.int64)
    table = shared(drawn.plan, model.plan, weights, (len(kin), len(model.roster)))
    rest, free = np.flatnonzero(kin < 0), np.setdiff1d(np.arange(len(model.roster)), kin)
    mine, theirs = scipy.optimize.linear_sum_assignment(table[np.ix_(rest, free)], maximize=True)
    kin[rest[mine]] = np.where(table[rest[mine], free[theirs]] > 0, free[theirs], -1)
    return kin


def _names(roster: Roster) -> list[str]:
    """The districts' names, to match by. A numeral is no name."""
    return [name.casefold() if whole_number(name) is None else "" for name in roster.names]


def _teams_of(drawn: _Drawn, case: Case) -> Ints:
    """The team of each district, by its name or else by the base that it holds, or -1."""
    bases, at_base = case.roster.bases, np.full(len(drawn.plan), -1)
    if bases is not None:
        at_base[bases[bases >= 0]] = np.flatnonzero(bases >= 0)
    return _kin(drawn, _Drawn(case.roster, at_base), case.problem.masses)


def _fill(team: Ints, likely: Ints, teams: Roster) -> None:
    """Where there is a district for each team, one with none takes the likely one, if free."""
    if len(team) == len(teams):
        takes = (team < 0) & ~np.isin(likely, team)
        team[takes] = likely[takes]


def _named(drawn: _Drawn, team: Ints, teams: Roster) -> _Drawn:
    """The plan, with its teams' names if it has none and each district has a team."""
    if any(drawn.roster.names) or team.min() < 0:
        return drawn
    return drawn._replace(roster=replace(drawn.roster, names=[teams.names[j] for j in team]))


def _renumbered(
    drawn: _Drawn, model: Roster, kin: Ints, titles: list[str], reporter: Reporter
) -> _Drawn:
    """The plan with the model's numbers, where one number would else mean two districts."""
    roster = drawn.roster
    own, theirs = roster.short_titles, model.short_titles
    clashes = any(
        title in theirs and whole_number(title) is not None and (j < 0 or theirs[j] != title)
        for title, j in zip(own, kin.tolist(), strict=True)
    )
    if not clashes:
        return drawn
    spare = (n for n in count(1) if n not in model.numbers and str(n) not in theirs)
    numbers = [model.numbers[j] if j >= 0 else next(spare) for j in kin]
    names = [
        name if is_name else model.names[j] if j >= 0 else ""
        for name, is_name, j in zip(roster.names, _names(roster), kin, strict=True)
    ]
    roster = replace(roster, numbers=numbers, names=names)
    changed = (f"{a} → {b}" for a, b in zip(own, roster.short_titles, strict=True) if a != b)
    reporter.guess(
        tr(
            "The districts of {other} are shown with the numbers that their ground has in "
            "{first}: {changes}.",
            first=titles[0],
            other=titles[1],
            changes=short_list(changed, most=12),
        )
    )
    return drawn._replace(roster=roster)


def _report(drawn: _Drawn, team: Ints | None, case: Case, title: str, reporter: Reporter) -> None:
    if (left := np.flatnonzero(drawn.plan < 0)).size:
        text = tr(
            "It gives no district for {units}, which are not counted as moves.",
            units=case.problem.units.listed(left),
        )
        reporter.warn(text, about=title)
    if team is not None and team.min() < 0:
        reporter.guess(
            tr(
                "The districts of {plan} are not those of the teams, so they get equal shares. "
                "One that holds a team's base starts from it.",
                plan=title,
            )
        )


def _case_of(drawn: _Drawn, team: Ints, case: Case, named: RosterSettings) -> Case:
    """The case with a plan's own districts: their teams, their locks and what they are today."""
    teams, roster, territory = case.roster, drawn.roster, case.territory
    sizes = bases = locks = current = None
    if teams.sizes is not None and team.min() >= 0:
        sizes = teams.sizes[team]
    if teams.bases is not None:
        bases = np.where(team >= 0, teams.bases[team], -1)
        if team.min() < 0 or len(team) != len(teams):
            bases[drawn.plan[bases] != np.arange(len(team))] = -1
    if named.lock_field:
        locks = roster.districts(territory.texts(named.lock_field))
        locks[locks >= len(roster)] = -1
    if named.current_field and any(territory.texts(named.current_field)):
        today = _drawn(case, territory.layer, territory.rows, named.current_field)
        kin = _kin(today, drawn, case.problem.masses)
        kin[kin < 0] = len(roster) + 1 + np.arange((kin < 0).sum())  # they close
        current = np.append(kin, -1)[today.plan]
    problem = replace(
        case.problem,
        districts=len(roster),
        team_sizes=sizes,
        bases=bases,
        rules=replace(case.problem.rules, locks=locks, current=current),
    )
    roster = replace(roster, sizes=sizes, bases=bases, colours=teams.colours)
    return replace(case, roster=roster, problem=problem.as_reported())
