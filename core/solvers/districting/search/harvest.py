"""The balanced districts that the annealer passes through, kept for CP-SAT to choose from.

Where the tolerance is tight, whole plans within it are rare, but single districts are not.
"""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...shared.compiled import subroutine
from .problem_data import LEAST, MOST, ProblemData
from .state import PlanState

# A hash table with a row of bits for each district, in which a later one takes an earlier's place.
Harvest: TypeAlias = NDArray[np.uint8]

NO_HARVEST: Harvest = np.zeros((0, 0), np.uint8)
_PRIME = 1_000_003


def new_harvest(rows: int, units: int) -> Harvest:
    """An empty table, for a map of that many units."""
    return np.zeros((rows, -(-units // 8)), np.uint8)


@subroutine
def gather(
    data: ProblemData, state: PlanState, params: Any, district: int, harvest: Harvest
) -> None:
    """Keep a district if it is within all its bands. Nodes must be single units."""
    share, totals, limits = data.teams[district].share, state.totals[0], data.further_limits
    deviation = state.districts[district].workload_min - share * totals.mean_min
    if abs(deviation) > params.band_share * share * totals.mean_min + params.gathers_within_min:
        return
    for field in range(state.further.shape[1]):
        amount = state.further[district, field].amount
        if amount < limits[district, field, LEAST] or amount > limits[district, field, MOST]:
            return
    key = 0
    for node in range(len(state.plan)):
        if state.plan[node] == district:
            key = (key * _PRIME + data.nodes[node].site + 1) % 2_147_483_647
    row = key % len(harvest)
    for byte in range(harvest.shape[1]):
        harvest[row, byte] = 0
    for node in range(len(state.plan)):
        if state.plan[node] == district:
            site = data.nodes[node].site
            harvest[row, site // 8] |= 1 << site % 8
    totals.work += len(state.plan) // 32
