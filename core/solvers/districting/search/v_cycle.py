"""The multilevel V-cycle: coarsen some districts, anneal the coarsest map, and refine back down."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...shared.arrays import Bools, Floats, Ints
from ...shared.random_generator import RandomState, new_random_state
from ..rank import Rank
from .anneal import Annealing, anneal, as_records
from .breakout import broken_out
from .coarsen import coarse_labels, contract, match
from .harvest import NO_HARVEST, Harvest
from .moves import LEAP_CHANCE
from .objective import EnergyWeights, rank_afresh
from .problem_data import ProblemData
from .road_map import on_road_map, with_centres
from .state import PlanState, new_state
from .travel import exact_up_to_units, has_same_workloads, with_surrogate

_WORK_POWER = 0.3  # each level's work goes with its size to this power
_USUAL_SHRINKING, _LEAST_SHRINKING = 0.7, 0.9  # the share of nodes that a matching leaves
_HEAVIEST_NODE = 3  # times the mean load on the coarsest level
_POLISH_WORK_PER_NODE = 30
_POLISH_PARTS = 10  # a polish gets at most one part in so many of the cycle's work
_CORRECTIONS = 2  # of a surrogate's error, each followed by a polish or by pinned annealing
_TOO_SLOW_TO_POLISH = 10  # times the size of district beyond which a surrogate is annealed
_SAFE_SHARE = 0.85  # of the tolerance, which is then aimed at, as the last errors stay


class Pinning(NamedTuple):
    """For spread by a table: the cycle anneals on the road map, and then around pinned centres."""

    share: float  # of the work. With 1, nothing else is done
    temperature: float
    noise: float  # the share by which a centre's spread is blurred, so that others get their turn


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
    pinning: Pinning | None = None
    leap_chance: float = LEAP_CHANCE  # with 0, districts are kept whole even where they need not be
    breaks_out: bool = False  # see breakout.py: the cycle then has no coarse levels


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


def polish(data: ProblemData, start: RankedPlan, work: float, stop: Ints) -> RankedPlan:
    """Improve a plan by plain descent on its rank."""
    if _is_slow(data, start.plan, _TOO_SLOW_TO_POLISH):
        return start
    state, best = new_state(data, start.plan, start.state.random_state), start.plan.copy()
    anneal(data, state, as_records(_descent(best, work)), best, stop, NO_HARVEST)
    return ranked_plan(data, best, state.random_state)


class VCycle:
    """One working-over of some districts of a parent plan. Setting `stop[0]` cuts it short."""

    def __init__(
        self,
        parent: RankedPlan,
        parameters: CycleParameters,
        rng: np.random.Generator,
        stop: Ints,
        harvest: Harvest = NO_HARVEST,
    ) -> None:
        self._parent, self._parameters, self._rng = parent, parameters, rng
        self._stop, self._harvest = stop, harvest
        self._random_state = new_random_state(rng)

    def run(self, whole: ProblemData, districts: Bools, mate: Ints | None = None) -> Ints:
        """The parent's plan, with those `districts` redrawn.

        With a `mate`, no border of either plan is merged away, so the coarse levels choose between
        the two plans' borders.
        """
        result, pinning = self._parent.plan.copy(), self._parameters.pinning
        inside = districts[result]
        data = whole if inside.all() else contract(whole, np.where(inside, inside.cumsum() - 1, -1))
        plan = result[inside]
        finest = self._as_annealed(data, plan)
        if self._parameters.breaks_out:
            annealing, around = self._parameters.annealing, self._parent.state
            plan = broken_out(finest, plan, around, annealing, self._random_state, self._stop)
        elif pinning is None or pinning.share < 1:
            kinds = plan if mate is None else plan * len(districts) + mate[inside]
            plan = self._through_levels(data, finest, plan, kinds)
        for turn in range(_CORRECTIONS if pinning or not has_same_workloads(finest, data) else 0):
            if not self._stop[0]:
                plan = self._corrected(data, finest, plan, is_first=turn == 0)
        if not (self._stop[0] or _is_slow(data, plan, _TOO_SLOW_TO_POLISH)):
            plan = self._annealed(data, plan, self._polish(plan))[0]
        result[inside] = plan
        return result

    def _as_annealed(self, data: ProblemData, plan: Ints) -> ProblemData:
        """The finest level, with quicker figures in the place of those that are slow to keep."""
        spec, leap_chance = data.spec.copy(), self._parameters.leap_chance
        spec["leap_chance"] = leap_chance
        spec["contiguous"] |= leap_chance == 0
        if _is_slow(data, plan, _TOO_SLOW_TO_POLISH):
            spec["tolerance"] *= _SAFE_SHARE
        data = data._replace(spec=spec)
        data = on_road_map(data) if self._parameters.pinning else data
        return with_surrogate(data) if _is_slow(data, plan) else data

    def _through_levels(
        self, data: ProblemData, finest: ProblemData, plan: Ints, kinds: Ints
    ) -> Ints:
        """Coarsen the plan, and anneal it on each level from the coarsest down."""
        parameters, overall = self._parameters, self._parameters.annealing
        work = overall.work * (1 - (parameters.pinning.share if parameters.pinning else 0))
        if parameters.pinning and (data.teams["base"] >= 0).any():  # the road map knows no base
            finest = with_centres(finest, plan, np.ones(len(plan)))
        levels, maps = self._coarsened(finest, kinds, len(np.unique(plan)))
        for into in maps:
            plan = coarse_labels(plan, into)
        exact = [has_same_workloads(level, data) for level in levels]
        offsets = 0.0 if exact[-1] else _offsets(levels[-1], plan, self._parent.state)
        sizes = np.array([len(each.nodes) for each in levels]) ** _WORK_POWER
        for level in reversed(range(len(levels))):
            annealing = overall._replace(
                work=work * sizes[level] / sizes.sum(),
                first_temperature=overall.first_temperature
                if level == len(maps)
                else parameters.reheated,
                last_temperature=parameters.cooled if level else overall.last_temperature,
                settles=level == 0,
            )
            best = last = plan
            if not self._stop[0]:
                missed = 0.0 if exact[level] else offsets
                best, last = self._annealed(levels[level], plan, annealing, missed)
            plan = last[maps[level - 1]] if level else best
        return plan

    def _corrected(
        self, data: ProblemData, finest: ProblemData, plan: Ints, *, is_first: bool
    ) -> Ints:
        """Make up for what the quicker figures miss of this plan, and improve it by them."""
        offsets: Floats | float = 0.0
        if not has_same_workloads(finest, data):
            exact = ranked_plan(data, plan, self._random_state, self._parent.state)
            offsets = _offsets(finest, plan, exact.state)
        if (pinning := self._parameters.pinning) is None:
            return self._annealed(finest, plan, self._polish(plan), offsets)[0]
        noise = np.exp(-pinning.noise * is_first * self._rng.gumbel(size=len(plan)))
        overall = self._parameters.annealing
        annealing = overall._replace(
            work=overall.work * pinning.share / _CORRECTIONS,
            first_temperature=pinning.temperature,
            settles=True,
        )
        return self._annealed(with_centres(finest, plan, noise), plan, annealing, offsets)[0]

    def _polish(self, plan: Ints) -> Annealing:
        return _descent(plan, self._parameters.annealing.work / _POLISH_PARTS)

    def _annealed(
        self, level: ProblemData, plan: Ints, annealing: Annealing, offsets: Floats | float = 0.0
    ) -> tuple[Ints, Ints]:
        """The best plan of one run, and its last."""
        state = new_state(level, plan, self._random_state, self._parent.state)
        state.districts["offset_min"] = offsets
        band_share = min(annealing.weights.band_share, level.spec[0].tolerance)
        annealing = annealing._replace(weights=annealing.weights._replace(band_share=band_share))
        best, harvest = np.empty_like(plan), self._harvest if annealing.settles else NO_HARVEST
        anneal(level, state, as_records(annealing), best, self._stop, harvest)
        return best, state.plan

    def _coarsened(
        self, data: ProblemData, kinds: Ints, districts: int
    ) -> tuple[list[ProblemData], list[Ints]]:
        """The levels from fine to coarse, and for each but the last, where its nodes go."""
        levels, maps = [data], []
        wanted = districts * self._parameters.nodes_per_district
        most_min = _HEAVIEST_NODE * data.nodes["load_min"].sum() / wanted
        while len(data.nodes) * _USUAL_SHRINKING > wanted:
            into = match(data.nodes, data.links, kinds, most_min, self._random_state)
            if into.max() + 1 > _LEAST_SHRINKING * len(into):
                break
            data, kinds = contract(data, into), coarse_labels(kinds, into)
            levels.append(data)
            maps.append(into)
        return levels, maps


def _is_slow(data: ProblemData, plan: Ints, times: float = 1) -> bool:
    """Whether districts are that many times too large to find their trips again at each move."""
    return len(plan) / len(np.unique(plan)) > times * exact_up_to_units(data)


def _descent(plan: Ints, work: float) -> Annealing:
    """Descent by the rank itself, which settles ties and the last step into the tolerance."""
    return Annealing(EnergyWeights(), min(_POLISH_WORK_PER_NODE * len(plan), work), by_rank=True)


def _offsets(data: ProblemData, plan: Ints, exact: PlanState) -> Floats:
    """What each district's workload on this level falls short of the exact one by."""
    state = ranked_plan(data, plan, exact.random_state, exact).state
    return np.asarray(exact.districts["workload_min"] - state.districts["workload_min"])
