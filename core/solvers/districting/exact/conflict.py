"""The fewest rules that are impossible together, once all of them are proved to be."""

from __future__ import annotations

from ....common.goals import Goal
from ....common.i18n import short_list, tr, trn
from ..problem import Problem
from ..relaxing import rules_of, without
from .prove import NoPlan, Prover


def rules_only(problem: Problem) -> Problem:
    """The same rules, with no tolerance to meet and a goal that is quick to settle."""
    return problem.but(goal=Goal.CUT_BORDERS, tolerance=float("inf"))


def conflict(prover: Prover) -> str:
    """A sentence that names rules which are impossible together, and all needed for that.

    Each rule in turn is dropped for good if the others are impossible without it.
    """
    problem, needed = rules_only(prover.problem), []
    for rule in rules_of(problem):
        relaxed = without(problem, [rule])
        if prover.find(relaxed) is NoPlan.IMPOSSIBLE:
            problem = relaxed
        else:
            needed.append(rule.name)
    return trn(
        "No plan of {count} district meets these together: {rules}. Relax one, or change the "
        "number of districts.",
        "No plan of {count} districts meets these together: {rules}. Relax one, or change the "
        "number of districts.",
        problem.districts,
        rules=short_list(needed or [tr("oversize units in districts of their own")], most=9),
    )
