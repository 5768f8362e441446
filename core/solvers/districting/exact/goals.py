"""Each goal as the exact solver needs it. `Score.objective` is the definition.

A goal takes one of three forms. The models, cutoffs and bounds know only the forms.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple, assert_never

import numpy as np

from ....common.goals import Goal
from ...shared.arrays import Bools, Floats
from ...shared.cp_sat import rounded_down
from ...shared.graphs import adjacency
from ..problem import Problem
from .candidates import Choices, all_minutes, by_unit
from .sat import TICKS, DistrictLoad, ScaledObjective, total_of

# The cost of each choice, as the district of that number. It is never below zero.
Cost = Callable[[Problem, Choices, int], Floats]


class CompactVariables(NamedTuple):
    """The Booleans of the compact model."""

    holds: Any  # (units, districts)
    together: dict[tuple[int, int], Any]  # for each link, whether it lies inside a district


@dataclass(frozen=True)
class SumOfCosts:
    """The objective adds up a cost of each district."""

    cost: Cost
    in_compact_model: Callable[[Problem, CompactVariables], ScaledObjective] | None = None
    is_a_count: bool = False  # the objective is a whole number, and each cost is in halves


@dataclass(frozen=True)
class LargestCost:
    """The objective is the largest cost of any district."""

    cost: Cost
    # Where the cost is the largest entry between two members, that table, for the compact model.
    of_pairs: Callable[[Problem], Floats] | None = None


class DeviationMeasure(Enum):
    """How the deviations from the targets are made into one figure."""

    RANGE = auto()
    LARGEST = auto()
    TOTAL = auto()


@dataclass(frozen=True)
class Imbalance:
    """The objective is `weight` times a measure of the deviations, and for the rest, `rest`."""

    measure: DeviationMeasure
    weight: float = 1.0
    rest: LargestCost | None = None


GoalForm = SumOfCosts | LargestCost | Imbalance


def form_of(problem: Problem) -> GoalForm:
    """The form of a problem's objective."""
    longest_trip = LargestCost(_longest_trip_min, of_pairs=all_minutes)
    match problem.goal:
        case Goal.COMPACT:
            return SumOfCosts(_spread_and_borders)
        case Goal.RANGE:
            return Imbalance(DeviationMeasure.RANGE)
        case Goal.LARGEST_DEVIATION:
            return Imbalance(DeviationMeasure.LARGEST)
        case Goal.BALANCE_AND_TRIP:
            return Imbalance(DeviationMeasure.LARGEST, problem.balance_weight, longest_trip)
        case Goal.LONGEST_TRIP:
            return longest_trip
        case Goal.TRAVEL_THEN_BALANCE if problem.seeks_least_travel:
            return SumOfCosts(_travel_min)
        case Goal.TRAVEL_THEN_BALANCE | Goal.TOTAL_DEVIATION:
            return Imbalance(DeviationMeasure.TOTAL)
        case Goal.CUT_BORDERS:
            return SumOfCosts(_cut_borders, _cut_borders_in_compact_model, is_a_count=True)
        case Goal.LEAST_CHANGE:
            return SumOfCosts(_moved_share, _moved_share_in_compact_model)
        case _:
            assert_never(problem.goal)


def _spread_and_borders(problem: Problem, choices: Choices, district: int) -> Floats:
    spread, price = _spread(problem, choices, district), problem.border_price
    return spread + price * _borders(problem, choices, problem.border_km) if price else spread


def _spread(problem: Problem, choices: Choices, district: int) -> Floats:
    sets, weights, squares = choices.sets, problem.weights, all_minutes(problem) ** 2
    if problem.travel.minutes is None:
        pairs = np.outer(weights, weights) * squares / problem.travel.minutes_per_straight_km**2
        total = sets.pair_sum(pairs) / np.maximum(2 * sets.sum(weights), 1e-300)
    elif (base := problem.base_of(district)) >= 0:
        total = sets.sum(weights * squares[base])
    else:
        total = sets.least_sum(weights[:, None] * squares)
    return total / weights.sum()


def _travel_min(problem: Problem, choices: Choices, district: int) -> Floats:
    return choices.travel_min


def _longest_trip_min(problem: Problem, choices: Choices, district: int) -> Floats:
    minutes = all_minutes(problem)

    def longest(members: Bools) -> Floats:
        trips = np.zeros(len(members))
        for unit, rows, others in by_unit(members):
            trips[rows] = np.maximum(trips[rows], (others * minutes[unit]).max(axis=1))
        return trips

    return choices.sets.each(longest)


def _cut_borders(problem: Problem, choices: Choices, district: int) -> Floats:
    return _borders(problem, choices, None)


def _borders(problem: Problem, choices: Choices, lengths: Floats | None) -> Floats:
    """The length of each choice's borders, or their number. They count half for either side."""
    links = adjacency(len(problem.units), problem.units.links, lengths)
    inside = choices.sets.each(lambda members: ((members @ links) * members).sum(axis=1))
    return np.maximum(choices.sets.sum(links.sum(axis=1)) - inside, 0) / 2


def _cut_borders_in_compact_model(problem: Problem, variables: CompactVariables) -> ScaledObjective:
    uncut = list(variables.together.values())
    return ScaledObjective(len(uncut) - total_of(uncut), ticks=1.0)


def moved_weights(problem: Problem) -> Floats:
    """For each unit and district, the weight that changes district if the unit is in it."""
    given = problem.rules.current
    current = np.full((len(problem.units), 1), -1) if given is None else given[:, None]
    away = (current >= 0) & (current != np.arange(problem.districts))
    return np.asarray(away * problem.weights[:, None])


def _moved_share(problem: Problem, choices: Choices, district: int) -> Floats:
    return choices.sets.sum(moved_weights(problem)[:, district] / problem.weights.sum())


def _moved_share_in_compact_model(problem: Problem, variables: CompactVariables) -> ScaledObjective:
    ticks = moved_weights(problem).ravel() / problem.weights.sum() * TICKS
    return ScaledObjective(rounded_down(variables.holds.ravel().tolist(), ticks), TICKS)


def most_deviation_min(measure: DeviationMeasure, figure: float) -> float:
    """The largest deviation that any district can have, in a plan of that imbalance."""
    match measure:
        case DeviationMeasure.RANGE | DeviationMeasure.LARGEST:
            return figure
        case DeviationMeasure.TOTAL:
            return figure / 2  # deviations add up to zero, so half are of the other sign
        case _:
            assert_never(measure)


def least_imbalance(measure: DeviationMeasure, above_min: float, others: int) -> float:
    """The least imbalance with one district that far above its target, and so many others."""
    match measure:
        case DeviationMeasure.RANGE:
            return above_min * (1 + 1 / others)
        case DeviationMeasure.LARGEST:
            return above_min
        case DeviationMeasure.TOTAL:
            return above_min * 2
        case _:
            assert_never(measure)


def add_imbalance(
    model: Any, measure: DeviationMeasure, loads: list[DistrictLoad], most: int
) -> Any:
    """An expression that can be as low as the true imbalance, if no deviation is over `most`."""

    def at_least(above: Any, below: Any, load: DistrictLoad) -> None:
        model.add(above >= load.workload.low - load.target.high).only_enforce_if(load.used)
        model.add(below >= load.target.low - load.workload.high).only_enforce_if(load.used)

    # TOTAL leaves it idle. Without it, CP-SAT could choose another of two equal plans for a seed.
    largest = model.new_int_var(0, most, "")
    match measure:
        case DeviationMeasure.RANGE:
            below = model.new_int_var(0, most, "")
            for load in loads:
                at_least(largest, below, load)
            return largest + below
        case DeviationMeasure.LARGEST:
            for load in loads:
                at_least(largest, largest, load)
            return largest
        case DeviationMeasure.TOTAL:
            deviations = []
            for load in loads:
                deviations.append(model.new_int_var(0, most, ""))
                at_least(deviations[-1], deviations[-1], load)
            return sum(deviations)
        case _:
            assert_never(measure)


def largest_cost_in(form: GoalForm) -> LargestCost | None:
    """The term of an objective that takes the largest of a cost, if it has one."""
    match form:
        case SumOfCosts():
            return None
        case LargestCost():
            return form
        case Imbalance():
            return form.rest
        case _:
            assert_never(form)
