"""One multilevel pass: coarsen some districts, anneal the coarsest map, and refine back down."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Ints
from .anneal import anneal
from .chance import Dice
from .coarsen import contract, lifted, match
from .energy import DIALS
from .model import Model, table
from .rank import Rank, rank_afresh
from .state import State, new_state

_LEAST_SHRINKING = 0.9
_POLISH_WORK_PER_NODE = 30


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
    coarse_bias: float = 0.5  # each level's work goes with its size to this power


class Candidate(NamedTuple):
    plan: Ints
    rank: Rank
    state: State


def judged(model: Model, plan: Ints, dice: Dice) -> Candidate:
    state = new_state(model, plan, dice)
    return Candidate(state.plan, rank_afresh(model, state), state)


def cycle(
    whole: Model,
    parent: Candidate,
    districts: Bools,
    recipe: Recipe,
    dice: Dice,
    stop: Ints,
    mate: Ints | None = None,
) -> Ints:
    """The parent's plan with some `districts` worked over.

    With a `mate`, no border of either plan is merged away, so the coarse levels choose between
    the two plans' borders.
    """
    inside = districts[parent.plan]
    model = whole if inside.all() else contract(whole, np.where(inside, inside.cumsum() - 1, -1))
    plan = parent.plan[inside]
    kinds = plan if mate is None else plan * len(districts) + mate[inside]
    models, maps = _coarsened(model, kinds, districts.sum(), recipe, dice)
    for into in maps:
        plan = lifted(plan, into)
    sizes = np.array([len(level.nodes) for level in models]) ** recipe.coarse_bias
    for level in reversed(range(len(models))):
        state, best = new_state(models[level], plan, dice, parent.state), np.empty_like(plan)
        dials = table(1, DIALS)
        for name, value in recipe.dials.items():
            dials[name] = value
        dials.work = recipe.work * sizes[level] / sizes.sum()
        dials.hot = recipe.hot if level == len(maps) else recipe.warm
        dials.cold, dials.settles = (recipe.cool, False) if level else (recipe.cold, True)
        anneal(models[level], state, dials, best, stop)
        plan = state.plan[maps[level - 1]] if level else best
    dials.by_rank, dials.work = True, min(_POLISH_WORK_PER_NODE * len(plan), recipe.work / 10)
    anneal(model, new_state(model, plan, dice, parent.state), dials, best, stop)
    result = parent.plan.copy()
    result[inside] = best
    return result


def _coarsened(
    model: Model, kinds: Ints, districts: int, recipe: Recipe, dice: Dice
) -> tuple[list[Model], list[Ints]]:
    """The models from fine to coarse, and for each but the last, where its nodes go."""
    models, maps = [model], []
    most_min = 3 * model.nodes.load_min.sum() / districts / recipe.nodes_per_district
    while len(model.nodes) * 0.7 > districts * recipe.nodes_per_district:
        into = match(model.nodes, model.links, kinds, most_min, dice)
        if into.max() + 1 > _LEAST_SHRINKING * len(into):
            break
        model, kinds = contract(model, into), lifted(kinds, into)
        models.append(model)
        maps.append(into)
    return models, maps
