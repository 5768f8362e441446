"""The nurses who get patients: their types, their hours, and where they may work."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.reporter import Reporter
from ...interface.assign import BorderPolicy
from ...solvers.assignment.problem import FULL_TIME, OUT_OF_REACH, Nurses, reach_of, steps_from
from ...solvers.shared.arrays import Bools, Ints
from ..tables import fields
from ..tables.keys import Keys
from ..tables.provenance import name_of
from ..territory.links import pairs_of
from ..territory.territory import Territory
from .bases import Bases, Districts, read_bases, read_districts
from .categories import Kinds
from .contracts import Contracts, read_contracts
from .ids import looked_up, named, natural_order, split_ids
from .roster import Roster, absent_rows, read_roster, surplus_name, surplus_rows
from .settings import AgencySettings


class SurplusTeam(NamedTuple):
    """The team that takes what no nurse can. It has a list of patients, and its members none."""

    name: str
    hours: float  # a week, of those of them who are in the table of nurses


@dataclass(frozen=True)
class Staff:
    """The nurses who get patients, with the districts that they work in.

    They are in the order of their ids, so that no result depends on that of the rows.
    """

    roster: Roster
    rows: Ints  # each nurse's row of the roster
    table: pd.DataFrame  # those rows
    ids: list[str]
    nurses: Nurses
    contracts: Contracts
    bases: Bases
    districts: Districts
    is_absent: Bools  # by row of the roster
    surplus: SurplusTeam | None

    @property
    def names(self) -> list[str]:
        """Each nurse's name, or "" if she has only an id."""
        return [self.roster.names[row] for row in self.rows]

    @property
    def absent(self) -> list[str]:
        """The ids of the nurses who are away."""
        return [self.roster.ids[row] for row in np.flatnonzero(self.is_absent)]

    def texts(self, field: str | None) -> list[str]:
        """Each nurse's cell of a column; "" if there is no such column."""
        return fields.texts(self.table, field) if field else [""] * len(self.ids)


def read_staff(
    territory: Territory, kinds: Kinds, settings: AgencySettings, reporter: Reporter
) -> Staff:
    """Read and check the table of nurses."""
    staff = settings.staff
    roster = read_roster(staff, reporter)
    is_absent, in_surplus = absent_rows(roster, staff.absent), surplus_rows(roster, staff)
    order = natural_order(roster.ids)
    if not len(rows := order[~(is_absent | in_surplus)[order]]):
        raise InputError(
            tr("Every nurse of {table} is absent or in the surplus team.", table=roster.table_name)
        )
    table, ids = staff.nurses.iloc[rows], [roster.ids[row] for row in rows]
    districts = read_districts(territory, staff.district_field)
    types = kinds.types_of(table, staff.nurse_type_field, ids)
    bases = read_bases(territory, districts, table, ids, settings, reporter)
    contracts = _contracts(table, ids, settings, reporter)
    shares = contracts.hours / staff.full_time_hours if settings.by_minutes else contracts.shares
    own = [units if len(units) else np.arange(len(territory)) for units in bases.own_units]
    steps = steps_from(own, pairs_of(territory.links), districts.of_units, staff.crossing)
    _check_borders(bases, ids, settings)
    reach = reach_of(own, _pools(districts.names, staff.borders, staff.pools)[districts.of_units])
    if not settings.by_minutes:
        reach &= steps < OUT_OF_REACH
    nurses = Nurses(
        types, np.maximum(np.rint(shares * FULL_TIME), 1).astype(np.int64), steps, reach
    )
    surplus = _surplus_team(roster, in_surplus & ~is_absent, settings, reporter)
    return Staff(roster, rows, table, ids, nurses, contracts, bases, districts, is_absent, surplus)


def _contracts(
    table: pd.DataFrame, ids: list[str], settings: AgencySettings, reporter: Reporter
) -> Contracts:
    """The contracts. The paper's model needs only shares, so unreadable hours do not stop it."""
    staff = settings.staff
    if settings.by_minutes:
        return read_contracts(table, ids, staff, reporter)
    if not staff.nurse_fte_field:
        words = tr("{table} has no column fte, so all work full time.", table=name_of(table))
        reporter.guess(words)
    staff = replace(staff, nurse_max_hours_field=None)
    try:
        return read_contracts(table, ids, staff, reporter)
    except InputError as error:
        contracts = read_contracts(table, ids, replace(staff, nurse_hours_field=None), reporter)
        reporter.warn(str(error))
        return contracts


def _surplus_team(
    roster: Roster, is_member: Bools, settings: AgencySettings, reporter: Reporter
) -> SurplusTeam | None:
    if not (name := surplus_name(settings.staff)):
        return None
    if not (members := [roster.ids[row] for row in np.flatnonzero(is_member)]):
        return SurplusTeam(name, 0.0)
    reporter.guess(
        tr(
            "In the surplus team, with no patients of their own: {nurses}.",
            nurses=named(roster.ids, is_member),
        )
    )
    table, staff = settings.staff.nurses[is_member], settings.staff
    try:
        hours = float(read_contracts(table, members, staff, Reporter()).hours.sum())
    except InputError:  # bank staff often have no fixed hours
        hours = 0.0
    return SurplusTeam(name, hours)


def _check_borders(bases: Bases, ids: list[str], settings: AgencySettings) -> None:
    if settings.staff.borders == BorderPolicy.OPEN:
        return
    if settings.staff.district_field is None:
        raise InputError(
            tr("Closed or pooled borders (BORDERS) need units in districts (DISTRICT_FIELD).")
        )
    if not bases.is_known.all():
        raise InputError(
            tr(
                "No units and no district are given for {nurses}.",
                nurses=named(ids, ~bases.is_known),
            )
        )


def _pools(districts: list[str], borders: BorderPolicy, text: str | None) -> Ints:
    """For each district, the number of the group whose nurses work together."""
    if bool(text) != (borders == BorderPolicy.POOLED):
        raise InputError(
            tr("Pooled borders (BORDERS) and groups of districts (POOLS) go together: give both.")
        )
    pool = np.arange(len(districts)) * (borders != BorderPolicy.OPEN)
    known, seen = Keys(districts), set[int]()
    for group in filter(str.strip, re.split("[,;]", text or "")):
        keys = split_ids(group, known)
        if len(keys) == 1 and known.find(keys[0]) < 0 and set(keys[0]) <= set(districts):
            keys = list(keys[0])  # the paper's own way: AB, CDEF
        found = looked_up(districts, keys, [group.strip()] * len(keys), "POOLS")
        if twice := seen.intersection(found.tolist()):
            name = districts[min(twice)]
            raise InputError(tr("POOLS puts district {name} in two groups.", name=name))
        seen.update(found.tolist())
        pool[found] = found[:1]
    return pool
