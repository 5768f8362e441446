"""The parameters of each V-cycle. They are drawn at random within ranges: none suits all maps."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple, assert_never

import numpy as np

from ....common.goals import Goal
from ..problem import Problem
from .anneal import Annealing
from .moves import LEAP_CHANCE
from .objective import EnergyWeights
from .v_cycle import CycleParameters, Pinning, RankedPlan

Range = tuple[float, float]


class _Temperatures(NamedTuple):
    """A schedule that suits one kind of energy, in multiples of a typical move's."""

    first: Range
    reheated: Range  # also the first, in a cycle that only refines
    cooled: float
    last: float


class Standing(NamedTuple):
    """What a cycle is told of the search as a whole."""

    best: RankedPlan | None
    is_fresh: bool  # whether its parent is only a first plan
    struggles: bool  # whether most plans so far break a rule or miss the tolerance
    most_work: float

    @property
    def longest_trip_min(self) -> float:
        """That of the best plan, which is 0 unless the goal counts it."""
        return self.best.state.districts["trip_min"].max() if self.best else np.inf


_FOR_CUT = _Temperatures((0.5, 1), (0.35, 0.6), 0.3, 0.12)
_FOR_BALANCE = _Temperatures((0.05, 0.6), (0.01, 0.1), 0.01, 0.0)  # the last is drawn:
_LAST_FOR_BALANCE = (0.001, 0.01)
_FIRST_FOR_BALANCE_IF_FEW = (0.01, 0.2)
_FOR_SHAPE = _Temperatures((1, 6), (0.15, 0.6), 0.1, 0.007)
_FOR_TRIPS = _Temperatures((0.3, 1.5), (0.05, 0.4), 0.04, 0.003)
_BAND_PENALTY, _BAND_PENALTY_FOR_CUT = (0.3, 3), (0.03, 1.5)
_SWAPS_FOR_CUT, _SWAPS_FOR_BALANCE = 0.08, 0.6
_NODES_PER_DISTRICT, _NODES_FOR_TRIPS = (6, 30), (5, 18)
# Fine balancing: how often, its first temperature over what is left, and how many times it cools.
_FINE_CHANCE, _FINE_TEMPERATURE, _FINE_COOLING = 0.6, (0.3, 30), 300

_PRICE_STEP = (0.003, 0.05)
_PRICE_STEP_IF_STRUGGLING = (0.01, 0.2)
# Mending seeks any plan within all bands: how often, and with how many times the usual work.
_MENDING_CHANCE, _MENDING_WORK = 0.4, 8
_MENDING = Annealing(EnergyWeights(), 0, swap_chance=0.55, recom_share=0.2)
_MENDING_PENALTY, _MENDING_PRICE_STEP, _MENDING_SMOOTHING = (1.5, 4), (0.1, 0.4), (0.5, 1.2)
_GATHERED_DEVIATION = 1.2  # times the best plan's largest, for a harvest under a goal of balance
_NARROW_BAND = 0.5  # in mean units
# Within so narrow a band, a cycle may roam: it stays warm, and passes many balanced districts.
_ROAMING_CHANCE, _ROAMING_COOLING = 0.6, 2
_ROAMING_TEMPERATURE, _ROAMING_PENALTY = (0.25, 0.8), (2, 10)
# Spread by a table: how often it is annealed on the road map, and then only around pinned centres.
_ROAD_MAP_CHANCE, _ROAD_MAP_CHANCE_IF_FEW, _ONLY_PINNED_CHANCE = 0.9, 0.3, 0.4
_PINNED_SHARE, _PINNED_TEMPERATURE, _CENTRE_NOISE = 0.3, (0.03, 0.2), (0.001, 0.03)
_TRIP_MARGIN = (0.012, 0.07)  # trips count as long from this far under the longest
_TRIP_GAIN = 1 / 12  # about the share of the longest trip that looser balance can save
_TRIP_MARGIN_IF_FRESH = (0.03, 0.15)  # as the best so far may still be far too long
_BREAKOUT_CHANCE, _BREAKOUT_WORK, _MOST_UNITS_TO_BREAK_OUT = 0.3, 3, 150
_BREAKOUT = Annealing(
    EnergyWeights(long_trips=1.0, smoothing=0.2, band_min=0.0),
    work=0,
    least_band_penalty=0.7,
    recom_share=0.02,
    price_step=0.005,
)
_BREAKOUT_MARGIN, _BREAKOUT_TEMPERATURE, _BREAKOUT_LEAP_CHANCE = (0.003, 0.015), (0.012, 0.04), 0.01
# Where districts may be in pieces, those that should be compact are still best shaped whole.
_WHOLE_CHANCE, _LEAP_CHANCE_FOR_SHAPE = 0.5, (0.003, 0.1)

_FEW_UNITS, _SOME_UNITS = 16, 25  # in a district
_SMOOTHING_FOR_SHAPE, _SMOOTHING_FOR_BALANCE, _SMOOTHING_FOR_TRAVEL = 0.5, 0.3, 0.2  # at most
# The share of cycles that go for a figure. The others go for compactness, which breaks ties.
_OWN_FIGURE_CHANCE, _TRIPS_CHANCE = 0.9, 0.8
_TRIPS_CHANCE_IF_WEIGHTED = 0.6  # up to _TRIPS_CHANCE it is then compactness, and beyond it balance
_BALANCE_CHANCE_IF_MISSED = 0.3  # while the tolerance is not met
# How often the smallest change is pulled towards compactness, and the weight of a typical visit's
# spread beside that of its move.
_PULL_CHANCE, _PULL_OF_SHAPE = 0.5, (0.003, 0.3)


def is_tight(problem: Problem) -> bool:
    """Whether so fine a balance is asked of so few units that districts which have it are rare."""
    units = len(problem.units) / problem.districts
    if problem.has_tolerance:
        return units <= _FEW_UNITS and 2 * problem.tolerance * units < _NARROW_BAND
    return units <= _SOME_UNITS and not problem.seeks_least_travel


def _within(ends: Range, rng: np.random.Generator) -> float:
    return float(np.exp(rng.uniform(np.log(ends[0]), np.log(ends[1]))))


def _draw_weights(
    problem: Problem, parent: RankedPlan, standing: Standing, rng: np.random.Generator
) -> EnergyWeights:
    """The energy of a cycle: mostly the goal's, and at times that of what else the rank holds."""
    longest = min(parent.state.districts["trip_min"].max(), standing.longest_trip_min)
    margin = _within(_TRIP_MARGIN_IF_FRESH if standing.is_fresh else _TRIP_MARGIN, rng)
    largest = _largest_deviation(problem, parent)
    compact = EnergyWeights(
        spread=1.0,
        cut=problem.border_price
        * problem.border_km.sum()
        / max(len(problem.border_km), 1)
        * problem.weights.sum(),
        smoothing=rng.uniform(0, _SMOOTHING_FOR_SHAPE),
    )
    balance = EnergyWeights(squared_deviation=1.0, smoothing=rng.uniform(0, _SMOOTHING_FOR_BALANCE))
    trips = EnergyWeights(
        long_trips=1.0,
        trip_scale=1 / (longest * (1 - margin) + 1e-9),
        smoothing=rng.uniform(0, _SMOOTHING_FOR_SHAPE),
    )
    if standing.best is None:  # a first plan says nothing of how short trips can be
        trips = compact

    def within_tolerance(weights: EnergyWeights) -> EnergyWeights:
        return weights._replace(band_share=problem.tolerance, band_min=0.0)

    draw = rng.random()
    if parent.rank.worst_miss > 0 and _needs_help(standing) and draw < _BALANCE_CHANCE_IF_MISSED:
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


def draw_parameters(
    problem: Problem,
    parent: RankedPlan,
    work: float,
    rng: np.random.Generator,
    *,
    refining: bool,
    standing: Standing | None = None,
) -> CycleParameters:
    """Draw the weights, and temperatures that suit them.

    A `refining` cycle starts cool, and so keeps near the parent's borders; any other melts them.
    """
    within = partial(_within, rng=rng)
    many_units = len(parent.plan) > _SOME_UNITS * problem.districts
    if standing and _may_mend(problem, parent, standing) and rng.random() < _MENDING_CHANCE:
        return _mending(problem, min(work * _MENDING_WORK, standing.most_work), rng)
    if standing and _may_break_out(problem, parent, standing) and rng.random() < _BREAKOUT_CHANCE:
        return _breakout(problem, standing, min(work * _BREAKOUT_WORK, standing.most_work), rng)
    roams = bool(standing) and problem.has_tolerance and is_tight(problem)
    standing = standing or Standing(parent, is_fresh=False, struggles=False, most_work=work)
    weights = _draw_weights(problem, parent, standing, rng)
    annealing = Annealing(weights, work, least_band_penalty=within(_BAND_PENALTY))
    by_cut, by_balance = weights.cut and not weights.spread, weights.squared_deviation
    usual = _FOR_CUT if by_cut else _FOR_BALANCE if by_balance else _FOR_SHAPE
    usual = _FOR_TRIPS if weights.long_trips else usual
    first, reheated, last = within(usual.first), within(usual.reheated), usual.last
    if by_cut:
        penalty = within(_BAND_PENALTY_FOR_CUT)
        annealing = annealing._replace(swap_chance=_SWAPS_FOR_CUT, least_band_penalty=penalty)
    elif by_balance:
        last = within(_LAST_FOR_BALANCE)
        first = first if many_units else within(_FIRST_FOR_BALANCE_IF_FEW)
        annealing = annealing._replace(swap_chance=_SWAPS_FOR_BALANCE)
        # Among many units, borders hold moves far smaller than the typical one. Work at the size
        # of what is left to balance, and on the finest level alone.
        left = (_largest_deviation(problem, parent) / problem.units.care_min.mean()) ** 2 + 1e-12
        if many_units and left < 1 and rng.random() < _FINE_CHANCE:
            first = left * within(_FINE_TEMPERATURE)
            fine = annealing._replace(
                first_temperature=first, last_temperature=first / _FINE_COOLING
            )
            return CycleParameters(fine, first, first, np.inf)
    annealing = annealing._replace(
        first_temperature=reheated if refining else first, last_temperature=last
    )
    for_shape = not (by_cut or by_balance)
    if for_shape and roams and rng.random() < _ROAMING_CHANCE:
        warmth = within(_ROAMING_TEMPERATURE)
        annealing = annealing._replace(
            first_temperature=warmth * _ROAMING_COOLING,
            last_temperature=warmth,
            least_band_penalty=within(_ROAMING_PENALTY),
            swap_chance=_MENDING.swap_chance,
            recom_share=_MENDING.recom_share,
        )
    if by_balance and not problem.has_tolerance and standing.best:
        annealing = annealing._replace(
            gathers_within_min=_GATHERED_DEVIATION * _largest_deviation(problem, standing.best)
        )
    if problem.rules.further or (for_shape and problem.has_tolerance):
        step = within(_PRICE_STEP_IF_STRUGGLING if standing.struggles else _PRICE_STEP)
        annealing = annealing._replace(price_step=step)
    pinning, leap_chance = None, LEAP_CHANCE
    by_table = problem.goal == Goal.COMPACT and problem.travel.minutes is not None
    chance = _ROAD_MAP_CHANCE if many_units else _ROAD_MAP_CHANCE_IF_FEW
    if by_table and weights.spread and rng.random() < chance:
        only = refining and not standing.is_fresh and rng.random() < _ONLY_PINNED_CHANCE
        share = 1.0 if only else _PINNED_SHARE
        pinning = Pinning(share, within(_PINNED_TEMPERATURE), within(_CENTRE_NOISE) * only)
    if not by_balance:
        leap_chance = 0.0 if rng.random() < _WHOLE_CHANCE else within(_LEAP_CHANCE_FOR_SHAPE)
    nodes = within(_NODES_FOR_TRIPS if weights.long_trips else _NODES_PER_DISTRICT)
    return CycleParameters(annealing, reheated, usual.cooled, nodes, pinning, leap_chance)


def _needs_help(standing: Standing) -> bool:
    """A first plan is always far from balance, which the goal's own energy mostly mends."""
    return standing.struggles or not standing.is_fresh


def _may_mend(problem: Problem, parent: RankedPlan, standing: Standing) -> bool:
    is_invalid = parent.rank.worst_miss > 0 or bool(parent.rank.breach and problem.rules.further)
    is_lumpy = len(parent.plan) <= _SOME_UNITS * problem.districts or bool(problem.rules.further)
    return is_invalid and is_lumpy and standing.struggles


def _may_break_out(problem: Problem, parent: RankedPlan, standing: Standing) -> bool:
    is_small = len(parent.plan) <= _MOST_UNITS_TO_BREAK_OUT * problem.districts
    is_ready = not standing.is_fresh and parent.rank.breach == parent.rank.worst_miss == 0
    return problem.goal == Goal.LONGEST_TRIP and is_small and is_ready


def _breakout(
    problem: Problem, standing: Standing, work: float, rng: np.random.Generator
) -> CycleParameters:
    """A cycle that aims a little under the best plan's longest trip."""
    limit = standing.longest_trip_min * (1 - _within(_BREAKOUT_MARGIN, rng))
    weights = _BREAKOUT.weights._replace(
        trip_scale=1 / (limit + 1e-9), band_share=problem.tolerance
    )
    warmth = _within(_BREAKOUT_TEMPERATURE, rng)
    annealing = _BREAKOUT._replace(
        weights=weights, work=work, first_temperature=2 * warmth, last_temperature=warmth / 2
    )
    leap_chance = 0.0 if rng.random() < _WHOLE_CHANCE else _BREAKOUT_LEAP_CHANCE
    return CycleParameters(annealing, 1.0, 1.0, np.inf, None, leap_chance, breaks_out=True)


def _mending(problem: Problem, work: float, rng: np.random.Generator) -> CycleParameters:
    """A cycle with no goal, in which quickly changing prices shake districts into their bands."""
    weights = EnergyWeights(smoothing=_within(_MENDING_SMOOTHING, rng))
    if problem.has_tolerance:
        weights = weights._replace(band_share=problem.tolerance, band_min=0.0)
    annealing = _MENDING._replace(
        weights=weights,
        work=work,
        least_band_penalty=_within(_MENDING_PENALTY, rng),
        price_step=_within(_MENDING_PRICE_STEP, rng),
    )
    return CycleParameters(annealing, 1.0, 1.0, _SOME_UNITS)


def _largest_deviation(problem: Problem, parent: RankedPlan) -> float:
    balanced = problem.balanced_shares > 0
    workloads, shares = parent.state.districts.workload_min[balanced], problem.shares[balanced]
    return float(np.abs(workloads - shares * workloads.sum() / shares.sum()).max())
