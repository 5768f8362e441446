"""The hard rules of a problem one by one, to see what becomes possible without each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...common.i18n import short_list, tr
from .problem import Problem, Rules


class LiftableRule(NamedTuple):
    """A hard rule, by its name in words and the parameter that sets it.

    `lifted` holds the fields of `Rules` as they are without it.
    """

    name: str
    parameter: str
    lifted: dict[str, Any]


def without(problem: Problem, rules: Iterable[LiftableRule]) -> Problem:
    """The problem with some of its rules lifted."""
    lifted = {field: value for rule in rules for field, value in rule.lifted.items()}
    bases = None if "locks" in lifted else problem.bases
    return problem.but(rules=replace(problem.rules, **lifted), bases=bases)


def rules_of(problem: Problem) -> Iterator[LiftableRule]:
    """Each hard rule that a problem has."""
    rules, names = problem.rules, problem.units.names
    if rules.contiguous:
        yield LiftableRule(tr("districts in one piece"), "CONTIGUOUS", {"contiguous": False})
    if rules.further:
        name = tr(
            "the tolerance of {fields}", fields=short_list(each.name for each in rules.further)
        )
        yield LiftableRule(name, "FURTHER_TOLERANCES", {"further": ()})
    if rules.max_moved is not None:
        name = tr("the cap of {cap:g} % on change", cap=100 * rules.max_moved)
        yield LiftableRule(name, "MAX_MOVED", {"max_moved": None})
    if rules.ceiling_min is not None:
        name = tr("the ceiling of {ceiling:,g} minutes", ceiling=rules.ceiling_min)
        yield LiftableRule(name, "MAX_WORKLOAD", {"ceiling_min": None})
    if rules.max_distance_km is not None:
        name = tr("the longest distance of {km:g} km", km=rules.max_distance_km)
        yield LiftableRule(name, "MAX_DISTANCE", {"max_distance_km": None})
    if rules.zones is not None:
        yield LiftableRule(tr("the zones"), "ZONE_FIELD", {"zones": None})
    if len(rules.apart):
        pairs = short_list(f"{names[one]} – {names[other]}" for one, other in rules.apart)
        name = tr("keeping apart {pairs}", pairs=pairs)
        yield LiftableRule(name, "INCOMPATIBLE", {"apart": Rules().apart})
    if rules.groups is not None:
        units = problem.units.listed(np.flatnonzero(rules.groups >= 0))
        yield LiftableRule(
            tr("the groups of {units}", units=units), "GROUP_FIELD", {"groups": None}
        )
    if problem.locks.max() >= 0:
        units = problem.units.listed(np.flatnonzero(problem.locks >= 0))
        name = tr("the locks or bases at {units}", units=units)
        yield LiftableRule(name, "TEAMS" if rules.locks is None else "LOCK_FIELD", {"locks": None})
