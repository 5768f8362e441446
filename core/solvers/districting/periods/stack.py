"""The search's models and states, one a period, in arrays that a kernel can index by period.

A tuple of them would be a new type, and so a new compilation, for each number of periods.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...shared.arrays import Bools, Ints, Records
from ...shared.compiled import inner
from ..search.model import Model, record, table
from ..search.state import State

# A period's part in the move being tried, as in its `Trial`.
PENDING = record(f8="cut travel_min", i8="flips districts")


class Stack(NamedTuple):
    shared: Model  # all but `spec` and `nodes` hold for every period
    specs: Records
    nodes: Records
    states: State  # each array has the period as its first axis
    parts: Ints  # (periods, districts): the part of the map that a district lies in
    pending: Records
    joined: Bools  # scratch, one a district
    max_changes: int


def stack_of(models: Sequence[Model], states: Sequence[State], max_changes: int) -> Stack:
    shared, count = models[0], len(models[0].teams)
    parts = np.zeros((len(models), count), np.int64)
    for row, state in zip(parts, states, strict=True):
        row[state.plan] = shared.nodes.part
    return Stack(
        shared=shared,
        specs=np.stack([model.spec for model in models]),
        nodes=np.stack([model.nodes for model in models]),
        states=State(*map(np.stack, zip(*states, strict=True))),
        parts=parts,
        pending=table(len(models), PENDING),
        joined=np.zeros(count, dtype=bool),
        max_changes=max_changes,
    )


@inner
def model_in(stack: Stack, period: int) -> Model:
    shared = stack.shared
    return Model(
        stack.specs[period],
        stack.nodes[period],
        shared.links,
        shared.ties,
        shared.teams,
        shared.further,
        shared.further_limits,
        shared.minutes,
        shared.km,
    )


@inner
def state_in(stack: Stack, period: int) -> State:
    states = stack.states
    return State(
        states.plan[period],
        states.slots[period],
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
