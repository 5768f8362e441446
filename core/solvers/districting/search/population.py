"""A population of plans that dwindles to one, improved in rounds of independent tasks.

Each round's tasks are drawn before any runs, and taken in in that order, so the result does not
depend on the number of cores.
"""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from ....common.goals import Goal
from ...shared.arrays import Bools, Ints
from ...shared.options import Options
from ...shared.random_generator import new_random_state
from ..numbering import in_stable_order
from ..problem import Problem
from ..rank import Rank, better
from ..score import score
from ..solution import Watch
from .build import build_data
from .regions import draw_regions
from .start import first_plan
from .tuning import draw_parameters
from .v_cycle import RankedPlan, polish, ranked_plan, v_cycle

_WORK_PER_CORE_SECOND = 1.5e7  # about; it only sizes the tasks when there is a time limit
_LEAST_TASK_WORK = 3e5  # below this, Python's share of a task shows
_WORK_PER_UNIT = 800
_FEWEST_TASKS = 16  # in a whole search
_TASKS_A_MEMBER = 6  # of the first population
_LEAST_POPULATION, _SMALL_POPULATION, _MOST_POPULATION = 4, 6, 48
_TASKS_A_ROUND, _TASKS_A_SMALL_ROUND = 8, 4
# One draw picks the kind of a round. Below the first of these its tasks start afresh, below the
# second they cross two plans, and below the third they work over whole plans; above, regions.
_FRESH_BELOW, _CROSSOVER_BELOW, _WHOLE_BELOW = 0.1, 0.3, 0.4
_WHOLE_BELOW_IF_ALONE = 0.1  # once one plan is left
_CHANCE_FROM_CURRENT = 0.85  # that a fresh start is from the current plan, if there is one
_CHANCE_FROM_CURRENT_IF_STUCK = 0.2
_CHANCE_TO_REFINE_CURRENT, _CHANCE_TO_REFINE_WHOLE, _CHANCE_TO_REFINE_REGION = 0.5, 0.7, 0.2
_OVERHEAD = 4  # a task's work outside the kernels, in times that of ranking its plan
_SLIGHT_MISS, _MENDING_PARTS = 1e-3, 20  # such a miss is polished, with a task's work over this
_MOST_KEPT = 3000  # plans, for recombining
POLL_SECONDS = 0.05


def default_work(units: int) -> float:
    """The work of a whole search at an effort of 1, on a map of that many units.

    It is in moves tried, with slower steps counted as several.
    """
    return min(2e4 * units**2, 1.1e8 * (units / 100) ** 0.27)


def core_count() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _meets_rules(problem: Problem, plan: Ints) -> bool:
    """Whether a start can be kept as it is: mending joins locks and groups by paths of its own."""
    if plan.min() < 0 or plan.max() >= problem.districts:
        return False
    checked = score(problem, plan)
    return not checked.breaches and all(
        np.array_equal(checked.members[each.district], each.members) for each in problem.reserved
    )


@dataclass(frozen=True)
class _Task:
    """One V-cycle to do: on a `member` of the population, or with none on a fresh plan.

    It keeps to the districts of a `region`, or crosses the plan with a `mate`, if it has either.
    """

    work: float
    member: int | None = None
    region: Bools | None = None
    mate: int | None = None


class PopulationSearch:
    """The search for one problem's best plan, which can be run on in several goes."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        watch: Watch,
        starts: Sequence[Ints] = (),
        *,
        keeps_all: bool = False,
    ) -> None:
        """`starts` are plans to improve on. With `keeps_all`, each task's plan goes in `found`."""
        self.started = time.monotonic()
        self.found: deque[Ints] = deque(maxlen=_MOST_KEPT if keeps_all else 0)
        self._problem, self._options, self._watch = problem, options, watch
        self._data = build_data(problem)
        self._rng = np.random.default_rng(options.seed)
        self._cores = options.cores or core_count()
        self._stop = np.zeros(1, np.int64)
        self._spent, self._budget = 0.0, options.effort * default_work(len(problem.units))
        if options.seconds:
            self._budget = options.seconds * _WORK_PER_CORE_SECOND * self._cores
        work = max(_LEAST_TASK_WORK, _WORK_PER_UNIT * len(problem.units))
        self._work = min(work, self._budget / _FEWEST_TASKS)
        size = self._budget / self._work / _TASKS_A_MEMBER
        self._size = int(np.clip(size, _LEAST_POPULATION, _MOST_POPULATION))
        tasks = _TASKS_A_ROUND if self._size > _SMALL_POPULATION else _TASKS_A_SMALL_ROUND
        self._tasks_a_round = max(tasks, self._cores if options.seconds else 0)
        self._population: list[RankedPlan] = []
        self._told: Rank | None = None
        for plan in starts:
            self.adopt(plan)
        if (current := problem.rules.current) is not None and _meets_rules(problem, current):
            self.adopt(current)

    def run(self, until: float = 1.0) -> Ints:
        """Go on to that share of the work or the time, and give the best plan so far."""
        with ThreadPoolExecutor(self._cores) as pool:
            while not self._population or (self._progress() < until and not self._stop[0]):
                self._round(pool)
        return self._population[0].plan

    def adopt(self, plan: Ints) -> None:
        """Add a plan from elsewhere, mended if need be, with oversize districts in their places."""
        for each in self._problem.reserved:
            labels = np.arange(self._problem.districts)
            labels[[each.district, plan[each.unit]]] = plan[each.unit], each.district
            plan = labels[plan]
        mended = first_plan(self._data, self._rng, plan)
        if np.array_equal(mended, plan) or not _meets_rules(self._problem, plan):
            plan = mended
        self._population.append(ranked_plan(self._data, plan, new_random_state(self._rng)))
        self._sort()

    def _progress(self) -> float:
        if self._options.seconds:
            return (time.monotonic() - self.started) / self._options.seconds
        return self._spent / self._budget

    def _round(self, pool: ThreadPoolExecutor) -> None:
        size = max(1, round(self._size * max(1 - self._progress(), 0) ** 2))
        del self._population[size:]
        tasks, parents = self._draw_tasks(size), list(self._population)
        futures = [
            pool.submit(self._perform, task, parents, rng)
            for task, rng in zip(tasks, self._rng.spawn(len(tasks)), strict=True)
        ]
        try:
            while wait(futures, POLL_SECONDS).not_done:
                self._check_clock()
        except BaseException:
            self._stop[0] = 1
            raise
        for task, future in zip(tasks, futures, strict=True):
            child, work = future.result()
            self._spent += work
            self.found.append(child.plan)
            self._take_in(task, child, parents)
        self._sort()
        best = self._population[0]
        if self._told is None or better(best.rank, self._told):
            self._told = best.rank
            self._watch.improved(self._problem, best.plan, best.rank)
        self._watch.progress(self._progress())
        self._check_clock()

    def _check_clock(self) -> None:
        if self._watch.stop.is_set() or (self._options.seconds and self._progress() >= 1):
            self._stop[0] = 1

    def _draw_tasks(self, size: int) -> list[_Task]:
        """Tasks of one kind, so that they take about as long as each other and none is wasted."""
        rng, count, draw = self._rng, len(self._population), self._rng.random()
        work, slots = self._work, range(self._tasks_a_round)
        if (
            self._spent < self._size * work
            or count == 0
            or (draw < _FRESH_BELOW and size > _LEAST_POPULATION)
        ):
            return [_Task(work) for _ in slots]
        members = np.resize(rng.permutation(count), len(slots)).tolist()
        if draw < _CROSSOVER_BELOW and count > 1:
            mates = [(member + int(rng.integers(1, count))) % count for member in members]
            return [
                _Task(work, min(two), mate=max(two)) for two in zip(members, mates, strict=True)
            ]
        tasks = []
        by_regions = draw > (_WHOLE_BELOW if count > 1 else _WHOLE_BELOW_IF_ALONE)
        for member in members if by_regions else ():
            each = self._population[member]
            for region in draw_regions(self._data, each, len(slots), rng):
                share = region[each.plan].mean()
                tasks.append(_Task(max(work * share, min(work, _LEAST_TASK_WORK)), member, region))
            if len(tasks) >= len(slots):
                break
        return tasks or [_Task(work / (1 if count > 1 else 2), member) for member in members]

    def _perform(
        self, task: _Task, parents: list[RankedPlan], rng: np.random.Generator
    ) -> tuple[RankedPlan, float]:
        """The task's plan, and the work to charge for it."""
        data, random_state = self._data, new_random_state(rng)
        if task.member is None:
            near = self._near(rng)
            parent = ranked_plan(data, first_plan(data, rng, near), random_state)
            refining = near is not None and rng.random() < _CHANCE_TO_REFINE_CURRENT
        else:
            parent = parents[task.member]
            chance = _CHANCE_TO_REFINE_WHOLE if task.region is None else _CHANCE_TO_REFINE_REGION
            refining = rng.random() < chance or task.mate is not None
        parameters = draw_parameters(self._problem, parent, task.work, rng, refining=refining)
        districts = data.teams["share"] > 0 if task.region is None else task.region
        mate = None if task.mate is None else parents[task.mate].plan
        plan = v_cycle(data, parent, districts, parameters, random_state, self._stop, mate)
        if self._problem.goal == Goal.LEAST_CHANGE and task.region is None:
            plan = in_stable_order(self._problem, plan)  # no move swaps two districts' numbers
        child = ranked_plan(data, plan, random_state)
        return self._mended(child, parent), task.work + _OVERHEAD * child.state.totals[0].work

    def _near(self, rng: np.random.Generator) -> Ints | None:
        """What a fresh start keeps close to: mostly the current plan, if there is one."""
        missed = bool(self._population) and self._population[0].rank.worst_miss > 0
        stuck = missed and self._problem.goal == Goal.LEAST_CHANGE  # whose energy leads back to it
        chance = _CHANCE_FROM_CURRENT_IF_STUCK if stuck else _CHANCE_FROM_CURRENT
        return self._problem.rules.current if rng.random() < chance else None

    def _mended(self, child: RankedPlan, parent: RankedPlan) -> RankedPlan:
        """Polish a child that just misses the tolerance.

        A change in travel moves every target, which can leave a far district just outside.
        """
        rank, gains = child.rank, child.rank.objective < parent.rank.objective
        if rank.breach == 0 and 0 < rank.worst_miss < _SLIGHT_MISS and gains:
            return polish(self._data, child, self._work / _MENDING_PARTS, self._stop)
        return child

    def _take_in(self, task: _Task, child: RankedPlan, parents: list[RankedPlan]) -> None:
        if task.member is None:
            self._population.append(child)
            return
        parent, current = parents[task.member], self._population[task.member]
        if task.region is not None and current is not parent:
            inside = task.region[parent.plan]
            if np.array_equal(inside, task.region[current.plan]):  # it has changed only elsewhere
                plan = np.where(inside, child.plan, current.plan)
                child = self._mended(
                    ranked_plan(self._data, plan, child.state.random_state), current
                )
        if not better(current.rank, child.rank):
            self._population[task.member] = child

    def _sort(self) -> None:
        """Best first, and no plan twice."""
        ranked: list[RankedPlan] = []
        for each in self._population:
            place = sum(better(other.rank, each.rank) for other in ranked)
            if place == len(ranked) or better(each.rank, ranked[place].rank):
                ranked.insert(place, each)
        self._population = ranked
