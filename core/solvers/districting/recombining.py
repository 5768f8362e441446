"""The search, with CP-SAT beside it to put the districts of many plans together."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from ..shared.arrays import Ints
from ..shared.cp_sat import Budget
from ..shared.options import Options
from .exact.recombine import recombine
from .problem import Problem
from .score import Score, score
from .search.population import PopulationSearch
from .solution import Watch

_RECOMBINED_UNITS = range(12, 1001)
_WORK_TO_RECOMBINE = 0.25  # in CP-SAT's units of repeatable work, which take a second or two each
_RECOMBINING = ((0.35, 0.6), (0.7, 0.95))  # when it begins and ends, as shares of the search


def search_and_recombine(
    problem: Problem, options: Options, watch: Watch, starts: Sequence[Ints], budget: Budget
) -> Score:
    """The search's best plan. On a small map, CP-SAT recombines its districts as it goes on."""
    recombines = len(problem.units) in _RECOMBINED_UNITS and problem.districts > 2
    search = PopulationSearch(problem, options, watch, starts, keeps_all=recombines)
    for begin, end in _RECOMBINING if recombines else ():
        best = score(problem, search.run(begin))
        deadline = options.seconds and search.started + options.seconds * end
        share = replace(budget, work=options.effort * _WORK_TO_RECOMBINE, deadline=deadline or None)
        with ThreadPoolExecutor(1) as aside:
            recombined = aside.submit(recombine, best, list(search.found), share)
            search.run(end)
        search.adopt(recombined.result())
    return score(problem, search.run())
