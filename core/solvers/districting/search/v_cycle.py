"""The multilevel V-cycle: coarsen some districts, anneal the coarsest map, and refine back down."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...shared.arrays import Bools, Floats, Ints
from ...shared.random_generator import RandomState
from ..rank import Rank
from .anneal import Annealing, anneal, as_records
from .coarsen import coarse_labels, contract, match
from .objective import EnergyWeights, rank_afresh
from .problem_data import ProblemData
from .state import PlanState, new_state
from .travel import exact_up_to_units, with_surrogate

_WORK_POWER = 0.3  # each level's work goes with its size to this power
_USUAL_SHRINKING, _LEAST_SHRINKING = 0.7, 0.9  # the share of nodes that a matching leaves
_HEAVIEST_NODE = 3  # times the mean load on the coarsest level
_POLISH_WORK_PER_NODE = 30
_POLISH_PARTS = 10  # a polish gets at most one part in so many of the cycle's work
_CORRECTIONS = 2  # of a surrogate's error, each followed by a polish


@dataclass(frozen=True)
class CycleParameters:
    """How one V-cycle anneals.

    `annealing` has the work of all levels, the temperature at which the coarsest starts, and that
    at which the finest ends.
    """

    annealing: Annealing
    reheated: float  # the temperature at which each finer level starts
    cooled: float  # and that at which each level but the finest ends
    nodes_per_district: float  # on the coarsest level


class RankedPlan(NamedTuple):
    """A plan, with its rank and its figures as the kernels have them."""

    plan: Ints
    rank: Rank
    state: PlanState


def ranked_plan(
    data: ProblemData, plan: Ints, random_state: RandomState, around: PlanState | None = None
) -> RankedPlan:
    """Work out a plan's figures and rank. `around` is as in `new_state`."""
    state = new_state(data, plan, random_state, around)
    return RankedPlan(state.plan, rank_afresh(data, state), state)


def v_cycle(
    whole: ProblemData,
    parent: RankedPlan,
    districts: Bools,
    parameters: CycleParameters,
    random_state: RandomState,
    stop: Ints,
    mate: Ints | None = None,
) -> Ints:
    """The parent's plan with some `districts` worked over.

    With a `mate`, no border of either plan is merged away, so the coarse levels choose between
    the two plans' borders.
    """
    inside = districts[parent.plan]
    data = whole if inside.all() else contract(whole, np.where(inside, inside.cumsum() - 1, -1))
    plan, result = parent.plan[inside], parent.plan.copy()
    kinds = plan if mate is None else plan * len(districts) + mate[inside]
    levels, maps = _coarsened(data, kinds, districts.sum(), parameters, random_state)
    # In large districts trips are slow to find again, so a surrogate is annealed and corrected.
    too_slow = len(plan) / districts.sum() > exact_up_to_units(data)
    if too_slow:
        levels[0] = with_surrogate(data)
    for into in maps:
        plan = coarse_labels(plan, into)
    has_surrogate = levels[-1].spec[0].travel != data.spec[0].travel
    offsets = _offsets(levels[-1], plan, parent.state) if has_surrogate else 0.0
    sizes = np.array([len(each.nodes) for each in levels]) ** _WORK_POWER
    overall = parameters.annealing
    for level in reversed(range(len(levels))):
        annealing = overall._replace(
            work=overall.work * sizes[level] / sizes.sum(),
            first_temperature=overall.first_temperature
            if level == len(maps)
            else parameters.reheated,
            last_temperature=parameters.cooled if level else overall.last_temperature,
            settles=level == 0,
        )
        state = new_state(levels[level], plan, random_state, parent.state)
        best = np.empty_like(plan)
        state.districts.offset_min = offsets if level or too_slow else 0.0
        anneal(levels[level], state, as_records(annealing), best, stop)
        plan = state.plan[maps[level - 1]] if level else best
    for _ in range(_CORRECTIONS if too_slow else 0):
        exact = ranked_plan(data, plan, random_state, parent.state).state
        state = new_state(levels[0], plan, random_state, parent.state)
        state.districts.offset_min = _offsets(levels[0], plan, exact)
        plan = _polished(levels[0], state, overall.work / _POLISH_PARTS, stop)
    state = new_state(data, plan, random_state, parent.state)
    result[inside] = _polished(data, state, overall.work / _POLISH_PARTS, stop)
    return result


def polish(data: ProblemData, start: RankedPlan, work: float, stop: Ints) -> RankedPlan:
    """Improve a plan by plain descent on its rank."""
    random_state = start.state.random_state
    plan = _polished(data, new_state(data, start.plan, random_state), work, stop)
    return ranked_plan(data, plan, random_state)


def _polished(data: ProblemData, state: PlanState, work: float, stop: Ints) -> Ints:
    """Descend by the rank itself, which settles ties and the last step into the tolerance."""
    best = np.empty_like(state.plan)
    descent = Annealing(EnergyWeights(), min(_POLISH_WORK_PER_NODE * len(best), work), by_rank=True)
    anneal(data, state, as_records(descent), best, stop)
    return best


def _offsets(data: ProblemData, plan: Ints, exact: PlanState) -> Floats:
    """What each district's workload on this level falls short of the exact one by."""
    state = ranked_plan(data, plan, exact.random_state, exact).state
    return np.asarray(exact.districts.workload_min - state.districts.workload_min)


def _coarsened(
    data: ProblemData,
    kinds: Ints,
    districts: int,
    parameters: CycleParameters,
    random_state: RandomState,
) -> tuple[list[ProblemData], list[Ints]]:
    """The levels from fine to coarse, and for each but the last, where its nodes go."""
    levels, maps = [data], []
    most_min = (
        _HEAVIEST_NODE * data.nodes.load_min.sum() / districts / parameters.nodes_per_district
    )
    while len(data.nodes) * _USUAL_SHRINKING > districts * parameters.nodes_per_district:
        into = match(data.nodes, data.links, kinds, most_min, random_state)
        if into.max() + 1 > _LEAST_SHRINKING * len(into):
            break
        data, kinds = contract(data, into), coarse_labels(kinds, into)
        levels.append(data)
        maps.append(into)
    return levels, maps
