"""The loads and the objective of an assignment, straight from their definitions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..shared.arrays import Bools, Floats, Ints
from .problem import FULL_TIME, NOBODY, Problem


class Measures(NamedTuple):
    """The paper's O measures: means over the nurses of one type."""

    visits: float  # O1
    cases: Floats  # O2, by category
    away: Floats  # O31, O32 and O3+


@dataclass(frozen=True)
class Score:
    """The figures of a plan. After `steps`, the arrays have one row a nurse."""

    problem: Problem
    plan: Ints  # each patient's nurse
    steps: Floats  # each patient's, from that nurse's own units
    patients: Floats  # by category
    visits: Floats  # by category
    visit_load: Floats
    visit_target: Floats
    visit_over: Floats
    excess_visits: Floats  # by category: patients above her share, times her mean visits
    case_over: Floats
    travel_load: Floats
    travel_over: Floats
    away: Floats  # visits up to one step from her own units, up to two, and further
    objective: float

    def measures(self, nurse_type: int) -> Measures:
        """The mean overloads and visits away of the nurses of one type."""
        rows = self.problem.nurses.type == nurse_type
        return Measures(
            float(self.visit_over[rows].mean()),
            self.excess_visits[rows].mean(axis=0),
            self.away[rows].mean(axis=0),
        )


def score(problem: Problem, plan: Ints) -> Score:
    """Work out a plan's figures. This is their definition, which both solvers are held to."""
    nurses, patients, weights = problem.nurses, problem.patients, problem.weights
    heaviness = problem.categories.heaviness[:, nurses.type].T
    steps = nurses.steps[plan, patients.unit]
    staff = problem.type_shares

    def by_nurse(column: Ints, width: int, amounts: Floats) -> Floats:
        sums = np.bincount(plan * width + column, amounts, len(nurses) * width)
        return sums.reshape(-1, width).astype(float)

    def fair_share(load: Floats) -> Floats:
        total = np.bincount(nurses.type, load, len(staff))
        return total[nurses.type] * nurses.share / staff[nurses.type]

    counts = by_nurse(patients.category, heaviness.shape[1], np.ones(len(patients)))
    visits = by_nurse(patients.category, heaviness.shape[1], patients.visits)
    visit_load = (visits * heaviness).sum(axis=1)
    visit_over = np.maximum(visit_load - fair_share(visit_load), 0)
    fair_counts = np.ceil(np.column_stack([fair_share(column) for column in counts.T]))
    excess_visits = np.maximum(counts - fair_counts, 0) * visits / np.maximum(counts, 1)
    case_over = (excess_visits * heaviness).sum(axis=1)
    travel_load = np.bincount(plan, patients.visits * np.exp(steps), len(nurses)).astype(float)
    travel_over = np.maximum(travel_load - fair_share(travel_load), 0)
    mean_travel = np.bincount(nurses.type, travel_load, len(staff)) * FULL_TIME / staff
    band = np.searchsorted([0, 1, 2], steps.round(9))
    return Score(
        problem=problem,
        plan=plan,
        steps=steps,
        patients=counts,
        visits=visits,
        visit_load=visit_load,
        visit_target=fair_share(visit_load),
        visit_over=visit_over,
        excess_visits=excess_visits,
        case_over=case_over,
        travel_load=travel_load,
        travel_over=travel_over,
        away=by_nurse(band, 4, patients.visits)[:, 1:],
        objective=float(
            weights.visits * (visit_over**2).sum()
            + weights.cases * (case_over**2).sum()
            + weights.travel * ((travel_over**2).mean() + (mean_travel**2).sum())
        ),
    )


def score_of_staying(problem: Problem, staying: Bools) -> Score:
    """The score of only those patients, each with their current nurse."""
    return score(problem.only(staying), problem.patients.current[staying])


def score_before(problem: Problem) -> Score | None:
    """The score of the patients who already have a nurse; None if nobody has."""
    known = problem.patients.current != NOBODY
    return score_of_staying(problem, known) if known.any() else None
