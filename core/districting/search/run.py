"""A population of plans, improved in rounds of independent tasks.

Each round's tasks are drawn before any runs and taken in in that order, so the result does not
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

from ...arrays import Bools, Ints
from ..problem import Problem
from ..score import better
from ..solution import Options, Watch
from .chance import new_dice
from .cycle import Candidate, cycle, judged
from .model import build_model
from .recipes import draw_recipe
from .start import first_plan

WORK_PER_CORE_SECOND = 2e7  # about; it only sizes the tasks when there is a time limit
_TASKS_A_ROUND = 8
_POLL_SECONDS = 0.05
_MOST_KEPT = 3000


def default_work(units: int) -> float:
    """In moves tried, with slower steps counted as several."""
    return min(2e4 * units**2, 1.2e8 * (units / 100) ** 0.4)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class _Task:
    """With no `member` to start from, a task starts afresh."""

    seed: int
    work: float
    member: int | None = None
    districts: Bools | None = None
    mate: int | None = None
    gentle: bool = False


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
        self.problem, self._options, self._watch = problem, options, watch
        self._model = build_model(problem)
        self._random = np.random.default_rng(options.seed)
        self._cores = options.cores or core_count()
        self._stop = np.zeros(1, np.int64)
        self._open = self._model.teams.share > 0
        self.started, self._spent = time.monotonic(), 0.0
        self._budget = options.effort * default_work(len(problem.units))
        if options.seconds:
            self._budget = options.seconds * WORK_PER_CORE_SECOND * self._cores
        self._work = min(max(3e5, 1500 * len(problem.units)), self._budget / 16)
        self._size = int(np.clip(self._budget / self._work / 6, 4, 48))
        self._keeps_all = keeps_all
        self.found: deque[Ints] = deque(maxlen=_MOST_KEPT)
        self.population: list[Candidate] = []
        for plan in starts:
            self.adopt(plan)

    def run(self, until: float = 1.0) -> Ints:
        """Go on to that share of the work or the time, and give the best plan so far."""
        with ThreadPoolExecutor(self._cores) as pool:
            while not self.population or (self._progress() < until and not self._stop[0]):
                self._round(pool)
        return self.population[0].plan

    def adopt(self, plan: Ints) -> None:
        """Add a plan from elsewhere, mended if need be, with oversize districts in their places."""
        for each in self.problem.reserved:
            labels = np.arange(self.problem.districts)
            labels[[each.district, plan[each.unit]]] = plan[each.unit], each.district
            plan = labels[plan]
        plan = first_plan(self._model, self._random, plan)
        self.population.append(judged(self._model, plan, new_dice(self._random)))
        self._sort()

    def _progress(self) -> float:
        if self._options.seconds:
            return (time.monotonic() - self.started) / self._options.seconds
        return self._spent / self._budget

    def _round(self, pool: ThreadPoolExecutor) -> None:
        size = max(1, round(self._size * (1 - self._progress()) ** 1.5))
        del self.population[size:]
        taken = np.zeros((len(self.population), self.problem.districts), dtype=bool)
        tasks = [self._draw_task(size, taken) for _ in range(_TASKS_A_ROUND)]
        parents = list(self.population)
        futures = [pool.submit(self._perform, task, parents) for task in tasks]
        try:
            while wait(futures, _POLL_SECONDS).not_done:
                self._check_clock()
        except BaseException:
            self._stop[0] = 1
            raise
        self._check_clock()
        for task, future in zip(tasks, futures, strict=True):
            self._spent += task.work
            if self._keeps_all:
                self.found.append(future.result().plan)
            self._take_in(task, future.result(), parents)
        self._sort()
        if not parents or self.population[0] is not parents[0]:
            self._watch.improved(self.problem, self.population[0].plan, self.population[0].rank)
        self._watch.progress(self._progress())

    def _check_clock(self) -> None:
        if self._watch.stop.is_set() or (self._options.seconds and self._progress() >= 1):
            self._stop[0] = 1

    def _draw_task(self, size: int, taken: Bools) -> _Task:
        random, count = self._random, len(self.population)
        seed, draw = int(random.integers(2**63)), random.random()
        if count < size or count == 0 or (draw < 0.1 and size > 4):
            return _Task(seed, self._work)
        member = int(random.integers(count))
        if draw < 0.3 and count > 1:
            mate = (member + int(random.integers(1, count))) % count
            return _Task(seed, self._work, min(member, mate), None, max(member, mate), gentle=True)
        region = self._region(self.population[member], taken[member])
        if draw < 0.4 or region is None:
            return _Task(seed, self._work, member, gentle=random.random() < 0.7)
        taken[member] |= region
        share = self.population[member].state.districts.members[region].sum() / len(
            self._model.nodes
        )
        return _Task(seed, max(self._work * share, min(self._work, 2e5)), member, region)

    def _region(self, candidate: Candidate, taken: Bools) -> Bools | None:
        """A few neighbouring districts that no other task of this round has."""
        free = self._open & ~taken
        if free.sum() < 2 or self._open.sum() < 3:
            return None
        edges, borders = self._model.links.edges, candidate.state.borders
        borders = borders[: candidate.state.totals[0].borders]
        pairs = candidate.plan[np.stack([edges["one"][borders], edges["other"][borders]])]
        region = np.zeros(len(free), dtype=bool)
        region[self._random.choice(np.flatnonzero(free))] = True
        for _ in range(self._random.integers(1, min(7, self._open.sum() - 1))):
            beside = np.bincount(pairs[::-1][region[pairs]], minlength=len(free)) * (free & ~region)
            if not self.problem.rules.contiguous:
                beside = (beside + 1) * (free & ~region)
            if beside.any():
                region[self._random.choice(len(free), p=beside**2 / (beside**2).sum())] = True
        return region if region.sum() > 1 else None

    def _perform(self, task: _Task, parents: list[Candidate]) -> Candidate:
        random = np.random.default_rng(task.seed)
        dice, gentle = new_dice(random), task.gentle
        if task.member is None:
            wish = self.problem.rules.current if random.random() < 0.85 else None
            parent = judged(self._model, first_plan(self._model, random, wish), dice)
            gentle = wish is not None and random.random() < 0.5
        else:
            parent = parents[task.member]
        recipe = draw_recipe(self.problem, parent, task.work, random, gentle=gentle)
        districts = self._open if task.districts is None else task.districts
        mate = None if task.mate is None else parents[task.mate].plan
        plan = cycle(self._model, parent, districts, recipe, dice, self._stop, mate)
        return judged(self._model, plan, dice)

    def _take_in(self, task: _Task, child: Candidate, parents: list[Candidate]) -> None:
        if task.member is None:
            self.population.append(child)
            return
        parent, current = parents[task.member], self.population[task.member]
        if task.districts is not None and current is not parent:
            # Another task has changed this plan since, perhaps elsewhere.
            inside = task.districts[parent.plan]
            if np.array_equal(inside, task.districts[current.plan]):
                child = judged(
                    self._model, np.where(inside, child.plan, current.plan), child.state.dice
                )
        if not better(current.rank, child.rank):
            self.population[task.member] = child

    def _sort(self) -> None:
        """Best first, and no plan twice."""
        ranked: list[Candidate] = []
        for candidate in self.population:
            place = sum(better(other.rank, candidate.rank) for other in ranked)
            if place == len(ranked) or better(candidate.rank, ranked[place].rank):
                ranked.insert(place, candidate)
        self.population = ranked
