"""Names stay with their ground: a district that holds none of its namesake's is a new one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.i18n import short_list, tr
from ...common.names import free_name
from ...common.reporter import Reporter
from ...solvers.districting.infeasibility import busiest_unit
from ...solvers.districting.score import Score
from ...solvers.shared.arrays import Ints
from .case import Case


def displaced(score: Score) -> Ints:
    """The districts that keep none of today's ground, unless a lock or a base has moved them."""
    problem, current = score.problem, score.problem.rules.current
    if current is None:
        return np.array([], dtype=np.int64)
    placed = np.union1d(current[current == score.plan], problem.locks)
    return np.setdiff1d(current[(current >= 0) & (current < problem.districts)], placed)


def displaced_in_words(case: Case, score: Score, district: int) -> str:
    """Where such a district lies now, and which others have its ground."""
    return tr(
        "{district} keeps none of its ground, which goes to {heirs}. It now lies around {unit}.",
        district=case.roster.title(district),
        heirs=_heirs(case, score, district),
        unit=busiest_unit(score, district),
    )


def renamed(case: Case, score: Score, reporter: Reporter) -> tuple[Case, Score]:
    """The same plan, in which a displaced district has a new name and its namesake closes.

    A bare number, and the name of a team from a table, stay and are warned of.
    """
    roster, current = case.roster, case.problem.rules.current
    if current is None:
        return case, score
    names, closing, now = list(roster.names), list(roster.closing), current.copy()
    for district in displaced(score):
        if roster.numbers_given or not names[district]:
            text = displaced_in_words(case, score, district)
        else:
            closing.append(names[district])
            new = tr("New district {number}", number=roster.numbers[district])
            names[district] = free_name(new, [*names, *closing])
            now[current == district] = max(now.max() + 1, len(roster))
            text = tr(
                "{district} closes, and its ground goes to {heirs}. In its place, {new} lies "
                "around {unit}.",
                new=names[district],
                district=roster.title(district),
                heirs=_heirs(case, score, district),
                unit=busiest_unit(score, district),
            )
        reporter.warn(f"{text} " + tr("To keep it where it is, lock one of its units to it."))
    rules = replace(case.problem.rules, current=now)
    roster = replace(roster, names=names, closing=tuple(closing))
    return (
        replace(case, roster=roster, problem=case.problem.but(rules=rules)),
        Score(score.problem.but(rules=rules), score.plan),
    )


def _heirs(case: Case, score: Score, district: int) -> str:
    """The districts that take a district's present ground."""
    heirs = np.unique(score.plan[case.problem.rules.current == district])
    return short_list(map(case.roster.title, heirs.tolist()))
