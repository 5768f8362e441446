"""The search's data and states, one a period, in arrays that a kernel can index by period.

A tuple of them would be a new type, and so a new compilation, for each number of periods.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...shared.arrays import Bools, Ints, Records
from ...shared.compiled import inner
from ..search.problem_data import ProblemData, record, table
from ..search.state import PlanState

# A period's part in the move being tried, as in its `AppliedMove`.
PENDING = record(f8="cut travel_min", i8="flips districts")


class Stack(NamedTuple):
    """All periods of a search together."""

    shared: ProblemData  # all but `spec` and `nodes` hold for every period
    specs: Records
    nodes: Records
    states: PlanState  # each array has the period as its first axis
    parts: Ints  # (periods, districts): the part of the map that a district lies in
    pending: Records
    joined: Bools  # scratch, one a district
    max_changes: int


def stack_of(
    periods: Sequence[ProblemData], states: Sequence[PlanState], max_changes: int
) -> Stack:
    """Stack copies of the periods' data and states."""
    shared, count = periods[0], len(periods[0].teams)
    parts = np.zeros((len(periods), count), np.int64)
    for row, state in zip(parts, states, strict=True):
        row[state.plan] = shared.nodes.part
    return Stack(
        shared=shared,
        specs=np.stack([data.spec for data in periods]),
        nodes=np.stack([data.nodes for data in periods]),
        states=PlanState(*map(np.stack, zip(*states, strict=True))),
        parts=parts,
        pending=table(len(periods), PENDING),
        joined=np.zeros(count, dtype=bool),
        max_changes=max_changes,
    )


@inner
def data_in(stack: Stack, period: int) -> ProblemData:
    """One period's data, as views of the stack."""
    shared = stack.shared
    return ProblemData(
        stack.specs[period],
        stack.nodes[period],
        shared.links,
        shared.pair_rules,
        shared.teams,
        shared.further,
        shared.further_limits,
        shared.minutes,
        shared.km,
    )


@inner
def state_in(stack: Stack, period: int) -> PlanState:
    """One period's state, as views of the stack."""
    states = stack.states
    return PlanState(
        states.plan[period],
        states.nodes[period],
        states.districts[period],
        states.further[period],
        states.totals[period],
        states.borders[period],
        states.border_place[period],
        states.flips[period],
        states.touched[period],
        states.saved[period],
        states.queue[period],
        states.tour_table[period],
        states.random_state[period],
    )
