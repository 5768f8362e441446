"""A population of plans that dwindles to one, improved in rounds of independent tasks.

Each round's tasks are drawn before any runs, and taken in in that order, so the result does not
depend on the number of cores.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from ....common.goals import Goal
from ...shared.arrays import Ints
from ...shared.options import Options
from ...shared.random_generator import RandomState, new_random_state
from ..numbering import in_stable_order
from ..problem import Problem
from ..rank import Rank, better
from ..score import score
from ..solution import Watch
from .budget import SearchBudget
from .build import build_data
from .harvest import Harvest, new_harvest
from .start import first_plan
from .tasks import LEAST_TASK_WORK, TASKS_A_BATCH, Task, draw_tasks
from .tuning import as_sketch, draw_parameters, prefers_few_plans
from .v_cycle import RankedPlan, VCycle, polish, ranked_plan
from .weights import Standing

_WORK_PER_UNIT = 800
_FEWEST_TASKS, _MOST_TASKS = 16, 600  # in a whole search. With more work, tasks grow longer
_FEWEST_LONG_TASKS = 64  # of the kinds that take more than the usual work
_TASKS_A_MEMBER = 6  # of the first population
_LEAST_POPULATION, _SMALL_POPULATION, _FEW_PLANS, _MOST_POPULATION = 4, 6, 16, 64
_FEWEST_ROUNDS = 20  # that the work must last for, where a round is widened for many cores
# Where tasks are slow, a few short ones come first, for an early plan.
_SLOW_TASK_WORK, _SKETCHES, _SKETCH_WORK_PER_UNIT = 3e6, 2, 40
_CHANCE_FROM_CURRENT = 0.85  # that a fresh start is from the current plan, if there is one
_CHANCE_FROM_CURRENT_IF_STUCK = 0.2
_CHANCE_TO_REFINE_CURRENT, _CHANCE_TO_REFINE_WHOLE, _CHANCE_TO_REFINE_REGION = 0.5, 0.7, 0.2
_OVERHEAD = 4  # a task's work outside the kernels, in times that of ranking its plan
_SLIGHT_MISS, _MENDING_PARTS = 1e-3, 20  # such a miss is polished, with a task's work over this
_MOST_KEPT = 3000  # tasks, whose districts are kept for recombining
_COMPARED_TRIPS, _TIES_FROM = 4, 0.9  # see `_merit`
POLL_SECONDS = 0.05


def _meets_rules(problem: Problem, plan: Ints) -> bool:
    """Whether a start can be kept as it is: mending joins locks and groups by paths of its own."""
    if plan.min() < 0 or plan.max() >= problem.districts:
        return False
    checked = score(problem, plan)
    return not checked.breaches and all(
        np.array_equal(checked.members[each.district], each.members) for each in problem.reserved
    )


class _Outcome(NamedTuple):
    """What a task gives back."""

    child: RankedPlan
    work: float
    is_independent: bool  # of every other plan
    harvest: Harvest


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
        harvest_rows: int = 0,
    ) -> None:
        """`starts` are plans to improve on.

        With `keeps_all`, each task's plan goes in `found`, and up to `harvest_rows` of the balanced
        districts that it passed go in `harvested`.
        """
        self.budget = budget = SearchBudget(problem, options, watch.stop)
        self.found: deque[Ints] = deque(maxlen=_MOST_KEPT if keeps_all else 0)
        self.harvested: deque[Harvest] = deque(maxlen=_MOST_KEPT)
        self._harvest_rows = harvest_rows
        self._problem, self._options, self._watch = problem, options, watch
        self._data = build_data(problem)
        self._rng = np.random.default_rng(options.seed)
        self._stop = np.zeros(1, np.int64)
        work = max(LEAST_TASK_WORK, _WORK_PER_UNIT * len(problem.units), budget.whole / _MOST_TASKS)
        self._work = min(work, budget.whole / _FEWEST_TASKS)
        size = budget.whole / self._work / _TASKS_A_MEMBER
        most = _FEW_PLANS if prefers_few_plans(problem) else _MOST_POPULATION
        self._size = int(np.clip(size, _LEAST_POPULATION, most))
        self._population: list[RankedPlan] = []
        self._fresh = 0  # full tasks that have started afresh
        self._sketches = _SKETCHES if self._work > _SLOW_TASK_WORK else 0
        self._told: Rank | None = None
        self._progress_told = 0.0
        for plan in starts:
            self.adopt(plan)
        if (current := problem.rules.current) is not None and _meets_rules(problem, current):
            self.adopt(current)

    def run(self, until: float = 1.0) -> Ints:
        """Go on to that share of the work or the time, and give the best plan so far."""
        with ThreadPoolExecutor(self.budget.cores) as pool:
            while not self._population or (self.budget.progress < until and not self._stop[0]):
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
        self._population.append(self._ranked(plan, new_random_state(self._rng)))
        self.budget.note(self._population[-1].rank, is_independent=False)
        self._sort()

    def _round(self, pool: ThreadPoolExecutor) -> None:
        size = max(1, round(self._size * max(1 - self.budget.progress, 0) ** 2))
        del self._population[size:]
        tasks, parents = self._draw_tasks(size), list(self._population)
        was_settled = self.budget.is_settled
        futures = [
            pool.submit(self._perform, task, parents, rng, is_needed=not (place or parents))
            for place, (task, rng) in enumerate(
                zip(tasks, self._rng.spawn(len(tasks)), strict=True)
            )
        ]
        try:
            for task, future in zip(tasks, futures, strict=True):
                if outcome := self._awaited(future):
                    self._take_in(task, outcome, parents)
                if self.budget.is_used_up or self.budget.is_settled > was_settled:
                    break  # the rest were drawn for a longer search
        except BaseException:
            self._stop[0] = 1
            raise
        finally:
            for future in futures:
                future.cancel()
        self._sort()
        self._tell(self._population[0])
        self._check_clock()

    def _awaited(self, future: Future[_Outcome | None]) -> _Outcome | None:
        while wait([future], POLL_SECONDS).not_done:
            self._check_clock()
        self._check_clock()
        return future.result()

    def _check_clock(self) -> None:
        if self.budget.is_out_of_time:
            self._stop[0] = 1

    def _draw_tasks(self, size: int) -> list[Task]:
        """A few tasks for an early plan, then the whole first population, and then any kind."""
        if sketches := self._sketches:
            self._sketches = 0
            work = min(_SKETCH_WORK_PER_UNIT * len(self._problem.units), self._work)
            return [Task(max(work, LEAST_TASK_WORK), is_sketch=True)] * sketches
        wanted = self._width(size)
        if self._fresh < self._size and not self.budget.is_settled:
            growing = max(TASKS_A_BATCH, 2 * self._fresh)  # as each round learns from the last
            count = min(wanted, growing, max(self._size - self._fresh, _LEAST_POPULATION))
            count = max(count, self.budget.cores if self._options.seconds else 0)
            return [Task(self._work)] * count
        return draw_tasks(
            self._data,
            self._population,
            wanted,
            self._work,
            self._rng,
            has_room=size > _LEAST_POPULATION,
            roams=self._harvest_rows > 0 and self._problem.has_tolerance,
        )

    def _width(self, size: int) -> int:
        """The tasks of a round. Without a time limit that may not depend on the cores."""
        usual = TASKS_A_BATCH if self._size > _SMALL_POPULATION else TASKS_A_BATCH // 2
        if self._options.seconds:
            return max(usual, 2 * self.budget.cores)
        if self.budget.is_settled:
            return usual
        return max(usual, size, int(self.budget.whole / self._work / _FEWEST_ROUNDS))

    def _perform(
        self, task: Task, parents: list[RankedPlan], rng: np.random.Generator, *, is_needed: bool
    ) -> _Outcome | None:
        """Do a task, unless the search has been stopped and has a plan without it."""
        if self._stop[0] and not is_needed:
            return None
        problem, data, random_state = self._problem, self._data, new_random_state(rng)
        if task.member is None:
            near = self._near(parents, rng)
            parent = self._ranked(first_plan(data, rng, near), random_state)
            refining = near is not None and rng.random() < _CHANCE_TO_REFINE_CURRENT
        else:
            parent = parents[task.member]
            chance = _CHANCE_TO_REFINE_WHOLE if task.region is None else _CHANCE_TO_REFINE_REGION
            refining = rng.random() < chance or task.mate is not None
        standing = Standing(
            best=parents[0] if parents else None,
            is_fresh=task.member is None,
            struggles=2 * sum(each.rank.is_valid for each in parents) < len(parents),
            most_work=max(task.work, self.budget.whole / _FEWEST_LONG_TASKS),
        )
        parameters = draw_parameters(
            problem, parent, task.work, rng, refining=refining, standing=standing
        )
        parameters = as_sketch(parameters) if task.is_sketch else parameters
        districts = data.teams["share"] > 0 if task.region is None else task.region
        mate = None if task.mate is None else parents[task.mate].plan
        harvest = new_harvest(self._harvest_rows, len(problem.units))
        plan = VCycle(parent, parameters, rng, self._stop, harvest).run(data, districts, mate)
        if problem.goal == Goal.LEAST_CHANGE and task.region is None:
            plan = in_stable_order(problem, plan)  # no move swaps two districts' numbers
        child = self._ranked(plan, random_state)
        return _Outcome(
            self._mended(child, parent),
            parameters.annealing.work + _OVERHEAD * child.state.totals[0].work,
            task.member is None and not refining,
            harvest[harvest.any(axis=1)],
        )

    def _ranked(self, plan: Ints, random_state: RandomState) -> RankedPlan:
        ranked = ranked_plan(self._data, plan, random_state)
        self.budget.ranking_work = ranked.state.totals[0].work
        return ranked

    def _near(self, parents: list[RankedPlan], rng: np.random.Generator) -> Ints | None:
        """What a fresh start keeps close to: mostly the current plan, if there is one."""
        missed = bool(parents) and parents[0].rank.worst_miss > 0
        stuck = missed and self._problem.goal == Goal.LEAST_CHANGE  # whose energy leads back to it
        chance = _CHANCE_FROM_CURRENT_IF_STUCK if stuck else _CHANCE_FROM_CURRENT
        return self._problem.rules.current if rng.random() < chance else None

    def _mended(self, child: RankedPlan, parent: RankedPlan) -> RankedPlan:
        """Polish a child that just misses the tolerance.

        A change in travel moves every target, which can leave a far district just outside.
        """
        rank, gains = child.rank, child.rank.objective < parent.rank.objective
        if rank.breach == 0 and 0 < rank.worst_miss < _SLIGHT_MISS and gains and not self._stop[0]:
            return polish(self._data, child, self._work / _MENDING_PARTS, self._stop)
        return child

    def _take_in(self, task: Task, outcome: _Outcome, parents: list[RankedPlan]) -> None:
        child = outcome.child
        self.budget.spent += outcome.work
        self.found.append(child.plan)
        if len(outcome.harvest):
            self.harvested.append(outcome.harvest)
        if task.member is None:
            self._population.append(child)
            self._fresh += not task.is_sketch
        else:
            parent, current = parents[task.member], self._population[task.member]
            if task.region is not None and current is not parent:
                inside = task.region[parent.plan]
                if np.array_equal(inside, task.region[current.plan]):  # it changed only elsewhere
                    plan = np.where(inside, child.plan, current.plan)
                    merged = ranked_plan(self._data, plan, child.state.random_state)
                    child = self._mended(merged, current)
            if not better(self._merit(current), self._merit(child)):
                self._population[task.member] = child
        self.budget.note(child.rank, is_independent=outcome.is_independent)
        self._tell(child)

    def _merit(self, plan: RankedPlan) -> tuple[float, ...]:
        """What a child must match to take its parent's place.

        Until near the end, a shorter second longest trip is worth more than compactness.
        """
        if self._problem.goal != Goal.LONGEST_TRIP or self.budget.progress > _TIES_FROM:
            return plan.rank
        trips = np.sort(plan.state.districts["trip_min"])[::-1]
        return (*plan.rank[:-1], *trips[1:_COMPARED_TRIPS], plan.rank.compactness)

    def _tell(self, plan: RankedPlan) -> None:
        """Pass on the progress, and the plan if it is the best so far."""
        if self._told is None or better(plan.rank, self._told):
            self._told = plan.rank
            self._watch.improved(self._problem, plan.plan, plan.rank)
        self._progress_told = max(self._progress_told, self.budget.progress)
        self._watch.progress(self._progress_told)

    def _sort(self) -> None:
        """Best first, and no plan twice."""
        ranked: list[RankedPlan] = []
        for each in self._population:
            place = sum(better(other.rank, each.rank) for other in ranked)
            if place == len(ranked) or better(each.rank, ranked[place].rank):
                ranked.insert(place, each)
        self._population = ranked
