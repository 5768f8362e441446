"""At given prices, the best district round each site."""

from __future__ import annotations

from typing import Any

import numba
import numpy as np

from ..shared.arrays import Floats
from ..shared.compiled import inner, kernel, subroutine
from .knapsack import cheapest_whole
from .model import FREE, IN, NEVER, OUT, Model, Plans, Rows

_CLOSED = 1e100
_EXACT = 1e-13  # how near its highest a site's value must come
_FIRST_STEP, _MOST_SWEEPS = 1e-3, 60  # in the search for the price of load
_LEAST_WIDTH = 1e-4  # of the first range of costs in which whole units are looked for
_STEPS, _MOST_WORK = 2000, 200_000_000  # of that search: at one site, and in one call
_BLURS = 4  # a site that is this many times `blur` behind the best gets no part of a district


@kernel
def price(
    model: Model,
    plans: Plans,
    rows: Rows,
    prices: Floats,
    drift: float,
    blur: float,
    margin: float,
    whole: bool,
    lowest: Floats,
    cover: Floats,
    use: Floats,
) -> None:
    """Find each group's `lowest` value, and the value of each site within `margin` of that.

    No value has fallen by over `drift` since the last call. A group's districts are shared among
    the sites within about `blur` of its best: `use` gets each site's part, and `cover` each unit's.
    With `whole`, they are of whole units in one piece, as far as a limit on the work allows.
    """
    sites, groups, until = plans.sites, len(lowest), rows.work[0] + _MOST_WORK
    leaders, totals = np.full(groups, -1), np.zeros(groups)
    for j in range(len(sites)):
        sites[j].value -= drift
        leader = leaders[sites[j].group]
        if leader < 0 or sites[j].value < sites[leader].value:
            leaders[sites[j].group] = j
    for group in range(groups):
        lowest[group] = NEVER
        for unit in range(len(prices)):
            cover[group, unit] = 0.0
    rows.work[0] += 10 * len(sites) + 2 * cover.size
    for turn in range(groups + len(sites)):  # the last leaders first, to have a cutoff soon
        j = leaders[turn] if turn < groups else turn - groups
        if j < 0 or (turn >= groups and leaders[sites[j].group] == j):
            continue
        site, group = sites[j], sites[j].group
        cutoff = min(lowest[group] + max(margin, _BLURS * blur), NEVER)
        if site.value < cutoff:
            steps = _STEPS if whole and rows.work[0] < until else 0
            site.value = _value(model, plans, rows, site, prices, cutoff, steps)
        if site.value >= min(lowest[group] + _BLURS * blur, NEVER):
            continue
        best = min(lowest[group], site.value)
        old, new = np.exp((best - lowest[group]) / blur), np.exp((best - site.value) / blur)
        for unit in range(len(prices)):
            cover[group, unit] = old * cover[group, unit] + new * rows.share[unit]
        lowest[group], totals[group] = best, old * totals[group] + new
    for j in range(len(sites)):
        group = sites[j].group
        behind = (sites[j].value - lowest[group]) / blur
        is_used = behind < _BLURS * 0.999 and totals[group] > 0
        use[j] = plans.counts[group] * np.exp(-behind) / totals[group] if is_used else 0.0
    for group in range(groups):
        for unit in range(len(prices)):
            cover[group, unit] *= plans.counts[group] / max(totals[group], 1.0)


@kernel
def least_to_hold(model: Model, plans: Plans, rows: Rows, prices: Floats, least: Floats) -> None:
    """Lower each of `least` to a bound on the value of a district of that group with that unit."""
    for j in range(len(plans.sites)):
        site = plans.sites[j]
        cost, lacking, room = _fill(model, plans, rows, site, prices)
        value = cost + _sweep(rows, site.load_price, lacking, room)[0]
        loads = rows.low if site.load_price >= 0 else rows.high
        for unit in range(len(prices)):
            if rows.stand[unit] != OUT:
                extra = max(rows.net[unit] + site.load_price * loads[unit], 0.0)
                held = max(value + extra * (rows.stand[unit] == FREE), site.value)
                least[site.group, unit] = min(least[site.group, unit], held)


@subroutine
def _value(
    model: Model, plans: Plans, rows: Rows, site: Any, prices: Floats, cutoff: float, steps: int
) -> float:
    """A bound on a site's value. If it is below `cutoff`, its district is in `rows.share`."""
    cost, lacking, room = _fill(model, plans, rows, site, prices)
    fractional = cost + _fractional(rows, site, lacking, room, cutoff - cost)
    if fractional >= cutoff or steps == 0:
        return fractional
    kind, known = plans.kinds[site.group], fractional
    width, loads = (
        1.5 * site.surplus + _LEAST_WIDTH,
        rows.low if site.load_price >= 0 else rows.high,
    )
    while known < cutoff:  # a narrow range settles most units, and is still a bound if it is empty
        limit = min(fractional + width, cutoff)
        for unit in range(len(prices)):
            extra, rows.trial[unit] = (
                rows.net[unit] + site.load_price * loads[unit],
                rows.stand[unit],
            )
            if rows.stand[unit] == FREE and abs(extra) > limit - fractional:
                rows.trial[unit] = IN if extra < 0 else OUT
        found, steps = cheapest_whole(
            model, rows, model.least[kind], model.most[kind], limit, steps
        )
        if steps < 0:
            break
        known, width = found, 2 * width
        if found < limit:
            break
    site.surplus = known - fractional if steps >= 0 else (known - fractional) / 2
    return known


@subroutine
def _fill(
    model: Model, plans: Plans, rows: Rows, site: Any, prices: Floats
) -> tuple[float, float, float]:
    """Write a site's rows. Gives the cost of the units that are in, and the load left to find."""
    kind, count, net = plans.kinds[site.group], len(prices), rows.net
    rows.work[0] += 5 * count + 100
    if site.unit >= 0:
        distances = model.table[site.unit]
        rows.work[0] += 2 * count
        for unit in range(count):
            net[unit] = distances[unit] ** 2
    else:
        x, y = site.x, site.y
        for unit in range(count):
            net[unit] = (model.x[unit] - x) ** 2 + (model.y[unit] - y) ** 2
    up, down, falling, far = site.up, site.down, model.falling[kind], model.far[kind]
    high, fixed, rising = rows.high, model.fixed, model.rising
    for unit in range(count):
        high[unit] = (
            fixed[unit] + up * rising[unit] + down * (falling[unit] + far[unit] * net[unit])
        )
    # The centroid is nearer to the units than the middle of its square is, by at most this.
    slack, weights = 2 * site.half_side**2, model.weights
    for unit in range(count):
        net[unit] = weights[unit] * (net[unit] - slack) - prices[unit]
    stands, part, stand, parts = plans.stands[site.group], site.part, rows.stand, model.parts
    for unit in range(count):
        stand[unit] = OUT if stands[unit] == FREE and parts[unit] != part else stands[unit]
    cost = 0.0
    if site.unit >= 0:
        cost = 2 * NEVER if stand[site.unit] == OUT else 0.0
        stand[site.unit] = IN
    held, low, high_held = _close(stand, net, rows.open_net, rows.low, high)
    return cost + held, model.least[kind] - high_held, model.most[kind] - low


@subroutine
def _fractional(rows: Rows, site: Any, lacking: float, room: float, cutoff: float) -> float:
    """The least cost of the free units if parts may be taken, or a bound over `cutoff`.

    It is the top of a concave function of the price of load, found where its tangents cross.
    """
    at, best, step = site.load_price, -np.inf, _FIRST_STEP + abs(site.load_price) / 16
    left = right = left_value = right_value = left_slope = right_slope = 0.0
    for _ in range(_MOST_SWEEPS):
        value, slope = _sweep(rows, at, lacking, room)
        if value > best:
            best, site.load_price = value, at
        if best >= cutoff:
            return best
        if slope >= 0:
            left, left_value, left_slope = at, value, slope
        if slope <= 0:
            right, right_value, right_slope = at, value, slope
        if slope == 0:
            break
        if left_slope == 0 or right_slope == 0:
            after, step = at + step * np.sign(slope), 4 * step
            at = 0.0 if after * at < 0 else after
            continue
        rise = right_value - left_value + left_slope * left - right_slope * right
        at = rise / (left_slope - right_slope)
        if left_value + left_slope * (at - left) - best < _EXACT:
            break
    part = right_slope / (right_slope - left_slope) if right_slope < left_slope else 1.0
    left_loads, right_loads = (
        rows.low if left >= 0 else rows.high,
        rows.low if right >= 0 else rows.high,
    )
    net, share, stand = rows.open_net, rows.share, rows.stand
    for unit in range(len(net)):
        share[unit] = (
            (stand[unit] == IN)
            + part * (net[unit] + left * left_loads[unit] < 0)
            + (1 - part) * (net[unit] + right * right_loads[unit] < 0)
        )
    rows.work[0] += 3 * len(net)
    return best


@inner
def _sweep(rows: Rows, at: float, lacking: float, room: float) -> tuple[float, float]:
    """The bound that one price of load gives, and its slope."""
    rows.work[0] += len(rows.net) // 2 + 20
    if at >= 0:
        gain, load = _gains(rows.open_net, rows.low, at)
        if at > 0 or load > room:
            return gain - at * room, load - room
    gain, load = _gains(rows.open_net, rows.high, at)
    return gain - at * lacking, load - lacking if at < 0 else min(load - lacking, 0.0)


# Sums that may be taken in any order run several times as fast.
_summing: Any = numba.njit(fastmath={"reassoc", "nsz"}, no_cpython_wrapper=True, _nrt=False)


@_summing
def _gains(net: Floats, loads: Floats, at: float) -> tuple[float, float]:
    gain = load = 0.0
    for unit in range(len(net)):
        own = loads[unit]
        extra = net[unit] + at * own
        gain += extra if extra < 0 else 0.0
        load += own if extra < 0 else 0.0
    return gain, load


@_summing
def _close(
    stand: Any, net: Floats, open_net: Floats, low: Floats, high: Floats
) -> tuple[float, float, float]:
    cost = low_held = high_held = 0.0
    for unit in range(len(net)):
        own, held = net[unit], 1.0 if stand[unit] == IN else 0.0
        open_net[unit] = own if stand[unit] == FREE else _CLOSED
        cost, low_held = cost + held * own, low_held + held * low[unit]
        high_held += held * high[unit]
    return cost, low_held, high_held
