"""Which rules keep a plan from its tolerance: short searches without them tell."""

from __future__ import annotations

import threading
from dataclasses import replace

from ..words import tr
from .causes import RulesError
from .relaxing import Rule, rules_of, without
from .score import Score
from .solution import Obstacle, Options, Solver, Watch
from .stage import solve_stage

_EFFORT_OF_A_TRY, _TIME_OF_ALL_TRIES = 0.2, 0.1  # as shares of the run's own


def find_obstacle(
    missed: Score, options: Options, stop: threading.Event, max_changes: int | None = None
) -> Obstacle | None:
    """The fewest rules found whose lifting meets the tolerance, or else halves the miss.

    For one of several periods, `max_changes` is the rule that ties it to the others. Contiguity
    is never blamed: pieces would balance nearly any map. None if the search is stopped.
    """
    rules = [rule for rule in rules_of(missed.problem) if "contiguous" not in rule.lifted]
    if max_changes is not None:  # a period on its own is free of it
        name = tr("the limit of {count} on a unit's changes of district", count=max_changes)
        rules.append(Rule(name, "MAX_CHANGES", {}))
    tries = replace(
        options,
        solver=Solver.SEARCH,
        effort=options.effort * _EFFORT_OF_A_TRY,
        seconds=options.seconds and options.seconds * _TIME_OF_ALL_TRIES / (len(rules) + 1),
    )

    def deviation_pct(lifted: list[Rule]) -> float:
        if not lifted:
            return missed.max_deviation_pct
        problem = without(missed.problem, lifted)
        try:
            return solve_stage(problem, tries, Watch(stop), [missed.plan]).score.max_deviation_pct
        except RulesError:  # a start with an oversize unit out of place is first mended
            return missed.max_deviation_pct

    tolerance_pct, least = 100 * missed.problem.tolerance, deviation_pct(rules)
    enough = tolerance_pct
    if least > tolerance_pct:
        enough = (tolerance_pct + missed.max_deviation_pct) / 2
    binding = rules if least <= enough else []
    for rule in binding:
        others = [each for each in binding if each is not rule]
        if rule.lifted and (found := deviation_pct(others)) <= enough:
            binding, least = others, found
    if stop.is_set():
        return None
    return Obstacle(tuple(f"{rule.name} ({rule.parameter})" for rule in binding), least)
