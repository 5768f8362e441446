"""The tasks of a round: which plans are worked over, and how."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import cycle, islice

import numpy as np

from ...shared.arrays import Bools
from .problem_data import ProblemData
from .regions import draw_regions
from .v_cycle import RankedPlan

LEAST_TASK_WORK = 3e5  # below this, Python's share of a task shows
TASKS_A_BATCH = 8
# One draw picks the kind of a batch. Below the first of these its tasks start afresh, below the
# second they cross two plans, and below the third they work over whole plans; above, regions.
_FRESH_BELOW, _CROSSOVER_BELOW, _WHOLE_BELOW = 0.1, 0.3, 0.4
_WHOLE_BELOW_IF_ALONE = 0.1  # once one plan is left
_WHOLE_BELOW_IF_ROAMING = 0.75


@dataclass(frozen=True)
class Task:
    """One V-cycle to do: on a `member` of the population, or with none on a fresh plan.

    It keeps to the districts of a `region`, or crosses the plan with a `mate`, if it has either.
    A sketch is a short task that is to give a valid plan early.
    """

    work: float
    member: int | None = None
    region: Bools | None = None
    mate: int | None = None
    is_sketch: bool = False


def draw_tasks(
    data: ProblemData,
    population: list[RankedPlan],
    wanted: int,
    work: float,
    rng: np.random.Generator,
    *,
    has_room: bool,
    roams: bool,
) -> list[Task]:
    """At least that many tasks, the longest first, spread evenly over the population.

    Only a population that `has_room` gets fresh plans. Where the search `roams`, it is after
    districts that no plan has yet, so fewer tasks keep to a region.
    """
    count, tasks = len(population), list[Task]()
    turns = cycle(rng.permutation(count).tolist())
    whole_below = _WHOLE_BELOW if count > 1 else _WHOLE_BELOW_IF_ALONE
    whole_below = _WHOLE_BELOW_IF_ROAMING if roams else whole_below
    while (left := min(wanted - len(tasks), TASKS_A_BATCH)) > 0:
        draw = rng.random()
        if draw < _FRESH_BELOW and has_room:
            tasks += [Task(work)] * left
        elif draw < _CROSSOVER_BELOW and count > 1:
            for member in islice(turns, left):
                two = member, (member + int(rng.integers(1, count))) % count
                tasks.append(Task(work, min(two), mate=max(two)))
        elif draw > whole_below:
            end = len(tasks) + left
            while len(tasks) < end:
                member = next(turns)
                each = population[member]
                regions = draw_regions(data, each, rng)
                for region in regions:
                    share = region[each.plan].mean()
                    tasks.append(
                        Task(max(work * share, min(work, LEAST_TASK_WORK)), member, region)
                    )
                tasks += [] if regions else [Task(work, member)]
        else:
            tasks += [
                Task(work / (1 if count > 1 else 2), member) for member in islice(turns, left)
            ]
    return sorted(tasks, key=lambda task: -task.work)
