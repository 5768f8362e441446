"""The search, and then a proof or a bound for its best plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...common.errors import InputError
from ...common.goals import Goal
from ...common.i18n import tr
from ..shared.arrays import Ints
from ..shared.cp_sat import Budget
from ..shared.options import Options, Solver
from .exact.conflict import conflict, rules_only
from .exact.prove import LEAST_EFFORT, ModelLimits, NoPlan, Prover
from .infeasibility import impossible, oversize_caveat
from .problem import Problem
from .recombining import search_and_recombine
from .score import Score, score
from .solution import Solution, Watch

MOST_EXACT_UNITS = 2000
_MOST_UNITS_FOR_A_QUICK_PROOF = 500
_MOST_UNITS_FOR_A_QUICK_BOUND = 1500  # on compact districts
_QUICK = ModelLimits(candidates=4_500_000, choices=3000, unlisted=False)
_THOROUGH = ModelLimits(candidates=9_000_000, choices=40_000, unlisted=True)
# In CP-SAT's units of repeatable work, which take a second or two each.
_WORK_OF_A_QUICK_PROOF, _WORK_OF_A_THOROUGH_PROOF = 0.5, 12.0
# The counted work on the centres of compact districts, in about the seconds that it takes.
_QUICK_SECONDS_A_UNIT, _MOST_QUICK_SECONDS, _THOROUGH_SECONDS = 0.0014, 1.0, 20.0
# The search's share of a time limit, where a proof follows.
_SHARE_BEFORE_A_QUICK_PROOF, _SHARE_BEFORE_A_THOROUGH_PROOF = 0.8, 0.3
_SHARE_BEFORE_A_QUICK_BOUND = 0.9
_SEARCH_SECONDS, _SEARCH_SECONDS_A_UNIT = 3.0, 0.02  # enough to settle on compact districts


def proof_is_tried(problem: Problem, options: Options) -> bool:
    """Whether a proof follows the search. Raises `InputError` for too large an exact run."""
    if options.solver == Solver.EXACT and len(problem.units) > MOST_EXACT_UNITS:
        raise InputError(
            tr(
                "The model is too large for the exact solver: it has {count} units, and the limit "
                "is {most}. Choose the automatic solver.",
                count=len(problem.units),
                most=MOST_EXACT_UNITS,
            )
        )
    is_compact = problem.goal == Goal.COMPACT
    most = _MOST_UNITS_FOR_A_QUICK_BOUND if is_compact else _MOST_UNITS_FOR_A_QUICK_PROOF
    is_small = len(problem.units) <= most
    return options.solver == Solver.EXACT or (options.solver == Solver.AUTOMATIC and is_small)


def search_and_prove(
    problem: Problem, options: Options, watch: Watch, starts: Sequence[Ints], budget: Budget
) -> Solution:
    """Search, then prove the plan optimal, improve on it, or bound it."""
    thorough = options.solver == Solver.EXACT
    work = _WORK_OF_A_THOROUGH_PROOF if thorough else _WORK_OF_A_QUICK_PROOF
    limits = _THOROUGH if thorough else _QUICK
    effort = max(options.effort, LEAST_EFFORT)
    if thorough or options.effort >= LEAST_EFFORT:  # or else it would take longer than the search
        quick = min(len(problem.units) * _QUICK_SECONDS_A_UNIT, _MOST_QUICK_SECONDS)
        seconds = quick * effort, thorough * _THOROUGH_SECONDS * options.effort
        limits = replace(limits, centre_seconds=seconds)
    prover = Prover(problem, limits, replace(budget, work=work * effort))
    share = _share_of_the_search(prover, options)
    if thorough and not prover.has_a_model() and not prover.has_centres:
        watch.note(
            tr(
                "The model is too large for a proof: there are too many possible districts to "
                "list. The plan will be the best found, with a bound where one is known."
            )
        )
    searching = options.part_of_time(share)
    best = search_and_recombine(problem, searching, watch.between(0, share), starts, budget)
    if not best.is_feasible and share < _SHARE_BEFORE_A_THOROUGH_PROOF:  # it was not enough
        rest = options.part_of_time(_SHARE_BEFORE_A_THOROUGH_PROOF)
        best = search_and_recombine(
            problem,
            rest,
            watch.between(share, 2 * _SHARE_BEFORE_A_THOROUGH_PROOF),
            [best.plan],
            budget,
        )
    if not best.is_feasible:
        best = _settle(prover, best, watch)
    return prover.improve(best) if best.is_feasible else Solution(best)


def _share_of_the_search(prover: Prover, options: Options) -> float:
    if options.solver != Solver.EXACT:
        if prover.has_a_model():
            return _SHARE_BEFORE_A_QUICK_PROOF
        return _SHARE_BEFORE_A_QUICK_BOUND if prover.has_centres else 1.0
    if options.seconds and prover.has_centres and not prover.problem.border_price:
        enough = _SEARCH_SECONDS + _SEARCH_SECONDS_A_UNIT * len(prover.problem.units)
        return min(_SHARE_BEFORE_A_THOROUGH_PROOF, enough / options.seconds)
    return _SHARE_BEFORE_A_THOROUGH_PROOF


def _settle(prover: Prover, best: Score, watch: Watch) -> Score:
    """Where the search fell short: a plan that does not, or the proof that there is none."""
    problem = prover.problem
    found = prover.find(problem)
    if isinstance(found, Score):
        return found
    if best.breaches:
        within_rules = prover.find(rules_only(problem)) if problem.has_tolerance else found
        if within_rules is NoPlan.IMPOSSIBLE:
            raise impossible(conflict(prover) + oversize_caveat(problem))
        if within_rules is NoPlan.UNDECIDED:
            return best
        best = score(problem, within_rules.plan)
    if found is NoPlan.IMPOSSIBLE:
        watch.note(tr("It is proved that no plan of these units meets the tolerance."))
        return prover.best_balanced(best)
    return best
