"""What the goal of the smallest change needs before and after a solver."""

from __future__ import annotations

from dataclasses import replace

from ...common.goals import Goal
from ..shared.options import Options
from .exact.certificate import Certificate
from .problem import Problem
from .score import Score, score
from .search.population import PopulationSearch
from .solution import Solution, Watch

SHARE_FOR_TIES = 0.15  # of the work, or of a time limit


def unchanged(problem: Problem) -> Solution | None:
    """The current plan, if it will do as it is."""
    current = problem.rules.current
    if current is None or current.min() < 0 or current.max() >= problem.districts:
        return None
    known = Certificate(score(problem, current), bound=0.0)
    return Solution(known.best, known.lower_bound, proved=True) if known.proved else None


def tidied(best: Score, options: Options, watch: Watch) -> Score:
    """The most compact plan found that moves no more visits. Many do, where units are alike."""
    if not best.is_feasible or watch.stop.is_set():
        return best
    rules = replace(best.problem.rules, max_moved=best.moved_share)
    capped = best.problem.but(goal=Goal.COMPACT, rules=rules)
    quiet = Watch(watch.stop, watch.progress)  # its news would be of another goal
    return best.or_better(PopulationSearch(capped, options, quiet, [best.plan]).run())
