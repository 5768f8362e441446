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

from ...shared.arrays import Bools, Ints
from ...shared.options import Options
from ...shared.random_generator import new_random_state
from ..problem import Problem
from ..score import better, score
from ..solution import Watch
from .model import build_model
from .recipes import draw_recipe
from .regions import draw_regions
from .start import first_plan
from .v_cycle import Candidate, cycle, judged, polish

_WORK_PER_CORE_SECOND = 1.5e7  # about; it only sizes the tasks when there is a time limit
_LEAST_TASK_WORK = 3e5  # below this, Python's share of a task shows
_WORK_PER_UNIT = 800
_POLL_SECONDS = 0.05
_MOST_KEPT = 3000
_SLIGHT_MISS = 1e-3


def default_work(units: int) -> float:
    """In moves tried, with slower steps counted as several."""
    return min(2e4 * units**2, 1.1e8 * (units / 100) ** 0.27)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _is_lawful(problem: Problem, plan: Ints) -> bool:
    """Such a start is kept as it is: mending joins locks and groups by paths of its own."""
    if plan.min() < 0 or plan.max() >= problem.districts:
        return False
    checked = score(problem, plan)
    return not checked.breaches and all(
        np.array_equal(checked.members[each.district], each.members) for each in problem.reserved
    )


@dataclass(frozen=True)
class _Task:
    """With no `member` of the population to start from, a task starts afresh."""

    work: float
    member: int | None = None
    region: Bools | None = None
    mate: int | None = None


class Search:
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
        self._model = build_model(problem)
        self._rng = np.random.default_rng(options.seed)
        self._cores = options.cores or core_count()
        self._stop = np.zeros(1, np.int64)
        self._spent, self._budget = 0.0, options.effort * default_work(len(problem.units))
        if options.seconds:
            self._budget = options.seconds * _WORK_PER_CORE_SECOND * self._cores
        work = max(_LEAST_TASK_WORK, _WORK_PER_UNIT * len(problem.units))
        self._work = min(work, self._budget / 16)
        self._size = int(np.clip(self._budget / self._work / 6, 4, 48))
        self._tasks_a_round = max(8 if self._size > 6 else 4, self._cores if options.seconds else 0)
        self._population: list[Candidate] = []
        self._told: tuple[float, ...] | None = None
        for plan in starts:
            self.adopt(plan)
        if (current := problem.rules.current) is not None and _is_lawful(problem, current):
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
        mended = first_plan(self._model, self._rng, plan)
        if np.array_equal(mended, plan) or not _is_lawful(self._problem, plan):
            plan = mended
        self._population.append(judged(self._model, plan, new_random_state(self._rng)))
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
            while wait(futures, _POLL_SECONDS).not_done:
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
        if self._spent < self._size * work or count == 0 or (draw < 0.1 and size > 4):
            return [_Task(work) for _ in slots]
        members = np.resize(rng.permutation(count), len(slots)).tolist()
        if draw < 0.3 and count > 1:
            mates = [(member + int(rng.integers(1, count))) % count for member in members]
            return [
                _Task(work, min(two), mate=max(two)) for two in zip(members, mates, strict=True)
            ]
        tasks = []
        for member in members if draw > (0.4 if count > 1 else 0.1) else ():
            candidate = self._population[member]
            for region in draw_regions(self._model, candidate, len(slots), rng):
                share = region[candidate.plan].mean()
                tasks.append(_Task(max(work * share, min(work, _LEAST_TASK_WORK)), member, region))
            if len(tasks) >= len(slots):
                break
        return tasks or [_Task(work / (1 if count > 1 else 2), member) for member in members]

    def _perform(
        self, task: _Task, parents: list[Candidate], rng: np.random.Generator
    ) -> tuple[Candidate, float]:
        """The task's plan, and the work to charge for it."""
        model, random_state = self._model, new_random_state(rng)
        if task.member is None:
            wish = self._problem.rules.current if rng.random() < 0.85 else None
            parent = judged(model, first_plan(model, rng, wish), random_state)
            gentle = wish is not None and rng.random() < 0.5
        else:
            parent = parents[task.member]
            gentle = rng.random() < (0.7 if task.region is None else 0.2) or task.mate is not None
        recipe = draw_recipe(self._problem, parent, task.work, rng, gentle=gentle)
        districts = model.teams["share"] > 0 if task.region is None else task.region
        mate = None if task.mate is None else parents[task.mate].plan
        child = judged(
            model,
            cycle(model, parent, districts, recipe, random_state, self._stop, mate),
            random_state,
        )
        return self._mended(child, parent), task.work + 4 * child.state.totals[0].work

    def _mended(self, child: Candidate, parent: Candidate) -> Candidate:
        """A change in travel moves every target, which can leave a far district just outside."""
        breach, miss, _, objective, _ = child.rank
        if breach == 0 and 0 < miss < _SLIGHT_MISS and objective < parent.rank[3]:
            return polish(self._model, child, self._work / 20, self._stop)
        return child

    def _take_in(self, task: _Task, child: Candidate, parents: list[Candidate]) -> None:
        if task.member is None:
            self._population.append(child)
            return
        parent, current = parents[task.member], self._population[task.member]
        if task.region is not None and current is not parent:
            inside = task.region[parent.plan]
            if np.array_equal(inside, task.region[current.plan]):  # it has changed only elsewhere
                plan = np.where(inside, child.plan, current.plan)
                child = self._mended(judged(self._model, plan, child.state.random_state), current)
        if not better(current.rank, child.rank):
            self._population[task.member] = child

    def _sort(self) -> None:
        """Best first, and no plan twice."""
        ranked: list[Candidate] = []
        for candidate in self._population:
            place = sum(better(other.rank, candidate.rank) for other in ranked)
            if place == len(ranked) or better(candidate.rank, ranked[place].rank):
                ranked.insert(place, candidate)
        self._population = ranked
