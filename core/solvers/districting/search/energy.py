"""What annealing lowers: a smooth stand-in for the rank, that a move changes in few terms."""

from __future__ import annotations

from typing import Any

from ...shared.compiled import inner
from .figures import inertia
from .model import Model, record
from .rank import district_breach, shared_breach
from .state import State

DIALS = record(
    # The price of each figure. `per_trip` is one over the trip length that counts as long.
    f8="spread squared_deviation long_trips travel cut per_trip "
    # The band around the target that costs nothing: a share of it, plus minutes.
    "band_share band_min "
    # The schedule, in multiples of a typical move's energy. `smoothing` prices cut borders, and
    # `stiffness` a node's worth of workload outside the band, both in temperatures.
    "hot cold smoothing stiffness "
    # How often a move has a second flip, and the share of the work spent on redrawing.
    "swaps redraws "
    # Set by the annealer as it goes.
    "border_price strictness per_minute per_visit",
    i8="work",
    b1="by_rank settles",
)


@inner
def district_cost(model: Model, state: State, dials: Any, district: int) -> float:
    sums, share = state.districts[district], model.teams[district].share
    deviation = abs(sums.workload_min - share * state.totals[0].mean_min)
    cost = dials.squared_deviation * deviation**2
    if dials.spread > 0:
        cost += dials.spread * (sums.spread if model.spec[0].by_table else inertia(sums))
    cost += dials.long_trips * sums.long_trips
    outside = (deviation - band_min(state, dials, share)) * dials.per_minute
    if outside > 0:
        cost += sums.pressure * outside * (1 + outside / 4)
    if model.spec[0].has_rules:
        cost += dials.strictness * district_breach(model, state, district, dials.per_minute)
    return cost


@inner
def shared_cost(model: Model, state: State, dials: Any) -> float:
    totals = state.totals[0]
    cost = dials.border_price * totals.cut + dials.travel * totals.travel_min
    if model.spec[0].has_rules:
        breach = shared_breach(model.spec[0], totals, dials.per_minute, dials.per_visit)
        cost += dials.strictness * breach
    return cost


@inner
def band_min(state: State, dials: Any, share: float) -> float:
    return dials.band_share * share * state.totals[0].mean_min + dials.band_min
