"""One multilevel pass: coarsen some districts, anneal the coarsest map, and refine back down."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....common.travel_models import TravelModel
from ...shared.arrays import Bools, Floats, Ints
from ...shared.random_generator import RandomState
from .anneal import anneal
from .coarsen import contract, lifted, match
from .energy import DIALS
from .model import Model, table, with_stand_in
from .rank import Rank, rank_afresh
from .state import State, new_state

_WORK_POWER = 0.3  # each level's work goes with its size to this power
_LEAST_SHRINKING = 0.9
_POLISH_WORK_PER_NODE = 30
_EXACT_UP_TO_UNITS = {TravelModel.NEAREST_UNIT: 50, TravelModel.TOUR: 20}
_CORRECTIONS = 2


@dataclass(frozen=True)
class Recipe:
    """Temperatures are multiples of a typical move's energy on the level at hand."""

    dials: dict[str, float]
    work: float
    hot: float  # where the coarsest level starts
    warm: float  # where each finer level starts
    cool: float  # where each level but the finest ends
    cold: float  # where the finest ends
    nodes_per_district: float  # on the coarsest level


class Candidate(NamedTuple):
    plan: Ints
    rank: Rank
    state: State


def judged(
    model: Model, plan: Ints, random_state: RandomState, around: State | None = None
) -> Candidate:
    state = new_state(model, plan, random_state, around)
    return Candidate(state.plan, rank_afresh(model, state), state)


def cycle(
    whole: Model,
    parent: Candidate,
    districts: Bools,
    recipe: Recipe,
    random_state: RandomState,
    stop: Ints,
    mate: Ints | None = None,
) -> Ints:
    """The parent's plan with some `districts` worked over.

    With a `mate`, no border of either plan is merged away, so the coarse levels choose between
    the two plans' borders.
    """
    inside = districts[parent.plan]
    model = whole if inside.all() else contract(whole, np.where(inside, inside.cumsum() - 1, -1))
    plan, result = parent.plan[inside], parent.plan.copy()
    kinds = plan if mate is None else plan * len(districts) + mate[inside]
    models, maps = _coarsened(model, kinds, districts.sum(), recipe, random_state)
    # In large districts trips are slow to find again, so a stand-in is annealed and corrected.
    too_slow = len(plan) / districts.sum() > _EXACT_UP_TO_UNITS.get(model.spec[0].travel, np.inf)
    if too_slow:
        models[0] = with_stand_in(model)
    for into in maps:
        plan = lifted(plan, into)
    stands_in = models[-1].spec[0].travel != model.spec[0].travel
    offsets = _offsets(models[-1], plan, parent.state) if stands_in else 0.0
    sizes = np.array([len(level.nodes) for level in models]) ** _WORK_POWER
    dials = table(1, DIALS)
    for name, value in recipe.dials.items():
        dials[name] = value
    for level in reversed(range(len(models))):
        dials.work = recipe.work * sizes[level] / sizes.sum()
        dials.hot = recipe.hot if level == len(maps) else recipe.warm
        dials.cold, dials.settles = (recipe.cool, False) if level else (recipe.cold, True)
        state, best = (
            new_state(models[level], plan, random_state, parent.state),
            np.empty_like(plan),
        )
        state.districts.offset_min = offsets if level or too_slow else 0.0
        anneal(models[level], state, dials, best, stop)
        plan = state.plan[maps[level - 1]] if level else best
    for _ in range(_CORRECTIONS if too_slow else 0):
        exact = judged(model, plan, random_state, parent.state).state
        state = new_state(models[0], plan, random_state, parent.state)
        state.districts.offset_min = _offsets(models[0], plan, exact)
        plan = _polished(models[0], state, recipe.work / 10, stop)
    state = new_state(model, plan, random_state, parent.state)
    result[inside] = _polished(model, state, recipe.work / 10, stop)
    return result


def polish(model: Model, candidate: Candidate, work: float, stop: Ints) -> Candidate:
    random_state = candidate.state.random_state
    return judged(
        model,
        _polished(model, new_state(model, candidate.plan, random_state), work, stop),
        random_state,
    )


def _polished(model: Model, state: State, work: float, stop: Ints) -> Ints:
    """Descend by the rank itself, which settles ties and the last step into the tolerance."""
    dials, best = table(1, DIALS), np.empty_like(state.plan)
    dials.by_rank, dials.work = True, min(_POLISH_WORK_PER_NODE * len(best), work)
    dials.hot, dials.cold, dials.swaps, dials.redraws = 1, 1, 0.3, 0.03
    anneal(model, state, dials, best, stop)
    return best


def _offsets(model: Model, plan: Ints, exact: State) -> Floats:
    """What each district's workload on this model falls short of the exact one by."""
    state = judged(model, plan, exact.random_state, exact).state
    return np.asarray(exact.districts.workload_min - state.districts.workload_min)


def _coarsened(
    model: Model, kinds: Ints, districts: int, recipe: Recipe, random_state: RandomState
) -> tuple[list[Model], list[Ints]]:
    """The models from fine to coarse, and for each but the last, where its nodes go."""
    models, maps = [model], []
    most_min = 3 * model.nodes.load_min.sum() / districts / recipe.nodes_per_district
    while len(model.nodes) * 0.7 > districts * recipe.nodes_per_district:
        into = match(model.nodes, model.links, kinds, most_min, random_state)
        if into.max() + 1 > _LEAST_SHRINKING * len(into):
            break
        model, kinds = contract(model, into), lifted(kinds, into)
        models.append(model)
        maps.append(into)
    return models, maps
