"""The arrays that the kernels work on.

The patients who have no nurse are with a last one, `model.nobody`, who has no load.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ...assignment.problem import NOBODY
from ...shared.arrays import Bools, Floats, Ints, Records
from ...shared.random_generator import RandomState, new_random_state
from ..problem import Problem
from ..score import ROUNDING_MIN

LONGEST_MOVE = 3
_NEIGHBOURS = 24

_PLACE = [("x", "f8"), ("y", "f8"), ("z", "f8"), ("unit", "i8")]
_PATIENT = np.dtype(
    [
        *_PLACE,
        *((name, "f8") for name in ("visits", "care_min", "care_seconds")),
        *((name, "i4") for name in ("group", "held")),
    ]
)
_NURSE = np.dtype(
    [*_PLACE, *((name, "f8") for name in ("has_base", "contract_min", "limit_min", "days"))]
)
# A nurse's `Sums`, and what follows from them.
_WEEK = np.dtype(
    [(name, "f8") for name in ("care_min", "visits", "from_base_min", "between_min", "travel_min")]
)
# The terms on which moves are judged, which the search tightens as it cools; then its counts.
_TALLY = np.dtype(
    [(name, "f8") for name in ("free_gap", "overrun_price", "left_over_price")]
    + [(name, "i8") for name in ("work", "changes", "touched")]
)


class Model(NamedTuple):
    """A problem as arrays, which the search does not change."""

    patients: Records
    nurses: Records
    nobody: int
    movable: Ints
    neighbours: Any  # (patients, some): the nearest others, for those who may move
    allowed: Bools  # (groups, nurses)
    choices: Any  # (groups, nurses): the allowed ones first
    choice_counts: Ints  # by group
    gap_weights: Floats
    minutes_per_km: float
    # The table of roads, which is empty if there is none.
    table_min: Floats
    table_km: Floats  # straight, between the centres
    pace: Floats
    stop_min: float
    max_changes: int


class State(NamedTuple):
    """A plan with its sums, and the search's scratch space."""

    tally: Records  # one record
    plan: Ints
    members: Any  # (nurses + 1, patients), of which the first `size` count
    size: Ints
    place: Ints  # of each patient among the members
    to_own_min: Floats  # by patient: the ways to all the visits of their nurse
    weeks: Records  # by nurse
    shares: Floats  # by nurse: her load, as a share of her contract
    slopes: Floats  # by nurse: how unevenness rises with her share
    move: Ints  # (longest, 2): patient and new nurse
    touched: Ints  # the nurses of the move under trial
    trial: Records  # their weeks after it
    random_state: RandomState


def new_model(problem: Problem) -> Model:
    """The arrays of a problem."""
    people, staff, table = problem.patients, problem.nurses, problem.roads.table
    (group, allowed), nobody = problem.choices, len(staff)
    patients, nurses = np.zeros(len(people), _PATIENT), np.zeros(len(staff), _NURSE)
    for records, places in ((patients, people.homes), (nurses, staff.bases)):
        records["x"], records["y"], records["z"] = places.points.T
        records["unit"] = places.units
    patients["visits"], patients["care_min"] = people.visits, people.care_min
    patients["care_seconds"], patients["group"] = problem.care_seconds, group
    patients["held"] = problem.held
    nurses["has_base"], nurses["contract_min"] = staff.has_base, staff.contract_min
    nurses["limit_min"], nurses["days"] = staff.limit_min + ROUNDING_MIN / 2, staff.days
    movable, points = np.flatnonzero(problem.movable), people.homes.points
    ranks = range(1, min(_NEIGHBOURS + 1, len(people)) + 1)
    neighbours = np.zeros((len(people), len(ranks)), np.int32)
    neighbours[movable] = KDTree(points).query(points[movable], list(ranks))[1]
    return Model(
        patients,
        nurses,
        nobody,
        movable,
        neighbours,
        allowed,
        np.argsort(~allowed, axis=1, kind="stable").astype(np.int32, order="C"),
        allowed.sum(axis=1, dtype=np.int64),
        np.ascontiguousarray(problem.gap_weights),
        float(problem.roads.minutes_per_km),
        np.ascontiguousarray(table.minutes if table else np.zeros((0, 0)), dtype=float),
        cdist(table.centres, table.centres) if table else np.zeros((0, 0)),
        np.ascontiguousarray(table.pace if table else [], dtype=float),
        float(problem.stop_min),
        problem.max_changes or 0,
    )


def new_state(model: Model, plan: Ints, rng: np.random.Generator) -> State:
    """A state with that plan, whose sums `moves.recount` has still to fill in."""
    patients, nurses = len(plan), model.nobody
    return State(
        tally=np.zeros(1, _TALLY),
        plan=np.where(plan == NOBODY, model.nobody, plan).astype(np.int64),
        members=np.zeros((nurses + 1, patients), np.int32),
        size=np.zeros(nurses + 1, np.int64),
        place=np.zeros(patients, np.int64),
        to_own_min=np.zeros(patients),
        weeks=np.zeros(nurses, _WEEK),
        shares=np.zeros(nurses),
        slopes=np.zeros(nurses),
        move=np.zeros((LONGEST_MOVE, 2), np.int64),
        touched=np.zeros(2 * LONGEST_MOVE, np.int64),
        trial=np.zeros(2 * LONGEST_MOVE, _WEEK),
        random_state=new_random_state(rng),
    )
