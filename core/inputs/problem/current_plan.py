"""The current plan, scored as a plan of its own so that it can stand beside the new one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.i18n import tr
from ...solvers.districting.score import Score
from .case import Case
from .partial_plan import with_leftovers
from .roster import Roster


def current_plan(case: Case) -> tuple[Case, Score] | None:
    """The current plan and its case, or None if there is none.

    It has the districts that close and lacks those that open; units in none come last.
    """
    problem, roster, current = case.problem, case.roster, case.problem.rules.current
    field = case.current_field
    if current is None or field is None or (current < 0).all():
        return None
    used = np.unique(current[current >= 0])
    kept, closing = used[used < len(roster)], used[used >= len(roster)]
    label_of = dict(zip(current.tolist(), case.territory.texts(field), strict=True))
    in_numbers = not roster.has_numerals_as_names
    names = [roster.names[j] for j in kept] + [
        tr("District {number}", number=label) if in_numbers and label.isdecimal() else label
        for label in (label_of[j] for j in closing)
    ]
    spare = max(roster.numbers) + 1
    numbers = [roster.numbers[j] for j in kept] + list(range(spare, spare + len(closing)))
    bases = np.array([problem.base_of(j) if j < len(roster) else -1 for j in used])
    holds_base = current[bases] == used  # a base that lies elsewhere is new to the district
    as_it_was = replace(
        problem,
        districts=len(used),
        team_sizes=np.append(problem.shares[kept], np.full(len(closing), problem.shares.mean())),
        bases=None if problem.bases is None else np.where(holds_base, bases, -1),
        rules=replace(problem.rules, locks=None, current=None, max_moved=None),
        settled=None,
    )
    plan = np.where(current < 0, -1, np.searchsorted(used, current))
    return with_leftovers(replace(case, roster=Roster(numbers, names), problem=as_it_was), plan)
