"""Good plans that really differ from a first one, and from each other.

Other seeds often end in the same plan, so short searches are given further rules. Scouts must cut
some districts of each earlier plan in two. The best plans that are far enough are then improved,
with some units locked to keep them so. Every plan met on the way is a candidate, and is judged
only by the problem as it was asked.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..districting.infeasibility import may_be_possible
from ..districting.periods.horizon import matched
from ..districting.problem import SLACK, Problem
from ..districting.reach import out_of_reach
from ..districting.score import Score, score
from ..districting.search.population import PopulationSearch
from ..districting.solution import Watch
from ..shared.arrays import Ints
from ..shared.deadline import Deadline
from ..shared.options import Options
from .matching import difference
from .nudges import with_cuts, with_pins

_USUAL_DIFFERENCE, _SMALLEST_DIFFERENCE = 0.1, 0.01
# For each further plan: the runs of each kind, and the effort of one.
_SCOUTS, _SCOUT_EFFORT = 12, 0.03
_IMPROVERS, _IMPROVER_EFFORT = 6, 0.06
_EFFORT_A_PLAN = _SCOUTS * _SCOUT_EFFORT + _IMPROVERS * _IMPROVER_EFFORT
_HARDER = 3  # times the effort, for a second try at a plan that was not found
_MORE_CUTS, _FEWER_CUTS = 1.4, 0.8  # after a scout that ends too near, and after any other
_NEGLIGIBLE = 0.01  # of a mean workload: a balance near to perfect has no telling per cents
_MOST_OPENINGS = 30
_MOST_UNITS_TO_KEEP_ALL = 5000  # on a larger map, only the best plan of each run is a candidate


class Wanted(NamedTuple):
    """How many plans, by what share of visits any two differ, and how much worse one may be."""

    plans: int
    difference: float
    worse: float


class Alternatives(NamedTuple):
    """The plans, with the first one first. `has_worse` if one more was found, but too poor."""

    plans: list[Score]
    has_worse: bool
    is_cut_short: bool  # by a stop or the time limit


def usual_difference(first: Score) -> float:
    """By how much plans should differ. Small changes to today's plan cannot differ by much."""
    problem = first.problem
    limits = [_USUAL_DIFFERENCE]
    if problem.goal.traits.uses_current_plan:
        limits.append(first.moved_share / 2)
    if problem.rules.max_moved is not None:
        limits.append(problem.rules.max_moved / 2)
    return max(round(min(limits), 2), _SMALLEST_DIFFERENCE)


def find_alternatives(first: Score, wanted: Wanted, options: Options, watch: Watch) -> Alternatives:
    """The first plan, and the best that were found beside it, numbered as it is.

    They keep its oversize districts, and meet the hard rules and the tolerance even if it does not.
    """
    search = _Search(first, wanted, options, watch)
    while len(search.chosen) < wanted.plans and not search.deadline.has_passed:
        if not (search.add_one(1) or search.add_one(_HARDER)):
            break
    return search.result()


class _Search:
    """The plans chosen so far, and all the candidates: lawful plans far enough from the first."""

    def __init__(self, first: Score, wanted: Wanted, options: Options, watch: Watch) -> None:
        self.chosen, self.deadline = [first], Deadline(options, watch.stop)
        self._problem, self._wanted = first.problem, wanted
        self._watch = watch
        self._rng = np.random.default_rng(options.seed)
        self._candidates: list[Score] = []
        self._seen: set[int] = set()
        self._best = first.objective if first.is_feasible else np.inf
        self._beyond_reach = _beyond_reach(first)
        self._left = 1.0  # of the time, and of the progress

    def add_one(self, effort: float) -> bool:
        """Look for one more plan, and say whether there is one."""
        share = self._left / (self._wanted.plans - len(self.chosen) + 0.5) / _EFFORT_A_PLAN
        problem, rng, least = self._problem, self._rng, self._wanted.difference
        cuts = least * problem.districts
        for turn in range(_SCOUTS):
            if self.deadline.has_passed:
                break
            cuts = min(max(cuts, 1), problem.districts)
            # From the first plan, a large map keeps what is good far from the cuts.
            starts = [self.chosen[0].plan] * (turn % 2)
            nudged = with_cuts(problem, self.chosen, cuts, rng)
            plan = self._run(nudged, starts, effort * _SCOUT_EFFORT, share * _SCOUT_EFFORT)
            is_near = plan is not None and not self._is_far(plan, self.chosen)
            cuts *= _MORE_CUTS if is_near else _FEWER_CUTS
        for turn in range(_IMPROVERS):
            if not self.deadline.has_passed and (far := self._far_from(self.chosen, 2)):
                plan = far[turn % len(far)].plan
                nudged = with_pins(problem, plan, self.chosen, least, rng)
                self._run(nudged, [plan], effort * _IMPROVER_EFFORT, share * _IMPROVER_EFFORT)
        found = [each for each in self._far_from(self.chosen, 1) if self._is_good(each)]
        self.chosen += found
        return bool(found)

    def result(self) -> Alternatives:
        """The best set among all the candidates. The best plan may leave no room for another."""
        (first, *others), is_cut_short = self.chosen, self.deadline.has_passed
        good = [each for each in self._far_from([first]) if self._is_good(each)]
        others = [each for each in others if self._is_good(each)]
        for place, opening in enumerate(good[:_MOST_OPENINGS]):
            plans = [opening]
            for each in good:
                if len(plans) < self._wanted.plans - 1 and self._is_far(each.plan, plans):
                    plans.append(each)
            if len(plans) > len(others) or (len(plans) == len(others) and place == 0):
                others = plans
            if len(others) == self._wanted.plans - 1 or self.deadline.is_overdue:
                break
        problem = self._problem
        others = [
            score(problem, matched(problem, each.plan, first.plan))
            for each in sorted(others, key=lambda each: each.rank)
        ]
        plans = [first, *others]
        return Alternatives(plans, bool(self._far_from(plans, 1)), is_cut_short)

    def _run(
        self, nudged: Problem, starts: Sequence[Ints], effort: float, share: float
    ) -> Ints | None:
        """Search for a `share` of the time, and give the best plan by the `nudged` rules."""
        done, of_time_left = 1 - self._left, share / self._left
        self._left -= share
        if not may_be_possible(nudged):
            return None
        seed = int(self._rng.integers(2**31))
        options = self.deadline.share(of_time_left)
        short = replace(options, effort=options.effort * effort, seed=seed)
        watch = Watch(self._watch.stop, self._watch.between(done, done + share).progress)
        is_small = len(nudged.units) <= _MOST_UNITS_TO_KEEP_ALL
        search = PopulationSearch(nudged, short, watch, starts, keeps_all=is_small)
        best = search.run()
        for plan in (best, *search.found):
            self._consider(plan)
            if self.deadline.has_passed:
                break
        return best

    def _consider(self, plan: Ints) -> None:
        if (key := hash(tuple(plan.tolist()))) in self._seen:
            return
        self._seen.add(key)
        judged = score(self._problem, plan)
        if judged.is_feasible and _beyond_reach(judged) <= self._beyond_reach:
            self._best = min(self._best, judged.objective)
            if self._is_far(plan, self.chosen[:1]):
                self._candidates.append(judged)

    def _far_from(self, plans: Sequence[Score], most: int | None = None) -> list[Score]:
        """The best candidates that are far enough from these plans, of which the first is one."""
        ranked = sorted(self._candidates, key=lambda each: each.rank)
        return list(islice((each for each in ranked if self._is_far(each.plan, plans[1:])), most))

    def _is_far(self, plan: Ints, plans: Sequence[Score]) -> bool:
        least = self._wanted.difference - SLACK
        return all(difference(self._problem, plan, each.plan) >= least for each in plans)

    def _is_good(self, plan: Score) -> bool:
        margin = self._best * (self._wanted.worse + SLACK)
        if self._problem.goal.traits.sums_workloads and not self._problem.seeks_least_travel:
            margin = max(margin, _NEGLIGIBLE * plan.workload_min.mean())
        return plan.objective <= self._best + margin


def _beyond_reach(plan: Score) -> int:
    """The number of units that a working day does not reach, in districts that cannot work."""
    return sum(len(each.units) for each in out_of_reach(plan) if each.is_unworkable)
