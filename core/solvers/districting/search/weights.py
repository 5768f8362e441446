"""The energy of each V-cycle: mostly the goal's, and at times that of what else the rank holds."""

from __future__ import annotations

from typing import NamedTuple, assert_never

import numpy as np

from ....common.goals import Goal
from ..problem import Problem
from .build import cut_price
from .objective import EnergyWeights
from .v_cycle import RankedPlan

Range = tuple[float, float]

_SMOOTHING_FOR_SHAPE, _SMOOTHING_FOR_BALANCE, _SMOOTHING_FOR_TRAVEL = 0.5, 0.3, 0.2  # at most
# The share of cycles that go for a figure. The others go for compactness, which breaks ties.
_OWN_FIGURE_CHANCE, _TRIPS_CHANCE = 0.9, 0.8
_TRIPS_CHANCE_IF_WEIGHTED = 0.6  # up to _TRIPS_CHANCE it is then compactness, and beyond it balance
_BALANCE_CHANCE_IF_MISSED = 0.3  # while the tolerance is not met
# How often the smallest change is pulled towards compactness, and the weight of a typical visit's
# spread beside that of its move.
_PULL_CHANCE, _PULL_OF_SHAPE = 0.5, (0.003, 0.3)
# Trips count as long from this far under the longest. Early on, that may still be far too long.
_TRIP_MARGIN, _TRIP_MARGIN_IF_FRESH = (0.012, 0.07), (0.03, 0.15)
_TRIP_GAIN = 1 / 12  # about the share of the longest trip that looser balance can save


class Standing(NamedTuple):
    """What a cycle is told of the search as a whole."""

    best: RankedPlan | None
    is_fresh: bool = False  # whether its parent is only a first plan
    struggles: bool = False  # whether most plans so far break a rule or miss the tolerance
    most_work: float = 0.0  # for the kinds of cycle that need longer. With 0, none is drawn

    @property
    def longest_trip_min(self) -> float:
        """That of the best plan, which is 0 unless the goal counts it."""
        return self.best.state.districts["trip_min"].max() if self.best else np.inf


def log_uniform(ends: Range, rng: np.random.Generator) -> float:
    """A draw from a range, in which each order of size is as likely."""
    return float(np.exp(rng.uniform(np.log(ends[0]), np.log(ends[1]))))


def largest_deviation_min(problem: Problem, plan: RankedPlan) -> float:
    """How far from its target a plan's furthest district is."""
    balanced = problem.balanced_shares > 0
    workloads, shares = plan.state.districts["workload_min"][balanced], problem.shares[balanced]
    return float(np.abs(workloads - shares * workloads.sum() / shares.sum()).max())


def within_tolerance(problem: Problem, weights: EnergyWeights) -> EnergyWeights:
    """The weights, with the problem's tolerance for their band."""
    return weights._replace(band_share=problem.tolerance, band_min=0.0)


def draw_weights(
    problem: Problem, parent: RankedPlan, standing: Standing, rng: np.random.Generator
) -> EnergyWeights:
    """Draw what a cycle goes for."""
    longest = min(parent.state.districts["trip_min"].max(), standing.longest_trip_min)
    margin = log_uniform(_TRIP_MARGIN_IF_FRESH if standing.is_fresh else _TRIP_MARGIN, rng)
    largest = largest_deviation_min(problem, parent)
    smooth = EnergyWeights(smoothing=rng.uniform(0, _SMOOTHING_FOR_SHAPE))
    compact = smooth._replace(spread=1.0, cut=cut_price(problem) * problem.weights.sum())
    balance = EnergyWeights(squared_deviation=1.0, smoothing=rng.uniform(0, _SMOOTHING_FOR_BALANCE))
    trips = smooth._replace(long_trips=1.0, trip_scale=1 / (longest * (1 - margin) + 1e-9))
    if standing.best is None:  # a first plan says nothing of how short trips can be
        trips = compact
    # A first plan is always far from balance, which the goal's own energy mostly mends.
    needs_help = parent.rank.worst_miss > 0 and (standing.struggles or not standing.is_fresh)
    draw = rng.random()
    if needs_help and draw < _BALANCE_CHANCE_IF_MISSED:
        return balance
    match problem.goal:
        case Goal.COMPACT:
            return within_tolerance(problem, compact)
        case Goal.CUT_BORDERS:
            return within_tolerance(problem, EnergyWeights(cut=1.0))
        case Goal.LEAST_CHANGE:
            pull = log_uniform(_PULL_OF_SHAPE, rng) / (parent.rank.compactness + 1e-12)
            own = smooth._replace(moved=1.0, spread=pull if draw < _PULL_CHANCE else 0.0)
            return within_tolerance(problem, own)
        case Goal.LONGEST_TRIP:
            return within_tolerance(problem, trips if draw < _TRIPS_CHANCE else compact)
        case Goal.TRAVEL_THEN_BALANCE if problem.seeks_least_travel:
            if draw >= _OWN_FIGURE_CHANCE:
                return compact
            return EnergyWeights(travel=1.0, smoothing=rng.uniform(0, _SMOOTHING_FOR_TRAVEL))
        case Goal.BALANCE_AND_TRIP if draw < _TRIPS_CHANCE:
            weight = max(problem.balance_weight, 1e-6)
            fair_min = (1 - weight) / weight * longest * _TRIP_GAIN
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
