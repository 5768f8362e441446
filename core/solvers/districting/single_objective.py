"""One objective, from start to finish: search, recombine, prove, check."""

from __future__ import annotations

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from ...common.errors import InputError
from ...common.i18n import tr
from ..shared.arrays import Ints
from ..shared.cp_sat import Budget
from ..shared.options import Options, Solver
from .dogan import solve_by_phases
from .exact.conflict import conflict, rules_only
from .exact.prove import NoPlan, Prover, Reach
from .exact.recombine import recombine
from .infeasibility import impossible, not_found, oversize_caveat
from .numbering import in_stable_order
from .problem import Problem
from .score import Score, score
from .search.run import Search
from .solution import Solution, Watch

MOST_EXACT_UNITS = 2000
_MOST_UNITS_FOR_A_QUICK_PROOF = 500
_RECOMBINED_UNITS = range(12, 1001)
_QUICK = Reach(candidates=4_500_000, choices=3000, unlisted=False, centred_units=120)
_THOROUGH = Reach(candidates=9_000_000, choices=40_000, unlisted=True, centred_units=250)
# In CP-SAT's units of repeatable work, which take a second or two each.
_WORK_TO_RECOMBINE, _WORK_OF_A_QUICK_PROOF, _WORK_OF_A_THOROUGH_PROOF = 0.25, 0.5, 12.0


def solve_stage(
    problem: Problem, options: Options, watch: Watch, starts: Sequence[Ints] = ()
) -> Solution:
    deadline = options.seconds and time.monotonic() + options.seconds
    budget = Budget(options.effort, deadline or None, options.seed, watch.stop)
    if options.solver == Solver.DOGAN:
        solution = Solution(score(problem, solve_by_phases(problem, options, watch)[-1].plan))
    elif options.solver == Solver.SEARCH or not _proof_is_tried(problem, options):
        solution = Solution(_search(problem, options, watch, starts, budget))
    else:
        solution = _search_and_prove(problem, options, watch, starts, budget)
    checked = score(problem, in_stable_order(problem, solution.score.plan))
    if checked.breaches:
        raise not_found(checked)
    return replace(solution, score=checked)


def _proof_is_tried(problem: Problem, options: Options) -> bool:
    if options.solver == Solver.EXACT and len(problem.units) > MOST_EXACT_UNITS:
        raise InputError(
            tr(
                "The model is too large for the exact solver: it has {count} units, and the limit "
                "is {most}. Choose the automatic solver.",
                count=len(problem.units),
                most=MOST_EXACT_UNITS,
            )
        )
    return options.solver == Solver.EXACT or len(problem.units) <= _MOST_UNITS_FOR_A_QUICK_PROOF


def _search(
    problem: Problem, options: Options, watch: Watch, starts: Sequence[Ints], budget: Budget
) -> Score:
    """CP-SAT recombines the search's districts while the search goes on."""
    recombines = len(problem.units) in _RECOMBINED_UNITS and problem.districts > 2
    search = Search(problem, options, watch, starts, keeps_all=recombines)
    for begin, end in ((0.35, 0.6), (0.7, 0.95)) if recombines else ():
        best = score(problem, search.run(begin))
        deadline = options.seconds and search.started + options.seconds * end
        share = replace(budget, work=options.effort * _WORK_TO_RECOMBINE, deadline=deadline or None)
        with ThreadPoolExecutor(1) as aside:
            recombined = aside.submit(recombine, best, list(search.found), share)
            search.run(end)
        search.adopt(recombined.result())
    return score(problem, search.run())


def _search_and_prove(
    problem: Problem, options: Options, watch: Watch, starts: Sequence[Ints], budget: Budget
) -> Solution:
    thorough = options.solver == Solver.EXACT
    work = _WORK_OF_A_THOROUGH_PROOF if thorough else _WORK_OF_A_QUICK_PROOF
    reach = _THOROUGH if thorough else _QUICK
    if not thorough and options.effort < 1:  # that bound would take longer than the search
        reach = replace(reach, centred_units=0)
    prover = Prover(problem, reach, replace(budget, work=work * max(options.effort, 0.25)))
    has_a_model = prover.has_a_model()
    share = 0.3 if thorough else 0.8 if has_a_model else 1.0
    if thorough and not has_a_model:
        watch.note(
            tr(
                "The model is too large for a proof: there are too many possible districts to "
                "list. The plan will be the best found, with a bound where one is known."
            )
        )
    searching = replace(options, seconds=options.seconds and options.seconds * share)
    best = _search(problem, searching, watch.between(0, share), starts, budget)
    if best.breaches or best.tolerance_missed:
        best = _settle(prover, best, watch)
    if best.breaches or best.tolerance_missed:
        return Solution(best)
    return prover.improve(best)


def _settle(prover: Prover, best: Score, watch: Watch) -> Score:
    """Where the search fell short: a plan that does not, or the proof that there is none."""
    problem = prover.problem
    found = prover.find(problem)
    if isinstance(found, Score):
        return found
    if best.breaches:
        lawful = prover.find(rules_only(problem)) if problem.has_tolerance else found
        if lawful is NoPlan.IMPOSSIBLE:
            raise impossible(conflict(prover) + oversize_caveat(problem))
        if lawful is NoPlan.UNDECIDED:
            return best
        best = score(problem, lawful.plan)
    if found is NoPlan.IMPOSSIBLE:
        watch.note(tr("It is proved that no plan of these units meets the tolerance."))
        return prover.best_balanced(best)
    return best
