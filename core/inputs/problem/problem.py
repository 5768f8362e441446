"""The districting problem that an algorithm's values describe."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ...common.errors import InputError
from ...common.goals import Goal
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...interface.parameters import Values
from ...solvers.districting.problem import Further, Problem, Rules, Units
from ...solvers.shared.arrays import Floats, Ints
from ...solvers.shared.options import Options, Solver
from ..territory.neighbours import pairs_of
from ..territory.references import pairs_named, warn_of_feature_ids
from ..territory.territory import Territory
from .demand import read_amounts, read_demand
from .roster import Roster, read_roster
from .travel import read_travel


@dataclass(frozen=True)
class Case:
    """A problem, with the map and the names that its plans are shown by."""

    territory: Territory
    roster: Roster
    problem: Problem
    unserved_min: float


def read_case(territory: Territory, values: Values, districts: int, reporter: Reporter) -> Case:
    """With `districts` 0, there are as many as the teams or the given plan have."""
    demand = read_demand(territory, values, reporter)
    roster = read_roster(territory, values, districts, demand.care_min, reporter)
    _check_count(len(roster), len(territory))
    if values.get("CITY_FIELD") and values["SOLVER"] != Solver.DOGAN:
        reporter.warn(
            tr("Cities (CITY_FIELD) count only in Dogan's four phases (SOLVER 3), not in this run.")
        )
    units = Units(
        names=territory.names,
        care_min=demand.care_min,
        visits=demand.visits,
        area_km2=territory.area_km2,
        points=territory.points,
        links=pairs_of(territory.links),
        rows=np.argsort(np.argsort(territory.rows, kind="stable")),
    )
    problem = Problem(
        units=units,
        districts=len(roster),
        goal=Goal(values["GOAL"]),
        tolerance=values["TOLERANCE"] / 100,
        travel=read_travel(territory, values, reporter),
        rules=_read_rules(territory, values, roster, demand.access, reporter),
        balance_weight=values["BALANCE_WEIGHT"],
        allowance=values.get("ALLOWANCE", 0) / 100,
        team_sizes=roster.sizes,
        bases=roster.bases,
        cities=_classes(territory, values.get("CITY_FIELD")),
        oversize_rule=values["OVERSIZE"],
    )
    return Case(territory, roster, problem, demand.unserved_min)


def read_plan(case: Case, field: str) -> Ints:
    """The plan in a field, which must put every unit in a district."""
    labels = case.territory.texts(field)
    plan = _known_districts(case.territory, case.roster, field)
    if "" in labels:
        raise InputError(
            tr(
                "{field} gives no district for {units}. Fill it in, or select the other units.",
                field=field,
                units=short_list(case.territory.names[unit] for unit in np.flatnonzero(plan < 0)),
            )
        )
    return plan


def read_options(values: Values) -> Options:
    return Options(
        Solver(values["SOLVER"]), values["SEED"], values["TIME_LIMIT"] or None, values["EFFORT"]
    )


def percentages(text: str, parameter: str) -> list[float]:
    """A list such as "5, 7.5, 10" or "5; 7,5; 10", as fractions."""
    listed = text.replace("%", " ").strip(",; ")
    if ";" in listed:
        listed = re.sub(r"(?<=\d),(?=\d)", ".", listed)
    words = re.split(r"[,;\s]+", listed)
    if not all(re.fullmatch(r"\d+\.?\d*|\.\d+", word) for word in words):
        raise InputError(
            tr(
                "{name} is '{text}', but must be percentages separated by commas, such as 5, 7.5.",
                name=parameter,
                text=text,
            )
        )
    return [float(word) / 100 for word in words]


def _check_count(districts: int, units: int) -> None:
    if districts == 0:
        raise InputError(
            tr(
                "There are no districts. Give their number (DISTRICTS), or else teams, a ceiling "
                "on workload or a plan to take it from."
            )
        )
    if districts > units:
        raise InputError(
            tr(
                "{districts} districts cannot be made of {units} units. Ask for at most {units}, "
                "or use smaller units.",
                districts=districts,
                units=units,
            )
        )


def _read_rules(
    territory: Territory, values: Values, roster: Roster, access: Floats, reporter: Reporter
) -> Rules:
    lock_field, current_field = values.get("LOCK_FIELD"), values.get("CURRENT_FIELD")
    max_moved, apart = values.get("MAX_MOVED"), values["INCOMPATIBLE"]
    if max_moved is not None and not current_field:
        raise InputError(
            tr("A cap on change (MAX_MOVED) needs the field of the current plan (CURRENT_FIELD).")
        )
    if apart is not None:
        warn_of_feature_ids(territory, apart, reporter)
    for field in filter(None, (values["GROUP_FIELD"], lock_field)):
        if territory.texts(field).count("0") > 1:
            reporter.warn(
                tr(
                    "The units whose {field} is 0 are kept in one district. To leave them free, "
                    "empty those cells.",
                    field=field,
                )
            )
    zones = _classes(territory, values["ZONE_FIELD"])
    if zones is not None and (zones < 0).any():
        raise InputError(
            tr(
                "{field} gives no zone for {units}. Every unit needs one.",
                field=values["ZONE_FIELD"],
                units=short_list(territory.names[unit] for unit in np.flatnonzero(zones < 0)),
            )
        )
    return Rules(
        contiguous=values["CONTIGUOUS"],
        max_distance_km=values["MAX_DISTANCE"] or None,
        apart=Rules().apart if apart is None else pairs_named(territory, apart),
        zones=zones,
        groups=_classes(territory, values["GROUP_FIELD"]),
        locks=_read_locks(territory, roster, lock_field) if lock_field else None,
        further=_read_further(territory, values, access, reporter),
        ceiling_min=values["MAX_WORKLOAD"] or None,
        current=roster.districts(territory.texts(current_field)) if current_field else None,
        max_moved=None if max_moved is None else max_moved / 100,
    )


def _classes(territory: Territory, field: str | None) -> Ints | None:
    """A number for each different value of a field, and -1 for an empty one."""
    if not field:
        return None
    numbers = {"": -1}
    labels = (label.casefold() for label in territory.texts(field))
    return np.array([numbers.setdefault(label, len(numbers) - 1) for label in labels])


def _known_districts(territory: Territory, roster: Roster, field: str) -> Ints:
    labels = territory.texts(field)
    districts = roster.districts(labels)
    if (unknown := np.flatnonzero(districts >= len(roster))).size:
        raise InputError(
            tr(
                "{field} puts {unit} in '{label}', which is not one of the {count} districts: "
                "{districts}.",
                field=field,
                unit=territory.names[unknown[0]],
                label=labels[unknown[0]],
                count=len(roster),
                districts=short_list(map(roster.title, range(len(roster))), most=8),
            )
        )
    return districts


def _read_locks(territory: Territory, roster: Roster, field: str) -> Ints:
    locks = _known_districts(territory, roster, field)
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


def _read_further(
    territory: Territory, values: Values, access: Floats, reporter: Reporter
) -> tuple[Further, ...]:
    names = values["FURTHER_FIELDS"]
    if not names:
        return ()
    tolerances = percentages(values["FURTHER_TOLERANCES"], "FURTHER_TOLERANCES")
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
    return tuple(
        Further(name, read_amounts(territory, values, name, reporter) * access, tolerance)
        for name, tolerance in zip(names, tolerances, strict=True)
    )
