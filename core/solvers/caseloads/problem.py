"""A week's patients, the nurses' hours, and who may care for whom."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..assignment.problem import KeepsNurses
from ..shared.arrays import Bools, Floats, Ints
from ..shared.driving import Places, Roads

_DAY_MIN, _MOST_DAYS = 480, 5
_FREE_GAP = 0.02  # of the usual load: a smaller gap between two nurses costs nothing


@dataclass(frozen=True, eq=False)
class Nurses:
    """The nurses, with one entry a nurse in each array. Times are a week's."""

    contract_min: Floats
    limit_min: Floats  # on care and travel together; infinite where she has none
    bases: Places
    has_base: Bools  # without one, her day starts at her first patient

    def __len__(self) -> int:
        return len(self.contract_min)

    @property
    def days(self) -> Floats:
        """The days of a week on which each goes on a round."""
        return np.clip(np.ceil(self.contract_min / _DAY_MIN), 1, _MOST_DAYS)


@dataclass(frozen=True, eq=False)
class Patients:
    """The patients, with one entry a patient in each array. Visits and care are a week's."""

    homes: Places
    visits: Floats
    care_min: Floats
    current: Ints  # a nurse, or NOBODY

    def __len__(self) -> int:
        return len(self.visits)


class Choices(NamedTuple):
    """The patients in groups that have the same choice of nurses."""

    group: Ints  # by patient
    allowed: Bools  # (groups, nurses)


@dataclass(frozen=True, eq=False)
class Problem(KeepsNurses):
    """The patients to assign, the nurses to assign them to, and what makes a plan good.

    A plan gives each patient a nurse, or NOBODY to one for whom no nurse has the time.
    """

    nurses: Nurses
    patients: Patients
    allowed: Bools  # (patients, nurses); a patient may also stay with the nurse whom they keep
    roads: Roads
    stop_min: float = 3.0  # to park and walk, at each visit
    evenness: float = 0.4  # from 0 to 1, so that more travel never lowers the objective
    max_changes: int | None = 0  # patients who may leave their nurse; None assigns all afresh

    @cached_property
    def choices(self) -> Choices:
        """`allowed`, with each of its different rows once."""
        packed = np.ascontiguousarray(np.packbits(self.allowed, axis=1))
        rows = packed.view(f"V{packed.shape[1]}").ravel()
        _, first, group = np.unique(rows, return_index=True, return_inverse=True)
        return Choices(group, np.ascontiguousarray(self.allowed[first]))

    @cached_property
    def gap_weights(self) -> Floats:
        """What a gap between two nurses' loads costs, in minutes for the whole of a contract.

        Only peers are compared: nurses who may both care for some patient. A nurse's weights add up
        to no more than her contract, times `evenness`.
        """
        allowed, contract = self.choices.allowed.astype(np.float32), self.nurses.contract_min
        peers = allowed.T @ allowed > 0
        np.fill_diagonal(peers, False)
        of_peers = np.maximum((peers * contract).sum(axis=1), 1e-9)
        weights = peers * np.outer(contract, contract) / np.maximum.outer(of_peers, of_peers)
        return np.asarray(self.evenness * weights)

    @cached_property
    def free_gap(self) -> float:
        """The gap that costs nothing, as a share of a contract."""
        work_min = self.patients.care_min.sum() + self.stop_min * self.patients.visits.sum()
        return float(_FREE_GAP * work_min / self.nurses.contract_min.sum())

    @cached_property
    def care_seconds(self) -> Ints:
        """What leaving a patient without a nurse counts for: their care, and never nothing."""
        return np.rint(60 * self.patients.care_min).astype(np.int64) + 1

    def options(self, rows: Ints) -> Bools:
        """Which nurses each patient of `rows` may have, as (rows, nurses)."""
        return self.allowed[rows] | (self.held[rows, None] == np.arange(len(self.nurses)))
