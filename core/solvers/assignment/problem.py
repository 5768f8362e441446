"""Who may care for whom, and at what load."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ..shared.arrays import Bools, Floats, Ints
from ..shared.graphs import adjacency

NOBODY = -1  # in place of a nurse
FULL_TIME = 10_000  # shares are whole numbers, so that rounding a mean up is exact
OUT_OF_REACH = 200.0  # steps; the square of the exponential of many more would overflow


class Weights(NamedTuple):
    """How much each overload counts in the objective: the paper's ω1, ω2 and ω3."""

    visits: float = 1.0
    cases: float = 1.0
    travel: float = 1.0


@dataclass(frozen=True)
class Categories:
    """The categories of patient, the types of nurse who may care for each, and a visit's weight."""

    names: list[str]
    types: list[str]
    heaviness: Floats  # (categories, types)
    eligible: Bools  # (categories, types)


PAPER_CATEGORIES = Categories(
    ["1", "2", "3", "4", "5"],
    ["manager", "technician"],
    np.outer([0.75, 1, 1, 2, 4], [1, 1]),
    np.array([[1, 1], [0, 1], [0, 1], [1, 0], [1, 0]], dtype=bool),
)


@dataclass(frozen=True)
class Nurses:
    """The nurses, with one entry a nurse in each array."""

    type: Ints  # a position in `Categories.types`
    share: Ints  # out of FULL_TIME
    steps: Floats  # (nurses, units), from the nearest of her own
    reach: Bools  # (nurses, units), where she may be given patients

    def __len__(self) -> int:
        return len(self.type)


@dataclass(frozen=True)
class Patients:
    """The patients, with one entry a patient in each array."""

    unit: Ints
    category: Ints
    visits: Floats  # a month
    current: Ints  # a nurse, or NOBODY

    def __len__(self) -> int:
        return len(self.unit)

    def only(self, rows: Bools | Ints) -> Patients:
        """Some of them, by a mask or in the order of `rows`."""
        return Patients(self.unit[rows], self.category[rows], self.visits[rows], self.current[rows])


class KeepsNurses:
    """Who keeps their nurse, in a problem of either model."""

    patients: Any  # with their `current` nurses
    max_changes: int | None

    @property
    def held(self) -> Ints:
        """The nurse whom each patient keeps, unless one of the changes is spent."""
        current = self.patients.current
        return np.full_like(current, NOBODY) if self.max_changes is None else current

    @property
    def movable(self) -> Bools:
        """The patients whose nurse is for the solver to choose."""
        return (self.held == NOBODY) | bool(self.max_changes)


@dataclass(frozen=True)
class Problem(KeepsNurses):
    """The patients to assign, the nurses to assign them to, and what makes a plan good."""

    nurses: Nurses
    patients: Patients
    categories: Categories = PAPER_CATEGORIES
    weights: Weights = Weights()  # noqa: RUF009
    max_changes: int | None = 0  # patients who may leave their nurse; None assigns all afresh

    @property
    def type_shares(self) -> Ints:
        """The summed shares of each type of nurse; 1 for a type that has none."""
        total = np.bincount(self.nurses.type, self.nurses.share, len(self.categories.types))
        return np.maximum(total, 1).astype(np.int64)

    def allowed(self, rows: Ints) -> Bools:
        """Which nurses each patient of `rows` may have, as (rows, nurses).

        A patient may stay with a nurse whom the rules would not give them.
        """
        eligible = self.categories.eligible[:, self.nurses.type][self.patients.category[rows]]
        staying = self.held[rows, None] == np.arange(len(self.nurses))
        return (eligible & self.nurses.reach.T[self.patients.unit[rows]]) | staying

    def only(self, rows: Bools) -> Problem:
        """The same problem with only some of the patients."""
        return replace(self, patients=self.patients.only(rows))


def steps_from(own_units: list[Ints], links: Ints, district: Ints, crossing: float) -> Floats:
    """For each nurse, the shortest path to each unit from any of her own."""
    inside = district[links[:, 0]] == district[links[:, 1]]
    graph = adjacency(len(district), links, np.where(inside, 1.0, crossing))
    steps = [dijkstra(graph, indices=units, min_only=True) for units in own_units]
    return np.minimum(steps, OUT_OF_REACH)


def reach_of(own_units: list[Ints], pool: Ints) -> Bools:
    """The units where each nurse may work: those in a pool that has one of her own."""
    return np.array([np.isin(pool, pool[units]) for units in own_units])
