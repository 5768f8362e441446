"""Drawing the places of a day's visits."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ...common.errors import InputError
from ...common.i18n import tr
from ...solvers.districting.score import Score
from ...solvers.shared.arrays import Floats, Ints
from ...solvers.shared.driving import Places
from ..problem.case import Case
from ..territory.scatter import scattered

_MOST_VISITS_A_DAY = 250_000  # in one district: each is given a place


def check_visits(case: Case, score: Score) -> None:
    """Raise `InputError` if there is nothing to route, or more than can be drawn."""
    daily = score.total(case.problem.units.visits) / case.problem.travel.days
    if not daily.any():
        raise InputError(tr("No unit has any visits to route. Check the field of visits."))
    if daily.max() > _MOST_VISITS_A_DAY:
        raise InputError(
            tr(
                "{district} has {visits:,.0f} visits a day, and the limit is {most:,}. Check the "
                "field of visits, and the days that it covers (DAYS).",
                district=case.roster.title(int(daily.argmax())),
                visits=daily.max(),
                most=_MOST_VISITS_A_DAY,
            )
        )


@dataclass(frozen=True, eq=False)
class InUnits:
    """Draws each visit's unit by the units' visits, and then any place inside it."""

    case: Case

    def __call__(self, members: Ints, count: int, rng: np.random.Generator) -> Places:
        """That many visits in those units."""
        units, xy = self.on_map(members, count, rng)
        return Places(units, self.case.territory.projection.in_space(xy))

    def on_map(self, members: Ints, count: int, rng: np.random.Generator) -> tuple[Ints, Floats]:
        """The same visits, as their units and their coordinates in the layer's CRS."""
        visits = self.case.problem.units.visits[members]
        units = rng.choice(members, count, p=visits / visits.sum())
        return units, _inside(self.case, units, rng)


@dataclass(frozen=True, eq=False)
class AtPatients:
    """Draws visits at the patients' homes, and anywhere inside a unit that has no patient.

    Nobody is seen twice in a day unless they have more than one visit a day.
    """

    case: Case
    homes: Places  # a unit with no patient has one, whose point is NaN
    visits: Floats  # of each: they add up to those of its unit

    def __call__(self, members: Ints, count: int, rng: np.random.Generator) -> Places:
        """That many visits in those units."""
        own = rng.permutation(np.flatnonzero(np.isin(self.homes.units, members)))
        so_far = self.visits[own].cumsum()
        marks = (rng.random() + np.arange(count)) / count * so_far[-1]
        units, points = self.homes.take(own[np.searchsorted(so_far[:-1], marks)])
        if (unknown := np.isnan(points[:, 0])).any():
            xy = _inside(self.case, units[unknown], rng)
            points[unknown] = self.case.territory.projection.in_space(xy)
        return Places(units, points)


def _inside(case: Case, units: Ints, rng: np.random.Generator) -> Floats:
    used, places = np.unique(units, return_inverse=True)
    shapes = case.territory.shapes[used]
    shapely.prepare(shapes)
    points = scattered(shapes, places, int(rng.integers(2**63)))
    shapely.destroy_prepared(shapes)
    return shapely.get_coordinates(points)
