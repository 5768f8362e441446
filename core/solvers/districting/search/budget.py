"""How much a search may do, and when it has settled and may end early."""

from __future__ import annotations

import math
import os
import threading

from ....common.goals import Goal
from ...shared.deadline import Deadline
from ...shared.options import Options
from ..problem import Problem
from ..rank import Rank, better

_WORK_PER_CORE_SECOND = 1.5e7  # about; it is used only with a time limit
_MOST_WORK_FOR_SPREAD = 2.2e8  # even on the largest maps, twice as much gains under one per cent
_AGREEING_STARTS = 8  # at an effort of 1
# A larger map has more layouts to try first: so many starts for the root of its number of units,
# or as many as that share of all the work pays for.
_STARTS_A_ROOT, _SHARE_FOR_STARTS = 2.2, 0.15
_AS_GOOD = 5e-4  # a spread that is within this share of the best agrees with it
# Compact districts have also settled after this share of all the work, and so many plans, without
# a gain. In a band narrower than so many mean units, large gains can still come late.
_FRUITLESS_SHARE, _FRUITLESS_PLANS, _ROOMY_BAND = 0.25, 40, 2
_WORK_AFTER_SETTLING = 0.7  # times all the work before
_RANKINGS_AT_THE_END = 5  # by the tasks that are cut short, and then by the scorer


def default_work(units: int) -> float:
    """The most work of a whole search at an effort of 1, on a map of that many units.

    It is in moves tried, with slower steps counted as several.
    """
    return min(2e4 * units**2, 1.1e8 * (units / 100) ** 0.27)


def core_count() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class SearchBudget:
    """A search's way from 0 to 1, by its time limit or else by counted work.

    The search has settled once enough fresh starts have each come to the best plan by themselves
    or, where gains come early, once there has long been none. The work that is left is then cut
    short. A clearly better plan brings all of it back.
    """

    def __init__(self, problem: Problem, options: Options, stop: threading.Event) -> None:
        self.deadline, self.spent = Deadline(options, stop), 0.0
        self.ranking_work = 0  # of one plan. Figures of pairs take seconds in very large districts
        self.cores = options.cores or core_count()
        most = _MOST_WORK_FOR_SPREAD if problem.goal == Goal.COMPACT else math.inf
        self.whole = options.effort * min(default_work(len(problem.units)), most)
        if options.seconds:
            self.whole = options.seconds * _WORK_PER_CORE_SECOND * self.cores
        self._seconds, self._end = options.seconds, self.whole
        self._wanted = _AGREEING_STARTS * max(options.effort, 1)
        self._starts_left = _STARTS_A_ROOT * math.sqrt(len(problem.units))
        self._slack = _AS_GOOD if problem.goal == Goal.COMPACT else None
        self._best: Rank | None = None
        self._agreeing = 0
        self._gains_come_early = _gains_come_early(problem)
        self._spent_at_gain, self._plans_since_gain = 0.0, 0

    @property
    def progress(self) -> float:
        """How far the search has come."""
        if self._seconds:
            return 1 - self.deadline.seconds_left / self._seconds
        return self.spent / self._end

    @property
    def is_out_of_time(self) -> bool:
        """Whether the search is stopped, or has only the time left to judge its last plans."""
        needed = _RANKINGS_AT_THE_END * self.ranking_work / _WORK_PER_CORE_SECOND
        return self.deadline.has_passed or self.deadline.seconds_left < needed

    @property
    def is_used_up(self) -> bool:
        """Whether all the counted work is done. A time limit has none."""
        return not self._seconds and self.spent >= self._end

    @property
    def is_settled(self) -> bool:
        """Whether the work has been cut short."""
        return self._end < self.whole

    def note(self, rank: Rank, *, is_independent: bool) -> None:
        """Hear of a plan. It `is_independent` if it owes nothing to any other."""
        if self._best is None or self._beats(rank, self._best):
            self._best, self._agreeing, self._end = rank, 0, self.whole
            self._spent_at_gain, self._plans_since_gain = self.spent, 0
        self._plans_since_gain += 1
        self._agreeing += is_independent and rank.is_valid and not self._beats(self._best, rank)
        self._starts_left -= is_independent
        if self._best.is_valid and not self._seconds and (self._agrees() or self._is_fruitless()):
            self._end = min(self._end, self.spent * (1 + _WORK_AFTER_SETTLING))

    def _agrees(self) -> bool:
        has_tried = self._starts_left <= 0 or self.spent >= _SHARE_FOR_STARTS * self.whole
        return has_tried and self._agreeing >= self._wanted

    def _is_fruitless(self) -> bool:
        is_long = self.spent - self._spent_at_gain >= _FRUITLESS_SHARE * self.whole
        return self._gains_come_early and is_long and self._plans_since_gain > _FRUITLESS_PLANS

    def _beats(self, rank: Rank, other: Rank) -> bool:
        if self._slack is None:
            return better(rank, other)
        return better(rank._replace(objective=rank.objective * (1 + self._slack)), other)


def _gains_come_early(problem: Problem) -> bool:
    """Whether compact districts are sought, and have room to trade units within their bands."""
    band_units = 2 * problem.tolerance * len(problem.units) / problem.districts
    return problem.goal == Goal.COMPACT and band_units >= _ROOMY_BAND and not problem.rules.further
