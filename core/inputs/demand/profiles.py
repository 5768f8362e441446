"""The profiles that the user typed, saved as a table, or took from a paper."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import aligned, short_list, tr
from ...common.reporter import Reporter
from ...interface.rates import PUBLISHED, Rates
from ..tables import fields
from ..tables.columns import Columns, column_named
from ..tables.frames import own_columns
from ..tables.provenance import Provenance, name_of, set_provenance
from .needs import Profile, one_spelling
from .settings import ProfileSettings, names_in

_HEADER = ("column", "visits", "minutes", "group")  # of PROFILES
# Names for the column that says whom a profile is for, and for those that only describe it.
_PEOPLE = ("column", "kind", "category", "profile", "patient")
_LABELS = ("fid", "activity", "service", "name", "note", "source")


def read_profiles(settings: ProfileSettings, reporter: Reporter) -> list[Profile]:
    """The profiles from whichever of the three sources is given; empty if none is."""
    typed, published, table = settings.profiles, settings.rates, settings.profile_table
    if bool(typed) + bool(published) + (table is not None) > 1:
        raise InputError(
            tr(
                "Give only one of profiles (PROFILES), published rates (RATES) and a table of "
                "profiles (PROFILE_TABLE)."
            )
        )
    if published:
        typed = _published(PUBLISHED[published - 1], settings, reporter)
    if typed:
        table = _as_table(typed)
    if table is None:
        return []
    profiles = _in_table(table, settings.visit_minutes, reporter)
    if not profiles:
        raise InputError(tr("{table} holds no profile.", table=name_of(table)))
    header = [tr("Column"), tr("Visits a person"), tr("Minutes a visit"), tr("Group")]
    rows = [
        [p.people, tr("{x:g}", x=p.visits), tr("{x:g}", x=p.minutes), p.group] for p in profiles
    ]
    reporter.table(aligned(header, rows))
    reporter.guess(_in_words(profiles))
    return profiles


def _in_words(profiles: list[Profile]) -> str:
    needs = [
        tr("1 visit of {minutes:g} minutes", minutes=each.minutes)
        if each.visits == 1
        else tr(
            "{visits:g} visits of {minutes:g} minutes", visits=each.visits, minutes=each.minutes
        )
        for each in profiles
    ]
    first, *others = profiles
    if others:
        rates = (
            tr("{needs} if counted in {people}", needs=words, people=each.people)
            for words, each in zip(needs, profiles, strict=True)
        )
        return tr(
            "In the period, each person is taken to need {rates}.", rates=short_list(rates, most=8)
        )
    if are_hours(profiles):
        return tr(
            "Each one counted in {people} is taken for an hour of care, as {needs}.",
            people=first.people,
            needs=needs[0],
        )
    return tr(
        "Each person counted in {people} is taken to need {needs} in the period.",
        people=first.people,
        needs=needs[0],
    )


def are_hours(profiles: list[Profile]) -> bool:
    """Whether the profiles only read one field as hours of care."""
    return len(profiles) == 1 and bool(np.isclose(profiles[0].visits * profiles[0].minutes, 60))


def _published(rates: Rates, settings: ProfileSettings, reporter: Reporter) -> list[Any]:
    """Published rates as the cells of PROFILES."""
    columns = names_in(settings.rate_columns)
    if len(columns) != len(rates.people):
        raise InputError(
            tr(
                "These rates need a column for each of: {people}. Name them in that order, "
                "separated by semicolons (RATE_COLUMNS).",
                people=short_list(map(tr, rates.people), most=10),
            )
        )
    if rates.total_visits and not settings.total_visits:
        raise InputError(
            tr(
                "These rates only share out a total. Give the visits that the agency makes "
                "(TOTAL_VISITS); the source has {total:,.0f} a day.",
                total=rates.total_visits,
            )
        )
    reporter.info(tr("The rates are starting values from {source}", source=tr(rates.source)))
    return rates.profiles(columns)


def _as_table(cells: list[Any]) -> pd.DataFrame:
    table = pd.DataFrame(np.array(cells, dtype=object).reshape(-1, len(_HEADER)), columns=_HEADER)
    table = table[table.map(fields.text_of).ne("").any(axis=1)]
    # A typed "1.125" is a fraction, as everywhere in Processing, unless commas are about.
    commas = any("," in text for column in _HEADER[1:3] for text in fields.texts(table, column))
    set_provenance(table, Provenance("PROFILES", decimal=None if commas else "."))
    return table


def _in_table(table: pd.DataFrame, usual_minutes: float, reporter: Reporter) -> list[Profile]:
    """The profiles of a table: one a row if it is long, one a cell of minutes if it is wide."""
    columns = Columns(table, *_LABELS)
    visits_column = columns.required(None, "visits", "visits a person", "rate")
    group_column = columns.optional(None, "group", "staff")
    groups = one_spelling(fields.texts(table, group_column)) if group_column else [""] * len(table)
    places = [
        tr("profile {number} of {table}", number=row + 1, table=name_of(table))
        for row in range(len(table))
    ]
    visits = fields.amounts(table, visits_column, places, empty=0.0)
    if "" in (written := fields.texts(table, visits_column)):
        raise InputError(tr("Give the visits a person for {row}.", row=places[written.index("")]))
    minutes_column = columns.optional(None, "minutes", "minutes a visit")
    if minutes_column or column_named(table, *_PEOPLE):
        people_column = columns.required(None, *_PEOPLE)
        columns.report(reporter)
        people = fields.texts(table, people_column)
        if "" in people:
            raise InputError(tr("Give the column for {row}.", row=places[people.index("")]))
        minutes = np.full(len(table), usual_minutes)
        if minutes_column:
            minutes = fields.amounts_or(usual_minutes, table, minutes_column, places, reporter)
        return list(map(Profile, people, visits, minutes, groups))
    taken = {visits_column, group_column, *(column_named(table, label) for label in _LABELS)}
    kinds = [column for column in own_columns(table) if column not in taken]  # the table is wide
    by_kind = {kind: fields.amounts(table, kind, places, empty=0.0) for kind in kinds}
    if idle := [
        place for row, place in enumerate(places) if not any(m[row] for m in by_kind.values())
    ]:
        reporter.warn(
            tr("No minutes are given for {rows}, which adds no demand.", rows=short_list(idle))
        )
    return [
        Profile(kind, visits[row], minutes, groups[row])
        for kind in kinds
        for row, minutes in enumerate(by_kind[kind])
        if minutes > 0  # this kind of patient has no need of the other activities
    ]
