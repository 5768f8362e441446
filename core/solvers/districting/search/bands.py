"""What steers each district's workload, and each further field, into its band.

A penalty alone makes a plan at the edge of the band rigid: a node that leaves costs spread, and one
that joins costs penalty. So each amount also has a price, its Lagrange multiplier. At the right
prices a move along a border is nearly free, and the border finds its place.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from ...shared.compiled import inner, subroutine
from .objective import band_min, district_cost, mean_min
from .problem_data import LEAST, MOST, ProblemData
from .state import PlanState

_MOST_NODES_OFF = 2.0  # a price changes no faster for a greater miss


class Adaption(NamedTuple):
    """One change of the penalties and prices."""

    up: float  # the factor for the penalty of an amount outside its band
    down: float
    least: float
    most: float
    spares_none: bool
    price_step: float  # for each node's worth that an amount lies outside


@subroutine
def adapt_bands(data: ProblemData, state: PlanState, params: Any, adaption: Adaption) -> None:
    """Change the penalty and the price of every amount, by where it lies now."""
    totals, limits = state.totals[0], data.further_limits
    totals.mean_min = mean_min(data, state)
    for district in range(len(state.districts)):
        sums, share = state.districts[district], data.teams[district].share
        if not sums.open:
            continue
        deviation = sums.workload_min - share * totals.mean_min
        band = band_min(state, params, share)
        _adapt(sums, deviation - band, -band - deviation, params.per_minute, adaption)
        for field in range(state.further.shape[1]):
            further = state.further[district, field]
            over = further.amount - limits[district, field, MOST]
            under = limits[district, field, LEAST] - further.amount
            _adapt(further, over, under, further.per_amount, adaption)
        sums.cost = district_cost(data, state, params, district)


@inner
def _adapt(band: Any, over: float, under: float, per_amount: float, adaption: Adaption) -> None:
    """`over` and `under` are how far the amount lies beyond each end of its band.

    One that misses it now above and now below may be spared: the band is narrow beside its nodes,
    and a high penalty would only freeze it.
    """
    side = 1 if over > 0 else -1 if under > 0 else 0
    persists = side != 0 and (adaption.spares_none or side == band.side)
    penalty = band.band_penalty * (adaption.up if persists else adaption.down)
    band.side, band.band_penalty = side, min(max(penalty, adaption.least), adaption.most)
    step, price = adaption.price_step * per_amount, band.price
    rises = max(price, 0.0) + step * _limited(over * per_amount)
    falls = max(-price, 0.0) + step * _limited(under * per_amount)
    band.price = max(rises, 0.0) - max(falls, 0.0)


@inner
def _limited(nodes: float) -> float:
    return min(max(nodes, -_MOST_NODES_OFF), _MOST_NODES_OFF)


@inner
def reset_bands(state: PlanState, district: int, penalty: float) -> None:
    """Give all of a district's amounts one penalty, and no price."""
    state.districts[district].band_penalty, state.districts[district].price = penalty, 0.0
    for field in range(state.further.shape[1]):
        further = state.further[district, field]
        further.band_penalty, further.price = penalty, 0.0


@inner
def measure_further(state: PlanState) -> None:
    """Set how many nodes' worth one of each further field is, on this level."""
    for field in range(state.further.shape[1]):
        total = 1e-12
        for district in range(len(state.districts)):
            if state.districts[district].open:
                total += state.further[district, field].amount
        for district in range(len(state.districts)):
            state.further[district, field].per_amount = len(state.plan) / total
