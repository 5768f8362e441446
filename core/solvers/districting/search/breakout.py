"""The last steps to a shorter longest trip, by Morris's breakout method.

Trips over a limit are counted, and their ends weigh more for as long as they stay in one. So the
few that annealing cannot remove are traded for others, until a plan has none.
"""

from __future__ import annotations

import numpy as np

from ...shared.arrays import Bools, Ints
from ...shared.compiled import kernel
from ...shared.random_generator import RandomState
from ..rank import better
from .anneal import Annealing, anneal, as_records
from .harvest import NO_HARVEST
from .problem_data import ProblemData, minutes_between
from .state import PlanState, new_state

_WORK_PER_NODE = 400  # of one pass of annealing
_FADING = 0.97  # of the weight that a node has gained, at each pass
_NEXT_LIMIT = 0.996  # of the longest trip, once that is under the limit


def broken_out(
    data: ProblemData,
    plan: Ints,
    around: PlanState,
    annealing: Annealing,
    random_state: RandomState,
    stop: Ints,
) -> Ints:
    """The best plan that comes up. The limit is that from which `annealing` counts a trip."""
    data = data._replace(nodes=data.nodes.copy())
    passes = max(int(annealing.work / _WORK_PER_NODE / len(plan)), 1)
    gained, scale = np.zeros(len(plan)), annealing.weights.trip_scale
    best, lowest = plan, None
    for _ in range(passes):
        data.nodes["trip_weight"] = 1 + gained
        weights = annealing.weights._replace(trip_scale=scale)
        one = annealing._replace(weights=weights, work=annealing.work / passes, settles=True)
        state, found = new_state(data, plan, random_state, around), np.empty_like(plan)
        rank = anneal(data, state, as_records(one), found, stop, NO_HARVEST)
        if lowest is None or better(rank, lowest):
            best, lowest = found, rank
        if stop[0]:
            break
        if rank.is_valid and rank.objective > 0:
            scale = max(scale, 1 / (rank.objective * _NEXT_LIMIT))
        plan = state.plan
        gained = gained * _FADING + in_long_trips(data, state, scale)
    return best


@kernel
def in_long_trips(data: ProblemData, state: PlanState, trip_scale: float) -> Bools:
    """Whether each node is an end of a trip over the limit."""
    found = np.zeros(len(state.plan), np.bool_)
    for node in range(len(state.plan)):
        other = state.nodes[node].next
        while other >= 0:
            if minutes_between(data, data.nodes[node], data.nodes[other]) * trip_scale > 1:
                found[node] = found[other] = True
            other = state.nodes[other].next
    return found
