"""The arrays that the kernels work on. They see only the patients who may move."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...shared.arrays import Bools, Floats, Ints, Records
from ...shared.random_generator import RandomState, new_random_state
from ..problem import Problem
from ..score import score_of_staying

# The columns of a row of loads. Each category then has two: its patients, and their visits.
VISITS, TRAVEL, CASES = 0, 1, 2
# The most patients that a knapsack looks at, each a bit of one integer, and its largest capacity.
KNAPSACK_ITEMS, KNAPSACK_TICKS = 62, 255
_LONGEST_MOVE = 1 + 2 * KNAPSACK_ITEMS

# `held` is the nurse whom they keep, and `heavy` is for the rule of that name.
_PATIENT = np.dtype(
    [(name, "i4") for name in ("unit", "category", "group", "held")]
    + [("visits", "f8"), ("heavy", "?")],
    align=True,
)
# The objective of the plan, of the best plan and after the move that the tabu search has chosen;
# then the work done, the tabu search's iteration, the changes spent and that move's length.
_TALLY = np.dtype(
    [(name, "f8") for name in ("value", "best", "chosen_value")]
    + [(name, "i8") for name in ("work", "iteration", "changes", "chosen_length")]
)


class TabuModel(NamedTuple):
    """A problem as arrays, which the search does not change."""

    patients: Records
    type: Ints  # by nurse
    share: Floats  # by nurse
    type_shares: Floats  # by type: the sum of its nurses' shares
    heaviness: Floats  # (categories, types)
    visit_travel: Floats  # (units, nurses): the travel load of one visit
    allowed: Bools  # (groups, nurses); the patients of a group have the same choice of nurses
    nearest: Any  # (groups, nurses): the allowed ones first, by distance
    choices: Ints  # by group: how many are allowed
    fixed: Floats  # (nurses, columns): the loads of the patients who stay
    visit_weight: float
    case_weight: float
    travel_weight: float
    max_changes: int


class TabuState(NamedTuple):
    """A plan with its loads, and the search's memory and scratch space."""

    tally: Records  # one record
    halt: Ints  # one number, which another thread sets to make the kernels come back
    plan: Ints  # each patient's nurse
    best: Ints  # the same, in the best plan so far
    members: Any  # (nurses, patients), of which the first `size` count
    size: Ints  # by nurse
    place: Ints  # of each patient among the members
    load: Floats  # (nurses + 3, columns); the last three are those of a move under trial
    total: Floats  # (2 × types, columns); the second half is that of a move under trial
    cost: Floats  # by nurse
    slope: Floats  # (nurses + types, 2): the fall of `cost` as the type's visits or travel grow
    move: Ints  # (2 × longest, 2): patient and new nurse; the second half holds the chosen move
    touched: Ints  # the nurses of the move under trial
    unsettled: Bools  # by nurse: her patients changed since they were last intensified
    tabu: Any  # (patients, nurses): the iteration until which the pair is forbidden
    profit: Floats  # the knapsack's table, by capacity
    packed: Ints  # the items that give each profit, as bits
    random_state: RandomState


def new_model(problem: Problem) -> TabuModel:
    """The arrays of a problem. The patients who cannot move become fixed loads."""
    nurses, movable = problem.nurses, problem.movable
    rows = np.flatnonzero(movable)
    free, held = problem.patients.only(rows), problem.held
    _, first, group = np.unique(
        np.column_stack([free.unit, free.category, held[rows]]),
        axis=0,
        return_index=True,
        return_inverse=True,
    )
    allowed = np.ascontiguousarray(problem.allowed(rows[first]))
    steps = np.where(allowed, nurses.steps.T[free.unit[first]], np.inf)
    usual = np.bincount(free.category, free.visits) / np.maximum(np.bincount(free.category), 1)
    patients = np.zeros(len(rows), _PATIENT)
    patients["unit"], patients["category"], patients["group"] = free.unit, free.category, group
    patients["held"], patients["visits"] = held[rows], free.visits
    patients["heavy"] = free.visits > usual[free.category]
    staying = score_of_staying(problem, ~movable)
    cases = np.stack([staying.patients, staying.visits], axis=2).reshape(len(nurses), -1)
    fixed = np.column_stack([staying.visit_load, staying.travel_load, cases])
    return TabuModel(
        patients,
        nurses.type.astype(np.int64),
        nurses.share.astype(float),
        problem.type_shares.astype(float),
        np.array(problem.categories.heaviness, dtype=float, order="C"),
        np.ascontiguousarray(np.exp(nurses.steps.T)),
        allowed,
        np.argsort(steps, axis=1, kind="stable").astype(np.int32, order="C"),
        allowed.sum(axis=1, dtype=np.int64),
        np.ascontiguousarray(fixed if problem.weights.cases else fixed[:, :CASES]),
        float(problem.weights.visits),
        float(problem.weights.cases),
        float(problem.weights.travel),
        problem.max_changes or 0,
    )


def new_state(model: TabuModel, plan: Ints, rng: np.random.Generator) -> TabuState:
    """An empty state whose best plan is `plan`. `objective.restore_best` must fill it in."""
    (nurses, columns), types = model.fixed.shape, len(model.type_shares)
    return TabuState(
        tally=np.zeros(1, _TALLY),
        halt=np.zeros(1, np.int64),
        plan=plan.astype(np.int64),
        best=plan.astype(np.int64),
        members=np.zeros((nurses, len(plan)), np.int32),
        size=np.zeros(nurses, np.int64),
        place=np.zeros(len(plan), np.int64),
        load=np.zeros((nurses + 3, columns)),
        total=np.zeros((2 * types, columns)),
        cost=np.zeros(nurses),
        slope=np.zeros((nurses + types, 2)),
        move=np.zeros((2 * _LONGEST_MOVE, 2), np.int64),
        touched=np.zeros(3, np.int64),
        unsettled=np.ones(nurses, bool),
        tabu=np.zeros((len(plan), nurses), np.int32),
        profit=np.zeros(KNAPSACK_TICKS + 1),
        packed=np.zeros(KNAPSACK_TICKS + 1, np.int64),
        random_state=new_random_state(rng),
    )
