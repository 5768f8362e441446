"""Which rules keep a plan from its tolerance: short searches without them tell."""

from __future__ import annotations

import threading
from dataclasses import replace

from ...common.i18n import tr
from ..shared.deadline import Deadline
from ..shared.options import Options, Solver
from .infeasibility import RulesError
from .relaxing import LiftableRule, rules_of, without
from .score import Score, score
from .solution import Obstacle, Solution, Watch
from .solve import solve_objective

_EFFORT_OF_A_TRY = 0.2  # as a share of the run's own


def find_obstacle(
    missed: Score, options: Options, stop: threading.Event, max_changes: int | None = None
) -> Obstacle | None:
    """The fewest rules found whose lifting meets the tolerance, or else halves the miss.

    For one of several periods, `max_changes` is the rule that ties it to the others. Contiguity
    is never blamed: pieces would balance nearly any map. None if the search is stopped, or the time
    is too short for all its tries.
    """
    rules = [rule for rule in rules_of(missed.problem) if "contiguous" not in rule.lifted]
    if max_changes is not None:  # a period on its own is free of it
        name = tr("the limit of {count} on a unit's changes of district", count=max_changes)
        rules.append(LiftableRule(name, "MAX_CHANGES", {}))
    short = replace(options, solver=Solver.SEARCH, effort=options.effort * _EFFORT_OF_A_TRY)
    deadline, tries_left, is_cut_short = Deadline(short), len(rules) + 1, False

    def searched(lifted: list[LiftableRule]) -> Score:
        nonlocal tries_left, is_cut_short
        is_cut_short |= bool(lifted) and (stop.is_set() or deadline.is_overdue)
        if not lifted or is_cut_short:
            return missed
        problem, tries = without(missed.problem, lifted), deadline.share(1 / tries_left)
        tries_left -= 1
        try:
            return solve_objective(problem, tries, Watch(stop), [missed.plan]).score
        except RulesError:  # the search has first to give oversize units their own districts
            return missed

    def breaks(found: Score, rule: LiftableRule) -> bool:
        """A search may do better by luck, so only a rule that its plan breaks is to blame."""
        others = without(missed.problem, (each for each in rules if each is not rule))
        return not rule.lifted or bool(score(others, found.plan).breaches)

    tolerance_pct, best = 100 * missed.problem.tolerance, searched(rules)
    enough = tolerance_pct
    if best.max_deviation_pct > tolerance_pct:
        enough = (tolerance_pct + missed.max_deviation_pct) / 2
    binding = rules if best.max_deviation_pct <= enough else []
    for rule in binding:
        others = [each for each in binding if each is not rule]
        if not breaks(best, rule):
            binding = others
        elif rule.lifted and (found := searched(others)).max_deviation_pct <= enough:
            binding, best = others, found
    if stop.is_set() or is_cut_short:
        return None
    named = tuple(f"{rule.name} ({rule.parameter})" for rule in binding if breaks(best, rule))
    return Obstacle(named, best.max_deviation_pct, best.plan)


def explained(missed: Solution, options: Options, stop: threading.Event) -> Solution:
    """A solution that missed its tolerance, with its obstacle.

    If the search for one came upon a better plan, that takes its place.
    """
    if (obstacle := find_obstacle(missed.score, options, stop)) is None:
        return missed
    found = score(missed.score.problem, obstacle.plan)
    if found.breaches or found.max_deviation_pct >= missed.score.max_deviation_pct:
        return replace(missed, obstacle=obstacle)
    return Solution(found, obstacle=obstacle if found.tolerance_missed else None)
