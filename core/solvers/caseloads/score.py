"""The minutes and the objective of an assignment, straight from their definitions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..assignment.problem import NOBODY
from ..shared.arrays import Bools, Floats, Ints
from ..shared.graphs import members_of
from .problem import Problem

# A round of k visits has this many times √k - 1 legs as long as the mean way between two of them.
# The benchmark `caseloads` fits it to routed days.
LEGS = 1.8
ROUNDING_MIN = 1e-6  # a load that passes its limit by less is within it
_MOST_PAIRS = 1_000_000  # of patients, in memory at once


class Sums(NamedTuple):
    """All that a nurse's week depends on, added up over her patients. Each is an array or not."""

    care_min: Any
    visits: Any
    from_base_min: Any  # the way from her base, for each visit
    between_min: Any  # the way from each visit to each other


class Rank(NamedTuple):
    """What orders plans: each figure counts only where those before it are equal."""

    overrun_min: float
    left_over: int  # seconds of care
    objective: float


def driving_min(visits: Any, from_base_min: Any, between_min: Any, days: Any) -> Any:
    """A week's driving: on each of her days, out to the visits, among them, and back.

    The search compiles this same function.
    """
    spread_over = np.maximum(visits, days)
    legs = LEGS * (np.sqrt(spread_over / days) - 1)
    return days * (2 * from_base_min / spread_over + legs * between_min / spread_over**2)


@dataclass(frozen=True, eq=False)
class Score:
    """The figures of a plan. After `plan`, the arrays have one entry a nurse, for a week."""

    problem: Problem
    plan: Ints  # each patient's nurse, or NOBODY
    visits: Floats
    care_min: Floats
    travel_min: Floats  # driving, parking and walking

    @property
    def load_min(self) -> Floats:
        """Care and travel together."""
        return self.care_min + self.travel_min

    @property
    def shares(self) -> Floats:
        """Each nurse's load, as a share of her contract."""
        return self.load_min / self.problem.nurses.contract_min

    @property
    def overrun_min(self) -> Floats:
        """How far each load is above the nurse's limit."""
        over = self.load_min - self.problem.nurses.limit_min
        return np.where(over > ROUNDING_MIN, over, 0.0)

    @property
    def left_over(self) -> Bools:
        """The patients who have no nurse."""
        return self.plan == NOBODY

    @property
    def unevenness_min(self) -> float:
        """The cost of the gaps between peers."""
        gaps = np.maximum(self.shares[:, None] - self.shares - self.problem.free_gap, 0)
        return float((self.problem.gap_weights * gaps).sum())

    @property
    def objective(self) -> float:
        """The minutes of travel and of unevenness."""
        return float(self.travel_min.sum()) + self.unevenness_min

    @property
    def rank(self) -> Rank:
        """The figures by which a plan is better than another."""
        left_over = int(self.problem.care_seconds[self.left_over].sum())
        return Rank(float(self.overrun_min.sum()), left_over, self.objective)


def score(problem: Problem, plan: Ints) -> Score:
    """Work out a plan's figures. This is their definition, which both solvers are held to."""
    nurses = problem.nurses
    caseloads = members_of(plan, len(nurses))
    sums = Sums(*np.array([sums_of(problem, *each) for each in enumerate(caseloads)]).T)
    return Score(problem, plan, sums.visits, sums.care_min, travel_min(problem, sums, nurses.days))


def travel_min(problem: Problem, sums: Sums, days: Any) -> Floats:
    """The driving, parking and walking of caseloads with those sums."""
    driving = driving_min(sums.visits, sums.from_base_min, sums.between_min, days)
    return np.asarray(driving + problem.stop_min * sums.visits)


def sums_of(problem: Problem, nurse: int, caseload: Ints) -> Sums:
    """The sums of one nurse with those patients."""
    visits = problem.patients.visits[caseload]
    return Sums(
        problem.patients.care_min[caseload].sum(),
        visits.sum(),
        (visits * from_base_min(problem, nurse, caseload)).sum(),
        _between_min(problem, caseload),
    )


def _between_min(problem: Problem, caseload: Ints) -> float:
    """The ways from each visit to each other. Those between two halves are the same both ways."""
    visits = problem.patients.visits
    if len(caseload) ** 2 <= _MOST_PAIRS:
        return float((visits[caseload] * to_visits_min(problem, caseload, caseload)).sum())
    one, other = np.array_split(caseload, 2)
    across = (visits[one] * to_visits_min(problem, one, other)).sum()
    return float(2 * across + _between_min(problem, one) + _between_min(problem, other))


def from_base_min(problem: Problem, nurse: int | Ints, rows: Ints) -> Floats:
    """The way to some patients from the base of one nurse, or of one for each; 0 without one."""
    nurses, homes = problem.nurses, problem.patients.homes.take(rows)
    nurse = np.atleast_1d(nurse)
    return problem.roads.driving_min(nurses.bases.take(nurse), homes) * nurses.has_base[nurse]


def to_visits_min(problem: Problem, rows: Ints, caseload: Ints) -> Floats:
    """For each patient of `rows`, the ways to all the visits of a caseload, added up."""
    homes, visits = problem.patients.homes, problem.patients.visits[caseload]
    parts = np.array_split(rows, len(rows) * len(caseload) // _MOST_PAIRS + 1)
    ways = (problem.roads.between(homes.take(part), homes.take(caseload)) for part in parts)
    return np.concatenate([(minutes * visits).sum(axis=1) for minutes in ways])
