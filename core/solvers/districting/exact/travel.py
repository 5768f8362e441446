"""Each travel estimate as the exact solver needs it. `workload.travel_min` is the definition."""

from __future__ import annotations

from functools import partial
from typing import assert_never

import numpy as np

from ....common.travel_models import TravelModel
from ...shared.arrays import Bools, Floats
from .. import rounds
from ..parts import usable_links
from ..problem import Problem
from ..tour import short_tour
from ..workload import least_workloads_min
from .candidates import Candidates, all_minutes, by_unit


def travel_min(problem: Problem, candidates: Candidates, base: int) -> Floats:
    """As `workload.travel_min`, for many districts at once."""
    units, travel = problem.units, problem.travel
    match travel.model:
        case TravelModel.NONE:
            return np.zeros(len(candidates))
        case TravelModel.AREA:
            area, visits = candidates.sum(units.area_km2), candidates.sum(units.visits)
            return travel.round_factor * np.sqrt(area * visits)
        case TravelModel.PAIRWISE:
            return candidates.pair_sum(units.visits[:, None] * all_minutes(problem) / 2)
        case TravelModel.PAIRWISE_IN_ROW_ORDER:
            in_order = units.rows[:, None] < units.rows
            return candidates.pair_sum(units.visits[:, None] * all_minutes(problem) * in_order)
        case TravelModel.ROUNDS:
            return _rounds_min(problem, candidates, base)
        case TravelModel.NEAREST_UNIT:
            trips_min = _nearest_min
        case TravelModel.TOUR:
            trips_min = _tours_min
        case _:
            assert_never(travel.model)
    between = candidates.each(partial(trips_min, all_minutes(problem)))
    return (
        candidates.sum(least_workloads_min(problem) - problem.service_min) + travel.days * between
    )


def unit_workloads_min(problem: Problem) -> tuple[Floats, Floats]:
    """For each unit two amounts, between whose sums the workload of any district lies."""
    units, travel, alone = problem.units, problem.travel, least_workloads_min(problem)
    match travel.model:
        case TravelModel.NONE:
            return alone, alone
        case TravelModel.AREA:  # a geometric mean is at most the arithmetic one
            if not units.visits.any():
                return alone, alone
            ratio = np.sqrt(units.visits.sum() / units.area_km2.sum())
            driving = travel.round_factor * (units.area_km2 * ratio + units.visits / ratio) / 2
            return alone, problem.service_min + driving
        case TravelModel.PAIRWISE | TravelModel.PAIRWISE_IN_ROW_ORDER:
            return alone, alone + units.visits * all_minutes(problem).sum(axis=1)
        case TravelModel.NEAREST_UNIT if problem.rules.contiguous:  # a neighbour is in its district
            links, farthest = usable_links(problem), np.zeros(len(units))
            np.maximum.at(farthest, links, all_minutes(problem)[links[:, 0], links[:, 1], None])
            return alone, alone + travel.days * farthest
        case TravelModel.NEAREST_UNIT | TravelModel.TOUR:
            return alone, alone + travel.days * all_minutes(problem).max(axis=1)
        case TravelModel.ROUNDS:
            # No visit is farther from a base than this. At one distance, units cost more apart.
            squares = all_minutes(problem).max() ** 2 + rounds.own_squares(problem).max()
            visits = np.maximum(units.visits, 1e-300)  # care without visits takes up rounds too
            return alone, rounds.rounds_workload_min(travel, alone, visits, squares, squares)
        case _:
            assert_never(travel.model)


def slowness(model: TravelModel) -> int:
    """How many times fewer candidates are worth listing, for the time that `travel_min` takes."""
    match model:
        case (
            TravelModel.NONE
            | TravelModel.AREA
            | TravelModel.PAIRWISE
            | TravelModel.PAIRWISE_IN_ROW_ORDER
        ):
            return 1
        case TravelModel.NEAREST_UNIT | TravelModel.ROUNDS:
            return 4
        case TravelModel.TOUR:
            return 20
        case _:
            assert_never(model)


def _rounds_min(problem: Problem, candidates: Candidates, base: int) -> Floats:
    """As `DistrictRounds.travel_min`."""
    squares, mass = all_minutes(problem) ** 2, candidates.sum(problem.masses)
    if problem.travel.minutes is None:
        weights = problem.masses
        to_centre = candidates.pair_sum(np.outer(weights, weights) * squares) / (2 * mass)
    else:
        weights = problem.weights
        to_centre = candidates.least_sum(weights[:, None] * squares)
    to_base = to_centre if base < 0 else candidates.sum(weights * squares[base])
    own = candidates.sum(problem.masses * rounds.own_squares(problem))
    workload = rounds.rounds_workload_min(
        problem.travel,
        candidates.sum(rounds.fixed_min(problem)),
        candidates.sum(problem.units.visits),
        (to_centre + own) / mass,
        (to_base + own) / mass,
    )
    return workload - candidates.sum(problem.service_min)


def _nearest_min(minutes: Floats, members: Bools) -> Floats:
    total = np.zeros(len(members))
    for unit, rows, others in by_unit(members):
        others[:, unit] = False
        least = np.where(others, minutes[unit], np.inf).min(axis=1)
        total[rows] += np.where(np.isinf(least), 0, least)
    return total


def _tours_min(minutes: Floats, members: Bools) -> Floats:
    stops = (np.flatnonzero(row) for row in members)
    return np.array([short_tour(minutes[at[:, None], at], at.copy()) for at in stops])
