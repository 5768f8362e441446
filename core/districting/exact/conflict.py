"""The fewest rules that are impossible together, once all of them are proved to be."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...words import some, tr
from ..problem import Goal, Problem, Rules
from .prove import NoPlan, Prover


def rules_only(problem: Problem) -> Problem:
    """The same rules, with no tolerance to meet and a goal that is quick to settle."""
    return problem.but(goal=Goal.CUT_BORDERS, tolerance=float("inf"))


def conflict(prover: Prover) -> str:
    """Each rule in turn is dropped for good if the others are impossible without it."""
    problem, needed = rules_only(prover.problem), []
    for name, changes in _rules(problem):
        without = problem.but(rules=replace(problem.rules, **changes))
        if "locks" in changes:
            without = replace(without, bases=None)
        if prover.find(without) is NoPlan.IMPOSSIBLE:
            problem = without
        else:
            needed.append(name)
    return tr(
        "No plan of {count} districts meets these together: {rules}. Relax one, or change the "
        "number of districts.",
        count=problem.districts,
        rules=some(needed or [tr("oversize units in districts of their own")], most=9),
    )


def _rules(problem: Problem) -> Iterator[tuple[str, dict[str, Any]]]:
    rules, names = problem.rules, problem.units.names
    if rules.contiguous:
        yield tr("districts in one piece"), {"contiguous": False}
    if rules.further:
        fields = some(each.name for each in rules.further)
        yield tr("the tolerance of {fields}", fields=fields), {"further": ()}
    if rules.max_moved is not None:
        yield tr("the cap of {cap:g} % on change", cap=100 * rules.max_moved), {"max_moved": None}
    if rules.ceiling_min is not None:
        text = tr("the ceiling of {ceiling:,g} minutes", ceiling=rules.ceiling_min)
        yield text, {"ceiling_min": None}
    if rules.max_distance_km is not None:
        text = tr("the longest distance of {km:g} km", km=rules.max_distance_km)
        yield text, {"max_distance_km": None}
    if rules.zones is not None:
        yield tr("the zones"), {"zones": None}
    if len(rules.apart):
        pairs = some(f"{names[one]} – {names[other]}" for one, other in rules.apart)
        yield tr("keeping apart {pairs}", pairs=pairs), {"apart": Rules().apart}
    if rules.groups is not None:
        units = some(name for name, group in zip(names, rules.groups, strict=True) if group >= 0)
        yield tr("the groups of {units}", units=units), {"groups": None}
    if problem.locks.max() >= 0:
        units = some(name for name, lock in zip(names, problem.locks, strict=True) if lock >= 0)
        yield tr("the locks or bases at {units}", units=units), {"locks": None}
