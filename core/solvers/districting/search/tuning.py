"""The parameters of each V-cycle. They are drawn at random within ranges: none suits all maps."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple, assert_never

import numpy as np

from ....common.goals import Goal
from ..problem import Problem
from .anneal import Annealing
from .objective import EnergyWeights
from .pairs import TRIP_POWER
from .v_cycle import CycleParameters, RankedPlan

Range = tuple[float, float]


class _Temperatures(NamedTuple):
    """A schedule that suits one kind of energy, in multiples of a typical move's."""

    first: Range
    reheated: Range  # also the first, in a cycle that only refines
    cooled: float
    last: float


_FOR_CUT = _Temperatures((0.5, 1), (0.35, 0.6), 0.3, 0.12)
_FOR_BALANCE = _Temperatures((0.05, 0.6), (0.01, 0.1), 0.01, 0.0)  # the last is drawn:
_LAST_FOR_BALANCE = (0.001, 0.01)
_FOR_SHAPE = _Temperatures((1, 6), (0.15, 0.6), 0.1, 0.007)
_BAND_PENALTY, _BAND_PENALTY_FOR_CUT = (0.3, 3), (0.03, 1.5)
_SWAPS_FOR_CUT, _SWAPS_FOR_BALANCE = 0.08, 0.6
_NODES_PER_DISTRICT = (6, 30)
# Fine balancing: how often, its first temperature over what is left, and how many times it cools.
_FINE_CHANCE, _FINE_TEMPERATURE, _FINE_COOLING = 0.6, (0.3, 30), 300

_SOME_UNITS, _MANY_UNITS = 25, 100  # in a district
_SHAPE = 0.2  # 1 % more border costs as much as this many per cent more spread
_SMOOTHING_FOR_SHAPE, _SMOOTHING_FOR_BALANCE, _SMOOTHING_FOR_TRAVEL = 0.5, 0.3, 0.2  # at most
# The share of cycles that go for a figure. The others go for compactness, which breaks ties.
_OWN_FIGURE_CHANCE, _TRIPS_CHANCE = 0.9, 0.8
_TRIPS_CHANCE_IF_WEIGHTED = 0.6  # up to _TRIPS_CHANCE it is then compactness, and beyond it balance
_BALANCE_CHANCE_IF_MISSED = 0.3  # while the tolerance is not met
# How often the smallest change is pulled towards compactness, and the weight of a typical visit's
# spread beside that of its move.
_PULL_CHANCE, _PULL_OF_SHAPE = 0.5, (0.003, 0.3)


def _within(ends: Range, rng: np.random.Generator) -> float:
    return float(np.exp(rng.uniform(np.log(ends[0]), np.log(ends[1]))))


def _draw_weights(problem: Problem, parent: RankedPlan, rng: np.random.Generator) -> EnergyWeights:
    """The energy of a cycle: mostly the goal's, and at times that of what else the rank holds."""
    longest, largest = parent.state.districts.trip_min.max(), _largest_deviation(problem, parent)
    compact = _compact(problem, parent, rng)
    balance = EnergyWeights(squared_deviation=1.0, smoothing=rng.uniform(0, _SMOOTHING_FOR_BALANCE))
    trips = EnergyWeights(
        long_trips=1.0,
        trip_scale=1 / (longest + 1e-9),
        smoothing=rng.uniform(0, _SMOOTHING_FOR_SHAPE),
    )

    def within_tolerance(weights: EnergyWeights) -> EnergyWeights:
        return weights._replace(band_share=problem.tolerance, band_min=0.0)

    draw = rng.random()
    if parent.rank.worst_miss > 0 and draw < _BALANCE_CHANCE_IF_MISSED:
        return balance
    match problem.goal:
        case Goal.COMPACT:
            return within_tolerance(compact)
        case Goal.CUT_BORDERS:
            return within_tolerance(EnergyWeights(cut=1.0))
        case Goal.LEAST_CHANGE:
            own = EnergyWeights(moved=1.0, smoothing=rng.uniform(0, _SMOOTHING_FOR_SHAPE))
            pull = _within(_PULL_OF_SHAPE, rng) / (parent.rank.compactness + 1e-12)
            return within_tolerance(own._replace(spread=pull) if draw < _PULL_CHANCE else own)
        case Goal.LONGEST_TRIP:
            return within_tolerance(trips if draw < _TRIPS_CHANCE else compact)
        case Goal.TRAVEL_THEN_BALANCE if problem.seeks_least_travel:
            if draw >= _OWN_FIGURE_CHANCE:
                return compact
            return EnergyWeights(travel=1.0, smoothing=rng.uniform(0, _SMOOTHING_FOR_TRAVEL))
        case Goal.BALANCE_AND_TRIP if draw < _TRIPS_CHANCE:
            weight = max(problem.balance_weight, 1e-6)
            fair_min = (1 - weight) / weight * longest / TRIP_POWER
            shape = trips if draw < _TRIPS_CHANCE_IF_WEIGHTED else compact
            return shape._replace(band_min=fair_min * rng.lognormal(0, 1))
        case (
            Goal.RANGE
            | Goal.LARGEST_DEVIATION
            | Goal.TOTAL_DEVIATION
            | Goal.BALANCE_AND_TRIP
            | Goal.TRAVEL_THEN_BALANCE
        ):
            if draw > _OWN_FIGURE_CHANCE or largest < 1e-9:
                return compact._replace(band_min=largest)
            return balance
        case _:
            assert_never(problem.goal)


def draw_parameters(
    problem: Problem, parent: RankedPlan, work: float, rng: np.random.Generator, *, refining: bool
) -> CycleParameters:
    """Draw the weights, and temperatures that suit them.

    A `refining` cycle starts cool, and so keeps near the parent's borders; any other melts them.
    """
    within = partial(_within, rng=rng)
    penalty = within(_BAND_PENALTY)
    weights = _draw_weights(problem, parent, rng)
    annealing = Annealing(weights, work, least_band_penalty=penalty)
    by_cut, by_balance = weights.cut and not weights.spread, weights.squared_deviation
    usual = _FOR_CUT if by_cut else _FOR_BALANCE if by_balance else _FOR_SHAPE
    first, reheated, last = within(usual.first), within(usual.reheated), usual.last
    if by_cut:
        penalty = within(_BAND_PENALTY_FOR_CUT)
        annealing = annealing._replace(swap_chance=_SWAPS_FOR_CUT, least_band_penalty=penalty)
    elif by_balance:
        last = within(_LAST_FOR_BALANCE)
        annealing = annealing._replace(swap_chance=_SWAPS_FOR_BALANCE)
        # Among many units, borders hold moves far smaller than the typical one. Work at the size
        # of what is left to balance, and on the finest level alone.
        left = (_largest_deviation(problem, parent) / problem.units.care_min.mean()) ** 2 + 1e-12
        many_units = len(parent.plan) > _SOME_UNITS * problem.districts
        if many_units and left < 1 and rng.random() < _FINE_CHANCE:
            first = left * within(_FINE_TEMPERATURE)
            fine = annealing._replace(
                first_temperature=first, last_temperature=first / _FINE_COOLING
            )
            return CycleParameters(fine, first, first, np.inf)
    annealing = annealing._replace(
        first_temperature=reheated if refining else first, last_temperature=last
    )
    return CycleParameters(annealing, reheated, usual.cooled, within(_NODES_PER_DISTRICT))


def _compact(problem: Problem, parent: RankedPlan, rng: np.random.Generator) -> EnergyWeights:
    weights = EnergyWeights(spread=1.0, smoothing=rng.uniform(0, _SMOOTHING_FOR_SHAPE))
    if len(parent.plan) <= _MANY_UNITS * problem.districts:
        return weights
    # Visits say little about the shape of empty land, so there borders have a weight too.
    rank = parent.rank
    spread = (
        rank.objective if problem.goal == Goal.COMPACT else rank.compactness
    ) * problem.weights.sum()
    return weights._replace(cut=_SHAPE * spread / max(parent.state.totals[0].cut, 1))


def _largest_deviation(problem: Problem, parent: RankedPlan) -> float:
    balanced = problem.balanced_shares > 0
    workloads, shares = parent.state.districts.workload_min[balanced], problem.shares[balanced]
    return float(np.abs(workloads - shares * workloads.sum() / shares.sum()).max())
