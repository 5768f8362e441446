"""A plan's workloads as people, and as the parts of a working day."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ..districting.figures import Figures
from ..districting.rank import SLACK
from ..shared.arrays import Floats

_Amounts = TypeVar("_Amounts", float, Floats)

# Teams' sizes that add up to over this many times the people needed, or to as many times fewer,
# are no head counts. Nor are those that add up to a whole, or to a hundred per cent, unless
# that is near the people needed.
_NEAR_THE_NEED = 0.1
_MOST_MISMATCH = 2.0
_TOTALS_OF_SHARES = (1.0, 100.0)
KINDS_SLACK = 0.005  # of the care: kinds of staff that are this near to it add up to it


@dataclass(frozen=True, eq=False)
class Staffing:
    """The staff of one plan. Arrays hold one figure a district; minutes are for the period."""

    figures: Figures

    @property
    def people(self) -> float:
        """The full-time people of all districts, with fractions."""
        return float(self.figures.fte.sum())

    @property
    def whole_people(self) -> int:
        """The people of all districts, if each district has whole ones."""
        return int(np.ceil(self.figures.fte * (1 - SLACK)).sum())

    @property
    def visits(self) -> Floats:
        """The visits over the period."""
        return self.figures.total(self.figures.problem.units.visits)

    @property
    def stops_min(self) -> Floats:
        """The part of travel that is parking and walking."""
        travel = self.figures.problem.travel
        return self.visits * travel.stop_min * travel.model.traits.starts_at_base

    @property
    def driving_min(self) -> Floats:
        """Travel without its stops."""
        return np.maximum(self.figures.travel_min - self.stops_min, 0)

    def a_day(self, amounts: _Amounts) -> _Amounts:
        """Any amounts of the period, for one of its days."""
        return amounts / self.figures.problem.travel.days

    def hours_a_day(self, minutes: _Amounts) -> _Amounts:
        """Any minutes of the period, as hours of one of its days."""
        return self.a_day(minutes) / 60

    @property
    def driving_a_person_min(self) -> Floats:
        """The driving in one full working day."""
        return _ratio(self.a_day(self.driving_min), self.figures.fte)

    @property
    def driving_a_visit_min(self) -> Floats:
        """The driving for each visit."""
        return _ratio(self.driving_min, self.visits)

    @property
    def mean_driving_a_person_min(self) -> float:
        """The driving in one full working day, over all districts."""
        return float(self.a_day(self.driving_min).sum() / self.people)

    @property
    def mean_driving_a_visit_min(self) -> float:
        """The driving for each visit, over all districts."""
        return float(self.driving_min.sum() / self.visits.sum()) if self.visits.any() else 0.0

    def people_by_kind(self, care_by_kind: list[Floats]) -> list[Floats]:
        """The people for each kind's care of the units, and last for the care that is of no kind.

        Travel and indirect work are shared in proportion to care.
        """
        figures = self.figures
        care = [figures.total(each) for each in care_by_kind]
        other = np.maximum(figures.care_min - np.sum(care, axis=0), 0)
        care.append(other * (other.sum() > KINDS_SLACK * figures.care_min.sum()))
        return [figures.fte * _ratio(each, figures.care_min) for each in care]

    def surplus(self, sizes: Floats) -> Floats | None:
        """Each team's people less those that it needs; None if the sizes are only shares."""
        total = sizes.sum()
        is_whole = len(sizes) > 1 and np.isclose(total, _TOTALS_OF_SHARES, rtol=1e-3).any()
        is_whole &= abs(total / self.people - 1) > _NEAR_THE_NEED
        if is_whole or not 1 / _MOST_MISMATCH <= total / self.people <= _MOST_MISMATCH:
            return None
        return sizes - self.figures.fte[: len(sizes)]  # units in no district may follow


def _ratio(amounts: Floats, per: Floats) -> Floats:
    return np.divide(amounts, per, out=np.zeros(len(per)), where=per > 0)
