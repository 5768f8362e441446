"""A better plan from a harvest of balanced districts, by enumerating exact covers."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...shared.arrays import Bools, Floats
from ...shared.cp_sat import Budget
from ...shared.deadline import halting
from ...shared.graphs import adjacency
from ..parts import clashes, usable_links
from ..problem import SLACK, Problem
from ..score import Score
from ..search.cover import cheapest_covers
from ..workload import least_workloads_min
from .candidates import Candidates, Choices
from .goals import Imbalance, SumOfCosts, form_of
from .shortlist import Shortlist, shortlist_of

_COVERING_WORK = 1e9  # for each unit of CP-SAT's work
_MORE_SQUARES = 1.2  # a better balanced plan may have this many times the squared deviations
_VARIED_CELLS, _MOST_VARIANTS = 250_000, 20_000  # the first is districts times the map's units


class Covered(NamedTuple):
    """The best plan that was found, and whether the sets can make no better one."""

    best: Score
    is_final: bool


def best_cover(best: Score, sets: Candidates, budget: Budget) -> Covered:
    """Look for a better plan among those sets and, within a tolerance, their near variants.

    Targets hardly change from plan to plan, so those of the best plan serve for all.
    """
    problem, form = best.problem, form_of(best.problem)
    seeks_balance = isinstance(form, Imbalance)  # where the relaxation is slow, and says little
    cutoff = best.objective if best.is_feasible and not seeks_balance else np.inf
    shortlist = _shortlist(problem, sets, cutoff)
    if len(shortlist.choices) == 0:
        return Covered(best, is_final=False)
    if problem.has_tolerance and not budget.is_spent:
        variants = _swapped(best, shortlist)
        shortlist = _shortlist(
            problem, Candidates.union([shortlist.choices.sets, variants]), cutoff
        )
    kinds, choices = shortlist.kinds, shortlist.choices
    targets = best.target_min[kinds.examples][choices.kind]
    off = np.abs(choices.workload_min - targets) * (kinds.shares[choices.kind] > 0)
    if seeks_balance:
        most = _MORE_SQUARES * ((best.workload_min - best.target_min)[~best.oversize] ** 2).sum()
        choices = replace(choices, promise=off**2)[off**2 < most]
    else:
        most = cutoff - shortlist.bound if isinstance(form, SumOfCosts) else np.inf
        choices = choices[off <= (problem.tolerance + SLACK) * targets]
    listed = choices.sets.bits, sets.units, choices.kind, kinds.counts, choices.promise
    halt = np.zeros(1, np.int64)
    with halting(halt, lambda: budget.is_spent):
        covers, is_done = cheapest_covers(*listed, most, budget.work * _COVERING_WORK, halt)
    for rows in covers:
        best = best.or_better(kinds.plan_of(choices[rows]))
    has_fixed_targets = shortlist.mean_min[0] == shortlist.mean_min[1]
    is_exact = isinstance(form, SumOfCosts) and has_fixed_targets and not problem.counts_moves
    return Covered(best, is_done and is_exact)


def _shortlist(problem: Problem, sets: Candidates, cutoff: float) -> Shortlist:
    """The annealer passes through districts whose units may not be together, which go first."""
    barred = clashes(problem, np.arange(sets.units))
    if barred.any():
        oversize = sets.sum(~problem.balanced_units) > 0
        sets = sets[oversize | (sets.pair_sum(barred.astype(float)) == 0)]
    return shortlist_of(problem, sets, cutoff)


def _swapped(best: Score, shortlist: Shortlist) -> Candidates:
    """The most promising districts, each with one unit traded for another in every balanced way."""
    problem, choices = best.problem, _most_promising(shortlist)
    members, loads = choices.sets.members(), least_workloads_min(problem)
    links = adjacency(len(loads), usable_links(problem)).astype(np.float32)
    beside = (members @ links > 0) & ~members
    targets = best.target_min[shortlist.kinds.examples][choices.kind]
    rows, leaving = np.nonzero(members)
    without = (choices.workload_min - targets)[rows] - loads[leaving]
    fits = np.abs(without[:, None] + loads) <= problem.tolerance * targets[rows, None]
    pairs, joining = (each[:_MOST_VARIANTS] for each in np.nonzero(fits & beside[rows]))
    variants, places = members[rows[pairs]], np.arange(len(pairs))
    variants[places, leaving[pairs]], variants[places, joining] = False, True
    return Candidates.of(
        variants[_are_whole(variants, links)] if problem.rules.contiguous else variants
    )


def _most_promising(shortlist: Shortlist) -> Choices:
    choices = shortlist.choices[shortlist.kinds.shares[shortlist.choices.kind] > 0]
    return choices[
        np.argsort(choices.promise, kind="stable")[: _VARIED_CELLS // choices.sets.units]
    ]


def _are_whole(members: Bools, links: Floats) -> Bools:
    """Whether each set is in one piece: floods spread through all of them at once."""
    reached = np.zeros_like(members)
    reached[np.arange(len(members)), members.argmax(axis=1)] = True
    while (front := (reached @ links > 0) & members & ~reached).any():
        reached |= front
    return np.asarray((reached == members).all(axis=1))
