"""The search, with the districts of its many plans put together into better ones as it goes."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from ..shared.arrays import Ints
from ..shared.cp_sat import Budget
from ..shared.options import Options
from .exact.candidates import Candidates
from .exact.covering import best_cover
from .exact.recombine import recombine
from .problem import Problem
from .score import Score, score
from .search.population import PopulationSearch
from .search.tuning import is_tight
from .solution import Watch

_RECOMBINED_UNITS = range(12, 1001)
_WORK_TO_RECOMBINE = 0.25  # in CP-SAT's units of repeatable work, which take a second or two each
_RECOMBINING = ((0.35, 0.6), (0.7, 0.95))  # when it begins and ends, as shares of the search
_HARVEST_ROWS, _MOST_COVERED_DISTRICTS = 1024, 20
_LEAST_SECONDS_TO_HARVEST = 5  # of a time limit, as sifting a harvest looks at no clock


def search_and_recombine(
    problem: Problem, options: Options, watch: Watch, starts: Sequence[Ints], budget: Budget
) -> Score:
    """The search's best plan. On a small map, its districts are recombined beside it.

    A search that settles by itself needs no such help, unless balanced districts are rare.
    """
    recombines = len(problem.units) in _RECOMBINED_UNITS and problem.districts > 2
    has_time = not options.seconds or options.seconds >= _LEAST_SECONDS_TO_HARVEST
    can_cover = recombines and has_time and problem.districts <= _MOST_COVERED_DISTRICTS
    rows = _HARVEST_ROWS if can_cover and is_tight(problem) else 0
    search = PopulationSearch(
        problem, options, watch, starts, keeps_all=recombines, harvest_rows=rows
    )
    work, at = options.effort * _WORK_TO_RECOMBINE, search.budget.deadline.at
    budget = replace(budget, work=work, deadline=at)

    def harvests() -> list[Candidates]:
        return [Candidates(bits, len(problem.units)) for bits in search.harvested]

    for begin, end in _RECOMBINING if recombines else ():
        best = score(problem, search.run(begin))
        if search.budget.is_out_of_time or (search.budget.is_settled and not rows):
            continue
        share = replace(budget, deadline=at and at - (options.seconds or 0) * (1 - end))
        with ThreadPoolExecutor(1) as aside:
            recombined = aside.submit(recombine, best, list(search.found), harvests(), share)
            search.run(end)
        search.adopt(recombined.result())
        if search.harvested and not problem.has_tolerance and not search.budget.is_out_of_time:
            # For balance alone this takes a moment, and the latest districts are the finest.
            sets = Candidates.union([*map(Candidates.of_plan, search.found), *harvests()])
            search.adopt(best_cover(score(problem, search.run(until=0)), sets, budget).best.plan)
    return score(problem, search.run())
