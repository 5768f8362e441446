"""The hard rules, from the fields and tables that state them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.labels import in_order
from ...common.reporter import Reporter
from ...solvers.districting.problem import Further, Rules
from ...solvers.shared.arrays import Floats, Ints
from ...solvers.shared.graphs import members_of
from ...solvers.shared.options import Solver
from ..territory.references import pairs_named, warn_of_feature_ids
from ..territory.territory import Territory
from .demand import DemandFields
from .percentages import percentages
from .roster import Roster, districts_in
from .settings import ProblemSettings, RosterSettings, RuleSettings
from .teams import Teams


def warn_of_slips(whole: Territory, settings: ProblemSettings, reporter: Reporter) -> None:
    """Warn of settings that can be followed, but may not be what the user meant."""
    if settings.city_field and settings.solver != Solver.DOGAN:
        reporter.warn(
            tr("Cities (CITY_FIELD) count only in Dogan's four phases (SOLVER 3), not in this run.")
        )
    if settings.rules.incompatible is not None:
        warn_of_feature_ids(whole, settings.rules.incompatible, reporter)
    for field in filter(None, (settings.rules.group_field, settings.roster.lock_field)):
        if whole.texts(field).count("0") > 1:
            reporter.warn(
                tr(
                    "The units whose {field} is 0 are kept in one district. To leave them free, "
                    "empty those cells.",
                    field=field,
                )
            )


def check_current_plan(
    whole: Territory, settings: ProblemSettings, teams: Teams | None, reporter: Reporter
) -> None:
    """Refuse to seek the smallest change from nothing, and tell of districts that are no team.

    A given plan can be judged with no current one.
    """
    field = settings.roster.current_field
    is_needed = settings.goal.traits.uses_current_plan and not settings.roster.district_field
    labels = in_order(whole.texts(field)) if field else []
    if is_needed and not field:
        raise InputError(
            tr(
                "The smallest change needs today's districts. Choose the field that holds them as "
                "'Current plan' (CURRENT_FIELD), or choose another goal."
            )
        )
    if is_needed and not labels:
        raise InputError(
            tr(
                "{field} is empty, so there is no plan to change. Choose the field that holds "
                "today's districts, or choose another goal.",
                field=field,
            )
        )
    if teams is None:
        return
    roster = Roster(teams.numbers, teams.names, numbers_given=True)
    if strangers := np.array(labels)[roster.districts(labels) >= len(roster)].tolist():
        text = tr(
            "No team is called {labels}, as in {field}, so all visits there count as moved. If a "
            "team carries on such a district, give it that name. The teams are {teams}.",
            labels=short_list(strangers),
            field=field,
            teams=short_list(teams.titles),
        )
        if is_needed and strangers == labels:
            raise InputError(text)
        reporter.warn(text)


def general_rules(
    territory: Territory, settings: RuleSettings, fields: DemandFields, access: Floats
) -> Rules:
    """The rules that hold for any number of districts."""
    zones = classes_in(territory, settings.zone_field)
    if zones is not None and (zones < 0).any():
        raise InputError(
            tr(
                "{field} gives no zone for {units}. Every unit needs one.",
                field=settings.zone_field,
                units=short_list(territory.names[unit] for unit in np.flatnonzero(zones < 0)),
            )
        )
    further = tuple(
        Further(name, fields.amounts(territory, name) * access, tolerance)
        for name, tolerance in _further_tolerances(settings)
    )
    return Rules(
        contiguous=settings.contiguous,
        max_distance_km=settings.max_distance or None,
        apart=_pairs_apart(territory, settings),
        zones=zones,
        groups=classes_in(territory, settings.group_field),
        further=further,
        ceiling_min=settings.max_workload or None,
    )


def with_named_districts(
    rules: Rules, territory: Territory, roster: Roster, settings: RosterSettings
) -> Rules:
    """The rules with the locks and the current plan, which need the districts to be known."""
    lock_field, current_field = settings.lock_field, settings.current_field
    if settings.max_moved is not None and not current_field:
        raise InputError(
            tr("A cap on change (MAX_MOVED) needs the field of the current plan (CURRENT_FIELD).")
        )
    return replace(
        rules,
        locks=_read_locks(territory, roster, lock_field) if lock_field else None,
        current=roster.districts(territory.texts(current_field)) if current_field else None,
        max_moved=None if settings.max_moved is None else settings.max_moved / 100,
    )


def classes_in(territory: Territory, field: str | None) -> Ints | None:
    """A number for each different value of a field, and -1 for an empty one."""
    if not field:
        return None
    numbers = {"": -1}
    labels = (label.casefold() for label in territory.texts(field))
    return np.array([numbers.setdefault(label, len(numbers) - 1) for label in labels])


def _pairs_apart(territory: Territory, settings: RuleSettings) -> Ints:
    """What is to be kept apart from a unit is kept apart from all its tracts."""
    if settings.incompatible is None:
        return Rules().apart
    pairs = pairs_named(territory, settings.incompatible)
    if not (territory.is_tract.any() and len(pairs)):
        return pairs
    units = members_of(territory.rows, len(territory.layer))
    apart = [(a, b) for i, k in territory.rows[pairs] for a in units[i] for b in units[k]]
    return np.unique(np.sort(apart, axis=1), axis=0)


def _read_locks(territory: Territory, roster: Roster, field: str) -> Ints:
    locks = districts_in(territory, roster, field)
    for district, base in enumerate([] if roster.bases is None else roster.bases):
        if base >= 0 and locks[base] not in (-1, district):
            raise InputError(
                tr(
                    "{unit} is the base of {team}, but {field} locks it to {other}.",
                    unit=territory.names[base],
                    team=roster.title(district),
                    field=field,
                    other=roster.title(locks[base]),
                )
            )
    return locks


def _further_tolerances(settings: RuleSettings) -> list[tuple[str, float]]:
    """Each further field with its tolerance, as a fraction."""
    names = settings.further_fields
    if not names:
        return []
    tolerances = percentages(settings.further_tolerances, "FURTHER_TOLERANCES")
    if len(tolerances) == 1:
        tolerances *= len(names)
    if len(tolerances) != len(names):
        raise InputError(
            tr(
                "There are {tolerances} tolerances for {fields}. Give one for all, or one for "
                "each, with a point for decimals.",
                fields=short_list(names),
                tolerances=len(tolerances),
            )
        )
    return list(zip(names, tolerances, strict=True))
