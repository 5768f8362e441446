"""Which of a study's plans to advise. Each rule is given only plans that could be used."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..districting.problem import SLACK
from ..districting.reach import out_of_reach
from ..districting.score import Score
from .rows import Row
from .staffing import Staffing

LITTLE_DRIVING_MIN = 2.0  # in one person's day: less than this hardly matters
FAIR_PRICE_MIN = 5.0  # of driving in that day, for even workloads: about a hundredth of it
_MOST_OF_THE_GAIN = 0.8


class Saving(NamedTuple):
    """What each district more saves, on average."""

    driving_min: float  # in one person's day
    people: float


def is_usable(row: Row) -> bool:
    """Whether a row has a designed plan that meets every rule and fits in a working day."""
    if row.solution is None or row.status not in ("optimal", "feasible"):
        return False
    return not out_of_reach(row.solution.score)


def extra_driving_min(plan: Score, other: Score) -> float:
    """How much longer a person drives in a day of one plan than of another, as tables show it."""
    extra = Staffing(plan).mean_driving_a_person_min - Staffing(other).mean_driving_a_person_min
    return extra if abs(extra) > SLACK * plan.problem.travel.day_min else 0.0


def saving(fewer: Score, more: Score) -> Saving:
    """What going from one number of districts to a greater one saves."""
    added = more.problem.districts - fewer.problem.districts
    people = float(fewer.fte.sum() - more.fte.sum())
    return Saving(extra_driving_min(fewer, more) / added, people / added)


def enough_districts(plans: Sequence[Score]) -> tuple[int, Saving | None]:
    """Of plans by rising number, the first from which no greater number saves much driving.

    With it comes the most that a greater number saves, which for the last plan is None.
    """
    for place, plan in enumerate(plans[:-1]):
        most = max(saving(plan, more) for more in plans[place + 1 :])
        if most.driving_min < LITTLE_DRIVING_MIN:
            return place, most
    return len(plans) - 1, None


def cheapest_balance(least: Score, plans: Sequence[Score]) -> int | None:
    """Of plans by rising allowance, the first that has most of the best one's gain in balance.

    None if no plan is evener than that of `least` travel.
    """
    gains = [least.total_deviation_min - plan.total_deviation_min for plan in plans]
    if max(gains) <= SLACK * least.workload_min.sum():
        return None
    return next(k for k, gain in enumerate(gains) if gain >= _MOST_OF_THE_GAIN * max(gains))


def tightest_cheap(plans: Sequence[Score]) -> tuple[int, float]:
    """Of plans by rising tolerance, the first that drives little more than any, and by how much."""
    least = min(plans, key=lambda plan: plan.travel_min.sum())
    extras = (extra_driving_min(plan, least) for plan in plans)
    return next((k, extra) for k, extra in enumerate(extras) if extra < FAIR_PRICE_MIN)


def half_way(plans: Sequence[Score]) -> int | None:
    """Of plans by rising change, the one that comes nearest to moving half as much as the last."""
    half = plans[-1].moved_share / 2
    return min(range(len(plans) - 1), key=lambda k: abs(plans[k].moved_share - half), default=None)
