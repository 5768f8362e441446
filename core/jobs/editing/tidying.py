"""A better plan that is still the planner's: little moves, and no district leaves its ground."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...common.goals import Goal
from ...solvers.districting.infeasibility import RulesError
from ...solvers.districting.problem import SLACK, Problem
from ...solvers.districting.score import Score
from ...solvers.districting.solution import Watch
from ...solvers.districting.solve import solve_within_reach
from ...solvers.shared.arrays import Bools, Floats, Ints
from ...solvers.shared.deadline import Deadline
from ...solvers.shared.options import Options, Solver

_GROUND = 1 / 3  # a district keeps this much of its visits, or of its fair share if that is less
_LEEWAY = 2  # for the goal's sake, this many times as many visits may move as must
_LEAST_LEEWAY = 0.1  # or else this share of them all


def tidied_up(problem: Problem, plan: Ints, options: Options, watch: Watch) -> Score:
    """Mend a plan with the smallest change, and then spend a little more change on the goal.

    Where change already counts from the plan that is in use, it goes on counting from there.
    """
    if options.solver == Solver.DOGAN:  # which cannot start from a plan
        options = replace(options, solver=Solver.AUTOMATIC)
    if not problem.counts_moves:
        problem = replace(problem, rules=replace(problem.rules, current=plan))
    problem = _oversize_in_place(problem, plan)
    if problem.counts_moves:
        return _on_its_ground(problem, plan, options, watch)
    deadline, least = Deadline(options), problem.but(goal=Goal.LEAST_CHANGE)
    mended = _on_its_ground(least, plan, deadline.part(0.5, work=0.5), watch.between(0, 0.5))
    cap = min(max(_LEEWAY * mended.moved_share, _LEAST_LEEWAY), 1)
    locks = _anchors(problem, plan, mended, np.arange(problem.districts), mended.plan == plan)
    near = problem.but(rules=replace(problem.rules, locks=locks, max_moved=cap))
    rest = deadline.part(1, work=0.5)
    return solve_within_reach(near, rest, watch.between(0.5, 1), [mended.plan]).score


def _oversize_in_place(problem: Problem, plan: Ints) -> Problem:
    """Lock any oversize unit that would take another district off its ground to be alone."""
    while units := [
        each.unit
        for each in problem.reserved
        if plan[each.unit] not in (-1, each.district) and problem.locks[each.unit] < 0
    ]:
        locks = problem.locks.copy()
        locks[units] = plan[units]
        problem = replace(problem, rules=replace(problem.rules, locks=locks))
    return problem


def _on_its_ground(problem: Problem, plan: Ints, options: Options, watch: Watch) -> Score:
    """Solve; if districts stray, again with those anchored, and then with all of them.

    So ground comes before the tolerance, but after the hard rules.
    """
    starts, deadline = [plan] if (plan >= 0).all() else [], Deadline(options)
    found = solve_within_reach(problem, deadline.share(0.6), watch.between(0, 0.6), starts).score
    for everyone, step in ((False, watch.between(0.6, 0.8)), (True, watch.between(0.8, 1))):
        stays = found.plan == plan
        strayed = found.total(problem.masses * stays) < _ground(problem, plan) * (1 - SLACK)
        if not strayed.any():
            break
        districts = np.flatnonzero(strayed | everyone)
        locks = _anchors(problem, plan, found, districts, stays | strayed[plan])
        anchored = problem.but(rules=replace(problem.rules, locks=locks))
        with suppress(RulesError):
            again = deadline.share(1 if everyone else 0.5)
            found = solve_within_reach(anchored, again, step, starts).score
    return found


def _ground(problem: Problem, plan: Ints) -> Floats:
    """The visits that each district is to keep. An oversize unit settles its district by itself."""
    masses, shares = problem.masses * problem.balanced_units, problem.balanced_shares
    held = np.bincount(plan[plan >= 0], masses[plan >= 0], problem.districts)
    return _GROUND * np.minimum(held, masses.sum() * shares / shares.sum())


def _anchors(problem: Problem, plan: Ints, found: Score, districts: Ints, among: Bools) -> Ints:
    """The locks, with enough more to hold these districts' ground, on the side that each went."""
    locks, ground = problem.locks.copy(), _ground(problem, plan)
    points, masses = problem.units.points, problem.masses
    for j in districts:
        free = np.flatnonzero((plan == j) & among & (locks < 0) & problem.balanced_units)
        went = found.members[j]
        middle = np.average(points[went], axis=0, weights=masses[went])
        free = free[np.argsort(np.linalg.norm(points[free] - middle, axis=1), kind="stable")]
        before = masses[(plan == j) & (locks == j)].sum() + np.cumsum(masses[free]) - masses[free]
        locks[free[before < ground[j] * (1 - SLACK)]] = j
    return locks
