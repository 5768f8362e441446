"""The parameters of each V-cycle. They are drawn at random within ranges: none suits all maps.

Temperatures and steps of price are in multiples of a typical move's energy.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ....common.goals import Goal
from ..problem import Problem
from .anneal import Annealing
from .build import is_by_table
from .moves import LEAP_CHANCE
from .objective import EnergyWeights
from .v_cycle import CycleParameters, Pinning, RankedPlan
from .weights import (
    Range,
    Standing,
    draw_weights,
    largest_deviation_min,
    log_uniform,
    within_tolerance,
)


class _Schedule(NamedTuple):
    """What suits one kind of energy."""

    first: Range
    reheated: Range  # also the first, in a cycle that only refines
    cooled: float
    last: Range
    band_penalty: Range = (0.3, 3)
    swap_chance: float = 0.3
    nodes_per_district: Range = (6, 30)
    recom_share: float = 0.03


_FOR_SHAPE = _Schedule((1, 6), (0.15, 0.6), 0.1, (0.007, 0.007))
_FOR_CUT = _Schedule((0.5, 1), (0.35, 0.6), 0.3, (0.12, 0.12), (0.03, 1.5), swap_chance=0.08)
_FOR_TRIPS = _Schedule((0.3, 1.5), (0.05, 0.4), 0.04, (0.003, 0.003), nodes_per_district=(5, 18))
_FOR_BALANCE = _Schedule((0.05, 0.6), (0.01, 0.1), 0.01, (0.001, 0.01), swap_chance=0.6)
_FOR_BALANCE_OF_SOME = _FOR_BALANCE._replace(first=(0.01, 0.2))
_FOR_BALANCE_OF_FEW = _FOR_BALANCE._replace(first=(0.02, 0.3), recom_share=0.15)

# In a district:
_HANDFUL_OF_UNITS, _DOZEN_UNITS, _FEW_UNITS, _SOME_UNITS, _MANY_UNITS = 8, 12, 16, 25, 150
_NARROW_BAND = 0.5  # in mean units
_SKETCHED_BAND = 0.4  # of the tolerance
_PRICE_STEP, _PRICE_STEP_IF_STRUGGLING = (0.003, 0.05), (0.01, 0.2)
_GATHERED_DEVIATION = 1.2  # times the best plan's largest, for a harvest under a goal of balance
# Where districts may be in pieces, those that should be compact are still best shaped whole.
_WHOLE_CHANCE, _RARE_LEAPS = 0.5, (0.003, 0.1)
_PIECES_CHANCE = 0.8  # of leaping freely, where balance may take pieces

# Fine balancing: how often, its first temperature over what is left, and how many times it cools.
_FINE_CHANCE, _FINE_TEMPERATURE, _FINE_COOLING = 0.6, (0.3, 30), 300

_ROAMING_CHANCE, _ROAMING_TEMPERATURE, _ROAMING_PENALTY = 0.7, (0.5, 2), (1.5, 10)
_ROAMING_SMOOTHING, _ROAMING_PINNING = 0.3, Pinning(0.02, 0.05, 0.0)
_LIVELY_SWAPS, _LIVELY_RECOM = 0.55, 0.2  # in roaming and in mending

# Spread by a table: how often it is annealed on the road map, and how often only around centres.
_ROAD_MAP_CHANCE, _ROAD_MAP_CHANCE_IF_FEW, _ONLY_PINNED_CHANCE = 0.9, 0.3, 0.4
_PINNED_SHARE, _PINNED_TEMPERATURE, _CENTRE_NOISE = 0.3, (0.03, 0.2), (0.001, 0.03)

_MENDING_CHANCE, _MENDING_WORK = 0.4, 8  # the work is in times the usual
_MENDING_PENALTY, _MENDING_PRICE_STEP, _MENDING_SMOOTHING = (1.5, 4), (0.1, 0.4), (0.5, 1.2)

_BREAKOUT_CHANCE, _BREAKOUT_WORK = 0.3, 3
_BREAKOUT_MARGIN, _BREAKOUT_TEMPERATURE = (0.003, 0.015), (0.012, 0.04)
_BREAKOUT = Annealing(
    EnergyWeights(long_trips=1.0, smoothing=0.2),
    work=0,
    least_band_penalty=0.7,
    recom_share=0.02,
    price_step=0.005,
)


def is_tight(problem: Problem) -> bool:
    """Whether so fine a balance is asked of so few units that districts which have it are rare."""
    units = len(problem.units) / problem.districts
    if problem.has_tolerance:
        return units <= _FEW_UNITS and 2 * problem.tolerance * units < _NARROW_BAND
    return units <= _SOME_UNITS and not problem.seeks_least_travel


def prefers_few_plans(problem: Problem) -> bool:
    """Whether balance alone is sought, among enough units for long work on one plan to pay."""
    has_units = len(problem.units) > _DOZEN_UNITS * problem.districts
    return has_units and is_tight(problem) and not problem.has_tolerance


def draw_parameters(
    problem: Problem,
    parent: RankedPlan,
    work: float,
    rng: np.random.Generator,
    *,
    refining: bool,
    standing: Standing | None = None,
) -> CycleParameters:
    """Draw the kind of a cycle, its weights, and temperatures that suit them.

    A `refining` cycle starts cool, and so keeps near the parent's borders; any other melts them.
    """
    draw = _Draw(problem, parent, standing or Standing(parent), work, refining, rng)
    return draw.mending() or draw.breakout() or draw.usual()


def as_sketch(cycle: CycleParameters) -> CycleParameters:
    """The cycle aimed well inside its band, as it is too short to settle on the edge."""
    weights = cycle.annealing.weights
    weights = weights._replace(band_share=weights.band_share * _SKETCHED_BAND)
    return replace(cycle, annealing=cycle.annealing._replace(weights=weights))


@dataclass(frozen=True)
class _Draw:
    """One cycle's draws. A kind of cycle that does not suit, or does not come up, is None."""

    problem: Problem
    parent: RankedPlan
    standing: Standing
    work: float
    refining: bool
    rng: np.random.Generator

    def usual(self) -> CycleParameters:
        """A cycle through all levels."""
        weights = draw_weights(self.problem, self.parent, self.standing, self.rng)
        schedule = self._schedule(weights)
        reheated = self._within(schedule.reheated)
        annealing = Annealing(
            weights,
            self.work,
            first_temperature=reheated if self.refining else self._within(schedule.first),
            last_temperature=self._within(schedule.last),
            least_band_penalty=self._within(schedule.band_penalty),
            swap_chance=schedule.swap_chance,
            recom_share=schedule.recom_share,
        )
        for_shape = schedule in (_FOR_SHAPE, _FOR_TRIPS) and self.problem.has_tolerance
        if for_shape or self.problem.rules.further:
            steps = _PRICE_STEP_IF_STRUGGLING if self.standing.struggles else _PRICE_STEP
            annealing = annealing._replace(price_step=self._within(steps))
        nodes = self._within(schedule.nodes_per_district)
        cycle = CycleParameters(annealing, reheated, schedule.cooled, nodes)
        if weights.squared_deviation:
            return self._fine(annealing) or replace(cycle, annealing=self._gathering(annealing))
        cycle = replace(cycle, pinning=self._pinning(), leap_chance=self._leap_chance())
        return (self._roaming(cycle) if for_shape else None) or cycle

    def mending(self) -> CycleParameters | None:
        """A cycle with no goal, in which fast changing prices shake districts into their bands."""
        problem, rank = self.problem, self.parent.rank
        if problem.rules.further:
            suits = rank.worst_miss > 0 or rank.breach > 0
        else:
            best = self.standing.best
            suits = self._units <= _SOME_UNITS and best is not None and best.rank.worst_miss > 0
        if not (suits and self.standing.struggles and self._comes_up(_MENDING_CHANCE)):
            return None
        weights = EnergyWeights(smoothing=self._within(_MENDING_SMOOTHING))
        annealing = Annealing(
            within_tolerance(problem, weights) if problem.has_tolerance else weights,
            min(self.work * _MENDING_WORK, self.standing.most_work),
            least_band_penalty=self._within(_MENDING_PENALTY),
            swap_chance=_LIVELY_SWAPS,
            recom_share=_LIVELY_RECOM,
            price_step=self._within(_MENDING_PRICE_STEP),
        )
        return CycleParameters(annealing, 1.0, 1.0, _SOME_UNITS)

    def breakout(self) -> CycleParameters | None:
        """A cycle that aims a little under the best plan's longest trip."""
        standing = self.standing
        suits = self.problem.goal == Goal.LONGEST_TRIP and self._units <= _MANY_UNITS
        is_ready = self.parent.rank.is_valid and not standing.is_fresh and standing.most_work
        if not (suits and is_ready and self._comes_up(_BREAKOUT_CHANCE)):
            return None
        limit = standing.longest_trip_min * (1 - self._within(_BREAKOUT_MARGIN))
        weights = _BREAKOUT.weights._replace(trip_scale=1 / (limit + 1e-9))
        warmth = self._within(_BREAKOUT_TEMPERATURE)
        annealing = _BREAKOUT._replace(
            weights=within_tolerance(self.problem, weights),
            work=min(self.work * _BREAKOUT_WORK, standing.most_work),
            first_temperature=2 * warmth,
            last_temperature=warmth / 2,
        )
        leap_chance = self._leap_chance()
        return CycleParameters(annealing, 1.0, 1.0, np.inf, None, leap_chance, breaks_out=True)

    def _schedule(self, weights: EnergyWeights) -> _Schedule:
        if weights.squared_deviation:
            if self._units <= _DOZEN_UNITS:
                return _FOR_BALANCE_OF_FEW
            return _FOR_BALANCE if self._units > _SOME_UNITS else _FOR_BALANCE_OF_SOME
        if weights.long_trips:
            return _FOR_TRIPS
        return _FOR_CUT if weights.cut and not weights.spread else _FOR_SHAPE

    def _roaming(self, cycle: CycleParameters) -> CycleParameters | None:
        """Within a narrow band: stay warm, and pass many balanced districts for the harvest."""
        suits = is_tight(self.problem) and self.standing.most_work
        if not (suits and self._comes_up(_ROAMING_CHANCE)):
            return None
        warmth = self._within(_ROAMING_TEMPERATURE)
        smoothing = self.rng.uniform(0, _ROAMING_SMOOTHING)
        annealing = cycle.annealing._replace(
            weights=cycle.annealing.weights._replace(smoothing=smoothing),
            first_temperature=2 * warmth,
            last_temperature=warmth,
            least_band_penalty=self._within(_ROAMING_PENALTY),
            swap_chance=_LIVELY_SWAPS,
            recom_share=_LIVELY_RECOM,
        )
        pinning = _ROAMING_PINNING if is_by_table(self.problem) else None
        return replace(cycle, annealing=annealing, nodes_per_district=np.inf, pinning=pinning)

    def _fine(self, annealing: Annealing) -> CycleParameters | None:
        """Work at the size of what is left to balance, and on the finest level alone.

        Among many units, borders hold moves far smaller than the typical one.
        """
        largest = largest_deviation_min(self.problem, self.parent)
        left = (largest / self.problem.units.care_min.mean()) ** 2 + 1e-12
        if not (self._units > _SOME_UNITS and left < 1 and self._comes_up(_FINE_CHANCE)):
            return None
        first = left * self._within(_FINE_TEMPERATURE)
        fine = annealing._replace(first_temperature=first, last_temperature=first / _FINE_COOLING)
        return CycleParameters(fine, first, first, np.inf)

    def _gathering(self, annealing: Annealing) -> Annealing:
        """Say which districts are balanced enough for a harvest."""
        if self.problem.has_tolerance or self.standing.best is None:
            return annealing
        largest = largest_deviation_min(self.problem, self.standing.best)
        return annealing._replace(gathers_within_min=_GATHERED_DEVIATION * largest)

    def _pinning(self) -> Pinning | None:
        chance = _ROAD_MAP_CHANCE if self._units > _SOME_UNITS else _ROAD_MAP_CHANCE_IF_FEW
        if not (is_by_table(self.problem) and self._comes_up(chance)):
            return None
        temperature = self._within(_PINNED_TEMPERATURE)
        if self.refining and not self.standing.is_fresh and self._comes_up(_ONLY_PINNED_CHANCE):
            return Pinning(1.0, temperature, self._within(_CENTRE_NOISE))
        return Pinning(_PINNED_SHARE, temperature, 0.0)

    def _leap_chance(self) -> float:
        may_need_pieces = self.standing.struggles or self._units <= _HANDFUL_OF_UNITS
        if may_need_pieces and self._comes_up(_PIECES_CHANCE):
            return LEAP_CHANCE
        return 0.0 if self._comes_up(_WHOLE_CHANCE) else self._within(_RARE_LEAPS)

    @property
    def _units(self) -> float:
        return len(self.problem.units) / self.problem.districts

    def _within(self, ends: Range) -> float:
        return log_uniform(ends, self.rng)

    def _comes_up(self, chance: float) -> bool:
        return self.rng.random() < chance
