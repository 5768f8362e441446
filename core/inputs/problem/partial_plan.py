"""The figures of a plan in which some units have no district."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.i18n import tr
from ...solvers.districting.problem import Reserved
from ...solvers.districting.score import Score, score
from ...solvers.shared.arrays import Ints
from .case import Case


def with_leftovers(case: Case, plan: Ints) -> tuple[Case, Score]:
    """Score a plan that may be incomplete.

    Units at -1 form one more district, the last, which like an oversize one has no target.
    """
    problem, roster = case.problem, case.roster
    left, count = np.flatnonzero(plan < 0), problem.districts
    if not left.size:
        return case, score(problem, plan)
    wider = replace(
        problem,
        districts=count + 1,
        team_sizes=np.append(problem.shares, 1.0),
        bases=None if problem.bases is None else np.append(problem.bases, -1),
        settled=(*problem.reserved, Reserved(unit=int(left[0]), members=left, district=count)),
    )
    roster = replace(roster, numbers=[*roster.numbers, 0], names=[*roster.names, tr("No district")])
    complete = np.where(plan < 0, count, plan)
    return replace(case, roster=roster, problem=wider), score(wider, complete)
